// Without erasure they can, as long as `v` stays a number. After section 2.4 of "Safe & Efficient Gradual
// Typing for TypeScript".
//
// expect safe-fts: rejected
// expect prod-fts: value -16
// expect safe-ts: value -16

var ctr: { inc(): number } = { v: 0, inc() { return ++this.v; } };
ctr["v"] = -17;
ctr.inc();
