// A downcast that happens to be right. safeFTS has only upcasts. After section 6.1 of "Understanding
// TypeScript".
//
// expect safe-fts: rejected
// expect prod-fts: value 3
// expect safe-ts: value 3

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

var circle = <Circle>createShape("circle");
circle.centre.x;
