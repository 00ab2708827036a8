// The same downcast on a triangle goes unnoticed until the missing centre is used. SafeTS lets it through
// as well, since a missing field is undefined, which has every type. After section 6.1 of "Understanding
// TypeScript".
//
// expect safe-fts: rejected
// expect prod-fts: stuck type-error
// expect safe-ts: stuck type-error

interface Shape { name: string }
interface Circle extends Shape { centre: { x: number; y: number } }
interface Triangle extends Shape { side: number }

function buildCircle(): Circle { return { name: "circle", centre: { x: 3, y: 4 } }; }
function buildTriangle(): Triangle { return { name: "triangle", side: 5 }; }

function createShape(kind: string): Shape {
  if (kind === "circle") return buildCircle();
  if (kind === "triangle") return buildTriangle();
  return { name: kind };
}

var circle = <Circle>createShape("triangle");
circle.centre.x;
