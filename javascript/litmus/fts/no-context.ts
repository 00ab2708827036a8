// With no context the parameter is `any`, and only prodFTS reads a property of that. After section 4 of
// "Understanding TypeScript".
//
// expect safe-fts: rejected
// expect prod-fts: value 5
// expect safe-ts: value 5

var size = function (s) { return s.length; };
size("hello");
