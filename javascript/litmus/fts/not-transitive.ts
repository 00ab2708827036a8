// Yet a string is not assignable to `boolean`, so prodFTS's compatibility is not transitive. After section
// 6.2 of "Understanding TypeScript".
//
// expect safe-fts: rejected
// expect prod-fts: rejected
// expect safe-ts: rejected

var text: string = "yes";
var flag: boolean = text;
