// A class is below the structural types that describe it, and its type holds only its instances. After
// section 2.1 of "Safe & Efficient Gradual Typing for TypeScript".
//
// expect safe-fts: unsupported
// expect prod-fts: unsupported
// expect safe-ts: value true

interface Point { x: number; y: number }

class MovablePoint implements Point {
  constructor(public x: number, public y: number) {}
  public move(dx: number, dy: number) { this.x += dx; this.y += dy; }
}

function mustBeTrue(x: MovablePoint) {
  return !x || x instanceof MovablePoint;
}

var p = new MovablePoint(1, 2);
var point: Point = p;
var structure: { x: number; y: number; move(dx: number, dy: number): void } = p;
structure.move(1, 1);
console.log(point);
mustBeTrue(p) && mustBeTrue(undefined);
