"""Every configuration of a benchmark in real Deep and Shallow Racket, beside kafka's `deep` and `shallow`."""

import csv
import re
from collections.abc import Sequence
from statistics import correlation

from measure import Failure, Rig, agree, once
from page import table, times
from suite import Benchmark, result


def ranks(values: Sequence[float]) -> list[float]:
    """Equal values share the mean of their places."""
    return [sum(other < value for other in values) + (values.count(value) - 1) / 2 for value in values]


def spearman(xs: Sequence[float], ys: Sequence[float]) -> str:
    return f"{correlation(ranks(xs), ranks(ys)):.2f}" if len(set(xs)) > 1 < len(set(ys)) else "all equal"


def timed(rig: Rig, benchmark: Benchmark, digits: str, semantics: str) -> tuple[float, float, float]:
    """The seconds of one configuration in Racket: of compiling it, of its process, and by its own `time`."""
    main = benchmark.configured(rig, digits, is_shallow=semantics == "shallow")
    compiling = once("raco", "make", main).seconds
    sample = rig.best("racket", main, folder=main.parent)
    if result(sample.out):
        ours = once(
            rig.kafka, "run", main, "--root", main.parents[1], "-s", semantics, "--json", "--fuel=unlimited"
        )
        agree(
            f"the result of {benchmark.name} {digits} under {semantics}",
            result(ours.answer()),
            result(sample.out),
        )
    own = re.search(r"cpu time: (\d+)", sample.out)
    if not own:
        raise Failure(f"{benchmark.name} does not print its time")
    return compiling, sample.seconds, max(1, int(own[1])) / 1000


def compare(rig: Rig, benchmark: Benchmark, title: str) -> str:
    """A table of the configurations, and under it how well the orders agree and what the lattice takes."""
    head, columns, notes = [title], [], []
    for semantics in ("deep", "shallow"):
        flags = ["-s", semantics, "--baseline=own", "--fuel=unlimited", "--format=csv"]
        lattice = once(
            rig.kafka, "lattice", benchmark.folder, *flags, "--sample", 2 ** len(benchmark.modules)
        )
        runs = list(csv.DictReader(lattice.out.splitlines()))
        agree(f"the outcomes of {benchmark.name}", {run["outcome"] for run in runs}, {"value"})
        names = [run["configuration"] for run in runs]
        compiling, running, real = zip(*(timed(rig, benchmark, it, semantics) for it in names), strict=True)
        for series in (real, *([float(run[key]) for run in runs] for key in ("steps", "seconds"))):
            rank = "" if series is real else spearman(real, series)
            columns.append([*(f"{value / series[0]:.2f}×" for value in series), rank])
        head += [f"{semantics.title()} Racket", f"`{semantics}`, steps", f"`{semantics}`, time"]
        whole = sum(compiling) + sum(running)
        notes.append(
            f"Under `{semantics}` the whole lattice takes {lattice.seconds:.1f} s. "
            f"Racket takes {times(sum(running) / lattice.seconds)} that to run it, "
            f"and {times(whole / lattice.seconds)} with compiling."
        )
    rows = list(zip([*names, "rank correlation"], *columns, strict=True))
    return f"{table(head, rows)}\n\n" + "\n".join(notes)
