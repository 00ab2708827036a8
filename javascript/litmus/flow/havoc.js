// After Vekris's thesis, "Precise Type Checking for JavaScript", Figure 2.2: the effect of the call undoes
// what the assignment had shown.
//
// expect flow: rejected
// expect javascript: stuck type-error

const end = { kind: "end" };
function kind(chain) {
  const drop = () => { chain = null; };
  chain = chain || end;
  drop();
  return chain.kind;
}
kind(end);
