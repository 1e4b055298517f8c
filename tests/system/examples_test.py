"""The examples in the docs print what the docs say, and none draws a warning or a hint on a terminal."""

import re
import shutil
import textwrap

import harness

ESCAPES = {r"\-": "-", r"\e": "\\", r"\(aq": "'", r"\(ti": "~", r"\(ha": "^", r"\(dq": '"', r"\&": ""}


def read(name: str) -> str:
    return (harness.SOURCE / name).read_text()


def plain(roff: str) -> str:
    return re.sub(r"\\(\(..|.)", lambda escape: ESCAPES[escape[0]], roff)


def split(transcript: str) -> list[tuple[str, str]]:
    """Each command after "$ ", with the lines that go on with it after two blanks, and its output."""
    return re.findall(r"^\$ (.*\n(?:  .*\n)*)((?:(?!\$ ).*\n)*)", transcript, re.M)


class Examples(harness.Case):
    def setUp(self) -> None:
        super().setUp()
        shutil.copytree(harness.SOURCE / "testdata", self.scratch, dirs_exist_ok=True, copy_function=shutil.copyfile)
        for directory in (self.scratch, *self.scratch.glob("**/")):
            directory.chmod(0o700)  # distcheck's source is read-only

    def run_example(self, command: str) -> harness.Done:
        return self.on_terminal("journalctl() { cat journal.json; }\n" + command, TZ="UTC")

    def assert_transcripts_hold(self, transcripts: list[str], least: int) -> None:
        self.assertGreaterEqual(len(transcripts), least)
        for transcript in transcripts:
            self.assertTrue(split(transcript), transcript)
            for command, output in split(transcript):
                if "gzip" in harness.PACKERS or "gzip" not in command:
                    with self.subTest(command):
                        self.assert_prints(self.run_example(command), output.encode())

    def assert_quiet(self, commands: list[str], least: int) -> None:
        self.assertGreaterEqual(len(commands), least)
        for command in commands:
            with self.subTest(command):
                done = self.run_example(command)
                self.assertEqual(done.stderr, b"")
                self.assertIn(done.returncode, (0, 1))

    def test_recipes(self) -> None:
        self.assert_transcripts_hold(re.findall(r"^```console\n(.*?)^```", read("docs/recipes.md"), re.M | re.S), 15)

    def test_manual(self) -> None:
        blocks = re.findall(r"^\.EX\n(.*?)^\.EE$", read("man/bsgrep.1"), re.M | re.S)
        self.assert_transcripts_hold([plain(block) for block in blocks], 10)

    def test_readme(self) -> None:
        self.assert_quiet(re.findall(r"^bsgrep -.*", read("README.md"), re.M), 6)

    def test_help(self) -> None:
        text = self.bsgrep("--help").stdout.decode()
        self.assertLessEqual(text.count("\n"), 125)
        shutil.copy(self.scratch / "auth.log", self.scratch / "auth.log.1")
        self.assert_quiet(re.findall(r"^Example: (.*)", text, re.M), 1)

    def test_paper(self) -> None:
        text = read("docs/paper.md")
        self.assert_quiet(re.findall(r"^    (bsgrep .*) \| dot", text, re.M), 4)
        blocks = re.findall(r"^    \$ .*\n(?:    .*\n)*", text, re.M)
        self.assert_transcripts_hold([textwrap.dedent(block) for block in blocks], 4)

    def test_what_parallel_runs(self) -> None:
        """parallel_test.py checks the results."""
        commands = re.findall(r"(bsgrep .*) \$ok", read("docs/parallel.md"))
        self.assert_quiet([f"{command.replace('logs/*', 'logs/syslog')} <auth.log" for command in commands], 8)


if __name__ == "__main__":
    harness.main()
