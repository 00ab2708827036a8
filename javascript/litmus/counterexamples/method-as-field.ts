// CT-RREC of SafeTS takes a name that is no field in the tag for a new field, even if it is a method. The
// cast would then let the method be overwritten. Ours dies.
//
// expect safe-fts: rejected
// expect prod-fts: stuck type-error
// expect safe-ts: stuck failed-check

var o = { m() { return 1; } };
var unknown: any = o;
(<{ m: any }>unknown).m = 0;
o.m();
