# A program that keeps its promises cannot tell the semantics apart.
#
# A typed stack is used by an untyped function. Each semantics checks something different at that boundary,
# and every check passes.
#
# expect typescript: value 14
# expect thorn: value 14
# expect racket: value 14
# expect transient: value 14

from typing import List


class Stack:
    def __init__(self) -> None:
        self.items: List[int] = []

    def push(self, item: int) -> None:
        self.items.append(item)

    def pop(self) -> int:
        return self.items.pop()

    def is_empty(self) -> bool:
        return len(self.items) == 0


def drain(stack):
    total = 0
    while not stack.is_empty():
        item = stack.pop()
        print("popped", item)
        total += item
    return total


squares = Stack()
for n in range(1, 4):
    squares.push(n * n)
drain(squares)
