// After Vekris's thesis, "Precise Type Checking for JavaScript", Figure 2.2: a test of the tag picks the
// records that have the fields.
//
// expect flow: value 13
// expect javascript: value 13

const end = { kind: "end" };
const link = (first, rest) => ({ kind: "link", first, rest });
function total(chain) {
  if (chain.kind === "link") return chain.first + total(chain.rest);
  return 0;
}
total(link(6, link(7, end)));
