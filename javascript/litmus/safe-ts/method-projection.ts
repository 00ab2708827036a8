// A method that is taken from its object runs with the global object as `this`, and the counter stays 0.
// SafeTS forbids the projection. After listing 1 of "Safe & Efficient Gradual Typing for TypeScript".
//
// expect safe-fts: rejected
// expect prod-fts: value 0
// expect safe-ts: rejected

var ctr = { inc() { this.f++; }, f: 0 };
var i = ctr.inc;
i();
ctr.f;
