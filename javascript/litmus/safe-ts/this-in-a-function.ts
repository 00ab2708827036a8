// In a function that is no method, `this` has a type that allows nothing. After section 3.2 of "Safe &
// Efficient Gradual Typing for TypeScript".
//
// expect safe-fts: rejected
// expect prod-fts: value void
// expect safe-ts: rejected

function peek() { return this.secret; }
peek();
