"""Running a command for its CPU time, its peak memory and its output."""

import json
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent


class Failure(Exception):
    """A benchmark could not be run, or gave a wrong answer."""


@dataclass(frozen=True)
class Sample:
    seconds: float
    megabytes: float
    out: str
    err: str

    def verdict(self) -> dict[str, Any]:
        """What `kafka run --json` printed."""
        verdict: dict[str, Any] = json.loads(self.out)
        return verdict

    def answer(self) -> str:
        """What the program printed, given that it ran to its end."""
        agree("the outcome", self.verdict()["outcome"], "value")
        return str(self.verdict()["output"]).strip()


def agree(what: str, got: object, wanted: object) -> None:
    if got != wanted:
        raise Failure(f"{what} is {got!r} where {wanted!r} was expected")


# A child's peak memory starts at its parent's, so the parent is an interpreter that has loaded nothing.
LAUNCHER = """
import os, sys
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
kilobytes = usage.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
print("\\n", os.waitstatus_to_exitcode(status), usage.ru_utime + usage.ru_stime, kilobytes, file=sys.stderr)
"""


def once(*command: object, status: int = 0, folder: Path | None = None) -> Sample:
    words = [str(word) for word in command]
    ran = subprocess.run(
        [sys.executable, "-S", "-c", LAUNCHER, *words], capture_output=True, text=True, cwd=folder
    )
    err, _, report = ran.stderr.rstrip().rpartition("\n")
    if ran.returncode != 0:
        raise Failure(f"cannot run {words[0]}: {report}")
    code, seconds, kilobytes = report.split()
    if int(code) != status:
        raise Failure(f"`{' '.join(words)}` ended with status {code}:\n{err}{ran.stdout}")
    return Sample(float(seconds), float(kilobytes) * 1024 / 1e6, ran.stdout, err)


def build() -> Path:
    command = ["cargo", "build", "--release", "--bin", "kafka", "--message-format=json-render-diagnostics"]
    built = subprocess.run(command, cwd=HERE.parent, stdout=subprocess.PIPE, text=True)
    agree("the status of `cargo build`", built.returncode, 0)
    artifacts = (json.loads(line).get("executable") for line in built.stdout.splitlines())
    return Path(next(filter(None, artifacts)))


@dataclass(frozen=True)
class Rig:
    """The command under test, a folder for generated files, and how much work to do."""

    kafka: Path
    scratch: Path
    scale: float
    repeats: int

    def size(self, full: int) -> int:
        return max(2, round(full * self.scale))

    def best(self, *command: object, status: int = 0, folder: Path | None = None) -> Sample:
        """The quickest of several runs."""
        return min(
            (once(*command, status=status, folder=folder) for _ in range(self.repeats)),
            key=lambda s: s.seconds,
        )

    def run(self, file: Path, *flags: object, fuel: object = "unlimited", status: int = 0) -> Sample:
        return self.best(self.kafka, "run", file, "--json", "--fuel", fuel, *flags, status=status)

    def write(self, name: str, text: str) -> Path:
        (self.scratch / name).write_text(text)
        return self.scratch / name

    def sized(self, program: str, size: int) -> Path:
        """A copy of a program, with another number in its line `SIZE = ..`."""
        text, found = re.subn(r"(?m)^((?:const )?SIZE = )\d+", rf"\g<1>{size}", (HERE / program).read_text())
        agree(f"the number of sizes in {program}", found, 1)
        return self.write(f"{size}_{Path(program).name}", text)
