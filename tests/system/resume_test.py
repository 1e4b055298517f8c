"""--resume, and what it shares with --follow: the real logrotate, failures at each system call, the cost
of a run, and the state file of version 1. RESUME_SEEDS asks for more than the usual number of seeds."""

import collections
import gzip
import itertools
import os
import random
import re
import select
import shutil
import signal
import subprocess
import tempfile
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import harness

LOGROTATE = shutil.which("logrotate", path=os.environ["PATH"] + ":/usr/sbin")
CAN_TRACE = shutil.which("strace") and not subprocess.run(["strace", "-o", os.devnull, "true"], check=False).returncode
SEEDS = int(os.environ.get("RESUME_SEEDS", 1))
needs_gzip = unittest.skipUnless("gzip" in harness.PACKERS, "no gzip")


def run(directory, *command):
    """LeakSanitizer cannot work under strace."""
    variables = {"ASAN_OPTIONS": "detect_leaks=0"} if command[0] == "strace" else {}
    return subprocess.run(command, cwd=directory, capture_output=True, check=False, timeout=harness.PATIENCE,
                          env=harness.environment(**variables))


class RotatedLog:
    """A writer of numbered lines, whose files all begin with one banner, and the real logrotate."""

    def __init__(self, directory, way, seed):
        self.rng, self.directory, self.way = random.Random(f"{way} {seed}"), directory, way
        self.path = directory / "logs/app.log"
        self.path.parent.mkdir(parents=True)
        self.encoding = self.rng.choice(["utf-8", "utf-8", "utf-16-le"])
        self.banner = "\ufeff" * (self.encoding != "utf-8") + "# the banner\n" * self.rng.choice([0, 1, 900])
        self.count = self.rotations = 0
        self.append(self.banner)

    def append(self, text):
        with open(self.path, "ab") as file:
            file.write(text.encode(self.encoding))

    def write(self, counts=(0, 0, 1, 2, 900)):
        first, self.count = self.count, self.count + self.rng.choice(counts)
        self.append("".join(f"line {n}\n" for n in range(first, self.count)))

    def rotate(self):
        self.rotations += 1
        # Rotations come faster than dates change, so the format brings its own day.
        date = f"dateformat -%Y%m{self.rotations + 10}" if "dateext" in self.way else ""
        config = self.directory / "rotation"
        config.write_text("\n".join([f'"{self.path}" {{', "rotate 50", *self.way.split(), date, "}\n"]))
        config.chmod(0o600)
        done = run(self.directory, LOGROTATE, "--force", "--state", "rotated", "rotation")
        assert not done.returncode, done.stderr
        self.append(self.banner)

    def change(self):
        for _ in range(self.rng.choice([0, 1, 1, 3])):
            self.write()
            self.rotate()
        self.write()

    def expected(self):
        return b"".join(b"line %d\n" % n for n in range(self.count))


@unittest.skipUnless(LOGROTATE, "no logrotate")
@needs_gzip
class Logrotate(harness.Case):
    WAYS = [f"{moving} {packing} {naming}" for moving, packing, naming in itertools.product(
        ["create", "copytruncate"], ["", "compress", "compress delaycompress"], ["", "dateext"])]

    def each_way(self, check):
        logs = [RotatedLog(self.scratch / str(n), way, seed)
                for n, (way, seed) in enumerate(itertools.product(self.WAYS, range(SEEDS)))]
        with ThreadPoolExecutor(4) as pool:
            for log, (output, messages) in zip(logs, pool.map(check, logs)):
                with self.subTest(log.way, directory=log.directory.name):
                    self.assertEqual(messages, b"")
                    pairs = itertools.zip_longest(output.splitlines(), log.expected().splitlines())
                    self.assertEqual(next((pair for pair in pairs if pair[0] != pair[1]), None), None)

    def test_resume(self):
        def check(log):
            operands = log.rng.choice(["logs/app.log", "logs/app.log", "logs/app.log*", "-r logs"])
            runs = []
            for _ in range(7):
                runs.append(run(log.directory, "sh", "-c", f"bsgrep --resume=state -h line {operands}"))
                if len(runs) < 7:
                    log.change()
            return b"".join(done.stdout for done in runs), b"".join(done.stderr for done in runs)
        self.each_way(check)

    def test_follow(self):
        """The follower runs during some rotations, is held up during others, and is restarted."""
        def start(log, operands):
            return subprocess.Popen([harness.BSGREP, "--follow", "--resume=state", "-h", "line", *operands],
                                    cwd=log.directory, stdout=subprocess.PIPE, stderr=subprocess.PIPE, bufsize=0,
                                    env=harness.environment())

        def catch_up(log, child, output):
            log.write([1])
            while (log.expected().startswith(output) and output != log.expected()
                   and select.select([child.stdout], [], [], harness.PATIENCE / 10)[0]
                   and (more := child.stdout.read(1 << 16))):
                output += more
            return output

        def check(log):
            operands = log.rng.choice([["logs/app.log"], ["-r", "logs"]])
            output = messages = b""
            for _ in range(2):
                with start(log, operands) as child:
                    output = catch_up(log, child, output)
                    for held_up in log.rng.sample([False, False, True], 3):
                        child.send_signal(signal.SIGSTOP if held_up else signal.SIGCONT)
                        log.change()
                        child.send_signal(signal.SIGCONT)
                        output = catch_up(log, child, output)
                    child.terminate()
                    rest, errors = child.communicate(timeout=harness.PATIENCE)
                    output, messages = output + rest, messages + errors
                log.change()
            return output + run(log.directory, "bsgrep", "--resume=state", "-h", "line", *operands).stdout, messages
        self.each_way(check)


