#!/usr/bin/env python3
"""Compares output, messages and exit status with those of the release that $BSGREP_RELEASED names.

It draws all that release's options, abbreviated at random, and saves its inputs in every form that
the release read rightly. `make check` builds the release from git's history, or skips this test.
"""

import bz2
import gzip
import lzma
import os
import random
import re
import sys
from pathlib import Path

import gnu_differential as gnu
import harness

SOURCE = Path(__file__).resolve().parents[2]
SHORTEST = {start + rest: len(start) for start, rest in
            re.findall(r'"([a-z-]+)\|([a-z-]*)"', (SOURCE / "tests/unit/abbreviations_test.c").read_text())}
LOG = b"".join((SOURCE / "testdata" / name).read_bytes() for name in ("app.log", "auth.log")).splitlines()

PATTERNS = {
    "extended-regexp": [
        "ERROR|WARN", r"[0-9]{1,3}(\.[0-9]{1,3}){3}", r"\<[A-Z][a-z]+", r"user \w+", r"\d+:\d+", r"(\w)\1", "^$", "x*",
        r"\p{Lu}.", "(?i)fail(ed|ure)?", r"[\d.]+", r"\r$", r"\bfoo\b|a+b", "^.{60,}$", "(a|ab)(c|bcd)?", "a{1",
    ],
    "basic-regexp": [r"a\+b", r"\(..\).*\1", r"[[:digit:]]\{2,\}", "^*a", r"for\|from", "o.$"],
    "fixed-strings": ["sshd", "a.", "é", "foo\nFailed\n42", "ab\nabc\nb", "жук", "root\nadmin\nport"],
    "perl-regexp": [
        r"from \K\S+", r"(?<=\[)\d+(?=\])", r"\w+?o", r"a|ab", r"(?i)É\w*", r"(?<n>\d)\k<n>", r"\d++\.", r"(?>a+)b", r"\s*",
        r"^(?!.*sshd).*o", r"\Gb|a", r"(?x) f o+ ", r"(?<![a-z])[a-z]{3}\b", r"(a|)+b?", r"\K",
    ],
    "augmented-regexp": [r"[a-z]+&~(.*o.*)", ".*a.*&.*b.*", r"\<[0-9]+&...", "~(.*)", r"a\&"],
}
MISTAKES = [("regexp", "("), ("regexp", "[b-a]"), ("regexp", r"a\{2"), ("regexp", "(?<=a+)b"), ("max-count", "x"),
            ("context", "many"), ("directories", "re"), ("threads", "0"), ("cache-size", "big"), ("encoding", "none"),
            ("fixed-regexp", None), *(("engine", name) for name in ("follow", "derivative", "fast"))]
FLAGS = """ignore-case no-ignore-case word-regexp line-regexp invert-match only-matching only-matching
    with-filename no-filename line-number line-number byte-offset which initial-tab null line-buffered
    no-group-separator recursive dereference-recursive text binary no-messages unix-byte-offsets stats""".split()
REPORTS = "count total count-each tally files-with-matches files-without-match quiet silent json json".split()
VALUES = {
    "and": ["a", "o", "[0-9]"], "not": ["b", "sshd"], "max-count": ["0", "1", "3", "-1"],
    "record-start": ["^[0-9A-Z]", "^a", "^$"], "excerpt": ["0", "3", "20"], "label": ["in"],
    "color": ["always", "always", "never", "auto", "yes"], "colour": ["always", "force"],
    "after-context": ["0", "2"], "before-context": ["1", "3"], "context": ["1", "2"],
    "group-separator": ["", "##"], "include": ["*.txt"], "exclude": ["[at]*"], "exclude-from": ["../globs"],
    "exclude-dir": ["skip"], "directories": ["read", "recurse", "skip", "rec"], "devices": ["read", "skip"],
    "binary-files": ["binary", "text", "without-match"], "max-line-size": ["1M", "1G"], "threads": ["1", "3"],
    "engine": ["auto", "auto", "derivative"], "cache-size": ["1", "64K", "8M"], "progress": ["never", "auto"],
}
OPTIONAL_VALUE = ("color", "colour", "progress")
CODECS = os.environ.get("BSGREP_CODECS", "zlib bzip2 xz").split()
PACKERS = [pack for codec, pack in (("zlib", lambda data: gzip.compress(data, 1)),
                                    ("bzip2", lambda data: bz2.compress(data, 1)),
                                    ("xz", lambda data: lzma.compress(data, preset=0))) if codec in CODECS] or [bytes]

# Advice that changes no result. That on Perl's syntax stands in for the release's on a leading "?".
ADVICE = re.compile(rb"^bsgrep: .*warning: .*(-P\b|\? at start|empty line|--encoding).*\n", re.M)
FIGURE = re.compile(rb"^(?!inputs:|bytes:|selected \w+:|bsgrep: )[A-Za-z ]+: .*\n", re.M)
EMPTY_SUBMATCH = re.compile(rb',?\{"match":\{"text":""\},"start":\d+,"end":\d+\}')


def spell(rng: random.Random, name: str, value: str | None = None) -> list[str]:
    word = "--" + name[:rng.choice([SHORTEST[name], rng.randint(SHORTEST[name], len(name))])]
    if value is None:
        return [word]
    return [f"{word}={value}"] if name in OPTIONAL_VALUE or rng.random() < 0.5 else [word, value]


