// Plain TypeScript must test that a string is a string. SafeTS stops the caller instead. After section 1 of
// "Safe & Efficient Gradual Typing for TypeScript".
//
// expect safe-fts: rejected
// expect prod-fts: value -1
// expect safe-ts: stuck failed-check

function parseColorCode(c: string): number {
  if (typeof c !== "string") return -1;
  return c.length;
}
var setting: any = 255;
parseColorCode(setting);
