"""Warnings and hints: each slip draws its own, and the correct commands beside it draw none."""

import harness

FILES = {
    "app.log": b"2026-03-09 10:05:07 a1 10.1.2.3\n2026-03-09 10:05:08 b2  <x><y>\n",
    "one": b"only line\n",
    "routes": b"10.0.0.0/8 dev eth0\n",
    "empty-line": b"a1\n\nb2\n",
    "blank-line": b"a1\n \t\r\n  \n",
    "blank": b" \n",
    "networks": b"10.1.2.3\nfd00::/8\n",
    "colours": b"\033[31mred\033[m light\n",
    "system.journal": b"LPKSHHRH\0\0\0\0\x0c\0\0\0\1\0MESSAGE=a1\0",
    "signature": b"LPKSHHRH begins a journal\n",
    "logs/b.log": b"2026-03-09 10:05:09 c\n",
    "app.gz": harness.ALL_PACKERS["gzip"](b"a1\nb2\n"),
    "names.gz": harness.ALL_PACKERS["gzip"](b"a1\0b2\0"),
}

# The arguments, and part of the one message. Standard input is app.log, through a pipe.
WARNINGS = {
    "--since=2026-01-01 app.log": "'app.log' is the pattern here",
    "--tail=1 -v app.log": "give '' as the pattern",
    "-c app.log": "give ''",
    "--merge app.log logs/b.log": "give ''",
    "-r --count-by=1m logs --include=*.log": "'logs' is the pattern",
    "--record-start='^x' -c a1": "(standard input): warning: --record-start matches no line",
    "--record-start='^x' a one app.log empty-line": "app.log: warning: --record-start",
    "--record-start='^x' --tail=1 a app.log": "app.log: warning: --record-start",
    "--tally a1 --and 10": "--field='$0'",
    "--tally -m1 '[ab]'": "--tally=N",
    "-e a1 --replace=x -e b2 --replace=y": "only the last --replace",
    r"'(a)(1)' --replace='\2\1'": "group 2 is written $2",
    r"a1 --replace='<\0>'": "$0",
    r"'(a)1' --replace='\g<1>'": "$1",
    "'<.*?>' --replace=x": "a lazy repeat",
    "-e '<(.*?)>' --field='$1'": "a lazy repeat",
    "-e '<(.+?)>' --where='$1=x'": "a lazy repeat",
    r"-e '[\d]' --and '[\w]' --where='1~[\s]'": "inside brackets",
    r"'a\K' --not 'b\K'": "needs -P",
    "-f empty-line": "empty-line:2: warning: this line is empty",
    "-f one -f blank-line": "blank-line:2: warning: this line has only blanks",
    "-c a1 one system.journal system.journal": "system.journal: warning: this is a systemd journal",
    "-r b2 --exclude=colours": "journalctl -o json | bsgrep",
}
HINTS = {
    "10.0.0.0/8": "--where='1 in 10.0.0.0/8'",
    r"-v '10\.1\.0\.0/16'": "--where='1 in 10.1.0.0/16'",
    "a1 --not 10.0.0.0/8": "--where",
    "--since=2026-03-09 --until=11:00 a1": "give its date in --until too",
    "--since=yesterday --until=11:00 a1": "--until=11:00 is a time of today",
    "-wFf networks": "fd00::/8 is matched as text",
    "'red light' colours": "--strip-ansi",
    **({"-z a1 app.gz": "no option is needed"} if "gzip" in harness.PACKERS else {}),
}
CORRECT = [
    "--since=2026-01-01 '' app.log", "--since=2026-01-01 -e app.log", "app.log one", "logs", "--merge . app.log",
    "--record-start='^x' l one", "--record-start='08 b' a1", "--record-start='^2' --tail=1 a app.log",
    "--record-start='^b' -q a1 empty-line", "--tally -e a1 --and 10 --field='$0'", "--tally a1 --not b",
    "--tally a1 --and 10 --replace='$0'", "--tally=1 -m1 a", "-o a1 --and 10", r"a1 --replace='C:\tmp \033[m'",
    "-c '<.*?>' --replace=x", "-P '<(?<tag>.*?)>' --replace='$tag'", "-xf blank-line", "-f blank", "journal signature",
    "10.0.0.0/8 routes", "10.1.2.3/index", "9/10", "--where='4 in 10.0.0.0/8'", "-z a1 app.log", "-z a1 names.gz",
    "--since=10:00 --until=11:00 a1", "--since=today --until=11:00 a1", "--since=2026-03-09 --until=now a1",
]


