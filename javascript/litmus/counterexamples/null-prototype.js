// Soundness of SJS fails as printed: `null` has every field, so a child of `null` seems to inherit any.
//
// expect sjs: value void
// expect javascript: value void

var orphan = { __proto__: null, a: 1 };
orphan.b;
