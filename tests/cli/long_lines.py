#!/usr/bin/env python3
"""Searches lines that span many windows, which are cut, skimmed, fed or printed from the file,
and checks each answer against that of the plain engine when one window holds all the lines."""

import random
import re
import sys
from pathlib import Path

import harness

FILLERS = [b"x", b"xy z", "é€ ".encode(), b"x\xe9 \x80\x80", b"x\0", b"\0", b"x\r", b"yek dne ", b"x\r\r", b"\xef\xbb\xbf"]
WORDS = [b"key", b"KEY", b" key ", b"key=12", b"end", "déjà".encode(), b"d\xe9j\xe0", "\u212aey".encode()]
PATTERNS = [
    "key", "key=[0-9]+", "^key", "key$", r"\bkey\b", "key.{9}x", "[^x]{3}key", "key.*end", "x+key",
    "déjà", "key|end", "..end..", "(key|end)[^k]*déjà", "key\r", "^[^e]*end", "x{20}key", "end.*déjà", "déjà.*key=",
    "key=[0-9]+$", r"\Bey", "[a-z]{3}end", ".{0,4}key.{0,4}", "x*", r"^\b", "(.)key\\1", "(k)ey=1.\\1?", ".key$", "^.end", "^x+y|key", "end.*key.*déjà", "[a-d]{2}.*[0-9]",
    "©€ é", "€ Ã",  # what a cut through a character would leave
]
PERL_PATTERNS = [r"key=\K\d+", r"(?<![a-z])key", r"(?<= )key(?! )", r"\Gx|end", r"key(?=.*end)", r"(?i)(k)e+y=?\d*"]
LISTS = ["key\nend\nkey=12\ndéjà\nKEY", "key \nx end\nz k\n é€\nyek"]
REPORTS = [
    "-c", "-c", "-cv", "-l", "-o", "-onb", "-on --stats", "--tally", "-nb", "-v", "-n -C1", "-v -B2", "-m2 -o", "-m1 -on --stats", "-m2 -c",
    "-HTn", "--color=always", "--json", "--count-each", "-n --not end", "-o --max-line-size=3000", "--max-line-size=3000",
    "--tail=2 -b", "--tail=1 -c", "--replace=<$0>",
]


def add_line(rng: random.Random, text: bytearray, window: int) -> None:
    """Most of its words lie across the end of a window."""
    filler = rng.choice(FILLERS)
    for left in reversed(range(rng.choice([1, 2, 2, 2, 3, 5]))):
        size = window * rng.choice([0, 1, 3, 8, rng.randrange(50)]) - len(text) % window
        size = rng.choice([0, size + rng.randrange(window), *4 * [size - rng.randrange(12)]])
        text += (filler * size)[:size] + (rng.choice(WORDS) if left else b"")
    text += rng.choice([b"\n", b"\n", b"\r\n", b"\r\r\n"])


def draw_options(rng: random.Random) -> list[str]:
    patterns = rng.choice([*6 * [["-E", rng.choice(PATTERNS)]], ["-P", rng.choice(PERL_PATTERNS)],
                           ["-F", rng.choice(LISTS)]])
    flags = rng.choice([["-a"], ["-a"], ["-a"], [], ["-ai"], ["-aw"], ["-Ua"], ["-U"]])
    return [*rng.choice(REPORTS).split(), *flags, *patterns, "log"]


def answer(command: list[str], tuning: str) -> tuple:
    """With the numbers of bytes and lines in place of the statistics, which also name the route."""
    done = harness.run(command, BSGREP_TUNING=tuning)
    if "--stats" in command:
        return done.status, done.out, re.findall(rb"(?:bytes|lines): *(\d+)", done.err)
    return done.status, re.sub(rb'"elapsed[^}]*}', b"", done.out), done.err


def check(rng: random.Random) -> str | None:
    window = rng.choice([20, 48, 64, 100, 170, 300, 300, 3000])
    text = bytearray(rng.choice([b"", b"plain\n"]))
    for _ in range(rng.choice([1, 3, 30 if window < 3000 else 3])):
        add_line(rng, text, window)
    Path("log").write_bytes(text[:len(text) - rng.choice([0, 1])])
    for _ in range(4):
        options = draw_options(rng)
        held = answer([harness.BSGREP, "--engine=follow", *options], f"buffer={len(text) + 1}")
        command = [harness.BSGREP, f"-j{rng.choice([1, 2, 5, 5])}", *options]
        tuning = f"buffer={window},{rng.choice(['', '', 'eager', 'no-mapping', 'no-skim', 'no-cut'])}"
        if fault := harness.difference(held, answer(command, tuning)):
            return f"  BSGREP_TUNING={tuning} {harness.quoted(command)}\n{fault}"
    return None


if __name__ == "__main__":
    with harness.scratch_directory():
        sys.exit(harness.run_seeded(__doc__, 500, check))
