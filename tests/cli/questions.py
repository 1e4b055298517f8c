#!/usr/bin/env python3
"""Checks the options that GNU grep lacks on random logs: each alone against the pipeline that it
replaces, and in mixes against a model of a few lines."""

import base64
import json
import random
import re
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import harness

WORDS = [b"ERROR", b"warn", b"db", b"disk", b"user=ann", b"user=bo", b"7", b"404", "déjà".encode()]
# Each means the same to grep -E, awk and Python, and its first match is also the longest.
PATTERNS = ["ERROR", "warn", "d[bi]", "user=[a-z]+", "[0-9]+", "4$", "^db", "disk db", "déjà", "none"]
RECORD_START = "^(@|warn)"


class Trial:
    """A random log, saved in the files `a` and `b`, and random patterns to ask about it."""

    def __init__(self, rng: random.Random) -> None:
        self.rng = rng
        self.lines = self.random_lines()
        self.patterns = rng.choices(PATTERNS, k=rng.randint(1, 3))
        self.options = [f"--regexp={pattern}" for pattern in self.patterns]
        self.command = ""
        Path("a").write_bytes(b"".join(self.lines))
        Path("b").write_bytes(b"".join(self.random_lines()))

    def random_lines(self) -> list[bytes]:
        rng = self.rng
        starts = rng.choice([0.05, 0.3, 0.9])
        return [
            (b"@ " if rng.random() < starts else b"")
            + b" ".join(rng.choices(WORDS, k=rng.choice([0, 1, 2, 3, 4, 25])))
            + b"\n"
            for _ in range(rng.choice([1, 3, 10, 60]))
        ]

    def bsgrep(self, *words: str, stdin: bytes = b"") -> bytes:
        threads, tuning = harness.random_tuning(self.rng, 0)
        command = [harness.BSGREP, threads, *self.options, *words]
        self.command = f"BSGREP_TUNING={tuning} {harness.quoted(command)}"
        result = harness.without_slips(harness.run(command, stdin, BSGREP_TUNING=tuning))
        return result.out if result.status < 2 and not result.err else repr(result).encode()

    def shell(self, script: str, *words: str) -> bytes:
        """In `script`, "$@" is `words`, or else the options that give the patterns."""
        return harness.run(["sh", "-c", script, "sh", *(words or self.options)]).out


Comparison = tuple[Any, Any]


def and_not(trial: Trial) -> Comparison:
    also, never = trial.rng.choices(PATTERNS, k=2)
    expected = trial.shell(f"grep -E \"$@\" a | grep -E '{also}' | grep -Ev '{never}'")
    return expected, trial.bsgrep("--and", also, "--not", never, "a")


def total(trial: Trial) -> Comparison:
    return trial.shell('cat a b | grep -cE "$@"'), trial.bsgrep("--total", "a", "b")


def count_each(trial: Trial) -> Comparison:
    script = """for p; do printf '%s\t%s\n' "$(cat a b | grep -cE "$p")" "$p"; done"""
    return trial.shell(script, *trial.patterns), trial.bsgrep("--count-each", "a", "b")


def tally(trial: Trial) -> Comparison:
    script = """grep -ohE "$@" a b | LC_ALL=C sort | uniq -c | LC_ALL=C sort -s -k1,1rn |
                sed 's/^ *//; s/ /\t/'"""
    return trial.shell(script), trial.bsgrep("--tally", "a", "b")


def which(trial: Trial) -> Comparison:
    tests = "".join(f'/{p}/ {{ w = w "," {i} }} ' for i, p in enumerate(trial.patterns, 1))
    script = f"""awk '{{ w = "" }} {tests} w {{ print NR ":" substr(w, 2) ":" $0 }}' a"""
    return trial.shell(script), trial.bsgrep("--which", "-n", "a")


def records(trial: Trial) -> Comparison:
    script = f"""awk 'function flush() {{ if (hit) printf "%s", text; hit = 0; text = "" }}
        /{RECORD_START}/ {{ flush() }} {{ text = text $0 "\\n" }}
        /{"|".join(trial.patterns)}/ {{ hit = 1 }} END {{ flush() }}' a"""
    return trial.shell(script), trial.bsgrep("--record-start", RECORD_START, "a")


def spans(patterns: Sequence[str], text: str) -> list[tuple[int, int]]:
    """The leftmost-longest matches of any of `patterns`."""
    found, at = [], 0
    while matches := [m.span() for p in patterns if (m := re.compile(p).search(text, at))]:
        found.append(min(matches, key=lambda span: (span[0], -span[1])))
        at = found[-1][1]
    return found


def excerpt(trial: Trial) -> Comparison:
    reach = trial.rng.choice([0, 1, 3, 10])
    expected = ""
    for line in (line.decode()[:-1] for line in trial.lines):
        if found := spans(trial.patterns, line):
            near = {at for start, end in found for at in range(start - reach, end + reach)}
            kept = "".join(c if at in near else "\0" for at, c in enumerate(line))
            expected += re.sub("\0+", "...", kept) + "\n"
    return expected.encode(), trial.bsgrep(f"--excerpt={reach}", "a")


