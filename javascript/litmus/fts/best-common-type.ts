// The best common type of `number` and `{}` is `{}`. SafeTS has no rule that puts a primitive type below an
// object type. After section 4 of "Understanding TypeScript".
//
// expect safe-fts: value 1
// expect prod-fts: value 1
// expect safe-ts: rejected

var choose = function (flag: boolean) {
  if (flag) { return 1; } else { return {}; }
};
var chosen: {} = choose(true);
chosen;
