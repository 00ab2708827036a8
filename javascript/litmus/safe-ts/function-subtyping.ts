// Both the argument and the result would lose `z`. Only a wrapper could tag them, and a wrapper is another
// object, so SafeTS rejects what is safe in FTS. After section 2.3 of "Safe & Efficient Gradual Typing for
// TypeScript".
//
// expect safe-fts: value 1
// expect prod-fts: value 1
// expect safe-ts: rejected

interface Point { x: number; y: number }
interface Point3d extends Point { z: number }

function lift(p: Point): Point3d { return { x: p.x, y: p.y, z: 0 }; }

var g: (p: Point3d) => Point = lift;
g({ x: 1, y: 2, z: 3 }).x;
