class InsufficientFunds(Exception):
    pass


class Account:
    count = 0

    def __init__(self, owner: str, balance: float = 0.0):
        self.owner = owner
        self.balance = balance
        self.history = []
        Account.count += 1

    def deposit(self, amount: float) -> None:
        if amount <= 0:
            raise ValueError("amount must be positive")
        self.balance += amount
        self.history.append(("deposit", amount))

    def withdraw(self, amount: float) -> None:
        if amount > self.balance:
            raise InsufficientFunds(f"{self.owner} has only {self.balance:.2f}")
        self.balance -= amount
        self.history.append(("withdraw", amount))

    def __str__(self):
        return "Account(%s, %.2f)" % (self.owner, self.balance)


a = Account("Ann", 100)
b = Account(owner="Ben")
a.deposit(25.5)
try:
    b.withdraw(10)
except InsufficientFunds as e:
    print("Error:", e)
try:
    a.deposit(-1)
except ValueError as e:
    print("Error:", e)
finally:
    print("done")
a.withdraw(20)
print(a)
print(b)
print(a.history, Account.count)
