import os
import time

from ledger import add


def read(name: str) -> dict[int, float]:
    totals: dict[int, float] = {}
    with open(os.path.join(os.path.dirname(__file__), name)) as lines:
        for line in lines:
            add(totals, line)
    return totals


def main() -> None:
    start = time.process_time()
    print(read("amounts.txt"))
    print(time.process_time() - start)


main()
