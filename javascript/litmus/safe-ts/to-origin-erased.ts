// With an erased parameter, nothing is tagged at all. After sections 2.4 and 4.2 of "Safe & Efficient
// Gradual Typing for TypeScript".
//
// expect safe-fts: value void
// expect prod-fts: value void
// expect safe-ts: value void

interface Point { x: number; y: number }
interface Point3d extends Point { z: number }
interface Erased {}
interface ErasedPoint extends Point, Erased {}

function toOrigin(q: ErasedPoint) { q.x = 0; q.y = 0; }

function toOrigin3d(p: Point3d) {
  toOrigin(p);
  p.z = 0;
}

toOrigin3d({ x: 17, y: 0, z: 42 });
