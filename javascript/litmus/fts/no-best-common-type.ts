// `number` and `string` have no best common type. After section 4 of "Understanding TypeScript".
//
// expect safe-fts: rejected
// expect prod-fts: rejected
// expect safe-ts: rejected

var choose = function (flag: boolean) {
  if (flag) { return 1; } else { return "one"; }
};
