// Recursion, and functions that are made and called at once.
const SIZE = 400;

function fibonacci(n: number): number {
  return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2);
}

function adder(by: number): (x: number) => number {
  return (x: number): number => x + by;
}

function twice(f: (x: number) => number): (x: number) => number {
  return (x: number): number => f(f(x));
}

let total: number = 0;
for (let round: number = 0; round < SIZE; round++) {
  total += fibonacci(21);
  for (let i: number = 0; i < 10000; i++) {
    total = twice(adder(i))(total) % 1000003;
  }
}
console.log(total);
