// A pair of brackets hides the context, and the parameter is `any` again. After section 4 of "Understanding
// TypeScript".
//
// expect safe-fts: rejected
// expect prod-fts: value 5
// expect safe-ts: value 5

var f: (s: string) => number;
f = (function (s) { return s.length; });
f("hello");
