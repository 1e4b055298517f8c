"""Pipes whose writer pauses, and the progress bar on a terminal."""

import fcntl
import os
import pty
import select
import signal
import struct
import termios
import time
import unittest
import zlib
from collections.abc import Callable

import harness

ERASE = b"\r\033[K"


def read_some(fd: int, seconds: float = harness.PATIENCE) -> bytes:
    try:
        return os.read(fd, 1 << 16) if select.select([fd], [], [], seconds)[0] else b""
    except OSError:  # how a terminal ends
        return b""


class Pipes(harness.Case):
    def converse(self, encode: Callable[[str], bytes], *arguments: str, **streams: int) -> None:
        """Each selected line must come out while the pipe is still open."""
        child = self.start("hit", *arguments, **streams)
        for number in range(3):
            child.stdin.write(encode(f"\nmiss\nhit {number}\nunfinished"))
            self.assertEqual(read_some(child.stdout.fileno()), b"hit %d\n" % number)

    def test_plain(self) -> None:
        for arguments in (["-j1"], ["-j4"], ["-U"], ["--not=miss"]):
            self.converse(str.encode, *arguments)

    def test_converted(self) -> None:
        self.converse(lambda text: text.encode("utf-16"))
        self.converse(lambda text: text.encode("utf-16-be"))
        self.converse(lambda text: text.encode("utf-32-be"), "--encoding=UCS-4")

    @unittest.skipUnless("gzip" in harness.PACKERS, "no gzip in this build")
    def test_flushed_gzip(self) -> None:
        packer = zlib.compressobj(wbits=31)
        self.converse(lambda text: packer.compress(text.encode()) + packer.flush(zlib.Z_SYNC_FLUSH))

    def test_a_member_at_a_time(self) -> None:
        for pack in harness.PACKERS.values():
            self.converse(lambda text, pack=pack: pack(text.encode()))

    def test_lone_cr(self) -> None:
        """It takes a MiB to tell such a log from one that begins with a progress bar."""
        child = self.start("-n", "hit|^$")
        child.stdin.write(b"miss\r" * 250000 + b"hit\r")
        self.assertEqual(read_some(child.stdout.fileno()), b"250001:hit\n")
        self.assertEqual(child.communicate(b"\nhit\r")[0], b"250002:hit\n")

    def test_input_that_does_not_block(self) -> None:
        reader, writer = os.pipe()
        os.set_blocking(reader, False)
        child = self.start("hit", stdin=reader)
        for _ in range(2):
            time.sleep(0.1)
            os.write(writer, b"hit\n")
            self.assertEqual(read_some(child.stdout.fileno()), b"hit\n")
        os.close(reader)
        os.close(writer)
        self.assertEqual(child.wait(), 0)


def screen(output: bytes) -> list[bytes]:
    """The lines that are left on a terminal."""
    return [line.rpartition(ERASE)[2] for line in output.split(b"\r\n")]


class Progress(harness.Case):
    def run_on_terminal(self, *arguments: str, ending: signal.Signals | None = None) -> tuple[bytes, int]:
        """Feeds lines until the bar has been drawn three times. Returns all output, and their number."""
        terminal, inner = pty.openpty()
        self.addCleanup(os.close, terminal)
        fcntl.ioctl(inner, termios.TIOCSWINSZ, struct.pack("4H", 24, 40, 0, 0))
        child = self.start("hit", *arguments, variables={"COLUMNS": "40"} if harness.POSIX_ONLY else None,
                           stdout=inner, stderr=inner, process_group=0)
        os.close(inner)
        output, count, deadline = b"", 0, time.monotonic() + harness.PATIENCE
        while output.count(b"B/s") < 3:
            self.assertLess(time.monotonic(), deadline)
            child.stdin.write(b"hit\nmiss\n")
            count += 1
            time.sleep(0.02)
            output += read_some(terminal, 0)
        if ending == signal.SIGTSTP:
            child.send_signal(ending)
            self.assertTrue(os.WIFSTOPPED(os.waitpid(child.pid, os.WUNTRACED)[1]))
            output += read_some(terminal, 0)
            self.assertEqual(screen(output), [b""])
            child.send_signal(signal.SIGCONT)
            ending = None
        if ending:
            child.send_signal(ending)
        else:
            child.stdin.close()
        while more := read_some(terminal):
            output += more
        self.assertEqual(child.wait(harness.PATIENCE), -ending if ending else 0)
        return output, count

    def test_it_shows_by_itself_and_never_mixes_with_results(self) -> None:
        output, count = self.run_on_terminal()
        self.assertTrue(output.startswith(b"hit\r\n"))
        self.assertEqual(screen(output), [b"hit"] * count + [b""])

    def test_a_signal_leaves_nothing_behind(self) -> None:
        for ending in (signal.SIGINT, signal.SIGTERM):
            before = signal.signal(ending, signal.SIG_DFL)  # the child would inherit an ignored one
            output, _ = self.run_on_terminal("-c", "--progress", ending=ending)
            signal.signal(ending, before)
            self.assertEqual(screen(output), [b""])

    def test_it_is_gone_while_the_search_is_stopped(self) -> None:
        before = signal.signal(signal.SIGTSTP, signal.SIG_DFL)
        self.addCleanup(signal.signal, signal.SIGTSTP, before)
        output, count = self.run_on_terminal("-c", "--progress", ending=signal.SIGTSTP)
        self.assertEqual(screen(output), [b"%d" % count, b""])

    def test_a_file_has_a_share_and_a_time_left(self) -> None:
        self.write("log", harness.numbered_lines(100))
        done = self.bsgrep("-c", "--progress=always", "line", "log")
        self.assertEqual(done.stdout, b"100\n")
        self.assertRegex(done.stderr, rb"\d+% of 1.9 KiB .* left" + ERASE.replace(b"[", rb"\[") + b"$")
        self.assert_prints(self.bsgrep("-c", "--progress=never", "line", "log"), b"100\n")


if __name__ == "__main__":
    harness.main()
