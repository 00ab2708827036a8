// A field that holds a function may be taken from its object. After listing 2 of "Safe & Efficient Gradual
// Typing for TypeScript".
//
// expect safe-fts: value 1
// expect prod-fts: value 1
// expect safe-ts: value 1

var ctrAlt = { inc: function () { ctrAlt.f++; }, f: 0 };
var i = ctrAlt.inc;
i();
ctrAlt.f;
