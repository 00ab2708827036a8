// SafeTS promises no checks in code without `any`, but a downcast needs none to be written, and is checked.
//
// expect safe-fts: rejected
// expect prod-fts: value 1
// expect safe-ts: stuck failed-check

var narrow: {} = { x: 1 };
(<{ x: string }>narrow).x;
