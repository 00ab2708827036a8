// An interface cannot extend itself. After section 3 of "Understanding TypeScript".
//
// expect safe-fts: rejected
// expect prod-fts: rejected
// expect safe-ts: rejected

interface I extends I { a: number }
