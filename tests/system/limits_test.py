"""The limits in the man page, under a cap on memory, and files that misbehave."""

import os
import random
import re
import subprocess
import sys
import unittest
from unittest import mock

import harness

# The cap counts all that is mapped for writing, which is more than is ever resident.
CAP = "" if harness.SANITIZED else "ulimit -d 65536;"
SCALE = 1 if harness.SANITIZED else 10  # input need exceed the cap only where there is one
LONG_LINE = f"{{ head -c {SCALE * 10**7} /dev/zero | tr '\\0' x; echo end; echo short; }}"


MAPPED = "eager"  # maps each file, whether or not that pays on this machine


class Limits(harness.Case):
    def capped(self, arguments: str, feed: str = "cat", stdin: bytes = b"") -> harness.Done:
        return self.shell(f"{feed} | ({CAP} exec bsgrep -j2 {arguments})", stdin)


class Patterns(Limits):
    def test_repeat_count(self) -> None:
        text = b"a" * 32767 + b"\n" + b"a" * 32766 + b"\n"
        self.assert_prints(self.bsgrep("-cx", "a{32767}", stdin=text), b"1\n")
        for options in ("-E 'a{32768}'", "-P 'a{1,32768}'", "-X 'a{99999999999999999999}'", r"-G 'a\{32768\}'"):
            self.assert_fails(self.capped(options), "32,?767")

    def test_nesting(self) -> None:
        for syntax in ("-E", "-P", "-X"):
            self.assert_prints(self.capped(f"-o {syntax} '{'(a' * 1000}{')?' * 1000}'", stdin=b"baab\n"), b"aa\n")
            self.write("deep", b"(" * 1001 + b"a" + b")" * 1001)
            self.assert_fails(self.capped(f"{syntax} -f deep"), "1,?000")
            self.write("deep", b"(" * 1000000)
            self.assert_fails(self.capped(f"{syntax} -f deep"), "1,?000")

    def test_a_million_symbols_work(self) -> None:
        text = b"a" * 1000000 + b"\n" + b"a" * 999999 + b"\n"
        self.assert_prints(self.bsgrep("-cx", "([ab]{1000}){1000}", stdin=text), b"1\n")

    def test_too_many_symbols_are_refused_before_they_are_built(self) -> None:
        self.assert_fails(self.capped("'((a{32767}){32767}){32767}'"), "symbols")
        self.write("many", b"".join(b"([ab]{1000}){500}%d\n" % n for n in range(1000)))
        self.assert_fails(self.capped("-f many"), "symbols")

    def test_strings_do_not_count_as_symbols(self) -> None:
        self.write("list", b"".join(b"%040x\n" % (n * 3**70 % 16**40) for n in range(100000)))
        self.assert_prints(self.bsgrep("-cFf", "list", "list"), b"100000\n")

    def test_addresses_with_unescaped_dots(self) -> None:
        rng = random.Random(1)
        addresses = [".".join(str(rng.randrange(1, 255)) for _ in range(4)) for _ in range(20000)]
        self.write("list", "\n".join(addresses).encode())
        lines = [f"from {address.replace('.', '-', 1)} port\nfrom {n}\n" for n, address in enumerate(addresses[:500])]
        self.write("text", "".join(lines).encode())
        self.assert_prints(self.capped("-cw -f list text"), b"500\n")

    def test_ten_thousand_symbols_fit_whatever_the_dfa(self) -> None:
        rng = random.Random(1)
        lines = ["".join(rng.choices("ab", k=rng.choice([100, 3000]))) for _ in range(30)] + ["a" * 10000]
        self.write("text", "\n".join(lines).encode())
        for gap in (24, 9998):
            count = sum(len(line) > gap and line[-gap - 1] == "a" for line in lines)
            for engine in ("auto", "follow", "derivative") if gap < 100 else ("auto", "follow"):
                with self.subTest(engine, gap=gap):
                    self.assert_prints(self.capped(f"--engine={engine} -c 'a[ab]{{{gap}}}$' text"), b"%d\n" % count)

    def test_a_budget_names_the_line(self) -> None:
        self.write("text", b"first\n" + b"a" * 3001 + b"b" + b"a" * 3002 + b"c\n")
        self.assert_fails(self.capped(r"-c '^(a*)(a*)(a*)(a*)b\1\2\3\4c' text"), "text:2: ")


