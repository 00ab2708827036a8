// Subject reduction fails for safeFTS as printed: `lookup` falls back on `Object` for a property that width
// subtyping has hidden.
//
// expect safe-fts: stuck type-error
// expect prod-fts: stuck type-error
// expect safe-ts: stuck type-error

var o: {} = { toString: 1 };
o.toString();
