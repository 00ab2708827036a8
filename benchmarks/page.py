"""Writing figures into a page of the manual."""

import os
import platform
import re
from collections.abc import Sequence
from pathlib import Path

from measure import Failure, once


def table(head: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    return "\n".join("| " + " | ".join(row) + " |" for row in [head, ["---"] * len(head), *rows])


def times(ratio: float) -> str:
    return f"{ratio:,.{0 if ratio >= 100 else 1}f}×"


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    racket = once("racket", "-e", "(display (version))").out
    processor = model[1] if model else platform.machine()
    return (
        f"Measured on {processor} ({os.cpu_count()} cores, {platform.system()}) "
        f"at a load average of {os.getloadavg()[1]:.1f}, with Racket {racket}."
    )


def rewrite(path: Path, sections: dict[str, str]) -> None:
    """Replaces what stands between `<!-- NAME -->` and `<!-- end -->`."""
    page = path.read_text()
    for name, text in sections.items():
        before, start, rest = page.partition(f"<!-- {name} -->\n")
        _, end, after = rest.partition("<!-- end -->")
        if not end:
            raise Failure(f"{path} has no place for {name}")
        page = f"{before}{start}\n{text}\n\n{end}{after}"
    path.write_text(page)
