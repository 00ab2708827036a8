// An object with the same members is no MovablePoint, because classes are nominal. After section 2.1 of
// "Safe & Efficient Gradual Typing for TypeScript".
//
// expect safe-fts: unsupported
// expect prod-fts: unsupported
// expect safe-ts: rejected

interface Point { x: number; y: number }

class MovablePoint implements Point {
  constructor(public x: number, public y: number) {}
  public move(dx: number, dy: number) { this.x += dx; this.y += dy; }
}

function mustBeTrue(x: MovablePoint) {
  return !x || x instanceof MovablePoint;
}

mustBeTrue({ x: 0, y: 0, move(dx: number, dy: number) {} });
