"""--follow, with a writer that waits for what it has written to come out. FOLLOW_SEEDS asks for more
than the usual number of random writers."""

import os
import random
import select
import signal
import subprocess
import time
import unittest
from pathlib import Path

import harness

SEEDS = int(os.environ.get("FOLLOW_SEEDS", 6))


class Case(harness.Case):
    tuning = ""

    def follow(self, *arguments: str, tuning: str = "") -> None:
        self.child = self.enterContext(subprocess.Popen(
            [harness.BSGREP, "--follow", *arguments], bufsize=0, cwd=self.scratch, stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE, stderr=subprocess.PIPE,
            env=harness.environment(BSGREP_TUNING=f"{self.tuning},{tuning}", TZ="UTC0")))
        self.addCleanup(self.child.kill)

    def read(self, size: int) -> bytes:
        stream = self.child.stdout
        return stream.read(size) if select.select([stream], [], [], harness.PATIENCE)[0] else b""

    def expect(self, expected: bytes) -> None:
        actual = b""
        while actual != expected and expected.startswith(actual) and (more := self.read(len(expected) - len(actual))):
            actual += more
        self.assertEqual(actual, expected)

    def expect_end(self, expected: bytes) -> None:
        self.assertEqual((self.child.communicate(timeout=harness.PATIENCE)[0], self.child.returncode), (expected, 0))

    def append(self, name: str, data: bytes) -> None:
        with open(self.scratch / name, "ab") as file:
            file.write(data)


class Writer:
    """Appends lines in odd pieces, and knows what `-n hit` has still to print."""

    def __init__(self, rng: random.Random, path: Path) -> None:
        self.rng, self.path = rng, path
        self.serial = 0
        self.awaited = b""
        self.file = open(path, "ab", buffering=0)
        self.begin()

    def begin(self) -> None:
        self.number = 0
        self.encoding = self.rng.choice(["utf-8", "utf-8", "utf-16-le"])
        self.end = self.rng.choice(["\n", "\r\n"])

    def write(self, *texts: str) -> None:
        data = "\ufeff".encode(self.encoding) * (self.encoding != "utf-8" and not self.number)
        for text in texts:
            self.number += 1
            self.serial += 1
            line = f"{text} {self.serial}{self.end}"
            data += line.encode(self.encoding)
            self.awaited += f"{self.number}:{line}".encode() * ("hit" in text)
        while data:
            size = self.rng.choice([1, 2, 3, 7, 50, 9999])
            self.file.write(data[:size])
            data = data[size:]
            os.sched_yield()

    def write_some(self) -> None:
        self.write(*self.rng.choices(["hit", "miss", "é hit", "x" * 300 + "hit"], k=self.rng.choice([0, 1, 3, 20])))

    def make_again(self) -> None:
        self.file.close()
        self.file = open(self.path, "ab", buffering=0)
        self.begin()


