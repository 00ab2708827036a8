// A function with a result type may still return nothing. After section 4 of "Understanding TypeScript".
//
// expect safe-fts: value void
// expect prod-fts: value void
// expect safe-ts: value void

function half(n: number): number {
  if (n % 2 === 1) { return; }
  return n / 2;
}
half(3);
