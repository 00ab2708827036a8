// Types flow both ways: the context gives the parameter, and the body makes the result a number, although
// `g` only promises `any`. Under SafeTS the function takes its result type from the context too. After
// section 4 of "Understanding TypeScript".
//
// expect safe-fts: value 5
// expect prod-fts: value 5
// expect safe-ts: rejected

var g: (s: string) => any;
var precise: (s: string) => number = g = function (s) { return s.length; };
precise("hello");
