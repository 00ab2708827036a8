// A fully typed program costs nothing. With interfaces, inheritance and arrays but no `any`, no value crosses a
// boundary: all four agree, and behavioral types make no wrapper.
//
// expect typescript: value 9300
// expect thorn: value 9300
// expect racket: value 9300 wrappers=0
// expect transient: value 9300

interface Payee {
  readonly name: string;
  pay(): number;
}

class Employee implements Payee {
  constructor(readonly name: string, private salary: number) {}

  pay(): number {
    return this.salary;
  }
}

class Manager extends Employee {
  constructor(name: string, salary: number, private reports: Payee[]) {
    super(name, salary);
  }

  pay(): number {
    return super.pay() + 150 * this.reports.length;
  }
}

function total(payees: Payee[]): number {
  let sum: number = 0;
  for (const payee of payees) {
    console.log(`${payee.name}: ${payee.pay()}`);
    sum += payee.pay();
  }
  return sum;
}

const team: Payee[] = [new Employee("tester", 2500), new Employee("writer", 2500)];
total([team[0], team[1], new Manager("manager", 4000, team)]);
