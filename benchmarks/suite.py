"""A benchmark of another suite: a folder with typed/, and perhaps untyped/, both/ and base/."""

import ast
import json
import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from measure import Failure, Rig, Sample, once


class Erase(ast.NodeTransformer):
    """Takes out Reticulated's annotations, which CPython cannot evaluate."""

    def visit_arg(self, node: ast.arg) -> ast.AST:
        node.annotation = None
        return node

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        node.returns = None
        return self.generic_visit(node)

    def visit_ClassDef(self, node: ast.ClassDef) -> ast.AST:
        node.decorator_list = [it for it in node.decorator_list if not ast.unparse(it).startswith("fields(")]
        return self.generic_visit(node)

    def visit_ImportFrom(self, node: ast.ImportFrom) -> ast.AST:
        return ast.Pass() if (node.module or "").partition(".")[0] == "retic" else node


def result(output: str) -> list[str]:
    """What a benchmark printed, but for the last line, which is its time."""
    return output.strip().splitlines()[:-1]


@dataclass(frozen=True)
class Benchmark:
    folder: Path

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def is_python(self) -> bool:
        return any(self.folder.glob("*/main.py"))

    @property
    def modules(self) -> list[str]:
        """The files that can be typed or untyped, in the order of a configuration's digits."""
        return sorted(
            file.name for file in self.folder.glob("typed/*.py" if self.is_python else "typed/*.rkt")
        )

    def obstacle(self, rig: Rig) -> str | None:
        """Why kafka does not run it under its language's own semantics, if its first steps show that."""
        semantics = "transient" if self.is_python else "deep"
        command = [rig.kafka, "run", self.folder, "-s", semantics, "--json", "--fuel", "1000000"]
        ran = subprocess.run([str(word) for word in command], capture_output=True, text=True)
        verdict = json.loads(ran.stdout or "{}")
        if verdict.get("outcome") in ("value", "out-of-fuel"):
            return None
        errors = [error["message"] for error in verdict.get("diagnostics", [])]
        return f"{verdict.get('outcome', 'error')}: {(errors or ran.stderr.splitlines())[0]}"

    def edited(self, rig: Rig, edits: Sequence[tuple[str, str]]) -> "Benchmark":
        """A copy, in whose files each regular expression is replaced."""
        copy = Path(shutil.copytree(self.folder, rig.scratch / "edited" / self.name, dirs_exist_ok=True))
        files = [file for file in copy.glob("*/*") if file.is_file()]
        for pattern, replacement in edits:
            matching = [file for file in files if re.search(pattern, file.read_text(errors="replace"))]
            if not matching:
                raise Failure(f"no file of {self.name} matches {pattern}")
            for file in matching:
                file.write_text(re.sub(pattern, replacement, file.read_text()))
        return Benchmark(copy)

    def configured(self, rig: Rig, digits: str, is_shallow: bool = False) -> Path:
        """The main file of a copy that has a typed module for each 1. It replaces the last such copy."""
        home = rig.scratch / "configured" / self.name
        if (self.folder / "base").is_dir():
            shutil.copytree(self.folder / "base", home / "base", dirs_exist_ok=True)
        for side in ("both", "typed"):
            if (self.folder / side).is_dir():
                shutil.copytree(self.folder / side, home / "main", dirs_exist_ok=True)
        for module, digit in zip(self.modules, digits, strict=True):
            if digit == "0" and not self.is_python:
                shutil.copy(self.folder / "untyped" / module, home / "main")
        for file in home.glob("main/*.py") if "1" not in digits else []:
            file.write_text(ast.unparse(Erase().visit(ast.parse(file.read_text()))))
        for file in home.glob("*/*.rkt") if is_shallow else []:
            file.write_text(re.sub(r"(?m)^#lang typed/racket(/base)?$", r"\g<0>/shallow", file.read_text()))
        return home / "main" / ("main.py" if self.is_python else "main.rkt")

    def untyped(self, rig: Rig) -> Path:
        return self.configured(rig, "0" * len(self.modules))

    def really(self, rig: Rig) -> Sample:
        """The run of the untyped configuration by its own language."""
        main = self.untyped(rig)
        if not self.is_python:
            once("raco", "make", main)
        return rig.best(sys.executable if self.is_python else "racket", main, folder=main.parent)
