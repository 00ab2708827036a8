"""Runs each file that is named, as `python3 FILE` would. It prints `start` before each, and one line of JSON after."""

import __future__

import contextlib
import io
import json
import sys
from pathlib import Path


def run(text: str, flags: int) -> dict[str, str]:
    out, err = io.StringIO(), ""
    try:
        with contextlib.redirect_stdout(out):
            exec(compile(text, "program.py", "exec", flags), {"__name__": "__main__"})
    except SyntaxError as error:
        err = f"SyntaxError: {error}"
    except Exception as error:
        err = f"{type(error).__name__}: {error}"
    return {"out": out.getvalue(), "err": err}


for path in sys.argv[1:]:
    print("start", flush=True)
    program = Path(path).read_text(encoding="utf-8")
    record = run(program, 0)
    lazily = run(program, __future__.annotations.compiler_flag) if record["err"] else record
    print(json.dumps({**record, "lazily": None if lazily == record else lazily}), flush=True)
