// After "Type Inference for Static Compilation of JavaScript" (Chandra et al.), section 2.2: a prototype
// needs an exact layout, which `p` has lost.
//
// expect sjs: rejected
// expect javascript: value Object

var first = { a: 0, m: function () { this.a = 1; } };
var second = { b: 0, m: function () { this.b = 1; } };
var p = true ? first : second;
var child = { __proto__: p, c: 0 };
child;
