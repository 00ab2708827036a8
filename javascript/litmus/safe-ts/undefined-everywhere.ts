// `undefined` has every type. After section 2 of "Safe & Efficient Gradual Typing for TypeScript".
//
// expect safe-fts: value true
// expect prod-fts: value true
// expect safe-ts: value true

var flag: boolean = undefined;
var count: number = undefined;
var cell: { ref: number } = undefined;
!flag;
