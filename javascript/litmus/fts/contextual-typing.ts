// The type of `f` tells the same function that its parameter is a string. After section 4 of "Understanding
// TypeScript".
//
// expect safe-fts: value 5
// expect prod-fts: value 5
// expect safe-ts: value 5

var f: (s: string) => number;
f = function (s) { return s.length; };
f("hello");
