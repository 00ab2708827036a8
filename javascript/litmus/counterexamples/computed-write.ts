// Subject reduction fails for safeFTS as printed: `p["x"]` has the type `any`, so I-Assign lets a string
// into a property of type `number`.
//
// expect safe-fts: value "s"
// expect prod-fts: value "s"
// expect safe-ts: stuck failed-write

var p = { x: 1 };
p["x"] = "s";
var n: number = p.x;
n;