@unittest.skipUnless(CAN_TRACE, "strace does not work here")
class SystemCalls(harness.Case):
    def prepare(self, name, is_first):
        """Returns a directory in which the lines 2 to 4 are new, after a rotation."""
        directory = self.scratch.resolve() / name
        directory.mkdir()
        (directory / "log").write_text("line 1\n")
        if not is_first:
            run(directory, "bsgrep", "--resume=state", "line", "log")
            (directory / "log").rename(directory / "log.1")
            (directory / "log.1").write_text("line 1\nline 2\n")
        (directory / "log").write_text("line 2\n" * is_first + "line 3\nline 4\n")
        return directory

    def traced(self, directory, options, *injection):
        paths = [f"-P{directory}{name}" for name in ("", "/", "/state", "/state.bsgrep-draft", "/out")]
        command = [harness.BSGREP, f"--resume={directory}/state", *options.split(), "line", "log"]
        with open(directory / "out", "wb") as output:
            subprocess.run(["strace", "-otrace", *paths, *injection, *command], cwd=directory, stdout=output,
                           stderr=subprocess.DEVNULL, check=False, timeout=harness.PATIENCE,
                           env=harness.environment(ASAN_OPTIONS="detect_leaks=0"))

    def test_no_line_is_lost_whichever_call_fails_or_is_the_last(self):
        # The runs make thousands of calls to fsync, which cost nothing in memory.
        if os.access("/dev/shm", os.W_OK):
            self.scratch = Path(self.enterContext(tempfile.TemporaryDirectory(dir="/dev/shm")))

        def attempt(case):
            is_first, options, call, when, fault = case
            directory = self.prepare("-".join(map(str, case)).replace(" ", ""), is_first)
            self.traced(directory, options, f"-etrace={call}", f"-einject={call}:{fault}:when={when}")
            trace = (directory / "trace").read_text()
            again = run(directory, "bsgrep", "--resume=state", "line", "log")
            lines = set(((directory / "out").read_bytes() + again.stdout).splitlines())
            return "INJECTED" in trace or "SIGKILL" in trace, sorted(lines), again.stderr, again.returncode < 2

        cases = []
        for is_first, options in ((True, "-j1"), (False, "-j1"), (False, "--follow -m3")):
            directory = self.prepare(f"usual{len(cases)}", is_first)
            self.traced(directory, options)
            calls = collections.Counter(re.findall(r"^(\w+)\(", (directory / "trace").read_text(), re.M))
            self.assertEqual(calls["fsync"] % 3, 0, "the output, the draft and its directory are synced")
            self.assertLessEqual({"write", "fsync"}, set(calls))
            cases += [(is_first, options, call, when + 1, fault) for call, count in calls.items()
                      for when in range(0, count, 3 if harness.SANITIZED else 1)
                      for fault in ("error=EIO", "signal=KILL")]
        with ThreadPoolExecutor(4) as pool:
            results = list(pool.map(attempt, cases))
        for case, result in zip(cases, results):
            self.assertEqual(result[1:], ([b"line 2", b"line 3", b"line 4"], b"", True), case)
        # How often a follower looks at its directory depends on the timing.
        self.assertGreater(sum(result[0] for result in results), 0.8 * len(cases))

    @needs_gzip
    def test_a_rotated_file_that_is_gone_for_a_moment_is_not_lost_in_silence(self):
        """As when another rotation renames it between two looks at it."""
        for when in range(1, 7):
            directory = self.scratch / str(when)
            directory.mkdir()
            run(directory, "sh", "-c", """echo line 1 >log; bsgrep --resume=state line log; echo line 2 >>log
                gzip <log >log.2.gz; echo line 3 | gzip >log.1.gz; echo line 4 >log""")
            search = ["bsgrep", "-j1", "--resume=state", "line", "log"]
            first = run(directory, "strace", "-otrace", "-Plog.1.gz", "-Plog.2.gz", "-equiet=all",
                        f"-einject=openat:error=ENOENT:when={when}", *search)
            output = first.stdout + run(directory, *search).stdout
            self.assertIn("INJECTED", (directory / "trace").read_text())
            if b"lines may have been missed" not in first.stderr:
                self.assertEqual(output, b"line 2\nline 3\nline 4\n", when)

    def bytes_read(self, name, *arguments):
        """By a run, from the files whose names match."""
        done = run(self.scratch, "strace", "-fy", "-s0", "-otrace", "-eread,pread64,mmap",
                   "-EBSGREP_TUNING=no-mapping", "bsgrep", "-j1", "--resume=state", *arguments)
        trace = (self.scratch / "trace").read_text()
        self.assertNotRegex(trace, rf"mmap\(.*/{name}>")
        return done.stdout, sum(map(int, re.findall(rf"/{name}>.* = (\d+)$", trace, re.M)))

    def test_a_run_reads_little_of_what_is_old(self):
        text = harness.numbered_lines(3000)
        with open(self.scratch / "huge", "wb") as file:
            file.write(text)
            file.seek(10 << 30)
            file.write(b"\n" + text * 4 + b"unfinished")
        self.write("wide", (text * 20).decode().encode("utf-16"))
        self.assert_prints(self.bsgrep("--resume=state", "--tail=0", "new", "huge", "wide"), b"", 1)
        for name, more in (("huge", b" new\n"), ("wide", "new\n".encode("utf-16-le"))):
            self.assertIn(self.bytes_read(name, "new", name)[1], range(1, 64 << 10))
            with open(self.scratch / name, "ab") as file:
                file.write(more)
            output, size = self.bytes_read(name, "-o", "new", name)
            self.assertEqual(output, b"new\n")
            self.assertLess(size, 256 << 10)

    @needs_gzip
    def test_old_files_are_not_unpacked(self):
        banner = b"# the same in all\n" * 1000
        for n in range(2, 30):
            self.write(f"log.{n}.gz", gzip.compress(banner + b"old %d\n" % n))
        self.write("log", banner + b"line 1\n")
        self.assert_prints(self.bsgrep("--resume=state", "line", "log"), b"line 1\n")
        self.assert_prints(self.shell("echo line 2 >>log; mv log log.1; gzip log.1"), b"")
        self.write("log", banner + b"line 3\n")
        self.assertEqual(self.bytes_read(r"log\.([2-9]|\d\d)\.gz", "line", "log"), (b"line 2\nline 3\n", 0))

    def test_many_files_take_calls_in_proportion(self):
        def calls(count):
            directory = self.scratch / str(count)
            (directory / "logs").mkdir(parents=True)
            paths = [directory / f"logs/app-{n}.log" for n in range(count)]
            for path in paths:
                path.write_text("banner\n")
            run(directory, "bsgrep", "--resume=state", "-r", "line", "logs")
            for n, path in enumerate(paths):
                Path(f"{path}.1").write_text(f"banner\nline {n}\n")
                path.write_text("banner\nline\n")
            done = run(directory, "strace", "-fotrace", "bsgrep", "-j1", "--resume=state", "-r", "--total", "line", "logs")
            self.assertEqual((done.stdout, done.stderr), (b"%d\n" % (2 * count), b""))
            return (directory / "trace").read_text().count("\n")
        self.assertLess(calls(100), 8 * calls(25))


