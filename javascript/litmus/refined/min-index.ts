// After section 4.1 of "Precise Type Checking for JavaScript" by Panagiotis Vekris. No refinement is written: the type
// parameter `A` is inferred to stand for the valid indices of `xs`.
// expect rsc: value 1
// expect two-phase: unsupported
// expect javascript: unsupported
function fold<T, A>(xs: T[], step: (best: A, x: T, i: number) => A, first: A): A {
  let best = first;
  for (let i = 0; i < xs.length; i++) best = step(best, xs[i], i);
  return best;
}
export function minIndex(xs: number[]): number {
  if (xs.length <= 0) return -1;
  return fold(xs, (best, x, i) => (x < xs[best] ? i : best), 0);
}
minIndex([4, 2, 9]);
