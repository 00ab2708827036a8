// A recursive interface is an infinite tree, so it is the same type as its unrolling. After section 4 of
// "Understanding TypeScript".
//
// expect safe-fts: value true
// expect prod-fts: value true
// expect safe-ts: value true

interface I { a: number; (x: string): I }
interface Unrolled { a: number; (x: string): { a: number; (x: string): Unrolled } }

var i: I;
var unrolled: Unrolled = i;
i = unrolled;
i === undefined;