class Changes(Case):
    rounds = 12

    def catch_up(self, writer: Writer, text: str = "hit") -> None:
        writer.write(text)
        self.expect(writer.awaited)
        writer.awaited = b""

    def change(self, writer: Writer, kind: str) -> None:
        if kind == "truncate":
            # What has not been read by then is gone.
            self.catch_up(writer)
            writer.file.truncate(0)
            writer.begin()
        else:
            if kind == "rename":
                writer.path.rename(self.scratch / f"old{writer.serial}")
                writer.write_some()
            else:
                writer.path.unlink()
            writer.make_again()
            writer.write_some()
        self.catch_up(writer)

    def test_every_line_comes_once_and_in_order(self) -> None:
        for seed in range(SEEDS):
            rng = random.Random(seed)
            writer = Writer(rng, self.scratch / f"log{seed}")
            self.addCleanup(lambda writer=writer: writer.file.close())
            with self.subTest(seed=seed):
                writer.write_some()
                self.follow("-n", f"-j{rng.choice([1, 3])}", "hit", writer.path.name,
                            tuning=rng.choice(["", "buffer=7", "buffer=100"]))
                self.catch_up(writer)
                for _ in range(self.rounds):
                    writer.write_some()
                    self.change(writer, rng.choice(["rename", "truncate", "delete"]))
                self.child.kill()
                self.child.communicate()
                writer.file.close()

    def test_the_old_file_is_finished_however_late(self) -> None:
        self.write("log", b"hit 1\n")
        self.follow("-n", "hit", "log")
        self.expect(b"1:hit 1\n")
        self.child.send_signal(signal.SIGSTOP)
        os.waitpid(self.child.pid, os.WUNTRACED)
        self.append("log", b"miss\n" * 200000 + b"hit 2\n")
        (self.scratch / "log").unlink()
        self.write("log", b"hit 3\n")
        self.child.send_signal(signal.SIGCONT)
        self.expect(b"200002:hit 2\n1:hit 3\n")

    def held_up(self, script: str) -> None:
        self.child.send_signal(signal.SIGSTOP)
        os.waitpid(self.child.pid, os.WUNTRACED)
        self.assert_prints(self.shell(script), b"")
        self.child.send_signal(signal.SIGCONT)

    def test_a_rewrite_of_equal_length(self) -> None:
        self.write("log", b"hit 1" + b"." * 200 + b"\n")
        self.follow("-o", "hit .", "log")
        self.expect(b"hit 1\n")
        self.held_up("sed s/1/2/ log >new; cat new >log")
        self.expect(b"hit 2\n")
        self.assertRegex(self.child.stderr.readline(), b"log: warning: .*may have been missed")

    def test_rotations_while_it_is_held_up_and_a_late_write(self) -> None:
        self.write("log", b"hit 1\n")
        self.write("log.1", b"")
        self.follow("-hn", "hit", "log", "log.1")
        self.expect(b"1:hit 1\n")
        self.held_up("echo hit 2 >>log; mv log log.3; echo hit 3 >log.2; echo hit 4 >new; mv new log.1; echo hit 5 >log")
        self.expect(b"2:hit 2\n1:hit 3\n1:hit 4\n1:hit 5\n")
        self.append("log.3", b"hit 6\n")
        self.expect(b"3:hit 6\n")
        self.append("log", b"hit 7\n")
        self.expect(b"2:hit 7\n")

    def test_a_copy_that_lacks_the_last_lines_is_not_read_again(self) -> None:
        (self.scratch / "logs").mkdir()
        self.write("logs/log", b"hit 1\nhit 2\nhit 3\n")
        self.follow("-rh", "hit", "logs")
        self.expect(b"hit 1\nhit 2\nhit 3\n")
        self.shell("cp logs/log logs/log.1; echo hit 4 >>logs/log")
        self.expect(b"hit 4\n")
        self.held_up("echo hit 5 >logs/log")
        self.expect(b"hit 5\n")
        self.append("logs/log", b"hit 6\n")
        self.expect(b"hit 6\n")

    def test_new_files_in_a_tree(self) -> None:
        (self.scratch / "tree").mkdir()
        self.follow("-r", "hit", "tree")
        for name in ("tree/a", "tree/new/b", "tree/new/deeper/c"):
            (self.scratch / name).parent.mkdir(exist_ok=True)
            self.write(name, b"hit\n")
            self.expect(name.encode() + b":hit\n")

    def test_a_file_and_a_directory_that_do_not_exist_yet(self) -> None:
        self.write("first", b"hit\n")
        self.follow("hit", "later", "directory/log", "first")
        self.expect(b"first:hit\n")
        self.write("later", b"hit\n")
        self.expect(b"later:hit\n")
        (self.scratch / "directory").mkdir()
        self.write("directory/log", b"hit\n")
        self.expect(b"directory/log:hit\n")

    def test_a_link_that_is_pointed_elsewhere(self) -> None:
        (self.scratch / "far").mkdir()
        self.write("far/a", b"hit 1\n")
        (self.scratch / "current").symlink_to("far/a")
        self.follow("hit", "current")
        self.expect(b"hit 1\n")
        self.append("far/a", b"hit 2\n")
        self.expect(b"hit 2\n")
        self.assert_prints(self.shell("mv far/a far/old && echo hit 3 >far/a"), b"")
        self.expect(b"hit 3\n")
        self.assert_prints(self.shell("echo hit 4 >far/b && ln -sf far/b current"), b"")
        self.expect(b"hit 4\n")

    def test_the_hole_that_a_writer_leaves_after_truncation(self) -> None:
        self.write("log", b"hit 1\nhit 2\n")
        self.follow("^hit", "log")
        self.expect(b"hit 1\nhit 2\n")
        with open(self.scratch / "log", "r+b") as file:
            file.truncate(0)
            file.seek(12)
            file.write(b"hit 3\n")
        self.expect(b"hit 3\n")


