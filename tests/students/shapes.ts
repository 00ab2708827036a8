type Shape =
  | { kind: "circle"; radius: number }
  | { kind: "rectangle"; width: number; height: number }
  | { kind: "triangle"; base: number; height: number };

function area(shape: Shape): number {
  switch (shape.kind) {
    case "circle":
      return Math.PI * shape.radius ** 2;
    case "rectangle":
      return shape.width * shape.height;
    case "triangle":
      return 0.5 * shape.base * shape.height;
  }
}

const shapes: Shape[] = [
  { kind: "circle", radius: 1.5 },
  { kind: "rectangle", width: 2, height: 3.5 },
  { kind: "triangle", base: 3, height: 3 },
];
let total = 0;
for (const shape of shapes) {
  console.log(shape.kind, Math.round(area(shape) * 100) / 100);
  total += area(shape);
}
console.log("Total area:", total);
