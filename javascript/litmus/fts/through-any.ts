// A string is assignable to `any`, and `any` to `boolean`. After section 6.2 of "Understanding TypeScript".
//
// expect safe-fts: rejected
// expect prod-fts: value "yes"
// expect safe-ts: stuck failed-check

var text: string = "yes";
var unknown: any = text;
var flag: boolean = unknown;
flag;
