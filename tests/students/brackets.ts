class Stack<T> {
  private items: T[] = [];
  push(item: T): void {
    this.items.push(item);
  }
  pop(): T | undefined {
    return this.items.pop();
  }
  isEmpty(): boolean {
    return this.items.length === 0;
  }
}

const pairs: { [close: string]: string } = { ")": "(", "]": "[", "}": "{" };

function isBalanced(s: string): boolean {
  const stack = new Stack<string>();
  for (let i = 0; i < s.length; i++) {
    const c = s[i];
    if ("([{".includes(c)) stack.push(c);
    else if (c in pairs && stack.pop() !== pairs[c]) return false;
  }
  return stack.isEmpty();
}

function evaluate(rpn: string): number {
  const stack = new Stack<number>();
  for (const token of rpn.split(" ")) {
    if (!isNaN(Number(token))) {
      stack.push(parseFloat(token));
      continue;
    }
    const b = stack.pop()!, a = stack.pop()!;
    stack.push(token === "+" ? a + b : token === "-" ? a - b : token === "*" ? a * b : a / b);
  }
  return stack.pop()!;
}

for (const s of ["(a[b]{c})", "(]", "(("]) console.log(s, isBalanced(s));
console.log(evaluate("3 4 + 2 * 8 /"));
