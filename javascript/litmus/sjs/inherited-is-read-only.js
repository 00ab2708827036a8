// After "Type Inference for Static Compilation of JavaScript" (Chandra et al.), section 2.2: an inherited
// field can be read and not written.
//
// expect sjs: rejected
// expect javascript: value 2

var v1 = { d: 1, m: function (x) { this.a = x + this.d; } };
var v2 = { __proto__: v1, a: 2 };
v2.d = 2;
