// Soundness of FlowCore fails as printed: no call is made while `box` is in scope and undefined, so the
// closure never learns of it. Our rule at `return` rejects this.
//
// expect flow: rejected
// expect javascript: stuck type-error

var make = (filled) => {
  if (filled) { var box = { a: 1 }; }
  return () => box.a;
};
make(false)();
