// Variables whose initialisers depend on each other have the type `any`, so a string fits. After section 4
// of "Understanding TypeScript".
//
// expect safe-fts: value "s"
// expect prod-fts: value "s"
// expect safe-ts: value "s"

var left = { other: right };
var right = { other: left };
left = "s";
