"""On the benchmark's workloads, each fast path runs, gives the plain answer, and can be switched off."""

import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import workloads
from corpus import Corpus

SIZE = 1 << 20
BSGREP = os.path.abspath(os.environ["BSGREP"])

# Each adds to the caller's BSGREP_TUNING. A path that is off lets the next best one have a turn.
TUNINGS = ["", "eager", "eager,buffer=4099,no-needles,no-dictionary", "no-needles,no-streams",
           "isa=portable"]

# For the paths that the benchmark has no use for.
UNTIMED = [workloads.Workload("follow", "first", "logs", "{tool} --follow -m3 WARN {input}")]
UNTIMED += [workloads.Workload("saved", name, "logs", f"cat {{input}} | {command}") for name, command in {
    "utf-16": "iconv -fUTF-8 -t UTF-16 | {tool} WARN",
    "piped": "{tool} -c WARN",
    "bom": r"(cat; printf '\357\273\277WARN\n') | {tool} -c WARN",
    "nul": r"(cat; printf '\0'; cat {input}) >nul && {tool} -n WARN nul",
}.items()]
UNTIMED += [workloads.Workload("rules", "favourite", "logs", "{tool} -c -f rules -e 'INFO.*[a-z]' {input}"),
            workloads.Workload("rules", "each", "syslog-hour", "{tool} --count-each -f ignore-rules {input}")]


class Answer(NamedTuple):
    status: int
    output: bytes
    paths: set[str]  # those that did work


def list_paths() -> set[str]:
    """The program names them all when it is given a switch that it does not know."""
    done = subprocess.run([BSGREP, "x", os.devnull], env={**os.environ, "BSGREP_TUNING": "?"},
                          capture_output=True, text=True, check=False)
    listed = re.search(r"the fast paths are: (.+)", done.stderr)
    if not listed:
        sys.exit(f"no list of fast paths in: {done.stderr}")
    return set(listed[1].split())


def is_built_for(workload: workloads.Workload) -> bool:
    codecs = re.sub("isal|zlib", "gzip", os.environ.get("BSGREP_CODECS", workload.codec))
    return set(workload.codec.split()) <= set(codecs.split())


def ask(workload: workloads.Workload, corpus: Corpus, tuning: str) -> Answer:
    variables = {"LC_ALL": "C.UTF-8", "TZ": "UTC", "BSGREP_TUNING": f"{os.environ.get('BSGREP_TUNING', '')},{tuning}"}
    done = subprocess.run("exec " + workload.command("bsgrep", f"{shlex.quote(BSGREP)} -j2 --stats"), shell=True,
                          cwd=corpus.directory, timeout=300, env=os.environ | variables, capture_output=True, check=False)
    row = re.search(r"^fast paths: *(.*)", done.stderr.decode(), re.M)
    return Answer(done.returncode, done.stdout, set(row[1].split(", ")) - {"none"} if row else set())


def find_fault(answer: Answer, plain: Answer, tuning: str) -> str | None:
    if answer.status not in (0, 1):
        return f"exit status {answer.status}"
    if answer[:2] != plain[:2]:
        return "another answer"
    if disobedient := answer.paths & set(re.findall(r"no-([^,]+)", tuning)):
        return f"{', '.join(disobedient)} ran all the same"
    return None


def main() -> int:
    paths = list_paths()
    plain_tuning = ",".join(["isa=portable", *(f"no-{path}" for path in sorted(paths))])
    chosen = [workload for workload in workloads.load() + UNTIMED
              if workload.group != "input" and is_built_for(workload)]
    if not any(workload.codec in ("xz", "bzip2") for workload in chosen):
        paths.remove("unpack")
    if not any(workload.codec == "bzip2" for workload in chosen):
        paths.remove("pieces")
    if os.environ.get("BSGREP_POSIX_ONLY") == "yes":
        paths.discard("notify")
    faults: list[str | None] = []
    ran: set[str] = set()
    with tempfile.TemporaryDirectory() as directory:
        corpus = Corpus(Path(directory), SIZE)
        for workload in chosen:
            workload.prepare(corpus)
            answers = {tuning: ask(workload, corpus, tuning) for tuning in [plain_tuning, *TUNINGS]}
            for tuning, answer in answers.items():
                fault = find_fault(answer, answers[plain_tuning], tuning)
                faults.append(fault and f"{workload.title} with BSGREP_TUNING={tuning}: {fault}")
                ran |= answer.paths
    faults += [None if path in ran else f"no workload reaches the fast path {path}" for path in sorted(paths)]
    for fault in filter(None, faults):
        print(fault)
    print(f"{faults.count(None)} passed, {len(faults) - faults.count(None)} failed")
    return int(any(faults))


if __name__ == "__main__":
    sys.exit(main())
