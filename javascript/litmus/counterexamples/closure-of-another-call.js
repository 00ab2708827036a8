// Why a call keeps all of its effect: the inner call of `visit` assigns the `box` of the outer one.
//
// expect flow: rejected
// expect javascript: stuck type-error

function visit(undo) {
  var box = { a: 1 };
  if (undo) { undo(); } else { visit(() => { box = null; }); box.a; }
}
visit(null);
