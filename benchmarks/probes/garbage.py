"""Allocates objects that die at once, each of them in a cycle."""

from typing import Any

SIZE = 1000


class Knot:
    def __init__(self, other: Any) -> None:
        self.other = other

    def tie(self) -> int:
        self.other = self
        return 1


def run(objects: int) -> int:
    total: int = 0
    for _ in range(objects):
        total += Knot(None).tie()
    return total


print(run(SIZE))
