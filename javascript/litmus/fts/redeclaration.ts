// A variable may be declared twice only with the same type, even in two blocks. After section 4 of
// "Understanding TypeScript".
//
// expect safe-fts: rejected
// expect prod-fts: rejected
// expect safe-ts: rejected

function pick(flag: boolean): void {
  if (flag) { var z: number = 3; } else { var z: string = "four"; }
}
