// An arrow is a shorter function expression. After section 3 of "Understanding TypeScript".
//
// expect safe-fts: value 42
// expect prod-fts: value 42
// expect safe-ts: value 42

var next: (x: number) => number = (x) => x + 1;
next(41);
