// Width subtyping loses only `z`, so the tag records only `z`. After figure 3 of "Safe & Efficient Gradual
// Typing for TypeScript".
//
// expect safe-fts: value void
// expect prod-fts: value void
// expect safe-ts: value void

function toOrigin(q: { x: number; y: number }) { q.x = 0; q.y = 0; }

function toOrigin3d(p: { x: number; y: number; z: number }) {
  toOrigin(p);
  p.z = 0;
}

toOrigin3d({ x: 17, y: 0, z: 42 });
