// A wrong argument to a callback. Untyped code calls `double` with a string. Optional types let the string in, and
// the run fails later, at the multiplication. The other three stop it on the way in.
//
// expect typescript: stuck bad-operand
// expect thorn: stuck subtype-cast
// expect racket: stuck behavioral-cast
// expect transient: stuck subtype-cast

function onInput(callback: any): any {
  return callback("21");
}

const double = (n: number): number => n * 2;

onInput(double);
