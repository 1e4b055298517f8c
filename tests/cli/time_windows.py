#!/usr/bin/env python3
"""Checks --since, --until, --sorted, --count-by and --merge on random logs, against a model."""

import json
import random
import re
import sys
from collections import Counter
from datetime import date, datetime

import harness
from dated_log import SECOND, Log, Scene, Search, compare_lines, seconds_of

SPANS = {"1s": 1, "10s": 10, "1m": 60, "7m": 420, "1h": 3600, "6h": 21600, "1d": 86400, "1w": 604800}


def some_logs(scene: Scene, counts: list[int]) -> list[Log]:
    return [Log(scene, f"log{i}") for i in range(scene.rng.choice(counts))]


def lines(scene: Scene) -> str | None:
    search = Search(scene, [Log(scene, "log")], True)
    chosen = search.selected(search.logs[0])
    if scene.rng.random() < 0.2:
        return compare_lines(search, chosen[:3], False, "-m3")
    return compare_lines(search, chosen, True)


def counts(scene: Scene) -> str | None:
    search = Search(scene, some_logs(scene, [1, 3]), True)
    numbers = {log.name: len(search.selected(log)) for log in search.logs}
    expected, option = scene.rng.choice([
        ("".join(f"{name}:{number}\n" for name, number in numbers.items()), "-Hc"),
        ("".join(f"{name}\n" for name, number in numbers.items() if number), "-l"),
        (f"{sum(numbers.values())}\n", "--total"),
        ("", "-q"),
    ])  # fmt: skip
    return search.compare(expected.encode(), any(numbers.values()), option)


def tally(scene: Scene) -> str | None:
    search = Search(scene, some_logs(scene, [1, 2]), True, may_invert=False)
    units = [unit for log in search.logs for unit in search.selected(log)]
    pattern = "|".join(p for p in [search.pattern, *search.also] if p) or "none"
    found = Counter(m[0].encode() for unit in units for line in unit for m in re.finditer(pattern, line.text))
    rows = sorted(found.items(), key=lambda row: (-row[1], row[0]))
    return search.compare(b"".join(b"%d\t%s\n" % (n, text) for text, n in rows), bool(units), "--tally")


def json_lines(scene: Scene) -> str | None:
    search = Search(scene, [Log(scene, "log")], True)
    result = search.run("--json")
    messages = [json.loads(line) for line in result.out.splitlines()]
    actual = "".join(m["data"]["lines"]["text"] for m in messages if m["type"] == "match").encode()
    expected = b"".join(line.printed for unit in search.selected(search.logs[0]) for line in unit)
    fault = harness.difference((expected.rstrip(), b""), (actual.rstrip(), result.err))
    return fault and f"  {search.command}\n{fault}"


def span_around(seconds: int, length: int) -> tuple[int, int]:
    days = max(1, length // 86400)
    first = (date.fromtimestamp(seconds).toordinal() - 1) // days * days + 1  # day 1 was a Monday
    start, end = (seconds_of(datetime.fromordinal(day)) for day in (first, first + days))
    if length >= 86400:
        return start, end
    start += (seconds - start) // length * length
    return start, min(start + length, end)


def count_by(scene: Scene) -> str | None:
    search = Search(scene, some_logs(scene, [1, 1, 3]), scene.rng.random() < 0.4)
    span, length = scene.rng.choice([row for row in SPANS.items() if row[1] * 600 > scene.reach])
    units = [unit for log in search.logs for unit in search.selected(log)]
    rows = Counter(span_around(unit[0].time // SECOND, length)[0] for unit in units if unit[0].time)
    starts = sorted(rows)
    for start, following in zip(starts, starts[1:]):
        empty = []
        while len(empty) <= 1000 and (start := span_around(start, length)[1]) < following:
            empty.append(start)
        rows.update(dict.fromkeys(empty if len(empty) <= 1000 else [], 0))
    expected = "".join(f"{rows[s]}\t{datetime.fromtimestamp(s).astimezone().isoformat()}\n" for s in sorted(rows))
    return search.compare(expected.encode(), bool(units), f"--count-by={span}", *scene.options)


def merge(scene: Scene) -> str | None:
    search = Search(scene, some_logs(scene, [1, 2, 2, 5]), scene.rng.random() < 0.4)
    numbers, limit = scene.rng.random() < 0.5, scene.rng.choice([4, 9999, 9999])
    queues = {log.name: search.selected(log)[:limit] for log in search.logs}
    expected = b""
    while any(queues.values()):
        name = min((name for name in queues if queues[name]), key=lambda name: queues[name][0][0].time or 0)
        for line in queues[name].pop(0):
            expected += f"{name}:".encode() + b"%d:" % line.number * numbers + line.printed
    words = ["-Hn" if numbers else "-H", *[f"-m{limit}"] * (limit < 9999), *scene.options]
    return search.compare(expected, bool(expected), "--merge", *words)


def pasted(scene: Scene) -> str | None:
    """A stamp without a year takes it from each input."""
    log = Log(scene, "log")
    search = Search(scene, [log], False)
    stamp, instant = scene.rng.choice(log.stamps)
    stamp = re.sub(r'^(10\.\S+ - -|7:M) |.*(?:time=|stamp":|date":|ts":|audit\()"?([^"]*?)(?:".*|,"m.*|:7\):)$',
                   r"\2", stamp)
    name = scene.rng.choice(["since", "until"])
    search.bounds = {name: instant}
    return compare_lines(search, search.selected(log), False, f"--{name}={stamp}", *scene.options)


QUESTIONS = [lines, lines, lines, counts, counts, tally, json_lines, count_by, count_by, merge, merge, pasted]


def check(rng: random.Random) -> str | None:
    return rng.choice(QUESTIONS)(Scene(rng))


if __name__ == "__main__":
    with harness.scratch_directory():
        sys.exit(harness.run_seeded(__doc__, 200, check))
