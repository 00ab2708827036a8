// That tag is what keeps `z` a number when the narrower view is used dynamically. After section 2.3 of
// "Safe & Efficient Gradual Typing for TypeScript".
//
// expect safe-fts: value "s"
// expect prod-fts: value "s"
// expect safe-ts: stuck failed-write

function spoil(q: { x: number; y: number }) { q["z"] = "s"; }

var p = { x: 17, y: 0, z: 42 };
spoil(p);
p.z;
