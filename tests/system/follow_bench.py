"""Measures --follow: the delay of a line, the cost of idle files, and memory over many lines.

    BSGREP=build/bsgrep python3 tests/system/follow_bench.py

It reads /proc, and is no part of `make check`, since its figures depend on the load. The exit status
is 1 if one of them misses its goal.
"""

import contextlib
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import harness

LINE = b"2026-03-09 10:05:07 hit, and some more of what a line of a log may have to say\n"


@contextlib.contextmanager
def following(files: int) -> Iterator[tuple[subprocess.Popen[bytes], int]]:
    """bsgrep once it has read so many files, and a descriptor that appends to the last."""
    with tempfile.TemporaryDirectory() as directory:
        paths = [Path(directory, f"{number}.log") for number in range(files)]
        for path in paths:
            path.write_bytes(LINE)
        command = [harness.BSGREP, "--follow", "-h", "hit", *paths]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as child, open(paths[-1], "ab") as last:
            try:
                expect(child, files)
                yield child, last.fileno()
            finally:
                child.kill()


def expect(child: subprocess.Popen[bytes], lines: int) -> None:
    if child.stdout.read(lines * len(LINE)) != lines * LINE:
        sys.exit("bsgrep did not print the lines that were written")


def delays(files: int) -> list[float]:
    """In milliseconds, from the write of a line until it has been read back."""
    found = []
    with following(files) as (child, log):
        for _ in range(200):
            time.sleep(0.005)
            start = time.perf_counter()
            os.write(log, LINE)
            expect(child, 1)
            found.append((time.perf_counter() - start) * 1000)
    return sorted(found)


def busy_seconds(pid: int) -> float:
    return sum(int(path.read_text().split()[0]) for path in Path(f"/proc/{pid}/task").glob("*/schedstat")) / 1e9


def idle_percent(files: int, seconds: float) -> float:
    with following(files) as (child, _):
        time.sleep(0.2)
        before = busy_seconds(child.pid)
        time.sleep(seconds)
        return 100 * (busy_seconds(child.pid) - before) / seconds


def resident_kib(pid: int) -> int:
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE") // 1024


def memory_by_tenths(lines: int) -> list[int]:
    sizes = []
    with following(1) as (child, log):
        for _ in range(10):
            for _ in range(lines // 1000):
                os.write(log, LINE * 100)
                expect(child, 100)
            sizes.append(resident_kib(child.pid))
    return sizes


def report(what: str, figure: float, goal: float, unit: str) -> bool:
    print(f"{what}: {figure:.2f} {unit} (goal: under {goal:g}){'' if figure < goal else ' MISSED'}", flush=True)
    return figure < goal


def main() -> int:
    met = []
    for files in (1, 1000):
        found = delays(files)
        met.append(report(f"delay among {files} files, median", statistics.median(found), 10, "ms"))
        met.append(report(f"delay among {files} files, 99th percentile", found[len(found) * 99 // 100], 10, "ms"))
    met.append(report("1000 idle files", idle_percent(1000, 5), 1, "% of a core"))
    with following(10_000) as (child, _):
        met.append(report("10,000 files", resident_kib(child.pid) / 1024, 64, "MiB"))
    sizes = memory_by_tenths(1_000_000)
    met.append(report(f"growth from {sizes[0]} KiB, over a million lines", max(sizes) - sizes[0], 256, "KiB"))
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
