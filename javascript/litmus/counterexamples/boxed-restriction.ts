// Theorem 2 of "Understanding TypeScript" fails as printed. A-Prim makes `string` assignable to `{ length:
// any }`, but restriction leaves a primitive type alone, so consistent subtyping needs `number <: any`.
//
// expect safe-fts: rejected
// expect prod-fts: value 1
// expect safe-ts: rejected

var sized: { length: any } = "s";
sized.length;
