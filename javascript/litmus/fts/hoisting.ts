// Every `var` belongs to its whole function. So `a` is built while `x` and `z` are still undefined, and `w`
// exists even when its branch is not taken. After section 4 of "Understanding TypeScript".
//
// expect safe-fts: value NaN
// expect prod-fts: value NaN
// expect safe-ts: value NaN

function test(p: number): boolean { return p > 0; }

var scope = function (p: number) {
  var y = 1;
  var a = [y, x, z];
  var x = 2;
  if (test(p)) { var z = 3; } else { var z = 4; var w = 5; }
  console.log(a, z, w);
  return w + a[2];
};

scope(1);
scope(0);
