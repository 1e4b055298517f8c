"""Whichever allocation, read, write or thread fails, the answer is right or the error is clear."""

import itertools
from collections.abc import Iterator

import harness

LOG = harness.numbered_lines(3000) + "é ошибка 1 a a\n".encode()
EIO = "(Input/output|I/O) error"  # as glibc and musl word it

# Between them they use each engine, filter, report and kind of input.
SEARCHES = [
    "-c 'line 7' log",
    "-nC1 --color=always '[0-9]{4} of [a-f]{3}' log",
    "-oib '\\w+ка|7.{11}f$' log",
    "--engine=derivative --cache-size=1 -c '1.{11}f$' log",
    "-oX '[0-9a-f]{8}&~(.*[0-9].*)' log",
    "-oP '(?<=line )(\\d)\\1++\\b' log",
    "--count-each -wFf strings log",
    "--which -f rules --not=ff --and=e log",
    "--tally 'of .' log",
    "--json -A1 'line 2.9 ' log",
    "--record-start='00 of' --excerpt=3 'line 299 ' log",
    "-r --include='*g' --exclude-from=rules -c 99 tree",
    "-c 99 utf16 old-mac packed",
    "--encoding=latin1 -c 99 <log",
    "-P '(?<n>7\\d) of (a.)' --and=line --color=always --replace='$2${n}' times",
    "--tail=2 -nC1 --since=@1773050710 '7 of' times",
    "--merge --record-start=0.line 7 times times",
    "--sorted=1s --until=@1773050790 --count-by=1m 7 times",
    "--follow --tail=1 -q 7 times",
    "--resume=$(rm -f state; echo state) -n 99 log tree/a.log",
    "--explain=dfa '(ab|b)*ba'",
    "--explain=derivatives -X 'a*&~(aa)'",
]
THREADED = ["-n 99 large", "-c 99 - <large", "-B2 '7 of 1' large log large", "--tally 'of .' large", "-rn 99 tree large"]


class Faults(harness.Case):
    def setUp(self) -> None:
        super().setUp()
        (self.scratch / "tree/branch").mkdir(parents=True)
        for name in ("log", "tree/a.log", "tree/b.log", "tree/branch/c.log"):
            self.write(name, LOG)
        self.write("large", LOG * 80)
        self.write("times", b"".join(b"%d.000 line %d of ab\r\r\n" % (1773050700 + n, n) for n in range(100)))
        self.write("utf16", LOG.decode().encode("utf-16"))
        self.write("old-mac", LOG.replace(b"\n", b"\r"))
        self.write("packed", b"".join(pack(LOG) for pack in harness.PACKERS.values()))
        self.write("strings", b"".join(b"line %d\n" % n for n in range(0, 3000, 7)))
        self.write("rules", b"".join(b"line %d+ of [a-f]\n" % n for n in range(100, 200)))

    def faulty(self, arguments: str, **variables: str) -> harness.Done:
        return self.shell(f'exec "$FAULTY" {arguments}', FAULTY=f"{harness.BUILD}/tests/system/faulty", **variables)

    def each_failure(self, kind: str, arguments: str, lasting: bool = False) -> Iterator[harness.Done]:
        """Fails each call in turn, or a sample of them where a run is slow.

        Yields the runs that did not give the usual answer.
        """
        usual = self.faulty(arguments)
        self.assertEqual((usual.stderr, usual.returncode), (b"", 0))
        step = 1 if not harness.SANITIZED or kind == "thread" else 8 if "large" in arguments else 3
        for call in itertools.count(1, step):
            done = self.faulty(arguments, FAULT=kind, FAULT_FIRST=str(call), FAULT_LAST=str(10**9 if lasting else call))
            if not (self.scratch / "fired").exists():
                self.assertGreater(call, 1, f"no {kind} to fail in {arguments}")
                return
            (self.scratch / "fired").unlink()
            if (done.stdout, done.stderr, done.returncode) != (usual.stdout, b"", 0):
                done.args = f"{arguments}, {kind} {call}"
                yield done

    def assert_each_is_named(self, kind: str, cause: str, searches: list[str], lasting: bool = False) -> None:
        for arguments in searches:
            for done in self.each_failure(kind, arguments, lasting):
                with self.subTest(done.args):
                    self.assert_fails(done, rf"\A(bsgrep: .*({cause}).*\n)+\Z")

    def test_allocations(self) -> None:
        self.assert_each_is_named("memory", "memory", [f"-j1 {search}" for search in SEARCHES])

    def test_allocations_on_threads(self) -> None:
        self.assert_each_is_named("memory", "memory", [f"-j3 {search}" for search in THREADED[::2]])

    def test_memory_that_stays_exhausted(self) -> None:
        self.assert_each_is_named("memory", "memory", [f"-j3 {THREADED[-1]}"], lasting=True)

    def test_reads(self) -> None:
        searches = ["-j1 -c 99 log utf16 old-mac packed", "-cf rules log", "-j3 -n 99 large"]
        self.assert_each_is_named("read", EIO, searches)

    def test_writes(self) -> None:
        self.assert_each_is_named("write", f"write error: {EIO}", ["-j1 line log log", "-j3 line large", "--tally . log"])

    def test_threads_that_cannot_start_change_nothing(self) -> None:
        for arguments, lasting in itertools.product(THREADED, (False, True)):
            self.assertEqual(list(self.each_failure("thread", f"-j3 {arguments}", lasting)), [])

    def test_short_and_interrupted_transfers_change_nothing(self) -> None:
        for arguments in SEARCHES + THREADED:
            with self.subTest(arguments):
                self.assert_prints(self.faulty(f"-j3 {arguments}", FAULT="short"), self.faulty(arguments).stdout)


if __name__ == "__main__":
    harness.main()
