"""The recipes in docs/parallel.md give the answer of a single bsgrep.

The two hosts are sshd servers on loopback, each of which starts its commands in its own directory.
"""

import gzip
import os
import re
import shutil
import socket
import subprocess

import harness

SETUP, *RECIPES = re.findall(r"```sh\n(.*?)```", (harness.SOURCE / "docs/parallel.md").read_text(), re.S)
SSHD = shutil.which("sshd", path=os.environ["PATH"] + ":/usr/sbin") or "sshd"

# For each recipe in turn.
QUESTIONS = ["-c 'Failed password'", "--count-each -f rules.txt", "--tally 'from [0-9.]+'", "Accepted"]
QUESTIONS += QUESTIONS[:3]
COMMANDS = [f"bsgrep {question} huge.log" for question in QUESTIONS] + [
    "bsgrep --measure=10:sum,min,max web1/access.log web2/access.log",
    "bsgrep --measure=10:p50,p99 web1/access.log web2/access.log",
    "env -u TZ bsgrep --count-by=1m 'Failed password' huge.log",
    "bsgrep --merge Accepted web1/logs/* web2/logs/* | sed -E 's|^(web.)/[^:]*|found/\\1|'",
]


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Recipes(harness.Case):
    def start_host(self, name: str, log: bytes) -> str:
        """Returns its part of the client's configuration."""
        home, port = self.scratch / name, free_port()
        (home / "logs").mkdir(parents=True)
        self.write(f"{name}/logs/auth.log", log)
        self.write(f"{name}/logs/auth.log.1.gz", gzip.compress(log))
        self.write(f"{name}/sshd_config", f"""
            ListenAddress 127.0.0.1:{port}
            HostKey {self.scratch}/host_key
            AuthorizedKeysFile {self.scratch}/user_key.pub
            AuthenticationMethods publickey
            StrictModes no
            PidFile none
            ForceCommand cd {home} && PATH={harness.BSGREP.parent}:$PATH sh -c "$SSH_ORIGINAL_COMMAND"
            """.encode())
        server = self.enterContext(subprocess.Popen([SSHD, "-D", "-e", "-f", home / "sshd_config"], stderr=subprocess.PIPE))
        self.addCleanup(server.terminate)
        self.assertIn(b"Server listening", server.stderr.readline())
        return f"Host {name}\nPort {port}\n"

    def setUp(self) -> None:
        super().setUp()
        if os.geteuid() == 0:
            os.makedirs("/run/sshd", exist_ok=True)  # sshd's empty chroot
        for key in ("host_key", "user_key"):
            self.assert_prints(self.shell(f"ssh-keygen -q -t ed25519 -N '' -f {key}"), b"")
        sample = (harness.SOURCE / "testdata/auth.log").read_bytes()
        logs = {"web1": sample * 40, "web2": sample.replace(b"Failed", b"Denied").replace(b".45 ", b".46 ") * 7}
        self.write("huge.log", b"".join(log * 2 for log in logs.values()))
        requests = (harness.SOURCE / "testdata/access.log").read_bytes().splitlines(keepends=True)
        shutil.copy(harness.SOURCE / "testdata/rules.txt", self.scratch)
        self.write("known_hosts", b"test " + (self.scratch / "host_key.pub").read_bytes())
        self.write("ssh_config", (f"""
            HostName 127.0.0.1
            HostKeyAlias test
            UserKnownHostsFile {self.scratch}/known_hosts
            IdentityFile {self.scratch}/user_key
            IdentitiesOnly yes
            BatchMode yes
            """ + "".join(self.start_host(name, log) for name, log in logs.items())).encode())
        self.write("web1/access.log", b"".join(requests[:4]))
        self.write("web2/access.log", b"".join(requests[4:]))
        (self.scratch / "bin").mkdir()
        self.write("bin/ssh", f'#!/bin/sh\nexec {shutil.which("ssh")} -F {self.scratch}/ssh_config "$@"\n'.encode())
        (self.scratch / "bin/ssh").chmod(0o700)

    def run_recipe(self, recipe: str) -> harness.Done:
        self.write("recipe", (SETUP + recipe).encode())
        return self.shell('PATH="$PWD/bin:$PATH" bash recipe', PARALLEL="--jobs 3",
                          PARALLEL_HOME=str(self.scratch), PARALLEL_SSH="ssh")

    def test_each_equals_one_bsgrep(self) -> None:
        for recipe, command in zip(RECIPES, COMMANDS, strict=True):
            with self.subTest(recipe):
                alone = self.shell(command)
                self.assertEqual(alone.returncode, 0)
                self.assert_prints(self.run_recipe(recipe), alone.stdout)

    def test_trouble_on_one_host_is_not_hidden(self) -> None:
        shutil.rmtree(self.scratch / "web2/logs")
        (self.scratch / "web2/access.log").unlink()
        for recipe in RECIPES:
            if "web2" in recipe:
                self.assertNotEqual(self.run_recipe(recipe).returncode, 0, recipe)


if __name__ == "__main__":
    harness.main()
