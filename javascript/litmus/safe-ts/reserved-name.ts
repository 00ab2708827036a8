// A program cannot build prototype chains of its own. After section 4.3 of "Safe & Efficient Gradual Typing
// for TypeScript".
//
// expect safe-fts: unsupported
// expect prod-fts: unsupported
// expect safe-ts: stuck failed-write

var o = {};
o["__pro" + "to__"] = {};
