#!/usr/bin/env python3
"""Checks that -c, -q, -l, -L and --json agree with the lines printed, on random messy input.

Each report is a run of its own, from a file or a pipe, with its own threads and size of buffer.
"""

import json
import random
import re
import sys
from pathlib import Path

import harness

MARK = b"\xef\xbb\xbf"
LEADING_NUL = re.compile(rb"(^|[\r\n]|\xef\xbb\xbf)\0|^\xff\xfe")
WORDS = [b"a", b"b", b"ab", b"foo", b"Foo", b" ", b" ", b"42", "é".encode(), "жук".encode()]
MESS = [[b"\r"], [b"\r\r"], [b"\0"], [b"\0" * 3, b"\0" * 700], [MARK], [MARK + b"\0", b"\0" + MARK],
        [b"\xff", b"\xc3", b"\xe2\x82", b"\xef\xbb"], [b"\x1b[31m", b"\x01"]]
PATTERNS = ["", "a", "foo", "^", "^$", "^a", "b$", "^foo$", "ab", "a.b", "^.$", "^..?$", ".", "[^a]", r"\bfoo\b",
            "o+ ?4", "é", r"\W", r"\s$", "foo|42|жук", r"(.)\1", "^.{5,}$", "x*", r"\r", r"\x00", "\ufeff",
            *2 * ["[^[:print:]]", "[[:cntrl:]]", "^[[:print:]]*$"]]
OPTIONS = [["-v"], ["-v"], ["-i"], ["-w"], ["-x"], ["-a"], ["-a"], ["-U"], ["-P"], ["-m2"], ["--not=42"], ["--and=b"]]


def draw_text(rng: random.Random) -> bytes:
    mess = [piece for kind in rng.sample(MESS, rng.randint(0, 3)) for piece in kind]
    pieces = WORDS * rng.choice([1, 1, 8]) + mess
    ends = rng.choice([[b"\n"], [b"\n"], [b"\r\n"], [b"\r"], [b"\n", b"\r\n", b"\r\r\n", b"\r"]])
    starts = [b"", *rng.choice([[], [], mess, [MARK, b"\0\0", MARK + b"\0\0", b"\0\0" + MARK]])]
    lines = [rng.choice(starts) + b"".join(rng.choices(pieces, k=rng.choice([0, 1, 1, 2, 3, 8]))) + rng.choice(ends)
             for _ in range(rng.choice([1, 2, 5, 40]))]
    if rng.random() < 0.1:
        lines = rng.choices(lines, k=rng.choice([300, 30000]))
    if rng.random() < 0.15:
        lines.insert(rng.randint(0, len(lines)), rng.choice(WORDS) * rng.choice([300, 150000]))
    text = rng.choice([b"", b"", b"", MARK]) + b"".join(lines)
    if rng.random() < 0.3:
        text = text.rstrip(b"\r\n") + rng.choice([b"", *mess])
    if rng.random() < 0.06:
        text = text.decode(errors="ignore").encode("utf-16")[:rng.choice([None, -1])]
    return text


def line_numbers(result: harness.Result) -> list[int]:
    return [int(line.partition(b":")[0]) for line in result.out.split(b"\n")[:-1]]


def match_numbers(result: harness.Result) -> list[int]:
    messages = map(json.loads, result.out.splitlines())
    return [message["data"]["line_number"] for message in messages if message["type"] == "match"]


def is_binary(words: list[str], locale: str) -> bool:
    kept = [word for word in words if word in ("-a", "-U", "-P")] + words[-2:]
    return b"binary file matches" in harness.run([harness.BSGREP, *kept, "-e", "", "text"], LC_ALL=locale).err


def check(rng: random.Random) -> str | None:
    text = draw_text(rng)
    Path("text").write_bytes(text)
    words = [word for option in rng.sample(OPTIONS, rng.randint(0, 3)) for word in option]
    words += ["-e", rng.choice(PATTERNS)]
    locale = rng.choice(["C", "C.UTF-8", "C.UTF-8"])
    commands = {}

    def run(report: str) -> harness.Result:
        threads, tuning = harness.random_tuning(rng, len(text))
        piped = rng.random() < 0.4
        command = [report, threads, *words, "--label=text", "-" if piped else "text"]
        commands[report] = f"{'cat text | ' * piped}LC_ALL={locale} BSGREP_TUNING={tuning} bsgrep {harness.quoted(command)}"
        return harness.run([harness.BSGREP, *command], text * piped, LC_ALL=locale, BSGREP_TUNING=tuning)

    printed = run("-n")
    numbers = line_numbers(printed)
    hidden = b"binary file matches" in printed.err
    found = bool(numbers) or hidden
    status = 0 if found else 1
    counted, as_json = run("-c"), run("--json")
    count = int(counted.out or -1)
    json_expected = numbers
    if b"\0" in text and is_binary(words, locale):
        # A NUL then ends a line, as in GNU grep, but --json keeps it in its line. So does -a, unless the
        # NUL starts the line. For such a text, --json can only be compared with another run of itself.
        json_expected = match_numbers(run("--json")) if LEADING_NUL.search(text) else line_numbers(run("-an"))
    comparisons = {
        "-n": (status, printed.status),
        "-c": ((status, max(count, len(numbers) + 1) if hidden else len(numbers)), (counted.status, count)),
        "--json": ((0 if json_expected else 1, json_expected), (as_json.status, match_numbers(as_json))),
        "-q": ((status, b""), run("-q")[:2]),
        "-l": ((status, b"text\n" * found), run("-l")[:2]),
        "-L": ((status, b"text\n" * (not found)), run("-L")[:2]),
    }
    for report, pair in comparisons.items():
        if fault := harness.difference(*pair):
            return f"  text: {text[:200]!r} ({len(text)} bytes)\n  {commands['-n']}\n  {commands[report]}\n{fault}"
    return None


if __name__ == "__main__":
    with harness.scratch_directory():
        sys.exit(harness.run_seeded(__doc__, 150, check))
