// `copy` only inherits `count`, so `bump` adds a field to it, and `clicks` misses the click. JavaScript
// says nothing. SJS rejects the call.
//
// expect sjs: rejected
// expect javascript: value 6

var counter = { step: 2, bump: function () { this.count = this.count + this.step; } };
var clicks = { __proto__: counter, count: 4 };
clicks.bump();

var copy = { __proto__: clicks, label: "copy" };
copy.bump();
clicks.count;
