// The example of chapter 3 of "Precise Type Checking for JavaScript" by Panagiotis Vekris: a flag picks the overload.
// expect two-phase: value false
// expect rsc: value false
// expect javascript: value false
/*@ negate :: (flag: {number | v != 0}, x: number) => number */
/*@ negate :: (flag: {number | v = 0}, x: boolean) => boolean */
function negate(flag: number, x: any): any {
  return flag ? 0 - x : !x;
}
negate(1, 1);
negate(0, true);
