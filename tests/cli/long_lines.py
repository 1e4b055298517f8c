#!/usr/bin/env python3
"""Counts lines that span many windows, which are skimmed or spilled, and checks each count against
the lines that the plain engine prints when it holds them whole."""

import random
import sys
from pathlib import Path

import harness

FILLERS = [b"x", b"xy z", "é€ ".encode(), b"x\xe9 \x80\x80", b"x\0", b"\0", b"x\r", b"yek dne "]
WORDS = [b"key", b"KEY", b" key ", b"key=12", b"end", "déjà".encode(), b"d\xe9j\xe0", "\u212aey".encode()]
PATTERNS = [
    "key", "key=[0-9]+", "^key", "key$", r"\bkey\b", "key.{9}x", "[^x]{3}key", "key.*end", "x+key",
    "déjà", "key|end", "..end..", "(key|end)[^k]*déjà", "key\r", "^[^e]*end", "x{20}key", "end.*déjà", "déjà.*key=",
    "©€ é", "€ Ã",  # what a cut through a character would leave
]


def add_line(rng: random.Random, text: bytearray, window: int) -> None:
    """Most of its words lie across the end of a window."""
    filler = rng.choice(FILLERS)
    for left in reversed(range(rng.choice([1, 2, 2, 2, 3, 5]))):
        size = window * rng.choice([0, 1, 3, 8, rng.randrange(50)]) - len(text) % window
        size = rng.choice([0, size + rng.randrange(window), *4 * [size - rng.randrange(12)]])
        text += (filler * size)[:size] + (rng.choice(WORDS) if left else b"")
    text += rng.choice([b"\n", b"\n", b"\r\n"])


def check(rng: random.Random) -> str | None:
    window = rng.choice([20, 48, 64, 100, 170, 300])
    text = bytearray(rng.choice([b"", b"plain\n"]))
    for _ in range(rng.choice([1, 3, 30])):
        add_line(rng, text, window)
    Path("log").write_bytes(text[:len(text) - rng.choice([0, 1])])
    for _ in range(4):
        options = [*rng.choice([[], [], ["-v"], ["-i"], ["-w"], ["-Ua"]]), rng.choice(PATTERNS), "log"]
        held = harness.run([harness.BSGREP, "-a", "--engine=follow", *options])
        command = [harness.BSGREP, f"-j{rng.choice([1, 2, 5, 5])}", "-ac", *options]
        tuning = f"buffer={window},{rng.choice(['', 'eager', 'no-mapping', 'no-skim'])}"
        counted = harness.run(command, BSGREP_TUNING=tuning)
        if fault := harness.difference((held.status, b"%d\n" % held.out.count(b"\n")), counted[:2]):
            return f"  BSGREP_TUNING={tuning} {harness.quoted(command)}\n{fault}"
    return None


if __name__ == "__main__":
    with harness.scratch_directory():
        sys.exit(harness.run_seeded(__doc__, 300, check))
