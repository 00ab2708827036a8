class ListNode<T> {
  next: ListNode<T> | null = null;
  constructor(public value: T) {}
}

class LinkedList<T> {
  private head: ListNode<T> | null = null;
  size = 0;

  append(value: T): void {
    const node = new ListNode(value);
    this.size++;
    if (!this.head) {
      this.head = node;
      return;
    }
    let current = this.head;
    while (current.next) {
      current = current.next;
    }
    current.next = node;
  }

  reverse(): void {
    let previous: ListNode<T> | null = null;
    let current = this.head;
    while (current !== null) {
      const next: ListNode<T> | null = current.next;
      current.next = previous;
      previous = current;
      current = next;
    }
    this.head = previous;
  }

  first(): T | undefined {
    return this.head?.value;
  }

  toArray(): T[] {
    const out: T[] = [];
    for (let n = this.head; n; n = n.next) out.push(n.value);
    return out;
  }
}

const list = new LinkedList<number>();
console.log(list.first());
[1, 2, 3, 4].forEach((n) => list.append(n * n));
list.reverse();
console.log(list.toArray().join(" -> "), list.size, list.first());
