// The loop takes one turn too many. tsc accepts it, and it prints an `undefined`; rsc finds the index that is out of bounds.
//   kafka compare examples/names.ts examples/names-mended.ts -s tsc,rsc
// The paper's four models stop at the index itself.

/*@ joined :: (names: {IArray<string> | 0 < len v}) => string */
function joined(names: string[]): string {
  let text = names[0];
  for (let i = 1; i <= names.length; i++) {
    text = text + ", " + names[i];
  }
  return text;
}
console.log(joined(["Ada", "Grace"]));

// expect tsc: value
// expect typescript: stuck bad-value
// expect thorn: stuck bad-value
// expect racket: stuck bad-value
// expect transient: stuck bad-value
