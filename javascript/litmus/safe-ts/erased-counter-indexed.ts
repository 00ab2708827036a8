// Its clients cannot reach `v` by a computed name. After section 2.4 of "Safe & Efficient Gradual Typing
// for TypeScript".
//
// expect safe-fts: rejected
// expect prod-fts: value -16
// expect safe-ts: rejected

interface Erased {}

var ctr: { inc(): number } & Erased = { v: 0, inc() { return ++this.v; } };
ctr["v"] = -17;
ctr.inc();
