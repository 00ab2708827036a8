"""Persistent search trees. Each round inserts 200 keys, one new tree at a time, and walks the last."""

from typing import Protocol

SIZE = 2


class Tree(Protocol):
    def insert(self, key: int) -> "Tree": ...

    def total(self, depth: int) -> int: ...


class Leaf(Tree):
    def insert(self, key: int) -> Tree:
        return Node(self, key, self)

    def total(self, depth: int) -> int:
        return depth


class Node(Tree):
    def __init__(self, left: Tree, key: int, right: Tree) -> None:
        self.left = left
        self.key = key
        self.right = right

    def insert(self, key: int) -> Tree:
        if key < self.key:
            return Node(self.left.insert(key), self.key, self.right)
        return Node(self.left, self.key, self.right.insert(key))

    def total(self, depth: int) -> int:
        return self.left.total(depth + 1) + self.key + self.right.total(depth + 1)


class Keys:
    def __init__(self, seed: int) -> None:
        self.seed = seed

    def draw(self) -> int:
        self.seed = self.seed * 48271 % 2147483647
        return self.seed % 10000


class Main:
    def grow(self, keys: Keys, count: int) -> Tree:
        tree: Tree = Leaf()
        for _ in range(count):
            tree = tree.insert(keys.draw())
        return tree

    def run(self, rounds: int) -> int:
        keys: Keys = Keys(1)
        total: int = 0
        for _ in range(rounds):
            total += self.grow(keys, 200).total(0)
        return total


print(Main().run(SIZE))