class Lines(Limits):
    def test_the_budget_is_that_of_the_whole_line(self) -> None:
        self.write("text", b"key " + b"b " * 200000 + b"x" * 5000 + b"zy key\n")
        self.assert_prints(self.bsgrep("-c", r"key|((x+)+)\1\2[^ ]\1y", "text"), b"1\n")

    @unittest.skipIf(harness.SANITIZED, "a sanitizer has memory of its own")
    def test_threads_leave_room_for_a_line_under_a_low_cap(self) -> None:
        self.write("text", b"xy z" * 1250000 + b"key\n")
        # Under --disable-dlopen, libarchive and what it needs take address space from the start.
        linked = re.findall(r"=> (/\S+)", self.shell(f"ldd {harness.BSGREP}").stdout.decode())
        libraries = sum(os.path.getsize(path) for path in linked if "/libc." not in path) // 1024
        for cap in (32000, 40000, 48000):
            command = f"(ulimit -v {cap + libraries}; bsgrep -j4 --color=always -h key text text) | wc -l"
            self.assert_prints(self.shell(command), b"2\n")

    def test_any_length_is_counted_in_constant_memory(self) -> None:
        self.assert_prints(self.capped("-c '^x+end$|short'", LONG_LINE), b"2\n")
        self.shell(f"{LONG_LINE} >long")
        for arguments, output in (("-c xend", b"1\n"), ("-cv 'x{5}y'", b"2\n"), ("-l 'end$'", b"long\n"),
                                  ("-L end", b""), ("-qw short", b""), ("-c x --not=short --and=end", b"1\n")):
            with self.subTest(arguments):
                self.assert_prints(self.capped(f"{arguments} long"), output)

    @unittest.skipIf(harness.SANITIZED, "a sanitizer has memory of its own")
    @unittest.skipIf(harness.POSIX_ONLY, "the fallback cannot drop pages")
    def test_a_line_that_is_read_twice_does_not_stay_resident(self) -> None:
        """The cap does not see a mapping. Large writes leave the file in huge pages where they can."""
        self.shell(f"{LONG_LINE} | dd of=long bs=4M iflag=fullblock")
        peak = "import resource as r, os, sys; os.system(sys.argv[1]); print(r.getrusage(r.RUSAGE_CHILDREN)[2])"
        done = self.shell(f"'{sys.executable}' -c '{peak}' 'bsgrep -j2 --stats -c end$ long'", BSGREP_TUNING=MAPPED)
        count, kibibytes = done.stdout.split()
        self.assertRegex(done.stderr, rb"fast paths:.* mapping")
        self.assertEqual(count, b"1")
        self.assertLess(int(kibibytes), 64 << 10)

    def test_a_hole_of_any_size_is_not_held(self) -> None:
        with open(self.scratch / "holed", "wb") as file:
            file.write(b"before\n")
            file.seek(SCALE * 20 << 20)
            file.write(b"after\n")
        self.assert_prints(self.capped("-n ^after holed"), b"2:after\n")
        self.assert_prints(self.capped("-n ^after", "cat holed"), b"2:after\n")

    def test_one_too_long_to_hold_ends_only_its_input(self) -> None:
        self.write("long", b"x first\n" + b"x" * (3 << 20) + b"\n")
        self.write("record", b"x first\nx\n" + b" more\n" * (1 << 19))
        self.write("next", b"x next\n")
        for name, option in (("long", ""), ("record", "--record-start=^x")):
            done = self.capped(f"-h --max-line-size=1M {option} x {name} next")
            self.assert_fails(done, f"{name}:.*--max-line-size")
            self.assertEqual(done.stdout, b"x first\nx next\n")

    @unittest.skipIf(harness.SANITIZED, "needs a cap on memory")
    def test_one_that_memory_cannot_hold_is_an_error(self) -> None:
        self.assert_fails(self.capped("x", LONG_LINE), "memory")

    def test_threads_past_the_cores_cost_nothing(self) -> None:
        self.write("log", harness.numbered_lines(10000) * 30)
        done = self.bsgrep("-j256", "--stats", "-n", ".", "log")
        threads = re.search(rb"threads: *(\d+)", done.stderr)
        self.assertLessEqual(int(threads[1]), len(os.sched_getaffinity(0)))

    @unittest.skipIf(harness.POSIX_ONLY, "the fallback reads holes")
    def test_a_hole_of_a_terabyte_is_not_read(self) -> None:
        with open(self.scratch / "holed", "wb") as file:
            file.write(harness.numbered_lines(20000))
            file.seek(1 << 40)
            file.write(b"after\n")
        self.assert_prints(self.bsgrep("-nb", "^after", "holed"), b"20001:%d:after\n" % (1 << 40))
        self.assert_prints(self.bsgrep("-Uc", "^after", "holed"), b"1\n")

    @unittest.skipIf(harness.POSIX_ONLY, "the fallback cannot look for holes")
    def test_a_sparse_file_is_binary_from_the_start(self) -> None:
        for tuning in ("", "buffer=3"):
            done = self.shell("seq 30000 >sparse; truncate -s 10M sparse; bsgrep -U '^1$' sparse", BSGREP_TUNING=tuning)
            self.assertEqual((done.returncode, done.stdout, done.stderr), (0, b"", b"bsgrep: sparse: binary file matches\n"))

    def test_a_slow_reader_holds_the_search_back(self) -> None:
        self.write("log", harness.numbered_lines(10000) * 30 * SCALE)
        done = self.shell(f"({CAP} exec bsgrep -j2 -Hnb line log log) | (sleep 0.3; wc -l)")
        self.assert_prints(done, b"%d\n" % (600000 * SCALE))


