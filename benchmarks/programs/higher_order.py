"""Functions that take and give functions. Each round maps, filters and folds a list of 100."""

from typing import Callable, List

SIZE = 4

Unary = Callable[[int], int]


class Functions:
    def affine(self, slope: int, offset: int) -> Unary:
        def apply(x: int) -> int:
            return (slope * x + offset) % 1009

        return apply

    def compose(self, outer: Unary, inner: Unary) -> Unary:
        def apply(x: int) -> int:
            return outer(inner(x))

        return apply

    def twice(self, function: Unary) -> Unary:
        return self.compose(function, function)


class Numbers:
    def __init__(self, items: List[int]) -> None:
        self.items = items

    def map(self, function: Unary) -> "Numbers":
        images: List[int] = []
        for item in self.items:
            images.append(function(item))
        return Numbers(images)

    def filter(self, keep: Callable[[int], bool]) -> "Numbers":
        kept: List[int] = []
        for item in self.items:
            if keep(item):
                kept.append(item)
        return Numbers(kept)

    def fold(self, combine: Callable[[int, int], int], start: int) -> int:
        result: int = start
        for item in self.items:
            result = combine(result, item)
        return result


class Main:
    def run(self, rounds: int) -> int:
        def is_odd(x: int) -> bool:
            return x % 2 == 1

        def mix(result: int, x: int) -> int:
            return (result * 31 + x) % 1000003

        items: List[int] = []
        for item in range(100):
            items.append(item)
        functions: Functions = Functions()
        total: int = 0
        for index in range(rounds):
            function: Unary = functions.twice(functions.twice(functions.affine(3, index)))
            total = Numbers(items).map(function).filter(is_odd).fold(mix, total)
        return total


print(Main().run(SIZE))
