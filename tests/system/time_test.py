"""Time and --tail at size: many inputs, how much of a file is read, and bars on a terminal."""

import fcntl
import os
import pty
import re
import resource
import struct
import subprocess
import termios
import unittest

import harness


def line(second: int) -> bytes:
    return b"%d line\n" % (1773050400 + second)


class Sizes(harness.Case):
    @unittest.skipIf(resource.getrlimit(resource.RLIMIT_NOFILE)[1] < 1024, "too few descriptors")
    def test_a_thousand_inputs_merge(self) -> None:
        for number in range(1000):
            self.write(f"{number:03}.log", b"".join(line(turn * 1000 + number * 7 % 1000) for turn in range(5)))
        done = self.shell("ulimit -Sn 256 && bsgrep -h --merge line *.log")
        self.assert_prints(done, b"".join(map(line, range(5000))))

    def assert_reads_little(self, expected: bytes, *arguments: str) -> None:
        self.write("log", b"".join(line(second) + b"\tat %500d\n" % second for second in range(20000)))
        done = self.bsgrep("--stats", *arguments, "line", "log")
        self.assertEqual(done.stdout, expected)
        self.assertLess(int(re.search(rb"bytes: +(\d+)", done.stderr)[1]), 1 << 20)

    def test_sorted_reads_only_around_its_window(self) -> None:
        self.assert_reads_little(line(9000) + line(9001), "--sorted=1m", "--since=@1773059400", "--until=@1773059402")

    def test_tail_reads_only_the_end(self) -> None:
        self.assert_reads_little(line(19998) + line(19999), "--tail=2")

    def test_sorted_sees_a_breach_while_it_bisects(self) -> None:
        self.write("log", b"".join(line(second) for second in range(200000, 0, -1)))
        self.assert_fails(self.bsgrep("-c", "--sorted", "--since=@1773059400", "none", "log"), "--sorted")


class Bars(harness.Case):
    def on_terminal(self, columns: int, locale: str) -> list[str]:
        self.write("log", line(0) * 16 + line(120))
        terminal, inner = pty.openpty()
        self.addCleanup(os.close, terminal)
        fcntl.ioctl(inner, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
        subprocess.run([harness.BSGREP, "--count-by=1m", "line", "log"], stdout=inner, check=True, cwd=self.scratch,
                       env=harness.environment(LC_ALL=locale, TZ="UTC0", COLUMNS=str(columns * harness.POSIX_ONLY)))
        os.close(inner)
        output = b""
        while output.count(b"\n") < 3:
            output += os.read(terminal, 4096)
        return output.decode().splitlines()

    def test_they_fit_the_width_and_the_locale(self) -> None:
        rows = ["16\t2026-03-09T10:00:00+00:00", " 0\t2026-03-09T10:01:00+00:00", " 1\t2026-03-09T10:02:00+00:00"]
        for columns, locale, bars in [
            (59, "C.UTF-8", [" " + "█" * 24, "", " █▌"]),
            (51, "C", [" " + "#" * 16, "", " #"]),
            (36, "C.UTF-8", ["", "", ""]),
        ]:
            self.assertEqual(self.on_terminal(columns, locale), [row + bar for row, bar in zip(rows, bars)])


if __name__ == "__main__":
    harness.main()
