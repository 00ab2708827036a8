#!/usr/bin/env python3
"""Times kafka beside CPython, PLT Redex and Typed Racket, and checks that all give the same answers.

By default it runs every part at full size and rewrites the tables in docs/performance.md; any other run only
prints. The exit status is 1 if an answer is wrong or a part cannot be run.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from measure import HERE, Failure, Rig, build
from page import machine, rewrite
from parts import PARTS

PAGE = HERE.parent / "docs/performance.md"
REPEATS = 3


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"run only these, of: {', '.join(PARTS)}")
    parser.add_argument("--scale", type=float, default=1, help="multiply every size by this (default: 1)")
    parser.add_argument("--repeats", type=int, default=REPEATS, help="keep the best of this many runs")
    parser.add_argument("--kafka", type=Path, help="time this executable instead of making a release build")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.parts if name not in PARTS]:
        parser.error(f"there is no part {unknown[0]}; choose from {', '.join(PARTS)}")
    if not (arguments.scale > 0 and arguments.repeats > 0):
        parser.error("--scale and --repeats must be positive")
    sections = {}
    with tempfile.TemporaryDirectory() as scratch:
        rig = Rig((arguments.kafka or build()).resolve(), Path(scratch), arguments.scale, arguments.repeats)
        for name in arguments.parts or PARTS:
            print(f"## {name}\n", flush=True)
            sections[name] = PARTS[name](rig)
            print(sections[name], end="\n\n", flush=True)
    if not arguments.parts and (arguments.scale, arguments.repeats) == (1, REPEATS):
        rewrite(PAGE, {"machine": machine(), **sections})


if __name__ == "__main__":
    try:
        main()
    except (Failure, OSError) as failure:
        sys.exit(f"error: {failure}")
