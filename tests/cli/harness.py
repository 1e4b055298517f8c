"""What the command-line tests share: the program under test, running it, and keeping score."""

import argparse
import contextlib
import os
import random
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import IO, NamedTuple

SKIP = 77
BSGREP = os.path.abspath(os.environ.get("BSGREP", "build/bsgrep"))
# Seconds after which a run counts as a hang. ThreadSanitizer makes a search over ten times slower.
TIMEOUT = 600 if b"__tsan_init" in Path(BSGREP).read_bytes() else 60

_KEPT = ("PATH", "ASAN_OPTIONS", "UBSAN_OPTIONS", "TSAN_OPTIONS", "LOCPATH")
ENVIRONMENT = {name: os.environ[name] for name in _KEPT if name in os.environ}
ENVIRONMENT["LC_ALL"] = "C.UTF-8"

Word = str | bytes


class Result(NamedTuple):
    status: int
    out: bytes
    err: bytes


def run(
    words: Sequence[Word], stdin: bytes | IO[bytes] = b"", timeout: float = TIMEOUT, **env: str
) -> Result:
    """Runs a command, with `env` added to a plain environment."""
    piped = isinstance(stdin, bytes)
    done = subprocess.run(
        words,
        input=stdin if piped else None,
        stdin=None if piped else stdin,
        env=ENVIRONMENT | env,
        capture_output=True,
        timeout=timeout,
        check=False,
    )
    return Result(done.returncode, done.stdout, done.stderr)


def without_slips(result: Result) -> Result:
    """Drops the warnings that random mixes of options rightly draw. system/slips_test.py checks those."""
    slips = rb"^bsgrep: .*warning: (--record-start matches no|--tally counts the matches|-m limits the lines).*\n"
    return result._replace(err=re.sub(slips, b"", result.err, flags=re.M))


def quoted(words: Sequence[Word]) -> str:
    return shlex.join(os.fsencode(word).decode("utf-8", "backslashreplace") for word in words)


def difference(expected: object, actual: object) -> str | None:
    """None if the two are equal, or else both, from a little before where they part."""
    if expected == actual:
        return None
    left, right = repr(expected), repr(actual)
    start = max(0, len(os.path.commonprefix([left, right])) - 200)
    return f"  expected {left[start:start + 600]}\n  actual   {right[start:start + 600]}"


@contextlib.contextmanager
def scratch_directory() -> Iterator[Path]:
    """Works in an empty directory for a while."""
    before = os.getcwd()
    path = tempfile.mkdtemp(prefix="bsgrep-test-")
    os.chdir(path)
    try:
        yield Path(path)
    finally:
        os.chdir(before)
        # rmtree recurses, which the deepest trees are too much for.
        subprocess.run(["rm", "-rf", path], check=True)


def link_names(directory: Path, *names: str) -> Path:
    """Makes the program under test available in `directory` under each of `names`."""
    directory.mkdir()
    for name in names:
        (directory / name).symlink_to(BSGREP)
    return directory


def gnu_grep(version: str = "") -> str:
    """The path of GNU grep. Without it, or with another version, the test is skipped."""
    path = shutil.which("grep")
    if not path or not run([path, "--version"]).out.startswith(f"grep (GNU grep) {version}".encode()):
        print(f"skipped: this test needs GNU grep {version}".rstrip())
        sys.exit(SKIP)
    return path


class Score:
    def __init__(self) -> None:
        self.passed = 0
        self.failed = 0

    def record(self, name: str, fault: str | None) -> None:
        if fault is None:
            self.passed += 1
        else:
            self.failed += 1
            print(f"FAIL: {name}\n{fault}", flush=True)

    def finish(self) -> int:
        print(f"{self.passed} passed, {self.failed} failed")
        return int(self.failed > 0 or not self.passed)


def run_seeded(description: str, cases: int, check: Callable[[random.Random], str | None]) -> int:
    """The main program of a random test, in which each case has a seed of its own."""
    if re.search(rb"__[at]san_init", Path(BSGREP).read_bytes()):
        cases //= 10  # each run takes some ten times as long
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--seed", type=int, default=1, help="that of the first case")
    parser.add_argument("--cases", type=int, default=cases)
    parser.add_argument("--seconds", type=float, help="run this long, whatever --cases says")
    arguments = parser.parse_args()
    score = Score()
    start = time.monotonic()
    seed = arguments.seed
    while score.failed < 5 and (
        time.monotonic() - start < arguments.seconds
        if arguments.seconds
        else seed < arguments.seed + arguments.cases
    ):
        score.record(f"--seed={seed} --cases=1", check(random.Random(seed)))
        seed += 1
    return score.finish()


def random_tuning(rng: random.Random, size: int) -> tuple[str, str]:
    """A -j option and a BSGREP_TUNING that cut `size` bytes of input into many chunks, or few."""
    buffer = max(rng.choice([1, 2, 3, 5, 8, 13, 30, 64, 100, 1000]), size // 300)
    switches = [f"buffer={buffer}" if rng.random() < 0.85 else "", rng.choice(["", "eager", "no-mapping"])]
    return f"-j{rng.choice([1, 2, 3, 7])}", ",".join(switches)
