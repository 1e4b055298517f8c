#!/usr/bin/env python3
"""Compares output, messages and exit status with GNU grep's, on random patterns, inputs and options."""

import os
import random
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import harness

WORDS = ["a", "b", "ab", "ba", "abc", "Ab", "foo", "FOO", "x_1", "42", "é", "Éa", "жук", "-", ".", "\t"]
ATOMS = ["a", "b", "c", "ab", "foo", "é", "ж", " ", ".", "[ab]", "[^a ]", "[0-9]", "[[:upper:]]", r"\w", r"\."]
FILES = ["one.txt", "two.log", "tree/a.txt", "tree/b.log", "tree/sub/c.txt", "tree/skip/d.log"]
OPERANDS = FILES[:2] * 4 + ["tree", "tree/", "tree/sub", "tree/a.txt", "-", "missing", "link"]
COLORS = ["", "", "sl=1:cx=2", "rv:sl=4:cx=7:mc=33", "ne:mt=44:fn=:se=1", "ms=:sl=3", "ln=1:bn=x:se=2"]
FLAGS = ["-i", "-v", "-v", "-w", "-x", "-n", "-n", "-b", "-o", "-H", "-h", "-T", "-Z", "--color=always"]
RARE_FLAGS = [
    "-c", "-c", "-l", "-L", "-q", "-s", "-a", "-I", "-z", "-r", "-r", "-R", "-y", "--no-ignore-case",
    "--label=in", "--line-buffered", "--group-separator=##", "--group-separator=",
    "--no-group-separator", "--include=*.txt", "--exclude=[at]*", "--exclude-dir=skip", "-dskip",
    "--binary-files=binary", "--cou", "--rec", "--color=never", "-Dskip",
]  # fmt: skip
GNU_WINDOW = 96 << 10


class Case(NamedTuple):
    words: list[str]
    env: dict[str, str]
    stdin: bytes
    piped: bool
    raw: bool


def random_regex(rng: random.Random, basic: bool, depth: int = 0) -> str:
    """Never matches the empty string and nests no repeats, for which GNU grep is no oracle."""
    escape = "\\" if basic else ""
    parts = [rng.choice(ATOMS)]
    for _ in range(rng.choice([0, 0, 1, 2])):
        if depth == 0 and rng.random() < 0.2:
            either = f"{random_regex(rng, basic, 1)}{escape}|{random_regex(rng, basic, 1)}"
            parts.append(f"{escape}({either}{escape})")
        else:
            repeat = rng.choice(["", "*", f"{escape}+", f"{escape}?", f"{escape}{{1,2{escape}}}"])
            parts.append(rng.choice("ab. ") + repeat)
    rng.shuffle(parts)
    if depth:
        return "".join(parts)
    return rng.choice(["", "", "", "^", r"\<"]) + "".join(parts) + rng.choice(["", "", "", "$"])


def random_text(rng: random.Random, dirty: bool, terminator: bytes) -> bytes:
    """A dirty text has what only -U reads as GNU grep does: CRs, stray bytes and NULs."""
    words = [word.encode() for word in rng.sample(WORDS, rng.randint(2, 8))]
    if dirty:
        words += rng.sample([b"\r", b" \xe9 ", b" \xff ", b"\0", b"a", b"b"], 2)
    lines = [
        rng.choice([b" ", b""]).join(rng.choices(words, k=rng.choice([0, 1, 1, 2, 3, 5, 30])))
        for _ in range(rng.choice([0, 1, 2, 5, 12, 40]))
    ]
    return terminator.join(lines) + (terminator if lines and rng.random() < 0.8 else b"")


def large_text(rng: random.Random, dirty: bool, terminator: bytes) -> bytes:
    """Several of GNU grep's reads. It is dirty only in the first two, after which their sizes vary."""
    filler = (b"~" * rng.choice([20, 70, 700]) + terminator) * 7
    parts = [random_text(rng, False, terminator) + terminator + filler * 3 for _ in range(5)]
    text = b"".join(rng.choices(parts, k=400))[: rng.randint(GNU_WINDOW - 99, 14 * GNU_WINDOW)]
    text = text.decode(errors="ignore").encode()
    if dirty:
        at = text.rfind(b"~", 0, rng.choice([50000, GNU_WINDOW, GNU_WINDOW + 900, 150000]))
        text = text[:at] + b"\0" + text[at + 1 :] if at > 0 else text
    return text


