// Closures are objects too. Each counter keeps its own count, and it keeps it through a trip into untyped code and
// back, where behavioral types wrap the function itself. The program is well behaved, so all four agree.
//
// expect typescript: value 30
// expect thorn: value 30
// expect racket: value 30
// expect transient: value 30

function makeCounter(step: number): () => number {
  let count: number = 0;
  return (): number => {
    count += step;
    return count;
  };
}

const untyped: any = makeCounter(10);
const byTens: () => number = untyped;
const byOnes = makeCounter(1);

console.log(byOnes(), byOnes(), byOnes());
console.log(`${untyped()} and then ${byTens()}`);
byTens();
