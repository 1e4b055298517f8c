#!/usr/bin/env python3
"""Times bsgrep with hyperfine, beside whichever of grep, rg and ugrep are on PATH.

A time counts only if the tool gives the output that most of them give; in a tie the peers are right.
The table goes to standard output and, with a chart, into the directory.
Exit status 1: bsgrep gave another answer, and the docs are then left as they are.
Through make, give the arguments as in: make bench BENCH='--one-core --runs 3 literal regex/uuid'
"""

import argparse
import contextlib
import fnmatch
import hashlib
import json
import os
import platform
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import report
import workloads
from corpus import Corpus

SOURCE = Path(__file__).resolve().parents[2]
PEERS = {
    "grep": "grep",
    "rg": "rg --no-config --include-zero --engine=auto --regex-size-limit=1G --dfa-size-limit=1G",
    "ugrep": "ugrep",
}
FAR_BEHIND = 2.5  # a peer this many times slower than the best one keeps the time of its trial
PATIENCE = 12  # until a peer confirms the answer, those that were stopped get this many times as long


@dataclass
class Trial:
    seconds: float
    digest: bytes


def run_trial(command: str, unordered: bool, limit: float) -> Trial | str:
    """Runs a command once to learn its answer, or says why it has none."""
    with tempfile.TemporaryFile() as output:
        started = time.perf_counter()
        with subprocess.Popen(command, shell=True, stdin=subprocess.DEVNULL, stdout=output,
                              stderr=subprocess.PIPE, start_new_session=True) as child:
            try:
                child.communicate(timeout=limit)
            except subprocess.TimeoutExpired:
                return f">{limit * 1000:.0f}"
            finally:
                if child.returncode is None:
                    os.killpg(child.pid, signal.SIGKILL)
        seconds = time.perf_counter() - started
        if child.returncode not in (0, 1):
            return "failed"
        output.seek(0)
        text = b"".join(sorted(output)) if unordered else output.read()
        return Trial(seconds, hashlib.sha1(text).digest())


def run_trials(commands: dict[str, str], unordered: bool, limit: float) -> dict[str, Trial | str]:
    trials = {name: run_trial(command, unordered, limit * (PATIENCE if name == "bsgrep" else 1))
              for name, command in commands.items()}
    digests = {name: trial.digest for name, trial in trials.items() if isinstance(trial, Trial)}
    if digests.pop("bsgrep", None) not in digests.values():
        limit *= PATIENCE
        for name in ("rg", "ugrep", "grep"):
            if name in commands and name not in digests:
                trial = trials[name] = run_trial(commands[name], unordered, limit)
                if isinstance(trial, Trial):  # the others matter only if they beat this one
                    limit = trial.seconds
    return trials


def run_hyperfine(command: str, runs: int) -> float:
    """The median. Output goes to a file, since a grep that sees /dev/null stops at one match."""
    if {"|", "for"} & set(shlex.split(command)) or "$(" in command:
        command = shlex.join(["sh", "-c", command])
    with tempfile.TemporaryDirectory() as scratch:
        figures = Path(scratch, "figures.json")
        subprocess.run(["hyperfine", "--shell=none", "--ignore-failure", f"--runs={runs}",
                        f"--output={scratch}/output", f"--export-json={figures}", command],
                       check=True, capture_output=True)
        return json.loads(figures.read_text())["results"][0]["median"]


@contextlib.contextmanager
def on_one_core() -> Iterator[None]:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def measure(workload: workloads.Workload, tools: dict[str, str], options: argparse.Namespace) -> report.Result:
    """A peer that is timed once keeps that time for one core too, which can only flatter it."""
    commands = {name: workload.command(name, tool) for name, tool in tools.items()}
    trials = run_trials(commands, workload.unordered, options.limit)
    ended = {name: trial for name, trial in trials.items() if isinstance(trial, Trial)}
    digests = [trial.digest for trial in ended.values()]
    answer = max(digests, key=digests.count, default=None)
    right = {name: trial.seconds for name, trial in ended.items() if trial.digest == answer}
    best = min((seconds for name, seconds in right.items() if name in PEERS), default=0.0)
    once: report.Times = {name: right.get(name, trial if isinstance(trial, str) else "differs")
                          for name, trial in trials.items()}
    close = [name for name in right if name not in PEERS or right[name] <= min(FAR_BEHIND * best, options.limit)]

    def time_close() -> report.Times:
        return once | {name: run_hyperfine(commands[name], options.runs) for name in close}

    times = time_close()
    with on_one_core():
        return report.Result(workload, times, time_close() if options.one_core else {})


def version_of(tool: str) -> str:
    name = " ".join(re.match(r"\D*[\d.]+", subprocess.getoutput(f"{tool} --version"))[0].split())
    return name.replace("grep (GNU grep)", "GNU grep")