class Tail(Limits):
    def test_it_takes_little_more_than_its_text(self) -> None:
        count = SCALE * 400000  # at most 8 bytes each, and every other one is kept
        done = self.capped(f"-n --tail={count} '[13579]$' | sed -n '1p;$p'", f"seq {2 * count}")
        self.assert_prints(done, b"1:1\n%d:%d\n" % (2 * count - 1, 2 * count - 1))

    @unittest.skipIf(harness.SANITIZED, "there is no cap")
    def test_out_of_memory_it_prints_nothing_and_stops(self) -> None:
        done = self.capped("--tail=1000000000 ''", "yes a line that never ends")
        self.assert_fails(done, "memory exhausted")
        self.assertEqual(done.stdout, b"")


class Files(Limits):
    def test_a_full_disk(self) -> None:
        self.write("log", harness.numbered_lines(100000))
        for arguments in ("line", "-c line", "-l line", "--tally line", "--json line", "--help", "--explain a"):
            self.assert_fails(self.shell(f"bsgrep {arguments} log >/dev/full"), "No space left")

    def test_a_closed_pipe_ends_the_run_quietly(self) -> None:
        for trap in ("", "trap '' PIPE;"):
            self.assert_prints(self.shell(f"yes 2>/dev/null | ({trap} bsgrep y) | head -n 1"), b"y\n")

    def test_an_unreadable_input_does_not_stop_the_others(self) -> None:
        self.write("log", b"a\n")
        done = self.bsgrep("a", "missing", ".", "log")
        self.assert_fails(done, r"(?s)missing: No such file.*\.: Is a directory")
        self.assertEqual(done.stdout, b"log:a\n")
        self.assertEqual(self.bsgrep("-q", "a", "missing", "log").returncode, 0)

    def test_an_input_that_is_the_output(self) -> None:
        self.write("log", b"a\n")
        self.assert_fails(self.shell("bsgrep a log >>log"), "log: input file is also the output")

    def disturb(self, change: str, tuning: str = "") -> tuple[bytes, bytes]:
        """Runs `change` while a full pipe holds the search back. Returns the text, and the output."""
        text = harness.numbered_lines(10000) * 150
        self.write("log", text)
        with mock.patch.dict(os.environ, BSGREP_TUNING=tuning or "no-mapping"):
            child = self.start("-j2", "line", "log")
        first = child.stdout.read(1)
        with open(f"/proc/{child.pid}/maps", encoding="utf-8") as maps:
            self.assertEqual(str(self.scratch / "log") in maps.read(), tuning == MAPPED)
        self.shell(change)
        output = first + child.communicate(timeout=harness.PATIENCE)[0]
        self.assertEqual(child.returncode, 0)
        return text, output

    def test_a_log_that_is_truncated(self) -> None:
        for tuning in ("", MAPPED):
            text, output = self.disturb(": >log", tuning)
            self.assertTrue(text.startswith(output[:-1]))
            self.assertLess(len(output), len(text))

    def test_a_log_that_is_rewritten_while_it_is_scanned_in_place(self) -> None:
        """A full pipe holds the search back. The new lines end at other offsets than the old."""
        old, new = (b"".join(b"key %d %s\n%s\n" % (n, name * 100, name * width) for n in range(8000))
                    for name, width in ((b"old", 1000), (b"newer", 777)))
        self.write("next", new)
        for change in (": >log", "truncate -s 20000123 log", "cat next >log", "cat next 1<>log"):
            self.write("log", old)
            with self.subTest(change), mock.patch.dict(os.environ, BSGREP_TUNING=MAPPED):
                child = self.start("-j1", "--stats", "key", "log", stderr=subprocess.PIPE)
                first = b""
                while len(first) < 300000:
                    first += os.read(child.stdout.fileno(), 4096) or self.fail("the output ended early")
                self.shell(change)
                rest, stats = child.communicate(timeout=harness.PATIENCE)
                self.assertEqual(child.returncode, 0)
                self.assertRegex(stats, rb"fast paths:.* sift")
                lines = (first + rest).splitlines()[:-1]  # the file may now end within a line
                self.assertNotIn(old.splitlines()[-4], lines)
                self.assertFalse(set(lines) - set(old.splitlines()) - set(new.splitlines()))

    def test_a_log_that_is_rotated(self) -> None:
        text, output = self.disturb("mv log log.1; echo new line >log; rm log.1")
        self.assertTrue(output == text)

    def test_a_log_that_grows(self) -> None:
        text, output = self.disturb("echo last line >>log")
        self.assertTrue(output in (text, text + b"last line\n"))

    @unittest.skipUnless(os.path.exists("/proc/self/status"), "needs /proc")
    def test_files_whose_size_is_not_told(self) -> None:
        self.assert_prints(self.bsgrep("^Name:", "/proc/self/status"), b"Name:\tbsgrep\n")
        for name in filter(os.path.exists, ("/proc/cpuinfo", "/sys/devices/system/cpu/online")):
            with open(name, "rb") as file:
                self.assert_prints(self.bsgrep("-c", "", name), b"%d\n" % file.read().count(b"\n"))

    def test_few_descriptors(self) -> None:
        for number in range(200):
            (self.scratch / f"{number % 5}/{number % 7}").mkdir(parents=True, exist_ok=True)
            self.write(f"{number % 5}/{number % 7}/{number}", b"a\n")
        for arguments in ("-r a", "a */*/*"):
            self.assert_prints(self.shell(f"ulimit -n 10; exec bsgrep -j8 --total {arguments}"), b"200\n")

    def test_a_tree_deeper_than_paths_or_descriptors_go(self) -> None:
        self.addCleanup(self.shell, "rm -rf deeper")
        folder = os.open(self.scratch, os.O_RDONLY)
        for _ in range(1500):
            os.mkdir("deeper", dir_fd=folder)
            parent, folder = folder, os.open("deeper", os.O_RDONLY, dir_fd=folder)
            os.close(parent)
            with open(os.open("log", os.O_WRONLY | os.O_CREAT, dir_fd=folder), "wb") as file:
                file.write(b"a\n")
        os.close(folder)
        self.assert_prints(self.shell("ulimit -n 64; ulimit -s 256; exec bsgrep -r --total a"), b"1500\n")


if __name__ == "__main__":
    harness.main()
