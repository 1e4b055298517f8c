"""The man page's examples print what it says, and what comes from the option table is current."""

import re
import shutil
import unittest

import harness

MAN = harness.SOURCE / "man"
ESCAPES = {r"\-": "-", r"\e": "\\", r"\(aq": "'", r"\(ti": "~", r"\(ha": "^"}


def plain(roff: str) -> str:
    return re.sub(r"\\(\(..|.)", lambda escape: ESCAPES[escape[0]], roff)


class Manual(harness.Case):
    def test_examples(self) -> None:
        examples = re.findall(r"^\.EX\n\$ (.*?)\n(.*?)^\.EE$", (MAN / "bsgrep.1").read_text(), re.M | re.S)
        self.assertGreaterEqual(len(examples), 10)
        self.scratch = harness.SOURCE / "testdata"
        for command, output in examples:
            if "gzip" in harness.PACKERS or "gzip" not in command:
                with self.subTest(plain(command)):
                    self.assert_prints(self.shell(plain(command)), plain(output).encode())

    def test_generated_files_are_current(self) -> None:
        for form, name in (("man", "bsgrep.1"), ("bash", "completions/bsgrep.bash"),
                           ("zsh", "completions/_bsgrep"), ("fish", "completions/bsgrep.fish")):
            kept = (MAN / name).read_bytes()
            written = self.shell(f'"$BUILD"/man/reference {form}', kept, BUILD=str(harness.BUILD)).stdout
            self.assertTrue(written == kept, f"man/{name} is stale: run make reference")

    def test_bash_completes(self) -> None:
        script = b'. "$MAN/completions/bsgrep.bash"; COMP_WORDS=(bsgrep %s); COMP_CWORD=%d; _bsgrep; echo "${COMPREPLY[*]}"'
        for words, offered in ((b"--coun", b"--count-by --count --count-each"), (b"--engine = d", b"derivative"),
                               (b"-D s", b"skip"), (b"--color =", b"always never auto"), (b"-f a", b"")):
            done = self.shell("bash", script % (words, len(words.split())), MAN=str(MAN))
            self.assert_prints(done, offered + b"\n")

    @unittest.skipUnless(shutil.which("fish"), "needs fish")
    def test_fish_completes(self) -> None:
        done = self.shell("fish --no-config", b'source $MAN/completions/bsgrep.fish; complete -C "bsgrep --engine=d"',
                          MAN=str(MAN), HOME=str(self.scratch))
        self.assertRegex(done.stdout, rb"^--engine=derivative\t")


if __name__ == "__main__":
    harness.main()
