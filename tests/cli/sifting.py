#!/usr/bin/env python3
"""Searches files in which few lines match, which are scanned in place, and checks each answer against
that of the plain engine on a copy of every byte."""

import random
import re
import sys
from pathlib import Path

import harness

BOM = b"\xef\xbb\xbf"
FILLERS = [b"", b"x", b"ke y", b"some other text", b"a line that is somewhat longer, with e and k"]
ODD_FILLERS = ["é€ 😀".encode(), b"x\xe9", BOM + b"x", b"x\r", b"x" * 700]
WORDS = [b"key", b"KEY", b"a key=12", b"keys end", b"end", "déjà".encode(), b"d\xe9j\xe0", "\u212aey".encode(),
         BOM + b"key", b"key \xff", b"key" + b"x" * 700]
ACCIDENTS = [b"\0\0key\n", b"x\0key\n", "key\nx\n".encode("utf-16-le") * 20]
PATTERNS = ["key", "key", "^key", "key$", "^key$", "key=[0-9]+", r"\bkey\b", "déjà", "key|end", "key.*end", ".{0,4}key",
            "key\r", "key|^$", "absent", "key\nend\ndéjà\nk.y="]
REPORTS = [
    "-c", "-cv", "-l", "-L", "-v", "-vm700", "-cvm700", "-n", "-b", "-onb", "-c --stats", "-m3 --stats", "-m2 -n -A3", "-C0",
    "-A1", "-B1", "-C2", "-nbC1", "-nA40", "-nB40", "--color=always -n", "--json", "--json -C1", "--tally", "--count-each",
    "--tail=2 -n", "--tail=2 -B1", "-n --not end", "-cv --not end", "-n --and =", "--max-line-size=600", "--replace=<$0>",
]
sifted: list[bool] = []


def draw_text(rng: random.Random) -> bytes:
    fillers = FILLERS * 40 + rng.sample(ODD_FILLERS, rng.choice([0, 0, 1, 3]))
    ends = rng.choice([[b"\n"], [b"\n"], [b"\r\n"], [b"\n", b"\r\n", b"\r\r\n"]])
    share = rng.choice([0.002, 0.02, 0.2])
    lines = [rng.choice(WORDS if rng.random() < share else fillers) + rng.choice(ends) for _ in range(1500)]
    if rng.random() < 0.25:
        lines.insert(rng.randrange(700, len(lines)), rng.choice(ACCIDENTS))
    return b"".join(lines)


def answer(command: list[str], tuning: str, offset: int | None) -> tuple:
    """With an offset it reads standard input from there, and tells where it leaves that."""
    with open("log", "rb", buffering=0) as log:
        log.seek(offset or 0)
        done = harness.run([*command, "log" if offset is None else "-"], log, BSGREP_TUNING=tuning)
        left_at = log.tell() if re.search(r" -\w*m\d", " ".join(command)) and not done.status else None
    if "--stats" in command:
        sifted.append(b"sift" in done.err)
        return done.status, done.out, re.findall(rb"(?:bytes|lines): *(\d+)", done.err), left_at
    return done.status, re.sub(rb'"elapsed[^}]*}', b"", done.out), done.err, left_at


def check(rng: random.Random) -> str | None:
    Path("log").write_bytes(draw_text(rng))
    window = rng.choice([100, 300, 1000, 2500])
    for _ in range(4):
        flags = rng.choice([[], [], [], ["-i"], ["-w"], ["-x"], ["-a"], ["-Ua"]])
        options = [*rng.choice(REPORTS).split(), *flags, "-e", rng.choice(PATTERNS)]
        offset = rng.choice([None, None, 0, rng.randrange(3000)])
        plain = answer([harness.BSGREP, "--engine=follow", *options], f"buffer={window},no-mapping", offset)
        command = [harness.BSGREP, f"-j{rng.choice([1, 1, 3])}", *options]
        tuning = f"buffer={window},eager"
        if fault := harness.difference(plain, answer(command, tuning, offset)):
            return f"  BSGREP_TUNING={tuning} {harness.quoted(command)} from offset {offset}\n{fault}"
    return None


if __name__ == "__main__":
    with harness.scratch_directory():
        status = harness.run_seeded(__doc__, 300, check)
    sys.exit("no search was sifted" if len(sifted) > 20 and not any(sifted) else status)
