"""Recursion that is not in tail position."""

SIZE = 500


def total(n: int) -> int:
    return 0 if n == 0 else n + total(n - 1)


print(total(SIZE))
