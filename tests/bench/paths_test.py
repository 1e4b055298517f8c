"""On each workload of the benchmark, every fast path and instruction set gives the plain answer."""

import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import workloads
from corpus import Corpus

SIZE = 1 << 20
PATHS = ["needles", "dictionary", "streams", "lanes", "decode", "spans", "rewrite", "backtrack",
         "mapping", "look", "nfa", "skim", "cut"]
PLAIN = ",".join(["isa=portable", *(f"no-{path}" for path in PATHS)])

# Each adds to the caller's BSGREP_TUNING. A path that is off lets the next best one have a turn.
TUNINGS = ["", "eager", "eager,buffer=4099,no-needles,no-dictionary", "no-needles,no-streams",
           "isa=portable"]


def main() -> int:
    tool = shlex.quote(os.path.abspath(os.environ["BSGREP"]))
    verdicts = []
    with tempfile.TemporaryDirectory() as directory:
        corpus = Corpus(Path(directory), SIZE)

        def answer(workload: workloads.Workload, tuning: str) -> tuple[int, bytes]:
            tuning = f"{os.environ.get('BSGREP_TUNING', '')},{tuning}"
            done = subprocess.run(workload.command("bsgrep", tool), shell=True, cwd=directory, timeout=300,
                                  env={**os.environ, "LC_ALL": "C.UTF-8", "BSGREP_TUNING": tuning},
                                  stdout=subprocess.PIPE, check=False)
            return done.returncode, done.stdout

        for workload in workloads.load():
            if workload.group == "input":
                continue
            workload.prepare(corpus)
            expected = answer(workload, PLAIN)
            for tuning in TUNINGS:
                verdicts.append(expected[0] in (0, 1) and answer(workload, tuning) == expected)
                if not verdicts[-1]:
                    print(f"{workload.title} fails or differs with BSGREP_TUNING={tuning}")
    print(f"{verdicts.count(True)} passed, {verdicts.count(False)} failed")
    return int(not all(verdicts))


if __name__ == "__main__":
    sys.exit(main())
