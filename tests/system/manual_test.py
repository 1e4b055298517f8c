"""What comes from the option table is current, and the completions work."""

import shutil
import unittest

import harness

MAN = harness.SOURCE / "man"


class Manual(harness.Case):
    def test_generated_files_are_current(self) -> None:
        for form, name in (("man", "bsgrep.1"), ("bash", "completions/bsgrep.bash"),
                           ("zsh", "completions/_bsgrep"), ("fish", "completions/bsgrep.fish")):
            kept = (MAN / name).read_bytes()
            written = self.shell(f'"$BUILD"/man/reference {form}', kept, BUILD=str(harness.BUILD)).stdout
            self.assertTrue(written == kept, f"man/{name} is stale: run make reference")

    def test_bash_completes(self) -> None:
        script = b'. "$MAN/completions/bsgrep.bash"; COMP_WORDS=(bsgrep %s); COMP_CWORD=%d; _bsgrep; echo "${COMPREPLY[*]}"'
        for words, offered in ((b"--coun", b"--count-by --count --count-each"), (b"--engine = d", b"derivative"),
                               (b"-D s", b"skip"), (b"--color =", b"always never auto"), (b"-f a", b""),
                               (b"--since = y", b"yesterday"), (b"--count-by 1h", b"1h"), (b"--encoding = K", b"KOI8-R"),
                               (b"--measure = m", b""), (b"--measure = took : sum,m", b"sum,min sum,max sum,mean"),
                               (b"--measure = 9 :", b"sum min max mean p50 p90 p95 p99 p99.9")):
            done = self.shell("bash", script % (words, len(words.split())), MAN=str(MAN))
            self.assert_prints(done, offered + b"\n")

    @unittest.skipUnless(shutil.which("fish"), "needs fish")
    def test_fish_completes(self) -> None:
        done = self.shell("fish --no-config", b'source $MAN/completions/bsgrep.fish; complete -C "bsgrep --engine=d"',
                          MAN=str(MAN), HOME=str(self.scratch))
        self.assertRegex(done.stdout, rb"^--engine=derivative\t")
        done = self.shell("fish --no-config", b'source $MAN/completions/bsgrep.fish; complete -C "bsgrep --measure=a:sum,me"',
                          MAN=str(MAN), HOME=str(self.scratch))
        self.assertRegex(done.stdout, rb"^--measure=a:sum,mean\t")


if __name__ == "__main__":
    harness.main()
