#!/usr/bin/env python3
r"""Replays the shell transcripts in cases/, or those named as arguments.

A transcript runs from top to bottom in an empty directory. Its lines are:

    # text       a comment
    $ command    for sh, with bsgrep on PATH, and its other names in the directory $NAMES
    > text       more of that command
    ! text       expected on standard error
    [N]          the expected exit status, if it is not 0
    text         expected on standard output

In what is expected, \xHH is that byte, and a last \c says that no newline follows. An empty line
only parts cases, so an expected one is written \x0a\c. Each transcript runs twice: as it is, and
with a buffer so small that threads share even these inputs.
"""

import dataclasses
import os
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import harness

TUNINGS = ["", "buffer=3"]


@dataclasses.dataclass
class Case:
    line: int
    command: str
    status: int = 0
    out: bytes = b""
    err: bytes = b""


def unescape(text: str) -> bytes:
    line = text[:-2] if text.endswith(r"\c") else text + "\n"
    return re.sub(rb"\\x([0-9a-f]{2})", lambda m: bytes([int(m[1], 16)]), line.encode())


def parse(path: Path) -> list[Case]:
    cases: list[Case] = []
    for number, line in enumerate(path.read_text(encoding="utf-8").split("\n"), 1):
        if line.startswith("$ "):
            cases.append(Case(number, line[2:]))
        elif line.startswith("> "):
            cases[-1].command += "\n" + line[2:]
        elif line.startswith("! "):
            cases[-1].err += unescape(line[2:])
        elif re.fullmatch(r"\[\d+\]", line):
            cases[-1].status = int(line[1:-1])
        elif line and not line.startswith("# "):
            cases[-1].out += unescape(line)
    return cases


def replay(path: Path, tuning: str) -> list[tuple[str, str | None]]:
    """The name of each case, and what is wrong with it."""
    verdicts = []
    with harness.scratch_directory() as root:
        env = {
            "PATH": f"{harness.link_names(root / 'bin', 'bsgrep')}:{os.environ['PATH']}",
            "NAMES": str(harness.link_names(root / "names", "grep", "egrep", "fgrep")),
            "BSGREP_TUNING": tuning,
        }
        os.mkdir("work")
        os.chdir("work")
        for case in parse(path):
            actual = harness.run(["sh", "-c", case.command], **env)
            fault = harness.difference(harness.Result(case.status, case.out, case.err), actual)
            verdicts.append((f"{path.name}:{case.line}: BSGREP_TUNING={tuning} {case.command}", fault))
    return verdicts


def main() -> int:
    named = [Path(name).resolve() for name in sys.argv[1:]]
    paths = named or sorted(Path(__file__).resolve().parent.glob("cases/*.txt"))
    score = harness.Score()
    with ProcessPoolExecutor(2) as pool:
        for done in [pool.submit(replay, path, tuning) for path in paths for tuning in TUNINGS]:
            for name, fault in done.result():
                score.record(name, fault)
    return score.finish()


if __name__ == "__main__":
    sys.exit(main())