def describe_setting(tools: dict[str, str], options: argparse.Namespace) -> str:
    cpu_info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpu_info.read_text()) if cpu_info.exists() else None
    versions = [version_of(tool) for tool in tools.values()]
    missing = "".join(f" {name} is not on PATH." for name in PEERS if name not in tools)
    inputs = "the files named" if options.file else f"{options.size} MiB of generated logs, or less"
    return (f"Milliseconds, median of {options.runs} runs, on {inputs}.\n"
            f"{model[1] if model else platform.machine()}, cores used: {len(os.sched_getaffinity(0))}.\n"
            f"{', '.join(versions)}.{missing}\n"
            "A peer far behind the best is timed once. The lead is the best peer's time over bsgrep's.\n")


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("only", nargs="*", help="groups or workloads, as in regex or 'lists/words*'")
    parser.add_argument("--bsgrep", default=os.environ.get("BSGREP", "bsgrep"), help="the binary")
    parser.add_argument("--directory", type=Path, default=Path("bench-data"), help="for input and results")
    parser.add_argument("--file", type=Path, action="append", default=[],
                        help="run the workloads for logs on this file instead; may be repeated")
    parser.add_argument("--size", type=int, default=128, help="MiB of logs to generate (128)")
    parser.add_argument("--runs", type=int, default=5, help="timed runs of each command (5)")
    parser.add_argument("--limit", type=float, default=1, help="seconds before a peer is given up (1)")
    parser.add_argument("--one-core", action="store_true", help="also time each workload on one core")
    parser.add_argument("--update-docs", action="store_true",
                        help="put the results into README.md and docs/performance.md")
    options = parser.parse_args()
    if options.update_docs and (options.only or options.file):
        parser.error("--update-docs needs all workloads, on the generated input")
    for program in ("hyperfine", options.bsgrep):
        if not shutil.which(program):
            parser.error(f"cannot find {program}")
    for path in options.file:
        if not path.is_file():
            parser.error(f"{path} is not a file")
    return options


def choose_workloads(options: argparse.Namespace) -> list[workloads.Workload]:
    chosen = [workload for workload in workloads.load() if not options.only or any(
        word == workload.group or fnmatch.fnmatch(workload.title, word) for word in options.only)]
    if options.file:
        return [workload.on_file(path) for path in options.file for workload in chosen
                if workload.input in ("logs", "logs-quarter")]
    return chosen


def find_tools(options: argparse.Namespace) -> dict[str, str]:
    tools = {name: tool for name, tool in PEERS.items() if shutil.which(name)}
    tools["bsgrep"] = shlex.quote(os.path.abspath(shutil.which(options.bsgrep) or ""))
    if options.file:  # it may have CRLF or NUL, which all must take as plain bytes in order to agree
        return {name: tool + (" -aU" if name == "bsgrep" else " -a") for name, tool in tools.items()}
    return tools


def update_docs(results: list[report.Result], tools: dict[str, str], options: argparse.Namespace) -> None:
    peers = [version_of(tool) for name, tool in tools.items() if name in PEERS]
    report.fill_in(SOURCE / "README.md", headline=report.headline(results, peers, len(os.sched_getaffinity(0))))
    table = [report.table_head(list(tools), options.one_core), *map(report.table_row, results)]
    report.fill_in(SOURCE / "docs/performance.md", setting=describe_setting(tools, options),
                   leads=report.summary(results), workloads="\n".join(table))
    (SOURCE / "docs/images/performance.svg").write_text(report.chart(results))


def main() -> int:
    options = parse_options()
    tools, chosen = find_tools(options), choose_workloads(options)
    if not chosen:
        sys.exit("bench: no workload has that name; they are in workloads.toml")
    directory = options.directory.resolve()
    corpus = Corpus(directory / f"input-{options.size}", options.size << 20)
    for workload in chosen:
        workload.prepare(corpus)
    os.sync()  # or the kernel would write the new input out on one of the cores being timed
    os.chdir(corpus.directory)
    os.environ.update(LC_ALL="C.UTF-8", TZ="UTC")

    lines: list[str] = []

    def show(text: str) -> None:
        print(text, flush=True)
        lines.append(text + "\n")

    show(describe_setting(tools, options))
    show(report.table_head(list(tools), options.one_core))
    results = []
    for workload in chosen:
        results.append(measure(workload, tools, options))
        show(report.table_row(results[-1]))
    show("\n" + report.summary(results))
    stem = directory / "results"
    stem.with_suffix(".md").write_text("".join(lines))
    stem.with_suffix(".svg").write_text(report.chart(results))
    print(f"\nWrote {stem}.md and {stem}.svg", file=sys.stderr)
    if any(isinstance(result.times["bsgrep"], str) for result in results):
        return 1
    if options.update_docs:
        update_docs(results, tools, options)
    return 0


if __name__ == "__main__":
    sys.exit(main())
