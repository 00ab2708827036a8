// Soundness of SJS fails as printed: hoisting lets `new` run before the prototype is set, so `a` is in no
// layout.
//
// expect sjs: value void
// expect javascript: value void

var early = new Shape();
function Shape() {}
Shape.prototype = { a: 1 };
early.a;
