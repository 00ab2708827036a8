// A primitive value has the methods of its box, statically and dynamically. After section 4.3 of "Safe &
// Efficient Gradual Typing for TypeScript".
//
// expect safe-fts: rejected
// expect prod-fts: value "1717"
// expect safe-ts: value "1717"

var x: any = 17;
(17).toString() + x.toString();