def json_of_any_bytes(trial: Trial) -> Comparison:
    def data(field: dict[str, str]) -> bytes:
        return field["text"].encode() if "text" in field else base64.b64decode(field["bytes"])

    pieces = [bytes([byte]) for byte in range(256)] + [b"\n"] * 20 + WORDS * 10
    text = b"".join(trial.rng.choices(pieces, k=trial.rng.choice([1, 30, 300])))
    output = trial.bsgrep("--json", "-aU", "-e", "", stdin=text)
    messages = [json.loads(line.decode()) for line in output.splitlines()]
    matches = [message["data"] for message in messages if message["type"] == "match"]
    for match in matches:
        for part in match["submatches"]:
            if data(part["match"]) != data(match["lines"])[part["start"] : part["end"]]:
                return "a submatch that is part of its line", match
    types = ["begin"] + ["match"] * len(matches) + ["end", "summary"]
    return (types, text), ([m["type"] for m in messages], b"".join(data(m["lines"]) for m in matches))


class Line(NamedTuple):
    number: int
    offset: int
    saved: bytes  # as it prints
    text: str  # as patterns see it


def save_roughly(trial: Trial) -> tuple[bytes, list[Line]]:
    """The log with some CRLF line ends and holes of NUL bytes, and its lines."""
    rng = trial.rng
    crs, holes = rng.choice([0, 0.5, 1]), rng.choice([0, 0, 0.2])
    saved, lines = b"", []
    for number, clean in enumerate(trial.lines, 1):
        saved += b"\0" * (rng.choice([1, 2, 70, 400]) if number > 1 and rng.random() < holes else 0)
        line = clean[:-1] + (b"\r\n" if rng.random() < crs else b"\n")
        lines.append(Line(number, len(saved), line, clean[:-1].decode()))
        saved += line
    if lines[-1].text and rng.random() < 0.3:
        return saved[:-1], lines
    return saved + b"\0" * (rng.choice([0, 90]) if holes else 0), lines


def split_units(lines: list[Line], by_record: bool) -> list[list[Line]]:
    units: list[list[Line]] = []
    for line in lines:
        if not units or not by_record or re.search(RECORD_START, line.text):
            units.append([])
        units[-1].append(line)
    return units


def matches(pattern: str, unit: list[Line]) -> bool:
    return any(re.search(pattern, line.text) for line in unit)


def print_units(units: list[list[Line]], fields: dict[int, bytes], before: int, after: int) -> bytes:
    """What -n -b -B -A print, where `fields` has a further prefix for each selected unit."""
    shown = {near for i in fields for near in range(max(0, i - before), i + after + 1)}
    output = b""
    for i, unit in enumerate(units):
        if i in shown and i - 1 not in shown and output:
            output += b"--\n"
        mark = b":" if i in fields else b"-"
        for line in unit if i in shown else []:
            output += b"%d%s%d%s%s%s" % (line.number, mark, line.offset, mark, fields.get(i, b""), line.saved)
    return output


def mix(trial: Trial) -> Comparison:
    rng = trial.rng
    saved, lines = save_roughly(trial)
    also, never = (rng.choices(PATTERNS, k=rng.choice([0, 0, 1, 2])) for _ in range(2))
    report = rng.choice(["lines", "lines", "lines", "--which", "-c", "-l", "--count-each", "-o"])
    by_record, limit = rng.random() < 0.6, rng.choice([1, 2, 5, 999, 999, 999])
    invert = report in ("lines", "-c", "-l") and rng.random() < 0.3
    words = [f"--and={p}" for p in also] + [f"--not={p}" for p in never] + [f"-m{limit}"]
    words += ["-v"] * invert + [f"--record-start={RECORD_START}"] * by_record + ["--label=a"]
    units = split_units(lines, by_record)
    hits = [[matches(p, unit) for p in trial.patterns] for unit in units]
    selected = [
        i
        for i, unit in enumerate(units)
        if invert
        != (any(hits[i]) and all(matches(p, unit) for p in also) and not any(matches(p, unit) for p in never))
    ][:limit]
    if report == "-c":
        expected = b"%d\n" % len(selected)
    elif report == "-l":
        expected = b"a\n" if selected else b""
    elif report == "--count-each":
        counts = (sum(hits[i][k] for i in selected) for k in range(len(trial.patterns)))
        expected = "".join(f"{n}\t{p}\n" for n, p in zip(counts, trial.patterns)).encode()
    elif report == "-o":
        texts = [line.text for i in selected for line in units[i]]
        expected = "".join(f"{t[a:b]}\n" for t in texts for a, b in spans(trial.patterns + also, t)).encode()
    else:
        before, after = rng.choices([0, 0, 1, 2, 7], k=2)
        words += ["-nb", f"-B{before}", f"-A{after}"]
        numbers = {i: ",".join(str(k) for k, hit in enumerate(hits[i], 1) if hit) for i in selected}
        fields = {i: f"{numbers[i]}:".encode() if report == "--which" else b"" for i in selected}
        expected = print_units(units, fields, before, after)
    words += [report] * (report != "lines")
    Path("a").write_bytes(saved)
    return expected, trial.bsgrep(*words, rng.choice(["a", "-"]), stdin=saved)


QUESTIONS: list[Callable[[Trial], Comparison]] = [
    and_not, total, count_each, tally, which, records, excerpt, json_of_any_bytes, *[mix] * 12,
]  # fmt: skip


def check(rng: random.Random) -> str | None:
    trial = Trial(rng)
    question = rng.choice(QUESTIONS)
    fault = harness.difference(*question(trial))
    return fault and f"  {question.__name__}: {trial.command}\n{fault}"


def main() -> int:
    harness.gnu_grep()
    with harness.scratch_directory():
        return harness.run_seeded(__doc__, 500, check)


if __name__ == "__main__":
    sys.exit(main())
