// After Vekris's thesis, "Precise Type Checking for JavaScript", Figure 2.2: after the assignment the
// variable holds no `null`.
//
// expect flow: value "end"
// expect javascript: value "end"

const end = { kind: "end" };
function kind(chain) {
  chain = chain || end;
  return chain.kind;
}
kind(null);
