// One of nearly everything that the front-end reads.
export interface Named { readonly name: string }
interface Shape extends Named {
  area(): number
  scale(by: number,): Shape;
}
type Visit = (shape: Shape, depth: number) => void
type Point = { x: number, y: number }

abstract class Base implements Named {
  #calls = 0
  constructor(public readonly name: string) {}
  abstract area(): number
  describe(): string {
    this.#calls++
    return `${this.name} of area ${this.area()} (${this.#calls})`
  }
}

class Square extends Base implements Shape
{
  private side: number
  constructor(side: number) {
    super('square')
    this.side = side
  }
  area(): number { return this.side * this.side }
  scale(by: number): Shape { return new Square(this.side * by) }
  override describe(): string { return "a " + super.describe() }
}

function each(shapes: readonly Shape[], visit: Visit): void {
  for (let i = 0; i < shapes.length; i++) visit(shapes[i]!, i)
}

function kind(x: any): string {
  switch (typeof x) {
    case "number": return x % 2 === 0 ? "even" : "odd"
    case "string":
    case "boolean": { return "plain" }
    default: return "other"
  }
}

const shapes: Array<Shape> = [new Square(2), new Square(1).scale(3),]
let total: number = 0
each(shapes, (shape: Shape, depth: number): void => { total += shape.area() * (depth + 1) })
const origin: Point = { x: 0, y: -0x10 }
var steps = 0
do {
  total = Math.floor(total / 2); /* halve */ ++steps
} while (total > 1 && !(steps >= 9))
for (const x of <any[]>[1, "é\u{1F600}\n", null]) {
  if (x == undefined) continue
  else console.log(kind(x), String(origin.y), [steps as number])
}
const twice = function (f: (n: number) => number) { return (n: number) => f(f(n)) }
console.log(twice(n => n - 1)(5), new Square(4).describe())
