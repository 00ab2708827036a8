class InsufficientFunds extends Error {
  constructor(public needed: number) {
    super("Need " + needed + " more");
    this.name = "InsufficientFunds";
  }
}

class Account {
  static count = 0;
  private _balance: number;

  constructor(public readonly owner: string, initial: number = 0) {
    this._balance = initial;
    Account.count++;
  }

  get balance(): number {
    return this._balance;
  }

  deposit(amount: number): void {
    if (amount <= 0) throw new Error("Amount must be positive");
    this._balance += amount;
  }

  withdraw(amount: number): void {
    if (amount > this._balance) throw new InsufficientFunds(amount - this._balance);
    this._balance -= amount;
  }

  toString(): string {
    return `${this.owner}: $${this._balance.toFixed(2)}`;
  }
}

const ann = new Account("Ann", 100);
const ben = new Account("Ben");
ann.deposit(25.5);
try {
  ben.withdraw(10);
} catch (e) {
  if (e instanceof InsufficientFunds) console.log(e.name, e.message, e.needed);
} finally {
  console.log("done");
}
try {
  ann.deposit(-5);
} catch (error) {
  console.log("Error:", (error as Error).message);
}
console.log(`${ann}`, ben.toString(), ann.balance, Account.count);
