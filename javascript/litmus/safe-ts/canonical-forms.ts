// A value that came through `any` is the same object, not a wrapper, and its field can be updated. After
// section 2 of "Safe & Efficient Gradual Typing for TypeScript".
//
// expect safe-fts: rejected
// expect prod-fts: value true
// expect safe-ts: value true

var original = { ref: 1 };
var unknown: any = original;
var cell: { ref: number } = unknown;
cell.ref = 2;
cell === original && original.ref === 2;
