"""The measurements. Each part checks its answers and gives a table in Markdown."""

import json
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import geometric_mean, median

from measure import HERE, Failure, Rig, agree, once
from page import table, times
from scripts import inference, interpreter, tags

SEMANTICS = {"typescript": "TypeScript", "thorn": "Thorn", "racket": "Typed Racket", "transient": "Transient"}
ROUNDS = {"sieve": 200, "trees": 800, "automata": 2500, "queues": 1500, "higher_order": 5000, "relay": 40000}
FIGURES = ["measurement", "figure"]


def triangle(n: int) -> str:
    """The sum of the numbers below n."""
    return str(n * (n - 1) // 2)


def programs(rig: Rig) -> str:
    rows, ratios = [], []
    for name, rounds in ROUNDS.items():
        file = rig.sized(f"programs/{name}.py", rig.size(rounds))
        python = rig.best(sys.executable, "-S", file)
        ours = [rig.run(file, "-s", semantics) for semantics in SEMANTICS]
        for semantics, sample in zip(SEMANTICS, ours, strict=True):
            agree(f"the answer of {name} under {semantics}", sample.answer(), python.out.strip())
        rows.append([name, f"{rig.size(rounds):,}", *(f"{s.seconds:.2f} s" for s in [python, *ours])])
        ratios.append([python.seconds / sample.seconds for sample in ours])
    means = [geometric_mean(column) for column in zip(*ratios, strict=True)]
    rows.append(["speed over CPython's, geometric mean", "", "1.0×", *(f"{mean:.1f}×" for mean in means)])
    head = ["program", "rounds", f"CPython {sys.version.split()[0]}", *SEMANTICS.values()]
    return table(head, rows)


def node(rig: Rig) -> str:
    rows, ratios = [], []
    for program in sorted((HERE / "programs").glob("*.ts")):
        file = rig.sized(f"programs/{program.name}", rig.size(400))
        once("tsc", "--target", "es2022", file)
        peers = [rig.best("node", *flags, file.with_suffix(".js")) for flags in ([], ["--jitless"])]
        ours = [rig.run(file, "-s", semantics) for semantics in ("typescript", "thorn")]
        answers = [peers[1].out.strip(), *(sample.answer() for sample in ours)]
        agree(f"the answers of {program.stem}", answers, [peers[0].out.strip()] * 3)
        rows.append([program.stem, *(f"{sample.seconds:.2f} s" for sample in peers + ours)])
        ratios.append([sample.seconds / peers[0].seconds for sample in peers + ours])
    means = (times(geometric_mean(column)) for column in zip(*ratios, strict=True))
    head = ["program", f"node {once('node', '-v').out.strip()}", "`node --jitless`", "TypeScript", "Thorn"]
    return table(head, [*rows, ["time over node's, geometric mean", *means]])


def model(fuel: int, files: Sequence[Path]) -> list[dict[str, object]]:
    once("raco", "make", HERE / "redex/main.rkt")
    return [
        json.loads(line) for line in once("racket", HERE / "redex/main.rkt", fuel, *files).out.splitlines()
    ]


def check_model(rig: Rig) -> int:
    """Holds the Redex model to kafka's outcomes and counts, on the named conformance programs."""
    files, verdicts = [], []
    for source in sorted((HERE.parent / "litmus/conformance/named").glob("*.source")):
        for line in once(rig.kafka, "compare", source, "--json", "--fuel", 100).out.splitlines():
            verdict = json.loads(line)
            if verdict["outcome"] != "rejected":
                core = once(rig.kafka, "translate", source, "-s", verdict["semantics"]).out
                files.append(rig.write(f"{source.stem}-{verdict['semantics']}.kafka", core))
                verdicts.append(verdict)
    for file, ours, theirs in zip(files, verdicts, model(100, files), strict=True):
        outcome = f"{ours['outcome']} {ours.get(ours['outcome'], '')}".strip()
        got = [theirs[key] for key in ("outcome", "steps", "wrappers")]
        agree(f"the model's run of {file.name}", got, [outcome, ours["steps"], ours["wrappers"]])
    return len(files)


def rate(rig: Rig, probe: str, engine: str, steps: int) -> float:
    """Steps a second."""
    sample = rig.run(HERE / f"probes/{probe}.kafka", "--engine", engine, fuel=steps, status=1)
    agree(f"the steps of {probe}", sample.verdict()["steps"], steps)
    return steps / sample.seconds


def redex(rig: Rig) -> str:
    rows = [("translated conformance programs on which the model agrees", str(check_model(rig)))]
    steps = rig.size(100_000)
    runs = model(steps, [HERE / "probes/constant_heap.kafka"] * rig.repeats)
    agree("the model's steps", runs[0]["steps"], steps)
    theirs = steps / max(0.001, min(float(str(run["seconds"])) for run in runs))
    rows.append(("Redex, constant heap", f"{theirs:,.0f} steps/s"))
    for engine, steps in [("fast", 400_000_000), ("reference", 5_000_000)]:
        ours = rate(rig, "constant_heap", engine, rig.size(steps))
        rows.append((f"{engine} engine, constant heap", f"{ours / 1e6:,.1f} million steps/s"))
        rows.append((f"{engine} engine over Redex", times(ours / theirs)))
    return table(FIGURES, rows)


def scaling(rig: Rig) -> str:
    rows = []
    for engine, full in [("fast", 10_000_000), ("reference", 500_000)]:
        for probe in ["growing_heap", "growing_term"]:
            steps = rig.size(full)
            short, long = (1e9 / rate(rig, probe, engine, n) for n in (steps, 10 * steps))
            what = f"{engine} engine, {probe.replace('_', ' ')}"
            rows.append((f"{what}: a step, over {steps:,} steps", f"{short:.1f} ns"))
            rows.append((f"{what}: a step, over ten times as many", times(long / short)))
    seconds: list[float] = []
    for length in (rig.size(1500), 10 * rig.size(1500)):
        classes = [
            f"class {ring}{i} {{ m(x: {one}): {one} {{ x }}  n(x: {two}): {two} {{ x }} }}\n"
            for ring in "AB"
            for i in range(length)
            for one, two in [(f"{ring}{(i + 1) % length}", f"{ring}{(i + 2) % length}")]
        ]
        sample = rig.run(rig.write("rings.kafka", "".join(classes) + "<B0> new A0()"))
        agree("the value of the cast between rings", sample.verdict().get("value"), "A0")
        what = f"reading, checking and comparing two rings of {length:,} classes"
        rows.append((what, f"{sample.seconds:.3f} s"))
        seconds.append(sample.seconds)
    return table(FIGURES, [*rows, ("the longer rings over the shorter", times(seconds[1] / seconds[0]))])


def boundary(rig: Rig) -> str:
    rounds, rows = rig.size(1_000_000), []
    file = rig.sized("probes/round_trips.py", rounds)
    for peer, semantics in [("Deep", "racket"), ("Shallow", "transient")]:
        twin = HERE / f"racket/{peer.lower()}.rkt"
        once("raco", "make", twin)
        answer, seconds = once("racket", twin, rounds).out.split()
        ours = rig.run(file, "-s", semantics)
        agree(f"the answers of {peer} and {semantics}", [answer, ours.answer()], [triangle(rounds)] * 2)
        rows.append((f"{rounds:,} round trips, {peer} Typed Racket", f"{float(seconds):.2f} s"))
        rows.append((f"the same, `-s {semantics}`", f"{ours.seconds:.3f} s"))
        rows.append((f"`-s {semantics}` over {peer}", times(float(seconds) / ours.seconds)))
    return table(FIGURES, rows)


def collapse(rig: Rig) -> str:
    rows, samples = [], []
    for full, flags in [(300, []), (3000, []), (100_000, ["--collapse"]), (1_000_000, ["--collapse"])]:
        rounds = rig.size(full)
        sample = rig.run(rig.sized("probes/one_object.py", rounds), "-s", "racket", *flags)
        agree("the answer of one_object", sample.answer(), triangle(rounds))
        what = f"{rounds:,} trips and calls, {'with' if flags else 'without'} `--collapse`"
        rows.append((what, f"{sample.seconds:.3f} s, {sample.megabytes:.0f} MB"))
        samples.append(sample)
    short, long = samples[-2:]
    rows.append(("time of the last over the one before", times(long.seconds / short.seconds)))
    growth = long.megabytes - short.megabytes
    rows.append(("memory of the last, less the one before", f"{growth:z.1f} MB"))
    return table(FIGURES, rows)


def memory(rig: Rig) -> str:
    objects, depth, limit = rig.size(100_000_000), rig.size(1_000_000), 256
    garbage = once(rig.kafka, "run", rig.sized("probes/garbage.py", objects), "--json", "--fuel=unlimited")
    agree("the answer of garbage", garbage.answer(), str(objects))
    spent = f"{garbage.seconds:.1f} s, {garbage.megabytes:.0f} MB"
    rows = [(f"{objects:,} short-lived cycles", spent)]
    deep = rig.run(rig.sized("probes/recursion.py", depth))
    agree("the answer of recursion", deep.answer(), triangle(depth + 1))
    rows.append((f"recursion {depth:,} deep", f"{deep.seconds:.2f} s, {deep.megabytes:.0f} MB"))
    for probe in ["growing_heap", "growing_term"]:
        runaway = rig.run(HERE / f"probes/{probe}.kafka", "--memory", limit, status=2)
        if f"limit of {limit} MiB" not in runaway.err + runaway.out:
            raise Failure(f"{probe} did not end at the limit of memory:\n{runaway.err}")
        what = f"a {probe.replace('_', ' ')}, until it is stopped by `--memory {limit}`"
        rows.append((what, f"{runaway.seconds:.2f} s, {runaway.megabytes:.0f} MB"))
    return table(FIGURES, rows)


def startup(rig: Rig) -> str:
    milliseconds = 1000 * median(once(rig.kafka, "litmus").seconds for _ in range(21))
    row = ("`kafka litmus`, median of 21", f"{milliseconds:.1f} ms")
    return table(FIGURES, [row])


PARTS: dict[str, Callable[[Rig], str]] = {
    part.__name__: part
    for part in (
        programs,
        node,
        redex,
        scaling,
        boundary,
        collapse,
        memory,
        startup,
        interpreter,
        tags,
        inference,
    )
}
