// `undefined` is a string, and the sum of two such strings is a number. No table of operators that gives
// `+` on strings the type `string` preserves types.
//
// expect safe-fts: value NaN
// expect prod-fts: value NaN
// expect safe-ts: value NaN

var s: string;
var twice: string = s + s;
twice;
