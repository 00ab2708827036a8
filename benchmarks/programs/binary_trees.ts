// Builds and walks many short-lived trees, beside one that lives long.
const SIZE = 400;

class Tree {
  constructor(
    public left: Tree | null,
    public right: Tree | null,
  ) {}

  count(): number {
    if (this.left === null || this.right === null) return 1;
    return 1 + this.left.count() + this.right.count();
  }
}

function build(depth: number): Tree {
  return depth === 0 ? new Tree(null, null) : new Tree(build(depth - 1), build(depth - 1));
}

const kept: Tree = build(16);
let total: number = 0;
for (let round: number = 0; round < SIZE; round++) {
  total += build(14).count();
}
console.log(total + kept.count());
