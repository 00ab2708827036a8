// A cowboy who draws. He has a shape's method by name, but not by type. Only concrete types turn him away at the
// door. Behavioral and transient types let him in and object to his answer, and optional types never notice.
//
// expect typescript: value "Bang!"
// expect thorn: stuck subtype-cast
// expect racket: stuck behavioral-cast
// expect transient: stuck subtype-cast

interface Shape {
  /** Gives the number of pixels that it drew. */
  draw(): number;
}

class Cowboy {
  draw(): string {
    return "Bang!";
  }
}

function render(shape: Shape): number {
  console.log("on the canvas");
  return shape.draw();
}

const stranger: any = new Cowboy();
render(stranger);