@unittest.skipIf(harness.POSIX_ONLY, "these need FIONREAD, and the time at which a file was made")
class BeyondPosix(harness.Case):
    def run_script(self, script: str) -> harness.Done:
        return self.shell('r() { bsgrep --resume=s "$@"; }; ' + script)

    def test_nothing_is_lost_to_a_pipe_that_nobody_read(self) -> None:
        self.assert_prints(self.run_script("echo x1 >log; r x log | sleep 0.1; r x log"), b"x1\n")

    def test_a_log_with_a_similar_name_or_a_copy_is_no_rotated_file(self) -> None:
        done = self.run_script(": >a-2.log; : >a.7.log; : >a.log; r x a.log; "
                               "echo no | tee a-2.log a.7.log a.log.pid >/dev/null; echo x1 >>a.log; r . a.log; "
                               "cp a.log a.log.1; echo x2 >>a.log; r . a.log a.log.1")
        self.assert_prints(done, b"x1\na.log:x2\n")


class State(harness.Case):
    def test_version_1_is_still_read(self):
        """This sample must never be written again: it stands for the files that users have."""
        shutil.copytree(harness.SOURCE / "testdata/state-1", self.scratch, dirs_exist_ok=True)
        done = self.bsgrep("--resume=state", "-nb", "--since=2026-03-09 10:00Z", "new", "app.log", "wide 100%.log")
        self.assert_prints(done, b"app.log:2:25: new, with the time of the line before\n"
                                 b"wide 100%.log:2:25:2026-03-09T10:00:03Z new\n")

    def test_it_holds_no_text_and_keeps_its_mode(self):
        self.write("log", b"secret\n")
        self.bsgrep("--resume=state", "secret", "log")
        (self.scratch / "state").chmod(0o640)
        self.assert_prints(self.shell("ln -s state link; echo secret >>log; bsgrep --resume=link s log"), b"secret\n")
        self.assertTrue((self.scratch / "link").is_symlink())
        self.assertEqual((self.scratch / "state").stat().st_mode & 0o777, 0o640)
        self.assertNotIn(b"secret", (self.scratch / "state").read_bytes())

    def test_a_follower_locks_it_and_saves_it_while_it_runs(self):
        self.write("log", b"line 1\n")
        child = self.start("--follow", "--resume=state", "line", "log")
        self.assertEqual(child.stdout.readline(), b"line 1\n")
        self.assert_fails(self.bsgrep("--resume=state", "line", "log"), "state: .*in use")
        self.shell("echo line 2 >>log")
        self.assertEqual(child.stdout.readline(), b"line 2\n")
        state = self.scratch / "state"
        deadline = time.monotonic() + harness.PATIENCE
        while not (state.exists() and b" 0 14 14 14 " in state.read_bytes()) and time.monotonic() < deadline:
            time.sleep(0.05)
        self.assert_fails(self.bsgrep("--resume=state", "line", "log"), "state: .*in use")
        child.kill()
        child.wait()
        self.assert_prints(self.shell("echo line 3 >>log; bsgrep --resume=state line log"), b"line 3\n")

    def test_a_signal_saves_it_and_ends_the_follower(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            child = self.start("--follow", "--resume=state", "line", "log", stderr=subprocess.DEVNULL)
            for line in (b"line %d\n" % number, b"line\n"):
                self.shell("cat >>log", line)
                self.assertEqual(child.stdout.readline(), line)
            child.send_signal(number)
            self.assertEqual(child.wait(harness.PATIENCE), -number)
            self.assert_prints(self.bsgrep("--resume=state", "line", "log"), b"", 1)

    @needs_gzip
    def test_compressed_files_and_archives_are_read_once(self):
        script = """r() { bsgrep --resume=state -h "$@" log* all.tar; }
            seq 1 3 | gzip >log.2.gz; echo 4 >log.1; echo 5 >log; seq 6 7 >a; seq 8 9 >b; tar cf all.tar a b
            r -m1 .; r -m2 .; mv log.2.gz log.3.gz; mv log.1 log.2; gzip -k log.2; r .
            rm log.2; echo 10 | gzip >>log.3.gz; r .; gunzip log.2.gz; r ."""
        self.assert_prints(self.shell(script), b"5\n4\n1\n6\n" b"2\n3\n7\n8\n" b"9\n" b"10\n", 1)


if __name__ == "__main__":
    harness.main()
