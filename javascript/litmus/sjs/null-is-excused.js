// `null` has every object type, so its dereference is no fault of the checker.
//
// expect sjs: stuck type-error
// expect flow: rejected
// expect javascript: stuck type-error

var cell = { n: 1 };
cell = null;
cell.n;
