// After "Type Inference for Static Compilation of JavaScript" (Chandra et al.), Figure 1: `v2` has the field
// that its inherited method writes.
//
// expect sjs: value 4
// expect javascript: value 4

var v1 = { d: 1, m: function (x) { this.a = x + this.d; } };
var v2 = { __proto__: v1, a: 2 };
v2.m(3);
v2.a;
