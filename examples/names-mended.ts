// names.ts with `<` for `<=`. rsc infers that `1 <= i`, and proves every index.

/*@ joined :: (names: {IArray<string> | 0 < len v}) => string */
function joined(names: string[]): string {
  let text = names[0];
  for (let i = 1; i < names.length; i++) {
    text = text + ", " + names[i];
  }
  return text;
}
console.log(joined(["Ada", "Grace"]));

// expect tsc: value
// expect typescript: value
// expect thorn: value
// expect racket: value
// expect transient: value