def random_options(rng: random.Random) -> list[str]:
    words = rng.sample(FLAGS, rng.randint(0, 4)) + rng.sample(RARE_FLAGS, rng.choice([0, 0, 1, 2]))
    for option in ("-A", "-B", "-C", "-", "-m"):
        if rng.random() < 0.18:
            words.append(f"{option}{rng.choice([0, 1, 1, 2, 3, 10])}")
    syntax = rng.choice(["-E", "-E", "-G", "-F"])
    # Under -w, GNU grep misses a line's later matches if they must be shortened to be words, and does
    # not see the word before a string that abuts another match. With -x too it takes the terminator
    # for part of the match, and it forgets -x in the context that follows the last line of -m.
    spans = {"-o", "--color=always"} & set(words)
    strings = WORDS
    if spans and "-w" in words:
        syntax = "-F"
        strings = [word for word in WORDS if word[:1].encode().isalnum()]
    if spans and ("-w" in words or ("-v" in words and any(word.startswith("-m") for word in words))):
        words = [word for word in words if word != "-x"]
    for _ in range(rng.choice([1, 1, 1, 2, 3])):
        pattern = rng.choice(strings) if syntax == "-F" else random_regex(rng, syntax == "-G")
        words.append("--regexp=" + ("" if rng.random() < 0.03 and "-w" not in words else pattern))
    return words + [syntax]


def make_case(rng: random.Random) -> Case:
    words = random_options(rng)
    raw = rng.random() < 0.5
    dirty = raw and rng.random() < 0.6
    terminator = b"\0" if "-z" in words else b"\n"
    for name in FILES:
        Path(name).write_bytes(random_text(rng, dirty, terminator))
    if rng.random() < 0.04:
        Path(FILES[0]).write_bytes(large_text(rng, dirty, terminator))
    recursive = {"-r", "-R", "--rec"} & set(words)
    operands = rng.choices(OPERANDS, k=rng.choice([0, 1, 1, 1, 2, 4]))
    if operands.count("-") > 1 or (recursive and not operands):
        operands = ["."]
    words += operands
    rng.shuffle(words)
    env = {"GREP_COLORS": rng.choice(COLORS), "LC_ALL": rng.choice(["C", "C.UTF-8", "C.UTF-8"])}
    return Case(words, env, random_text(rng, dirty, terminator), rng.random() < 0.5, raw)


def observe(words: list[str], case: Case, **env: str) -> tuple[harness.Result, int | None]:
    """The result, and where standard input is left if that is promised."""
    if case.piped:
        return harness.run(words, case.stdin, **case.env, **env), None
    Path("../stdin").write_bytes(case.stdin)
    with open("../stdin", "rb") as stdin:
        result = harness.run(words, stdin, **case.env, **env)
        offset = os.lseek(stdin.fileno(), 0, os.SEEK_CUR)
    return result, None if {"-l", "-L", "-q", "-I"} & set(words) else offset


def check(rng: random.Random, gnu: str, names: Path) -> str | None:
    case = make_case(rng)
    threads, tuning = harness.random_tuning(rng, os.path.getsize(FILES[0]))
    if not case.raw:
        ours = [harness.BSGREP]
    else:
        ours = rng.choice([[str(names / "grep")], [harness.BSGREP, "-U"]])
    ours += [threads, *case.words]
    try:
        expected, expected_offset = observe([gnu, *case.words], case)
    except subprocess.TimeoutExpired as expired:
        return f"  {case.env} grep {harness.quoted(case.words)}\n  GNU grep gave no answer in {expired.timeout:g} s"
    actual, offset = observe(ours, case, BSGREP_TUNING=tuning)
    expected = expected._replace(err=expected.err.replace(gnu.encode(), b"grep"))
    actual = actual._replace(err=actual.err.replace(b"bsgrep: ", b"grep: "))
    fault = harness.difference((expected, expected_offset), (actual, offset))
    return fault and f"  {case.env} BSGREP_TUNING={tuning} {harness.quoted(ours)}\n{fault}"


def make_tree(root: Path) -> None:
    """Makes the directories and links that the operands name, and goes there."""
    for name in FILES:
        (root / "work" / name).parent.mkdir(parents=True, exist_ok=True)
    os.chdir(root / "work")
    Path("link").symlink_to("tree/sub")
    Path("tree/sub/up").symlink_to("..")
    Path("tree/broken.txt").symlink_to("nowhere")


def main() -> int:
    gnu = harness.gnu_grep("3.8")
    with harness.scratch_directory() as root:
        names = harness.link_names(root / "names", "grep")
        make_tree(root)
        return harness.run_seeded(__doc__, 500, lambda rng: check(rng, gnu, names))


if __name__ == "__main__":
    sys.exit(main())
