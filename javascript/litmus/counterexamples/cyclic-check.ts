// CT-RREC of SafeTS tags an object after checking its fields. Here that inner check gives `self` the type
// `any`, and the outer one must then combine it with another, which is undefined. Ours tags first, and
// dies.
//
// expect safe-fts: rejected
// expect prod-fts: value Object
// expect safe-ts: stuck failed-check

var o: any = {};
o.self = o;
<{ self: { self: any } }>o;