class Polling(Changes):
    tuning = "no-notify"
    rounds = 1


class Options(Case):
    def test_a_line_is_decided_when_it_is_whole(self) -> None:
        self.write("log", b"ready\nready")
        self.follow("-nx", "ready", "log")
        self.expect(b"1:ready\n")
        self.append("log", b" or not\nrea")
        self.append("log", b"dy\n")
        self.expect(b"3:ready\n")

    def test_each_file_keeps_its_own_numbers_and_encoding(self) -> None:
        self.write("a", b"miss\nhit")
        self.write("b", "hit\r\nhi".encode("utf-16"))
        self.follow("-nb", "hit$", "a", "b")
        self.expect(b"b:1:0:hit\r\n")
        self.append("a", b"\n")
        self.expect(b"a:2:5:hit\n")
        self.append("b", "t\r\n".encode("utf-16-le"))
        self.expect(b"b:2:5:hit\r\n")

    def test_it_starts_with_the_tail(self) -> None:
        self.write("log", b"hit 1\nhit 2\nmiss\nhit 3\nhit")
        self.follow("-n", "--tail=2", "hit", "log")
        self.expect(b"2:hit 2\n4:hit 3\n")
        self.append("log", b" 4\nhit 5\nhit 6\n")
        self.expect(b"5:hit 4\n6:hit 5\n7:hit 6\n")

    def test_it_ends_once_it_is_satisfied(self) -> None:
        for option, output in (("-q", b""), ("-l", b"log\n"), ("-m2", b"hit\nhit\n")):
            self.write("log", b"miss\n")
            self.follow(option, "hit", "log")
            self.append("log", b"hit\nhit\n")
            self.expect_end(output)

    def test_the_limit_counts_the_tail(self) -> None:
        self.write("log", b"hit 1\nhit 2\nhit 3\nhit 4\nhit 5\n")
        self.follow("--tail=4", "-m2", "-nA1", "--resume=state", "hit", "log")
        self.expect_end(b"2:hit 2\n3:hit 3\n4-hit 4\n")
        self.follow("--tail=1", "-m3", "-n", "--resume=state", "hit", "log")
        self.expect(b"4:hit 4\n5:hit 5\n")
        self.append("log", b"hit 6\nhit 7\n")
        self.expect_end(b"6:hit 6\n")

    def test_more_files_than_readers_keep_their_context(self) -> None:
        names = [f"log{n}" for n in range(150)]
        for n, name in enumerate(names):
            self.write(name, "hit\nbefore\nhi".encode("utf-16" if n % 2 else "utf-8"))
        self.follow("-hnB1", "--no-group-separator", "hit", *names)
        self.expect(b"1:hit\n" * len(names))
        for n, name in enumerate(names):
            self.append(name, "t\n".encode("utf-16-le" if n % 2 else "utf-8"))
            self.expect(b"2-before\n3:hit\n")

    def test_it_outlives_a_read_error(self) -> None:
        self.write("log", b"hit 1\nhit 2\n")
        for call in range(1, 16):
            done = self.shell('exec "$FAULTY" --follow -m2 hit log', FAULTY=f"{harness.BUILD}/tests/system/faulty",
                              FAULT="read", FAULT_FIRST=str(call), FAULT_LAST=str(call))
            self.assertEqual((done.stdout, done.returncode), (b"hit 1\nhit 2\n", 0), call)
            self.assertRegex(done.stderr, rb"\A(bsgrep: log: warning: .*waiting for it\n)?\Z")

    def test_a_tail_of_0_waits_for_a_new_line(self) -> None:
        self.write("log", b"hit old\n")
        self.follow("--tail=0", "-m1", "hit", "log")
        for _ in range(harness.PATIENCE * 50):  # nothing tells when it has found the end
            self.append("log", b"hit new\n")
            if select.select([self.child.stdout], [], [], 0.02)[0]:
                break
        self.expect_end(b"hit new\n")

    def test_all_of_a_file_that_appears_later_is_new(self) -> None:
        self.follow("--tail=0", "hit", "log")
        self.assertTrue(select.select([self.child.stderr], [], [], harness.PATIENCE)[0])
        self.assertRegex(self.child.stderr.readline(), b"log: warning: .*waiting")
        self.write("ready", b"hit 1\nhit 2\n")
        (self.scratch / "ready").rename(self.scratch / "log")
        self.expect(b"hit 1\nhit 2\n")

    def test_context_spans_the_waits(self) -> None:
        self.write("log", b"hit\n")
        self.follow("-nC1", "hit", "log")
        self.expect(b"1:hit\n")
        self.append("log", b"a\nb\nc\n")
        self.expect(b"2-a\n")
        self.append("log", b"hit\n")
        self.expect(b"--\n4-c\n5:hit\n")

    def test_a_record_prints_when_the_next_begins_or_all_is_quiet(self) -> None:
        self.write("log", b"@1\n hit\n@2\n miss\n@3\n hit\n")
        self.follow("--record-start=^@", "hit", "log")
        self.expect(b"@1\n hit\n@3\n hit\n")
        self.append("log", b"@4 hit\n@5\n")
        self.expect(b"@4 hit\n")

    def test_a_time_window(self) -> None:
        self.write("log", b"2026-03-09 09:00:00 hit\n2026-03-09 10:00:00 hit\n")
        self.follow("--since=2026-03-09 10:00", "hit", "log")
        self.expect(b"2026-03-09 10:00:00 hit\n")
        self.append("log", b" hit 1\n2026-03-09 09:30:00 hit\n hit 2\n2026-03-09 11:00:00 hit\n")
        self.expect(b" hit 1\n2026-03-09 11:00:00 hit\n")

    def test_the_order_of_day_and_month_holds_across_a_rotation(self) -> None:
        self.write("log", b"31/03/2026 10:00:00 hit\n")
        self.follow("--since=2026-03-31", "hit", "log")
        self.expect(b"31/03/2026 10:00:00 hit\n")
        (self.scratch / "log").rename(self.scratch / "log.1")
        self.write("log", b"04/01/2026 10:00:00 hit\n01/04/2026 10:00:00 hit\n")
        self.expect(b"01/04/2026 10:00:00 hit\n")

    def test_a_busy_file_does_not_starve_another(self) -> None:
        """The full pipe holds bsgrep back, so the busy file is far from read when the other grows."""
        self.write("busy", (b"hit" + b"." * 996 + b"\n") * 40000 + b"hit last\n")
        self.write("quiet", b"")
        self.follow("-h", "hit", "busy", "quiet")
        self.expect(b"hit.")
        self.append("quiet", b"hit quiet\n")
        recent = b""
        while b"hit quiet" not in recent and b"hit last" not in recent and (more := self.read(1 << 16)):
            recent = recent[-10:] + more
        self.assertIn(b"hit quiet", recent.partition(b"hit last")[0])

    def test_it_ends_when_nobody_reads(self) -> None:
        self.write("log", b"hit\n")
        self.follow("hit", "log")
        self.expect(b"hit\n")
        self.child.stdout.close()
        self.assertEqual(self.child.wait(harness.PATIENCE), -signal.SIGPIPE)
        self.assertEqual(self.child.stderr.read(), b"")

    def test_a_report_that_needs_the_end_is_refused_by_name(self) -> None:
        self.write("log", b"hit\n")
        for option in ("--count", "--total", "--tally", "--count-each", "--count-by=1m", "--files-without-match",
                       "--merge"):
            done = self.bsgrep("--follow", option, "hit", "log")
            self.assert_fails(done, "--follow")
            self.assert_fails(done, option.partition("=")[0])


def begin_deletion() -> Case:
    """Follows a file that is then deleted. It takes five seconds to be let go, in which the other tests run."""
    case = Case()
    case.setUp()
    case.write("log", b"hit 1\n")
    case.follow("hit", "log")
    case.expect(b"hit 1\n")
    with open(case.scratch / "log", "ab", buffering=0) as file:
        (case.scratch / "log").unlink()
        time.sleep(0.05)
        file.write(b"hit 2\nhit 3")
    return case


def setUpModule() -> None:
    Waited.deletion = begin_deletion()
    unittest.addModuleCleanup(Waited.deletion.doCleanups)


class Waited(Case):
    """Its name puts it last."""

    def test_a_deleted_file_is_read_to_its_end_and_let_go(self) -> None:
        self.deletion.expect(b"hit 2\nhit 3\n")
        for _ in range(harness.PATIENCE * 20):
            held = self.shell(f"ls -l /proc/{self.deletion.child.pid}/fd").stdout
            if b"/log (deleted)" not in held:
                return
            time.sleep(0.05)
        self.fail(held)


if __name__ == "__main__":
    harness.main()
