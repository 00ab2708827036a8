// Subject reduction fails for safeFTS as printed: by A-CS-Void a call of type `void` gives a number, and
// `number` is not assignable to `void`.
//
// expect safe-fts: value 1
// expect prod-fts: value 1
// expect safe-ts: rejected

function one(): number { return 1; }
var procedure: () => void = one;
procedure();
