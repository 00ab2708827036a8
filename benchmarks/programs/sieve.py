"""The sieve of Eratosthenes over lazy streams. Each round finds a prime near the 100th."""

from typing import Callable

SIZE = 1


class Stream:
    def __init__(self, first: int, rest: "Callable[[], Stream]") -> None:
        self.first = first
        self.rest = rest

    def head(self) -> int:
        return self.first

    def tail(self) -> "Stream":
        return self.rest()


class Naturals:
    def start(self, n: int) -> Stream:
        def rest() -> Stream:
            return self.start(n + 1)

        return Stream(n, rest)


class Sieve:
    def sift(self, prime: int, numbers: Stream) -> Stream:
        found: Stream = numbers
        while found.head() % prime == 0:
            found = found.tail()

        def rest() -> Stream:
            return self.sift(prime, found.tail())

        return Stream(found.head(), rest)

    def primes(self, numbers: Stream) -> Stream:
        prime: int = numbers.head()

        def rest() -> Stream:
            return self.primes(self.sift(prime, numbers.tail()))

        return Stream(prime, rest)


class Main:
    def nth(self, stream: Stream, n: int) -> int:
        for _ in range(n - 1):
            stream = stream.tail()
        return stream.head()

    def run(self, rounds: int) -> int:
        total: int = 0
        for index in range(rounds):
            total += self.nth(Sieve().primes(Naturals().start(2)), 100 + index % 5)
        return total


print(Main().run(SIZE))
