"""Random logs whose times are known, and a model of what a search of them selects and prints."""

import gzip
import os
import random
import re
import time
from collections.abc import Sequence
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import NamedTuple

import harness

SECOND = 10**9
RECORD_START = "^[^ \t]"

# Each zone needs no database. Beside it are its two changes of daylight saving in 2024, in UTC.
ZONES = {
    "UTC0": [],
    "IST-5:30": [],
    "CET-1CEST,M3.5.0,M10.5.0/3": ["2024-03-31 01:00", "2024-10-27 01:00"],
    "EST5EDT,M3.2.0,M11.1.0": ["2024-03-10 07:00", "2024-11-03 06:00"],
    "LHST-10:30LHDT-11,M10.1.0,M4.1.0": ["2024-04-06 15:00", "2024-10-05 15:30"],
    "CST5CDT,M3.2.0/0,M11.1.0/1": ["2024-03-10 05:00", "2024-11-03 05:00"],  # at midnight
}
MOMENTS = ["2024-01-01 00:00", "2024-02-29 00:00", "2024-03-01 00:00", "2024-07-09 12:00"]

# As strftime takes them, with {f} for a fraction, {z} for a zone and {s} for Unix time.
FORMATS = [
    "%Y-%m-%dT%H:%M:%S{f}{z}", "[%Y-%m-%d %H:%M:%S{f}{z}]", "%Y/%m/%d %H:%M:%S{f}{z}", "%b %e %H:%M:%S{f}",
    "{address} - - [%d/%b/%Y:%H:%M:%S %z]", "[%a %b %d %H:%M:%S{f} %Y]", "%d-%b-%Y %H:%M:%S{f}{z}",
    "7:M %d %b %Y %H:%M:%S{f}", "%b %d, %Y %-I:%M:%S %p", "W%m%d %H:%M:%S{f}", "%m-%d %H:%M:%S{f}",
    "%d.%m.%Y %H:%M:%S{f}", "%Y%m%dT%H%M%S{f}{z}", "{s}{f}", "{s}{ms}", "type=X msg=audit({s}.{ms}:7):",
    '{{"at":"2001-01-01 00:00:00","from":"{address}","ts":{s}.{ms},"m":"',
    '{{"t":{{"$date":"%Y-%m-%dT%H:%M:%S{f}{z}"}},"m":"',
    '{{"log":"{padding}","@timestamp":"%Y-%m-%dT%H:%M:%S{f}{z}","m":"',
    'from={address} at="2001-01-01 00:00:00" time="%Y-%m-%d %H:%M:%S{f}{z}"',
]  # fmt: skip
SLASHED = ["%-m/%-d/%Y %-I:%M:%S %p", "%d/%m/%Y %H:%M:%S"]
# These are also their own --time-format.
GIVEN = ["%y%m%d %H%M%S", "%Y%m%d-%H:%M:%S:%f", "[%m.%d %H:%M:%S]", "%d %B %Y, %I.%M.%S %p %z", "<%s>"]

WORDS = ["ERROR", "warn", "db", "disk", "user=ann", "user=bo", "déjà"]
PATTERNS = ["ERROR", "warn", "d[bi]", "user=(ann|bo)", "k$", "déjà", "", "", "none"]


def use_zone(zone: str) -> None:
    os.environ["TZ"] = zone
    time.tzset()


def seconds_of(moment: datetime) -> int:
    """Python gives a local time that is repeated or skipped the offset from before the change."""
    return int(moment.replace(microsecond=0, fold=0).timestamp())


def latest_year(moment: datetime, fraction: int, modified: int) -> int:
    for year in range(2030, 2010, -1):
        if (moment.month, moment.day) != (2, 29) or year % 4 == 0:
            found = seconds_of(moment.replace(year=year)) * SECOND + fraction
            if found <= (modified + 86400) * SECOND:
                return found
    raise AssertionError(moment)


def has_year(form: str) -> bool:
    return bool(re.search("%[Yys]|{s}", form))


