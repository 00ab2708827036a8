"""Each round sends a fresh object to untyped code, takes it back and calls it."""

from typing import Any

SIZE = 1000


class Cell:
    def __init__(self, held: int) -> None:
        self.held = held

    def plus(self, n: int) -> int:
        return self.held + n


def bounce(value: Any) -> Any:
    return value


def run(rounds: int) -> int:
    total: int = 0
    for index in range(rounds):
        cell: Cell = bounce(Cell(index))
        total = cell.plus(total)
    return total


print(run(SIZE))
