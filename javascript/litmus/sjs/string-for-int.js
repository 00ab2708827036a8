// After "Type Inference for Static Compilation of JavaScript" (Chandra et al.), Figure 1: the call would put
// a string into a field that holds a number.
//
// expect sjs: rejected
// expect javascript: value "foo1"

var v1 = { d: 1, m: function (x) { this.a = x + this.d; } };
var v2 = { __proto__: v1, a: 2 };
v2.m("foo");
v2.a;
