"""What the tests of the whole program share. They take the binary from $BSGREP."""

import bz2
import contextlib
import gzip
import lzma
import os
import pty
import shlex
import subprocess
import sys
import tempfile
import tty
import unittest
from collections.abc import Callable
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BSGREP = Path(os.environ["BSGREP"]).absolute()
BUILD = Path(os.environ.get("BUILD_DIR", BSGREP.parent))
PATIENCE = 120  # seconds after which a run counts as a hang

# A sanitizer reserves terabytes of address space, so it cannot run under a cap on memory.
SANITIZED = any(name in BSGREP.read_bytes() for name in (b"__asan_init", b"__tsan_init"))

# The build has only the fallbacks of src/base/os.
POSIX_ONLY = os.environ.get("BSGREP_POSIX_ONLY") == "yes"


def through(*command: str) -> Callable[[bytes], bytes]:
    return lambda data: subprocess.run(command, input=data, capture_output=True, check=True).stdout


ALL_PACKERS: dict[str, Callable[[bytes], bytes]] = {
    "gzip": lambda data: gzip.compress(data, 1, mtime=0),
    "zstd": through("zstd", "-1"),
    "xz": lambda data: lzma.compress(data, preset=0),
    "bzip2": lambda data: bz2.compress(data, 1),
    "lz4": through("lz4", "-B4"),
}
CODECS = os.environ.get("BSGREP_CODECS", " ".join(ALL_PACKERS))
PACKERS = {name: pack for name, pack in ALL_PACKERS.items()
           if name in CODECS.replace("isal", "gzip").replace("zlib", "gzip").split()}


def environment(**extra: str) -> dict[str, str]:
    """One in which `bsgrep` is the binary under test."""
    kept = {name: value for name, value in os.environ.items()
            if not name.startswith(("GREP_", "POSIXLY_", "COLUMNS"))}
    return {**kept, "LC_ALL": "C.UTF-8", "PATH": f"{BSGREP.parent}:{os.environ['PATH']}", **extra}


def numbered_lines(count: int) -> bytes:
    return b"".join(b"line %d of %x\n" % (n, n * 2654435761 % 2**32) for n in range(count))


Done = subprocess.CompletedProcess[bytes]


class Case(unittest.TestCase):
    """Each test has a scratch directory, in which its commands run."""

    def setUp(self) -> None:
        self.scratch = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def write(self, name: str, data: bytes) -> None:
        (self.scratch / name).write_bytes(data)

    def shell(self, command: str, stdin: bytes = b"", **variables: str) -> Done:
        return subprocess.run(command, shell=True, input=stdin, capture_output=True, check=False,
                              cwd=self.scratch, env=environment(**variables), timeout=PATIENCE)

    def on_terminal(self, command: str, **variables: str) -> Done:
        """Runs bash with a terminal as standard error, where hints are given too."""
        terminal, inner = pty.openpty()
        tty.setraw(inner)
        with open(terminal, "rb", buffering=0) as screen:
            with open(inner, "wb") as errors:
                done = subprocess.run(["bash", "-c", command], input=b"", stdout=subprocess.PIPE, stderr=errors,
                                      check=False, cwd=self.scratch, env=environment(**variables), timeout=PATIENCE)
            done.stderr = b""
            with contextlib.suppress(OSError):  # how a terminal ends
                while text := screen.read(4096):
                    done.stderr += text
        return done

    def bsgrep(self, *arguments: str, stdin: bytes = b"", **variables: str) -> Done:
        return self.shell(shlex.join(["exec", str(BSGREP), *arguments]), stdin, **variables)

    def start(self, *arguments: str, variables: dict[str, str] | None = None,
              **streams: int) -> subprocess.Popen[bytes]:
        """Starts bsgrep between two pipes. It is killed if it outlives the test."""
        ends = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, **streams}
        child = self.enterContext(subprocess.Popen([BSGREP, *arguments], bufsize=0, cwd=self.scratch,
                                                   env=environment(**variables or {}), **ends))
        self.addCleanup(child.kill)
        return child

    def assert_prints(self, done: Done, output: bytes, status: int = 0) -> None:
        self.assertEqual((done.stderr, done.returncode), (b"", status), done.args[:300])
        self.assertTrue(done.stdout == output, f"{done.stdout[:300]!r} is not {output[:300]!r}")

    def assert_fails(self, done: Done, cause: str) -> None:
        self.assertRegex(done.stderr.decode(errors="replace"), cause)
        self.assertEqual(done.returncode, 2)


def main() -> None:
    result = unittest.main(exit=False, verbosity=2).result
    failed = len(result.failures) + len(result.errors)
    skipped = len(result.skipped)
    passed = max(0, result.testsRun - failed - skipped)
    print(f"{passed} passed, {failed} failed, {skipped} skipped")
    sys.exit(1 if failed else 0 if passed else 77)
