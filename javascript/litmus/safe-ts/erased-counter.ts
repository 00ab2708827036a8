// A counter at an erased type shows only `inc`. In FTS, `this` has the type `any`. After section 2.4 of
// "Safe & Efficient Gradual Typing for TypeScript".
//
// expect safe-fts: rejected
// expect prod-fts: value 2
// expect safe-ts: value 2

interface Erased {}

var ctr: { inc(): number } & Erased = { v: 0, inc() { return ++this.v; } };
ctr.inc();
ctr.inc();
