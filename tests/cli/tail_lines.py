#!/usr/bin/env python3
"""Checks --tail on random logs: against `| tail`, and in mixes against a model."""

import random
import sys
from pathlib import Path

import harness
from dated_log import PATTERNS, Log, Scene, Search, compare_lines

COUNTS = [0, 1, 1, 2, 3, 10, 50, 10000]


def mix(rng: random.Random) -> str | None:
    scene, count = Scene(rng), rng.choice(COUNTS)
    search = Search(scene, [Log(scene, "log")], rng.random() < 0.3)
    chosen = search.selected(search.logs[0])[-count:] if count else []
    return compare_lines(search, chosen, True, f"--tail={count}")


def rough_text(rng: random.Random) -> bytes:
    """With what logs have that clean text does not."""
    ends = rng.choice([[b"\n"], [b"\n", b"\r\n", b"\r\r\n"], [b"\r"], [b"\n", b"\n\0\0\0", b"\n\xef\xbb\xbf"]])
    words = [b"ERROR", b"warn", b"db", b"disk", "déjà".encode(), "déjà".encode("latin-1"), b"x" * 300]
    lines = [b" ".join(rng.choices(words, k=rng.choice([0, 1, 2, 3, 30]))) + rng.choice(ends)
             for _ in range(rng.choice([0, 1, 4, 40, 300]))]
    if rng.random() < 0.15 and ends == [b"\n"]:  # as PowerShell appends
        half = rng.randint(0, len(lines))
        lines[half:] = [b"".join(lines[half:]).decode("latin-1").encode("utf-16-le")]
    return b"\0" * rng.choice([0, 0, 0, 5000]) + b"".join(lines) + rng.choice([b"", b"", b"db"])


def against_tail(rng: random.Random) -> str | None:
    texts = {f"log{i}": rough_text(rng) for i in range(rng.choice([1, 1, 3]))}
    for name, text in texts.items():
        Path(name).write_bytes(text)
    count = rng.choice(COUNTS)
    words = [harness.BSGREP, "-H", "-e", rng.choice(PATTERNS)]
    words += rng.sample(["-n", "-b", "-v", "-w", "-i", "--not=warn", "--color=always"], rng.randint(0, 3))
    script = f'for name in {" ".join(texts)}; do "$@" $name | tail -n {count}; done'
    expected = harness.run(["sh", "-c", script, "sh", *words]).out
    threads, tuning = harness.random_tuning(rng, max(map(len, texts.values())))
    words += [threads, f"--tail={count}", "--label=log0", rng.choice(["log0", "log0", "-"]), *list(texts)[1:]]
    result = harness.run(words, texts["log0"], BSGREP_TUNING=tuning)
    fault = harness.difference((int(not expected), expected), result[:2])
    return fault and f"  BSGREP_TUNING={tuning} {harness.quoted(words)}\n{fault}"


def check(rng: random.Random) -> str | None:
    return rng.choice([mix, against_tail])(rng)


if __name__ == "__main__":
    with harness.scratch_directory():
        sys.exit(harness.run_seeded(__doc__, 100, check))
