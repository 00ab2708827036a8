// `g` passes its circle at the type `any`, which tags it. The read of `center` and the call of `copy` pass,
// and the write of a bad `center` dies. Unchecked, `g` returns a string as its number. After figure 2 of
// "Safe & Efficient Gradual Typing for TypeScript".
//
// expect safe-fts: rejected
// expect prod-fts: value "bad"
// expect safe-ts: stuck failed-write

interface Point { x: number; y: number }
interface Circle { center: Point; radius: number }

function copy(p: Point, q: Point) { q.x = p.x; q.y = p.y; }

function f(q: any) {
  var c = q.center;
  copy(c, { x: 0, y: 0 });
  q.center = { x: "bad" };
}

function g(circ: Circle): number {
  f(circ);
  return circ.center.x;
}

g({ center: { x: 1, y: 2 }, radius: 3 });
