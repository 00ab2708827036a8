// `null` and `undefined` widen to `any`, in a variable and in a property. After section 4 of "Understanding
// TypeScript".
//
// expect safe-fts: value 1
// expect prod-fts: value 1
// expect safe-ts: value 1

var nothing = null;
nothing = "now a string";
var box = { content: undefined };
box.content = 1;
