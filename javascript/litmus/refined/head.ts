// After section 4.1 of "Precise Type Checking for JavaScript" by Panagiotis Vekris: a test supplies the precondition.
// expect rsc: value 0
// expect two-phase: unsupported
// expect javascript: unsupported
/*@ type NonEmpty<T> = {IArray<T> | 0 < len v} */
/*@ head :: <T>(xs: NonEmpty<T>) => T */
function head<T>(xs: T[]): T {
  return xs[0];
}
export function headOrZero(xs: number[]): number {
  return 0 < xs.length ? head(xs) : 0;
}
headOrZero([]);
