"""bsgrep-fuzz can fail, and what it prints then is true."""

import re
import shlex
import sys

import harness

FUZZ = harness.BSGREP.with_name("bsgrep-fuzz")


class Fuzzer(harness.Case):
    def fuzz(self, *arguments: str) -> harness.Done:
        return self.shell(shlex.join([str(FUZZ), *arguments]))

    def test_a_sound_grep_passes(self) -> None:
        done = self.fuzz("--command=bsgrep -U", "--syntax=EGFP", "--cases=30")
        self.assertEqual(done.returncode, 0, done.stdout)
        self.assertRegex(done.stdout, rb"\n\d\d passed, 0 failed\n$")

    def test_a_wrong_answer_is_shrunk_to_a_command_that_shows_it(self) -> None:
        self.write("misreads", b'tr b c | bsgrep -U "$@"\n')
        done = self.fuzz("--command=sh misreads", "--syntax=F", "--failures=1", "-j1")
        self.assertEqual(done.returncode, 1)
        report = re.search(r"FAIL: (.*)\n  (.*)\n  expected:", done.stdout.decode())
        assert report, done.stdout
        replay, command = report.groups()
        self.assertRegex(command, r"^printf '[^']{0,2}b[^']{0,2}\\n' \| .* -e '.{0,3}'$")
        self.assertNotEqual(self.shell(command).stdout,
                            self.shell(command.replace("sh misreads", "bsgrep -U")).stdout)
        again = self.fuzz("--command=sh misreads", *replay.split())
        self.assertIn(command, again.stdout.decode())
        self.assertTrue(again.stdout.endswith(b"\n0 passed, 1 failed\n"))

    def test_a_run_depends_on_its_seed_alone(self) -> None:
        def checks(*arguments: str) -> bytes:
            return self.fuzz("--cases=20", *arguments).stdout.split()[2]

        self.assertEqual(checks("--seed=7", "-j1"), checks("--seed=7", "-j3"))
        self.assertNotEqual(checks("--seed=7"), checks("--seed=8"))

    def test_a_slow_oracle_leaves_its_case_unjudged(self) -> None:
        done = self.fuzz("--shape=rules", "--patience=1", "--cases=12")
        self.assertRegex(done.stdout, rb" [1-9]\d* cases left unjudged\n\d+ passed, 0 failed\n$")

    def test_a_case_that_outlasts_the_run_is_cut_short(self) -> None:
        self.write("stalls", b'case "$*" in *" -a"*) sleep 4;; esac; exec bsgrep -U "$@"\n')
        done = self.fuzz("--command=sh stalls", "--seconds=1", "-j1")
        self.assertRegex(done.stdout, rb"(?s)^cut short: --replay=1:0\n.*\n0 passed, 0 failed\n$")

    def test_bad_arguments_are_named(self) -> None:
        for argument, cause in (("--cases=many", "'many' for --cases"), ("-j0", "'0' for --jobs"),
                                ("--replay=5", "SEED:N"), ("--syntax=Q", "letters of EGFPX"),
                                ("--command=false", "does not work as a grep"), ("x", "'x'"),
                                ("--shape=round", "groups, control or rules")):
            with self.subTest(argument):
                self.assert_fails(self.fuzz(argument), cause)


if __name__ == "__main__":
    if not FUZZ.exists():
        sys.exit(77)
    harness.main()
