// A field of an `any` is returned as a number, and is checked on the way out. After figure 1 of "Safe &
// Efficient Gradual Typing for TypeScript".
//
// expect safe-fts: rejected
// expect prod-fts: value "s"
// expect safe-ts: stuck failed-check

function f(x): number { return x.f; }
console.log(f({ f: 1 }));
f({ f: "s" });
