from typing import Optional


class Node:
    def __init__(self, value: int, next: Optional["Node"] = None) -> None:
        self.value = value
        self.next = next


class LinkedList:
    def __init__(self) -> None:
        self.head: Optional[Node] = None

    def append(self, value: int) -> None:
        if self.head is None:
            self.head = Node(value)
            return
        current = self.head
        while current.next is not None:
            current = current.next
        current.next = Node(value)

    def reverse(self) -> None:
        previous: Optional[Node] = None
        current = self.head
        while current:
            following = current.next
            current.next = previous
            previous = current
            current = following
        self.head = previous

    def to_list(self) -> list[int]:
        result = []
        node = self.head
        while node is not None:
            result.append(node.value)
            node = node.next
        return result


numbers = LinkedList()
for n in range(1, 6):
    numbers.append(n * n)
print(numbers.to_list())
numbers.reverse()
print(" -> ".join(str(n) for n in numbers.to_list()))
