// The basic types pick the first signature, whose flag must not be zero.
// expect two-phase: rejected
// expect rsc: rejected
// expect javascript: value false
/*@ negate :: (flag: {number | v != 0}, x: number) => number */
/*@ negate :: (flag: {number | v = 0}, x: boolean) => boolean */
function negate(flag: number, x: any): any {
  return flag ? 0 - x : !x;
}
negate(0, 1);
