#!/usr/bin/env python3
"""Checks that each line in program_stamps.txt gets its time."""

import os
import sys
from pathlib import Path

import harness

WRITTEN = 1773957907


def read_logs() -> dict[str, list[str]]:
    logs: dict[str, list[str]] = {}
    for line in Path(__file__).with_suffix(".txt").read_text().splitlines():
        if line.startswith("= "):
            lines = logs[line[2:]] = []
        elif logs and line:
            lines.append(line.removeprefix("+").replace("\\t", "\t").replace("\\e", "\x1b") + "\n")
    return logs


def check(lines: list[str], copies: int) -> str | None:
    Path("log").write_text("".join(lines) * copies)
    os.utime("log", (WRITTEN + 60, WRITTEN + 60))
    expected = harness.Result(0, b"%d\t2026-03-19T22:05:07+00:00\n" % (len(lines) * copies), b"")
    return harness.difference(expected, harness.run([harness.BSGREP, "--count-by=1s", "", "log"], TZ="UTC0"))


def main() -> int:
    score = harness.Score()
    logs = read_logs()
    with harness.scratch_directory():
        for name, lines in logs.items():
            score.record(name, check(lines, 1) or check(lines, 300))
    return score.finish()


if __name__ == "__main__":
    sys.exit(main())