def write_stamp(rng: random.Random, form: str, instant: int, modified: int) -> tuple[str, int]:
    """The stamp, and the time that it says, which is less exact than `instant` and may be another."""
    seconds, decimals = instant // SECOND, f"{instant % SECOND:09}"
    digits = rng.choice([0, 1, 3, 3, 6, 9]) if "{f}" in form else 3 * ("{ms}" in form) + 6 * ("%f" in form)
    fraction = int(decimals[:digits].ljust(9, "0"))
    zoned = "%z" in form or ("{z}" in form and rng.random() < 0.5)
    minutes = rng.choice([0, 0, 60, -300, 345])
    moment = datetime.fromtimestamp(seconds, timezone(timedelta(minutes=minutes)) if zoned else None)
    moment = moment.replace(microsecond=fraction // 1000)
    offset = moment.strftime("%z")
    zones = [offset, f" {offset}", f"{offset[:3]}:{offset[3:]}"] + ["Z", " UTC", " GMT"] * (not minutes)
    text = moment.strftime(form.replace("%s", "{s}")).format(
        f=("." if "{s}" in form else rng.choice(".,")) + decimals[:digits] if digits else "",
        z=rng.choice(zones) if zoned else "",
        s=seconds,
        ms=decimals[:3],
        address=f"10.{rng.randrange(256)}.0.{rng.randrange(256)}",
        padding="x" * rng.randrange(200),
    )
    if not has_year(form):
        return text, latest_year(moment, fraction, modified)
    return text, (seconds if re.search("%s|{s}", form) else seconds_of(moment)) * SECOND + fraction


class Line(NamedTuple):
    number: int
    offset: int
    text: str
    printed: bytes
    time: int | None


Unit = list[Line]


class Scene:
    """A zone, a stretch of time, and how logs are written in it."""

    def __init__(self, rng: random.Random) -> None:
        self.rng = rng
        self.zone = rng.choice(list(ZONES))
        use_zone(self.zone)
        moment = rng.choice(MOMENTS + 3 * ZONES[self.zone])
        self.middle = seconds_of(datetime.fromisoformat(moment + "+00:00" * (moment not in MOMENTS)))
        self.reach = rng.choice([2, 100, 5000, 5000, 200000])
        self.given = rng.choice(GIVEN) if rng.random() < 0.15 else None
        self.options = [f"--time-format={self.given}"] if self.given else []


class Log:
    """It is saved under `name`, in one of the ways that must make no difference."""

    def __init__(self, scene: Scene, name: str) -> None:
        rng = self.rng = scene.rng
        self.name = name
        self.modified = scene.middle + rng.choice([scene.reach, scene.reach, 86400 * 400, -86400])
        self.forms = rng.sample([*FORMATS, rng.choice(SLASHED)], rng.choice([1, 1, 1, 2, 5]))
        if scene.given:
            self.forms = [scene.given]
        self.lines: list[Line] = []
        self.end = rng.choice(["\n", "\n", "\r\n"])
        self.stamps: list[tuple[str, int]] = []
        self.write_lines(scene)
        self.save()

    def add(self, start: str, instant: int | None) -> None:
        rng, last = self.rng, self.lines[-1] if self.lines else Line(0, 0, "", b"", None)
        text = " ".join([start, *rng.choices(WORDS, k=rng.choice([0, 1, 2, 3, 3, 40]))])
        text += '"}' * start.startswith("{")
        self.lines.append(Line(last.number + 1, last.offset + len(last.printed), text,
                               (text + self.end).encode(), last.time if instant is None else instant))

    def add_stamped(self, form: str, instant: int) -> None:
        self.stamps.append(write_stamp(self.rng, form, instant, self.modified))
        self.add(*self.stamps[-1])

    def write_lines(self, scene: Scene) -> None:
        rng = self.rng
        low, high = ((scene.middle + side * scene.reach) * SECOND for side in (-1, 1))
        instants = sorted(rng.randint(low, high) for _ in range(rng.choice([1, 5, 30, 120])))
        disorder, unstamped = rng.choice([0, 0, 0.05, 1]), rng.choice([0, 0.2, 0.6])
        for _ in range(rng.choice([0, 0, 1, 9])):
            self.add("before", None)
        for form in set(self.forms) & set(SLASHED):
            self.add_stamped(form, 1700000000 * SECOND)  # the 14th or 15th, which settles the order
        for instant in instants:
            back = int(rng.random() * disorder * scene.reach * SECOND)
            self.add_stamped(rng.choice(self.forms), instant - back)
            for _ in range(rng.choice([1, 1, 2, 12]) if rng.random() < unstamped else 0):
                self.add(rng.choice(["\tat", "Caused by", f"  {self.stamps[0][0]}"]), None)

    def save(self) -> None:
        rng = self.rng
        data = b"".join(line.printed for line in self.lines)
        if rng.random() < 0.2:
            data = data[:-1]
        if rng.random() < 0.15:
            data = data.decode().encode(rng.choice(["utf-16", "utf-16-be"]))
        if rng.random() < 0.15 and re.search("zlib|isal", os.environ.get("BSGREP_CODECS", "zlib")):
            data = gzip.compress(data, 1)
        self.data = data
        Path(self.name).write_bytes(data)
        os.utime(self.name, (self.modified, self.modified))

    def setback(self) -> int:
        """The most by which a line is earlier than one before it."""
        latest = most = 0
        for _, instant in self.stamps:
            latest = max(latest, instant)
            most = max(most, latest - instant)
        return most


def write_when(rng: random.Random, instant: int) -> str:
    seconds, fraction = instant // SECOND, f".{instant % SECOND:09}".rstrip("0").rstrip(".")
    local = datetime.fromtimestamp(seconds)
    forms = [f"@{seconds}{fraction}", f"{datetime.fromtimestamp(seconds, timezone.utc):%FT%T}{fraction}Z"]
    if seconds_of(local) == seconds:
        forms += [f"{local:%F %T}{fraction}", f"{local:%d-%b-%Y %T}{fraction}"]
    return rng.choice(forms)


class Search:
    """Random options that select, and what they select."""

    def __init__(self, scene: Scene, logs: Sequence[Log], windowed: bool, may_invert: bool = True) -> None:
        rng = self.rng = scene.rng
        self.scene, self.logs = scene, logs
        self.pattern = rng.choice(PATTERNS)
        self.also = rng.choices(PATTERNS, k=rng.choice([0, 0, 0, 1]))
        self.invert = may_invert and bool(self.pattern) and rng.random() < 0.3  # -v "" reads no input
        self.by_record = rng.random() < 0.3
        self.words = [f"--regexp={self.pattern}", *(f"--and={p}" for p in self.also), *["-v"] * self.invert]
        self.words += [f"--record-start={RECORD_START}"] * self.by_record
        self.bounds: dict[str, int] = {}
        if windowed:
            self.choose_window()

    def choose_window(self) -> None:
        rng = self.rng
        instants = [instant for log in self.logs for _, instant in log.stamps]
        edges = sorted(rng.choice(instants) + rng.choice([0, 0, 1, -SECOND]) for _ in range(2))
        edges[1] += edges[0] == edges[1]
        self.bounds = dict(rng.sample(list(zip(["since", "until"], edges)), rng.choice([1, 2, 2])))
        self.words += [f"--{name}={write_when(rng, edge)}" for name, edge in self.bounds.items()]
        self.words += self.scene.options
        if rng.random() < 0.35:
            self.words.append(f"--sorted={-(-max(log.setback() for log in self.logs) // SECOND)}s")

    def units(self, log: Log) -> list[Unit]:
        units: list[Unit] = []
        for line in log.lines:
            if not units or not self.by_record or re.search(RECORD_START, line.text):
                units.append([])
            units[-1].append(line)
        return units

    def selects(self, unit: Unit) -> bool:
        instant = unit[0].time
        if self.bounds and (
            instant is None or not self.bounds.get("since", 0) <= instant < self.bounds.get("until", 2**63)
        ):
            return False
        patterns = [self.pattern, *self.also]
        return self.invert != all(any(re.search(p, line.text) for line in unit) for p in patterns)

    def selected(self, log: Log) -> list[Unit]:
        return [unit for unit in self.units(log) if self.selects(unit)]

    def run(self, *words: str) -> harness.Result:
        threads, tuning = harness.random_tuning(self.rng, max(len(log.data) for log in self.logs))
        tuning += ",no-stamps" * (self.rng.random() < 0.1)
        names = [log.name for log in self.logs]
        # The years of a pipe depend on the day on which the test runs.
        if len(names) == 1 and all(map(has_year, self.logs[0].forms)) and self.rng.random() < 0.25:
            names = [f"--label={names[0]}"]
        command = [harness.BSGREP, threads, *self.words, *words, *names]
        self.command = f"TZ={self.scene.zone} BSGREP_TUNING={tuning} {harness.quoted(command)}"
        result = harness.without_slips(harness.run(command, self.logs[0].data, TZ=self.scene.zone, BSGREP_TUNING=tuning))
        # Where years were guessed and nothing is selected, one warning may name --year.
        if result.status == 1 and not all(has_year(form) for log in self.logs for form in log.forms):
            return result._replace(err=re.sub(rb"\Absgrep: warning: .* give --year=\d+\n", b"", result.err))
        return result

    def compare(self, expected: bytes, found: bool, *words: str) -> str | None:
        fault = harness.difference(harness.Result(int(not found), expected, b""), self.run(*words))
        return fault and f"  {self.command}\n{fault}"


def print_lines(units: Sequence[Unit], chosen: Sequence[Unit], before: int, after: int, numbers: bool) -> bytes:
    """What -b -B -A print, and -n with `numbers`."""
    starts = {unit[0].number for unit in chosen}
    places = {i for i, unit in enumerate(units) if unit[0].number in starts}
    shown = {near for i in places for near in range(i - before, i + after + 1)}
    output = b""
    for i, unit in enumerate(units):
        if i in shown and i - 1 not in shown and output and before + after:
            output += b"--\n"
        mark = b":" if i in places else b"-"
        for line in unit if i in shown else []:
            output += b"%d%s" % (line.number, mark) * numbers + b"%d%s%s" % (line.offset, mark, line.printed)
    return output


def compare_lines(search: Search, chosen: Sequence[Unit], may_have_context: bool, *words: str) -> str | None:
    rng = search.rng
    before, after = rng.choices([0, 0, 1, 2, 7], k=2) if may_have_context and rng.random() < 0.5 else (0, 0)
    numbers = rng.random() < 0.5
    expected = print_lines(search.units(search.logs[0]), chosen, before, after, numbers)
    context = [f"-B{before}", f"-A{after}"] if before + after else []
    return search.compare(expected, bool(chosen), "-nb" if numbers else "-b", *context, *words)