def draw_options(rng: random.Random) -> tuple[list[str], set[str]]:
    """The words, and the full names of the options among them."""
    syntax = rng.choice([*PATTERNS, "extended-regexp", "perl-regexp"])
    chosen: list[tuple[str, str | None]] = [(syntax, None)]
    chosen += [(name, None) for name in rng.sample(FLAGS, rng.randint(0, 3))]
    chosen += [(name, None) for name in rng.sample(REPORTS, rng.choice([*8 * [0, 1], 2]))]
    chosen += [(name, rng.choice(VALUES[name])) for name in rng.sample(list(VALUES), rng.choice([0, 1, 2, 3]))]
    patterns = [gnu.random_regex(rng, False) if syntax in ("extended-regexp", "perl-regexp") and rng.random() < 0.3
                else rng.choice(PATTERNS[syntax]) for _ in range(rng.choice([1, 1, 1, 2, 4]))]
    if rng.random() < 0.2:
        Path("../list").write_text("".join(f"{pattern}\n" for pattern in patterns))
        chosen.append(("file", "../list"))
    else:
        chosen += [("regexp", pattern) for pattern in patterns]
    if rng.random() < 0.08:
        chosen.append(rng.choice([("null-data", None), ("encoding", "latin1")]))
    if rng.random() < 0.1:
        chosen.append(rng.choice(MISTAKES))
    if rng.random() < 0.04 and syntax != "perl-regexp":  # of which the release refused to draw more
        chosen.append(("explain", rng.choice(["nfa", "dfa", "derivatives"])))
    rng.shuffle(chosen)
    words = [word for name, value in chosen
             for word in ([f"--exp={value}"] if name == "explain" else spell(rng, name, value))]
    return words, {name for name, _ in chosen}


def draw_input(rng: random.Random, names: set[str]) -> bytes:
    lines = gnu.random_text(rng, False, b"\n").splitlines() + rng.sample(LOG, rng.choice([0, 3, 40]))
    if rng.random() < 0.04:
        lines = rng.choices(lines + LOG, k=6000) + [b" ".join(rng.choices(LOG, k=rng.choice([1, 4000])))]
    text = b"".join(line + b"\n" for line in lines)[:rng.choice([None, None, -1])]
    form = "plain" if {"null-data", "encoding"} & names or {"json", "binary"} <= names else rng.choice(
        [*6 * ["plain"], "crlf", "crlf", "cr", "utf-8-sig", "utf-16", "utf-32", "cp1252", "hole", "binary"])
    if form in ("crlf", "cr"):
        text = text.replace(b"\n", b"\r\n" if form == "crlf" else b"\r")
    elif form == "hole":
        text = re.sub(rb"(?m)^|$| ", lambda place: b"\0" * rng.choice([1, 2, 3, 9000]) * (rng.random() < 0.03)
                      + place[0], text[:20000])
    elif form == "binary" and "json" not in names:  # for which the release gave no messages
        text = b"ELF\1\0\n" + text
    elif form not in ("plain", "binary"):
        text = text.decode(errors="ignore").encode(form, errors="replace")
    return rng.choice(PACKERS)(text) if rng.random() < 0.15 and not {"json", "binary"} <= names else text


def comparable(result: harness.Result, names: set[str]) -> harness.Result:
    """Without what is meant to differ: timings, figures about engines, and the corrected results."""
    out, err = result.out, ADVICE.sub(b"", harness.without_slips(result).err)
    if "no-messages" in names:  # the release gave this warning all the same
        err = re.sub(rb"bsgrep: warning: inside brackets.*\n", b"", err)
    err = re.sub(rb"(?<=with back-references, ).*(?=has no automaton)", b"", err)
    if "stats" in names:
        err = FIGURE.sub(b"", err)
    if "json" in names and {"quiet", "silent"} & names:  # the release left out the summary
        out = re.sub(rb'^\{"type":"summary".*\n', b"", out)
    if "json" in names:
        out = EMPTY_SUBMATCH.sub(b"", out).replace(b'"submatches":[,', b'"submatches":[')
        out = re.sub(rb'"elapsed[^}]*}|"(bytes_printed|matches)":\d+', b"", out)
    return harness.Result(result.status, out, err)


def check(rng: random.Random, released: str) -> str | None:
    words, names = draw_options(rng)
    for name in gnu.FILES:
        Path(name).write_bytes(draw_input(rng, names))
    stdin = draw_input(rng, names)
    operands = rng.choices(gnu.FILES * 6 + gnu.OPERANDS, k=rng.choice([0, 1, 1, 1, 2, 4]))
    words += ["."] if operands.count("-") > 1 else operands
    env = {"GREP_COLORS": rng.choice(gnu.COLORS), "LC_ALL": rng.choice(["C", "C.UTF-8", "C.UTF-8"])}
    tuning = rng.choice(["", "", "eager", "buffer=4099"])
    expected = harness.run([released, *words], stdin, **env)
    actual = harness.run([harness.BSGREP, *words], stdin, BSGREP_TUNING=tuning, **env)
    fault = harness.difference(comparable(expected, names), comparable(actual, names))
    return fault and f"  {env} BSGREP_TUNING={tuning} bsgrep {harness.quoted(words)}\n{fault}"


def main() -> int:
    if not os.path.isfile(os.environ.get("BSGREP_RELEASED", "")):
        print("skipped: BSGREP_RELEASED names no release to compare with")
        return harness.SKIP
    released = os.path.abspath(os.environ["BSGREP_RELEASED"])
    with harness.scratch_directory() as root:
        gnu.make_tree(root)
        (root / "globs").write_text("*.log\n")
        return harness.run_seeded(__doc__, 600, lambda rng: check(rng, released))


if __name__ == "__main__":
    sys.exit(main())
