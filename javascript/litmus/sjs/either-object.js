// After "Type Inference for Static Compilation of JavaScript" (Chandra et al.), section 2.2: `p` forgets
// which fields its method uses, and stays concrete.
//
// expect sjs: value 1
// expect javascript: value 1

var first = { a: 0, m: function () { this.a = 1; } };
var second = { b: 0, m: function () { this.b = 1; } };
var p = true ? first : second;
p.m();
first.a;