class Slips(harness.Case):
    def setUp(self) -> None:
        super().setUp()
        (self.scratch / "logs").mkdir()
        for name, text in FILES.items():
            self.write(name, text)
        (self.scratch / "egrep").symlink_to(harness.BSGREP)

    def assert_says(self, arguments: str, kind: str, cure: str) -> None:
        done = self.on_terminal(f"cat app.log | bsgrep {arguments}")
        self.assertRegex(done.stderr.decode(), rf"\Absgrep: (.+: )?{kind}: .*\n\Z")
        self.assertIn(cure, done.stderr.decode())
        self.assert_prints(self.on_terminal(f"cat app.log | bsgrep -s {arguments}"), done.stdout, done.returncode)
        self.assertNotRegex(self.on_terminal(f"cat app.log | ./egrep {arguments}").stderr, b"warning|hint")
        for tuning in ("", "buffer=3"):
            piped = self.shell(f"cat app.log | bsgrep {arguments}", BSGREP_TUNING=tuning)
            self.assertEqual(piped.stderr, done.stderr if kind == "warning" else b"")

    def test_warnings(self) -> None:
        for arguments, cure in WARNINGS.items():
            with self.subTest(arguments):
                self.assert_says(arguments, "warning", cure)

    def test_hints(self) -> None:
        for arguments, cure in HINTS.items():
            with self.subTest(arguments):
                self.assert_says(arguments, "hint", cure)

    def test_correct_commands_draw_none(self) -> None:
        for command in [f"cat app.log | bsgrep {arguments}" for arguments in CORRECT] + ["ls | bsgrep app.log"]:
            if "gzip" in harness.PACKERS or ".gz" not in command:
                with self.subTest(command):
                    self.assertEqual(self.on_terminal(command).stderr, b"")

    def test_a_named_group_adds_a_hint_to_the_warning_of_gnu_grep(self) -> None:
        of_gnu = b"bsgrep: warning: ? at start of expression\n"
        for group in ("(?<n>a)", "(?P<n>a)", "(?'n'a)"):
            self.assertEqual(self.shell(f'bsgrep "{group}" app.log').stderr, of_gnu)
            self.assertRegex(self.on_terminal(f'bsgrep "{group}" app.log').stderr, b"hint: a named group .* needs -P")
        self.assertRegex(self.on_terminal("bsgrep '(?<n>a)' --replace='$n' app.log").stderr, b"hint: .* -P")

    def test_a_forgotten_pattern_is_named_before_the_keyboard_is_read(self) -> None:
        self.assertIn(b"give ''", self.on_terminal("timeout --foreground 1 bsgrep app.log <&2").stderr)

    def test_an_unknown_option_names_ours(self) -> None:
        for words, ours in {
            "--tial=1 a": "did you mean --tail?", "a --sinse -5m": "--since?", "--ignorecase a": "--ignore-case?",
            "--fields=1": "--field?", "-tail=5 a": "--tail?", "-g '*.log' a": "--include", "-nM80 a": "--excerpt",
            "--max-columns=9 a": "--excerpt", "--lines=5 a": "--tail=NUM", "--search-zip a": "without any option",
            "-f ERROR app.log": "--follow", "ERROR app.log -f": "--follow",
        }.items():
            with self.subTest(words):
                done = self.shell(f"bsgrep {words}")
                self.assertEqual(done.returncode, 2)
                self.assertIn(ours, done.stderr.decode().splitlines()[1])
                self.assertNotIn(ours, self.shell(f"./egrep {words}").stderr.decode())

    def test_other_bad_options_get_no_guess(self) -> None:
        for words in ("--frobnicate a", "--co a", "-Q a", "--tail", "--count=1 a", "--=", "--" + 300 * "x", "-f logs"):
            with self.subTest(words):
                done = self.shell(f"bsgrep {words}")
                self.assertEqual((done.returncode, done.stderr.count(b"bsgrep: ")), (2, 1))


if __name__ == "__main__":
    harness.main()
