// prodFTS lets a value of type `any` be indexed and called, and checks nothing. After section 6.2 of
// "Understanding TypeScript".
//
// expect safe-fts: rejected
// expect prod-fts: stuck type-error
// expect safe-ts: stuck failed-call

var thing: any = { size: 3 };
thing["size"](1);
