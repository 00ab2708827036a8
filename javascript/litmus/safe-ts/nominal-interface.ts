// Every value of a nominal interface is an instance and carries its type, so an override may narrow its
// result. After section 4.3 of "Safe & Efficient Gradual Typing for TypeScript".
//
// expect safe-fts: unsupported
// expect prod-fts: unsupported
// expect safe-ts: value Square

interface Nominal {}
interface Shape extends Nominal { area(): number }

class Square implements Shape {
  side = 2;
  area(): number { return this.side * this.side; }
}
class Factory { make(): Shape { return undefined; } }
class SquareFactory extends Factory { make(): Square { return new Square(); } }

var factory: Factory = new SquareFactory();
factory.make();
