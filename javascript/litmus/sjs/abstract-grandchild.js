// After "Type Inference for Static Compilation of JavaScript" (Chandra et al.), Figure 1: `v3` only inherits
// `a`, so the call would add a slot to it.
//
// expect sjs: rejected
// expect javascript: value 2

var v1 = { d: 1, m: function (x) { this.a = x + this.d; } };
var v2 = { __proto__: v1, a: 2 };
var v3 = { __proto__: v2, b: 4 };
v3.m(4);
v2.a;
