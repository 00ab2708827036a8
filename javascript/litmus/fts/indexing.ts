// Indexing with a string always has the type `any`, whether or not the property exists. After section 2 of
// "Understanding TypeScript".
//
// expect safe-fts: value void
// expect prod-fts: value void
// expect safe-ts: value void

var point = { x: 1 };
var found: any = point["x"];
found = point["y"];
