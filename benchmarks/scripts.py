"""The measurements of the JavaScript interpreter and of its checkers."""

import json
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean

from measure import HERE, Rig, agree, once
from page import table, times

# Ten lines that both checkers accept. Each copy hands its list to the function of the copy `OTHER`.
PART = """const list_N = { n: 1, next: { n: 2, next: null } };
function total_N(node) {
  var sum = 0;
  while (node !== null) { sum = sum + node.n; node = node.next; }
  return sum;
}
function counter_N(start) {
  return { add: function (by) { start = start + by; return start; } };
}
counter_N(total_N(list_N)).add(total_OTHER(list_N));
"""


def programs(rig: Rig, size: int) -> Iterator[tuple[str, Path]]:
    """The TypeScript programs. SafeTS has no unions, and `null` is in each of its object types."""
    for program in sorted((HERE / "programs").glob("*.ts")):
        file = rig.sized(f"programs/{program.name}", rig.size(size))
        file.write_text(file.read_text().replace(" | null", ""))
        yield program.stem, file


def interpreter(rig: Rig) -> str:
    rows, ratios = [], []
    for name, file in programs(rig, 200):
        once("tsc", "--target", "es2022", file)
        node = rig.best("node", "--jitless", file.with_suffix(".js"))
        ours = rig.run(file, "-s", "safe-ts")
        agree(f"the answer of {name}", ours.answer(), node.out.strip())
        ratios.append(ours.seconds / node.seconds)
        rows.append([name, f"{node.seconds:.2f} s", f"{ours.seconds:.2f} s", times(ratios[-1])])
    head = ["program", "`node --jitless`", "`safe-ts`", "ratio"]
    return table(head, [*rows, ["geometric mean", "", "", times(geometric_mean(ratios))]])


def tags(rig: Rig) -> str:
    rows, ratios = [], []
    for name, file in programs(rig, 20):
        lattice = [rig.kafka, "lattice", file, "-s", "safe-ts", "--sample", 2, "--json"]
        samples = [json.loads(once(*lattice).out)["runs"] for _ in range(rig.repeats)]
        figures = []
        for ends in zip(*samples, strict=True):
            agree(f"the outcomes of {name}", {run["outcome"] for run in ends}, {"value"})
            figures += [
                ends[0]["step_overhead"],
                sorted(run["time_overhead"] for run in ends)[len(ends) // 2],
            ]
        ratios.append(figures)
        rows.append([name, *(f"{figure:.2f}×" for figure in figures)])
    means = (f"{geometric_mean(column):.2f}×" for column in zip(*ratios, strict=True))
    head = ["program", "untyped: steps", "time", "typed: steps", "time"]
    return table(head, [*rows, ["geometric mean", *means]])


def inference(rig: Rig) -> str:
    rows = []
    for shape, other in [("separate parts", "N"), ("parts that share one function", "0")]:
        for checker in ["sjs", "flow"]:
            seconds = []
            for copies in [rig.size(200), 10 * rig.size(200)]:
                parts = (PART.replace("OTHER", other).replace("_N", f"_{n}") for n in range(copies))
                file = rig.write("parts.js", "".join(parts))
                seconds.append(rig.best(rig.kafka, "check", file, "-s", checker).seconds)
            rows.append(
                [shape, f"`{checker}`", *(f"{s:.2f} s" for s in seconds), times(seconds[1] / seconds[0])]
            )
    lines = 10 * rig.size(200)
    return table(["program", "checker", f"{lines:,} lines", f"{10 * lines:,} lines", "ratio"], rows)
