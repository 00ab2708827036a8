#!/usr/bin/env python3
"""Runs other people's suites of gradually typed benchmarks, beside CPython and Racket.

A suite is a folder of benchmarks, each with typed/ and perhaps untyped/, both/ and base/. The exit status is
1 if a benchmark prints something else than its own language does, apart from its time.
@FILE stands for the arguments in that file.
"""

import argparse
import os
import shlex
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean

import reality
from measure import HERE, Failure, Rig, agree, build, once
from page import machine, rewrite, table, times
from suite import Benchmark, result

PAGE = HERE.parent / "docs/benchmarks.md"
PARTS = ["results", "python", "racket", "plots", "reality"]


def seconds(rig: Rig, benchmark: Benchmark, semantics: Sequence[str]) -> tuple[list[float], int]:
    """The time of the real language, of each semantics, and of the last on the untyped configuration; and how
    many lines of results they agree on."""
    real, untyped = benchmark.really(rig), benchmark.untyped(rig)
    ours = [rig.run(benchmark.folder, "-s", name) for name in semantics]
    ours.append(rig.run(untyped, "-s", semantics[-1], "--root", untyped.parents[1]))
    for sample in ours:
        agree(f"the result of {benchmark.name}", result(sample.answer()), result(real.out))
    return [sample.seconds for sample in [real, *ours]], len(result(real.out))


def results(rig: Rig, benchmarks: Sequence[Benchmark]) -> str:
    lines = {it.name: seconds(rig, it, ["transient" if it.is_python else "deep"])[1] for it in benchmarks}
    groups = [("print the real language's result", True), ("print no result to compare", False)]
    names = [(what, ", ".join(name for name, n in lines.items() if (n > 0) == has)) for what, has in groups]
    return "\n".join(f"- These {what}: {which}." for what, which in names if which)


def speeds(rig: Rig, benchmarks: Sequence[Benchmark], peer: str, semantics: Sequence[str]) -> str:
    if not benchmarks:
        return "None was run."
    samples = {it.name: seconds(rig, it, semantics)[0] for it in benchmarks}
    rows = [[name, *(f"{it:.2f} s" for it in row)] for name, row in samples.items()]
    columns = list(zip(*([row[0] / it for it in row] for row in samples.values()), strict=True))
    rows.append([f"speed over {peer}'s, geometric mean", *(f"{geometric_mean(it):.2f}×" for it in columns)])
    rows.append(["the least", *(times(min(it)) for it in columns)])
    return table(["benchmark", peer, *(f"`{it}`" for it in semantics), f"`{semantics[-1]}`, untyped"], rows)


def plots(rig: Rig, benchmarks: Sequence[Benchmark], folder: Path, sample: int) -> str:
    folder.mkdir(parents=True, exist_ok=True)
    for it in benchmarks:
        flags = ["--per", "function" if it.is_python else "module", "--sample", sample, "--limit", 20]
        plot = once(rig.kafka, "lattice", it.name, "--all", "--format=svg", *flags, folder=it.folder.parent)
        (folder / f"{it.name}.svg").write_text(plot.out)
    return "\n".join(f"![{it.name}]({folder.name}/{it.name}.svg)" for it in benchmarks)


class Parser(argparse.ArgumentParser):
    def convert_arg_line_to_args(self, arg_line: str) -> list[str]:
        return shlex.split(arg_line, comments=True)


def arguments() -> argparse.Namespace:
    parser = Parser(description=__doc__, fromfile_prefix_chars="@")
    add = parser.add_argument
    add("suites", nargs="+", type=Path, metavar="SUITE")
    add("--only", nargs="+", metavar="NAME", help="run only these benchmarks")
    add("--parts", nargs="+", choices=PARTS, default=PARTS, help="run only these parts")
    add(
        "--edit",
        nargs=3,
        action="append",
        default=[],
        metavar=("NAME", "REGEX", "TEXT"),
        help="shrink a benchmark or make it print, in the copy for `results`, `plots` and `--real`",
    )
    add("--real", nargs="+", default=[], metavar="NAME", help="time each configuration of these in Racket")
    add("--real-unedited", nargs="+", default=[], metavar="NAME", help="the same, at their own size")
    add("--sample", type=int, default=16, help="the most configurations in a plot (default: 16)")
    add("--plots", type=Path, default=Path("plots"), help="the folder for the plots (default: plots)")
    add("--repeats", type=int, default=3, help="keep the best of this many short runs")
    add("--kafka", type=Path, help="time this executable instead of making a release build")
    add("--write", action="store_true", help="rewrite docs/benchmarks.md and its plots")
    return parser.parse_args()


def main(asked: argparse.Namespace, scratch: Path) -> None:
    found: dict[str, Benchmark] = {}
    for suite in asked.suites:
        for folder in (typed.parent.resolve() for typed in suite.glob("*/typed")):
            found[f"{folder.name} (a second)" if folder.name in found else folder.name] = Benchmark(folder)
    named = [*(asked.only or []), *asked.real, *asked.real_unedited, *(edit[0] for edit in asked.edit)]
    if unknown := [name for name in named if name not in found] if found else ["with a typed/ folder"]:
        raise Failure(f"these suites have no benchmark {unknown[0]}")
    os.environ["PLTCOLLECTS"] = f"{os.environ.get('PLTCOLLECTS', '')}{os.pathsep}{HERE / 'racket'}"
    rig = Rig((asked.kafka or build()).resolve(), scratch, 1, max(1, asked.repeats))
    single = replace(rig, repeats=1)
    obstacles = {name: found[name].obstacle(rig) for name in sorted(asked.only or found, key=str.lower)}
    whole = [found[name] for name, obstacle in obstacles.items() if not obstacle]
    edits = {name: [(old, new) for it, old, new in asked.edit if it == name] for name in found}
    small = {it.name: it.edited(rig, edits[it.name]) for it in [*whole, *map(found.__getitem__, asked.real)]}
    python, racket = ([it for it in whole if it.is_python == kind] for kind in (True, False))
    parts = {
        "refused": lambda: table(
            ["benchmark", "why not"], [(it, why) for it, why in obstacles.items() if why]
        ),
        "results": lambda: results(single, [small[it.name] for it in whole]),
        "python": lambda: speeds(rig, python, "CPython", ["typescript", "transient"]),
        "racket": lambda: speeds(single, racket, "Racket", ["deep"]),
        "plots": lambda: plots(
            rig,
            [small[it.name] for it in whole],
            PAGE.with_suffix("") if asked.write else asked.plots,
            asked.sample,
        ),
        "reality": lambda: "\n\n".join(
            [reality.compare(single, found[name], name) for name in asked.real_unedited]
            + [reality.compare(rig, small[name], f"{name}, edited") for name in asked.real]
        ),
    }
    for name in ["refused", *asked.parts]:
        text = parts[name]()
        print(f"## {name}\n\n{text}\n", flush=True)
        if asked.write:
            rewrite(PAGE, {name: text, "machine": machine()})


if __name__ == "__main__":
    try:
        with tempfile.TemporaryDirectory() as temporary:
            main(arguments(), Path(temporary))
    except (Failure, OSError) as failure:
        sys.exit(f"error: {failure}")
