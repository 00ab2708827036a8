// Subtyping towards an erased type loses nothing, so it is allowed under a function type. After section 2.4
// of "Safe & Efficient Gradual Typing for TypeScript".
//
// expect safe-fts: value 1
// expect prod-fts: value 1
// expect safe-ts: value 1

interface Point { x: number; y: number }
interface Point3d extends Point { z: number }
interface Erased {}
interface ErasedPoint extends Point, Erased {}

function lift(p: ErasedPoint): Point3d { return { x: p.x, y: p.y, z: 0 }; }

var g: (p: Point3d) => ErasedPoint = lift;
g({ x: 1, y: 2, z: 3 }).x;
