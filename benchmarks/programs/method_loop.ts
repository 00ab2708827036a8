// A method call in a loop, on objects of two classes.
const SIZE = 400;

interface Counter {
  add(n: number): number;
}

class Sum implements Counter {
  total: number = 0;

  add(n: number): number {
    this.total = (this.total + n) % 1000003;
    return this.total;
  }
}

class Largest implements Counter {
  largest: number = 0;

  add(n: number): number {
    if (n > this.largest) this.largest = n;
    return this.largest;
  }
}

function feed(counter: Counter, count: number): number {
  let last: number = 0;
  for (let i: number = 0; i < count; i++) {
    last = counter.add(i);
  }
  return last;
}

const sum: Counter = new Sum();
const largest: Counter = new Largest();
let result: number = 0;
for (let round: number = 0; round < SIZE; round++) {
  result += feed(sum, 50000) + feed(largest, 50000);
}
console.log(result);
