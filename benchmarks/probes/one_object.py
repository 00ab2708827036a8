"""Each round sends the same object to untyped code, takes it back and calls it with another."""

from typing import Any

SIZE = 100


class Cell:
    def __init__(self, held: int) -> None:
        self.held = held

    def get(self) -> int:
        return self.held

    def absorb(self, other: "Cell") -> "Cell":
        self.held += other.get()
        return other


def bounce(value: Any) -> Any:
    return value


def run(rounds: int) -> int:
    cell: Cell = Cell(0)
    for index in range(rounds):
        cell = bounce(cell)
        cell.absorb(Cell(index))
    return cell.get()


print(run(SIZE))
