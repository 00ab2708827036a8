"""Wrappers that pile up. Each round passes one account back and forth 50 times, using it after each.

As it stands nothing is wrapped. Once the courier or the bank loses its types, every trip adds two wrappers.
"""

SIZE = 4


class Coin:
    def __init__(self, cents: int) -> None:
        self.cents = cents

    def worth(self) -> int:
        return self.cents


class Account:
    def __init__(self, cents: int) -> None:
        self.cents = cents

    def deposit(self, coin: Coin) -> int:
        self.cents += coin.worth()
        return self.cents


class Courier:
    def __init__(self, trips: int) -> None:
        self.trips = trips

    def carry(self, account: Account) -> Account:
        self.trips += 1
        return account


class Bank:
    def day(self, courier: Courier, trips: int) -> int:
        account: Account = Account(0)
        total: int = 0
        for trip in range(trips):
            account = courier.carry(account)
            total += account.deposit(Coin(trip))
        return total


class Main:
    def run(self, rounds: int) -> int:
        courier: Courier = Courier(0)
        total: int = 0
        for _ in range(rounds):
            total += Bank().day(courier, 50)
        return total


print(Main().run(SIZE))
