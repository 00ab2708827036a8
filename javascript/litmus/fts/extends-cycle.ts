// Nor can two interfaces extend each other. After section 3 of "Understanding TypeScript".
//
// expect safe-fts: rejected
// expect prod-fts: rejected
// expect safe-ts: rejected

interface J extends K { a: number }
interface K extends J { b: number }
