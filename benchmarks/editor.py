#!/usr/bin/env python3
"""Edits one file many times through `kafka lsp`, and prints the server's resident memory on the way.

Every edit brings names that no earlier one had, and waits for its diagnostics. The exit status is 1 if they
are wrong. It needs Linux.
"""

import argparse
import json
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

URI = "untitled:edits.source"
NAMES = 10


class Server:
    def __init__(self, kafka: Path) -> None:
        self.process = subprocess.Popen([kafka, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.send("initialize", {"capabilities": {}}, id=0)
        self.receive()
        self.send("initialized", {})

    def send(self, method: str, params: object, **more: int) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def receive(self) -> Any:
        assert self.process.stdout
        length = int(self.process.stdout.readline().split()[1])
        self.process.stdout.readline()
        return json.loads(self.process.stdout.read(length))

    def resident_kib(self) -> int:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split("VmRSS:")[1].split()[0])


def program(version: int) -> str:
    """A program whose one error names its version."""
    classes = "".join(f"class Class{n}OfVersion{version} {{}}\n" for n in range(NAMES))
    return f"{classes}new Missing{version}()"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kafka", type=Path, help="the executable")
    parser.add_argument("--edits", type=int, default=10_000, help="how many (default: 10000)")
    arguments = parser.parse_args()
    server, sizes, start = Server(arguments.kafka), [], time.monotonic()
    opened = {"uri": URI, "languageId": "source", "version": 0, "text": program(0)}
    server.send("textDocument/didOpen", {"textDocument": opened})
    for version in range(1, arguments.edits + 1):
        changed = {"uri": URI, "version": version}
        server.send(
            "textDocument/didChange",
            {"textDocument": changed, "contentChanges": [{"text": program(version)}]},
        )
        while (published := server.receive()["params"])["version"] != version:
            pass
        if [f"Missing{version}" in error["message"] for error in published["diagnostics"]] != [True]:
            sys.exit(f"edit {version} has the wrong diagnostics: {published}")
        if version % max(1, arguments.edits // 10) == 0:
            sizes.append(server.resident_kib())
            print(
                f"{version:>7} edits {sizes[-1]:>8} KiB {sizes[-1] / sizes[0]:6.2f} of the first", flush=True
            )
    print(f"{1000 * (time.monotonic() - start) / arguments.edits:.0f} ms from an edit to its diagnostics")
    server.process.terminate()
    server.process.wait()


if __name__ == "__main__":
    main()
