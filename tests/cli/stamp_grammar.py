#!/usr/bin/env python3
"""Writes random instants in random combinations of the grammar's parts, among decoys. Each must be read
exactly, or refused where the order of its numbers is in doubt, and no decoy may be taken."""

import os
import random
import sys
from collections import Counter
from datetime import datetime, timedelta, timezone
from pathlib import Path
from zoneinfo import ZoneInfo

import harness

# Beside each zone, changes of its clock in 2024, in UTC.
ZONES = {
    "UTC": [],
    "Asia/Kolkata": [],
    "Europe/Berlin": ["03-31 01:00", "10-27 01:00"],
    "Europe/Dublin": ["03-31 01:00", "10-27 01:00"],
    "America/Chicago": ["03-10 08:00", "11-03 07:00"],
    "America/Argentina/Buenos_Aires": [],
    "Australia/Lord_Howe": ["04-06 15:00", "10-05 15:30"],
}
ABBREVIATIONS = {"CET": 60, "CEST": 120, "EST": -300, "PDT": -420, "JST": 540, "NZDT": 780, "ACST": 570, "UTC": 0}

# The letters are those of strftime, but n and e are a month and a day without a leading 0.
CLEAR_DATES = [
    "{Y}-{m}-{d}", "{Y}/{m}/{d}", "{Y}.{m}.{d}", "{Y} {m} {d}", "{Y}-{n}-{e}", "{Y}-{b}-{d}", "{Y} {b} {d}", "{Y}{b}{d}",
    "{d}/{b}/{Y}", "{d}-{b}-{Y}", "{e} {b} {Y}", "{d}{b}{Y}", "{d}.{b}.{Y}", "{d}-{b}-{y}", "{b}-{d}-{y}", "{b}/{d}/{Y}",
    "{b} {e}, {Y}", "{b} {d} {Y}", "{a}, {d} {b} {Y}", "{a} {b} {d} {Y}", "{a} {Y}-{m}-{d}", "{d}.{m}.{Y}",
]  # fmt: skip
YEARLESS_DATES = ["{b} {e:>2}", "{a} {b} {d}", "{d} {b}", "{b}-{d}"]
COMPACT_DATES = ["{Y}{m}{d}", "{y}{m}{d}"]
UNCLEAR_DATES = ["{n}/{e}/{Y}", "{d}/{m}/{Y}", "{d}-{m}-{Y}", "{m}/{d}/{y}", "{d}/{m}/{y}", "{y}-{m}-{d}"]
SEPARATORS = ["T", "t", " ", " ", " ", "  ", "\t", ":", ",", ", ", "_", "-", " - "]
LEADS = ["{}", "{}", "[{}]", "\x1b[32m{}\x1b[0m", " INFO {}", "[main] WARN {}", "web-1  | {}", "<13>{}", "(7) [{}]",
         '{{"level":"x","born":"2001-02-03 04:05:06","time":"{}","m":"', 'n=1 eventTime="{}"']  # fmt: skip
DECOYS = [
    "TokenError: expired at 2021-02-03T04:05:06Z", "\tat shop.Order 2021-02-03 04:05:06", "  2021-02-03 04:05:06 row",
    "WHERE created > '2021-02-03 04:05:06'", "(7, 'ann', 2021-02-03 04:05:06),", "Expires: Wed, 03 Feb 2021 04:05:06 GMT",
    "UPDATE jobs SET ts=1612325106", "v1.2.21 took 4:05", "10.11.12.13:10 is up", "de:ad:10:05:07:ff", "fe80::10:5:7%eth0",
    "2147483647 rows", "1612325106123456789 is an id", "210203 040506 ids", "elapsed 00:05:07", "ratio 10:05",
    "-rw-r--r-- 1 ann ann 12 Feb  3 04:05 file", "550e8400-e29b-41d4-a716-446655440000", "backup-20210203-040506 old.tar",
]  # fmt: skip
MESSAGES = ["up", "ERROR lost", "[7] ready", "12 items", "since 2021-02-03 04:05:06", "Zookeeper", "amount due", "v1.2.3"]


class Style:
    """How one log writes its stamps."""

    def __init__(self, rng: random.Random, local: ZoneInfo) -> None:
        self.date = rng.choice(rng.choice([CLEAR_DATES, CLEAR_DATES, YEARLESS_DATES, COMPACT_DATES, UNCLEAR_DATES]))
        self.case = rng.choice([str.title, str.title, str.upper, str.lower])
        self.names = rng.choice(["%b %a", "%b %a", "%B %A"])
        self.separator = rng.choice(SEPARATORS[2:] if self.date.endswith("{b}") else SEPARATORS)
        self.colon = "" if self.date in COMPACT_DATES and rng.random() < 0.6 else ":"
        self.digits = rng.choice([None, 0, 0, 1, 3, 6, 9])  # of the fraction, or None for no seconds either
        self.point = rng.choice(".,:")
        self.meridiem = rng.choice(["", "", " AM", "am", "\u00a0am", "\u202fAM", " a.m."]) if self.colon else ""
        self.has_year_after = self.date in YEARLESS_DATES and rng.random() < 0.5
        # Digits that could be an id count only where nothing leads to them.
        is_weak = self.date == "{y}{m}{d}" or (self.digits is None and (not self.colon or self.date in YEARLESS_DATES))
        self.lead = rng.choice(LEADS[:4] + LEADS[-2:] if is_weak else LEADS)
        if "\t" in self.separator and "{{" in self.lead:
            self.lead = "{}"
        self.choose_zone(rng, local)

    def choose_zone(self, rng: random.Random, local: ZoneInfo) -> None:
        kind = rng.choice(["none", "none", "offset", "abbreviation", "own", "place"])
        self.zone, self.zone_text = local, "%Z" * (kind == "own")
        if kind == "offset":
            minutes = rng.choice([0, 60, -180, 330, -570, 765])
            sign, (hours, rest) = "+-"[minutes < 0], divmod(abs(minutes), 60)
            forms = ["%z", f"{sign}{hours:02}:{rest:02}", f"GMT{sign}{hours:02}:{rest:02}"]
            forms += [f"{sign}{hours:02}", f"UTC{sign}{hours}"] * (not rest)
            self.zone, self.zone_text = timezone(timedelta(minutes=minutes)), rng.choice(forms)
        elif kind == "abbreviation":
            name = rng.choice(list(ABBREVIATIONS))
            self.zone, self.zone_text = timezone(timedelta(minutes=ABBREVIATIONS[name])), rng.choice([name, f"({name})"])
        elif kind == "place":
            self.zone_text = rng.choice(list(ZONES))
            self.zone = ZoneInfo(self.zone_text)
        # Lord Howe's own abbreviations are +1030 and +11.
        self.is_exact = kind not in ("none", "place")
        self.is_zone_first = self.lead in LEADS[:3] and self.date != "{y}{m}{d}" and self.digits is not None
        self.is_zone_first &= rng.random() < 0.2 and not (kind == "own" and "Howe" in local.key)
        self.zone_gap = "" if kind == "offset" and not self.meridiem and rng.random() < 0.5 else " "

    def write(self, seconds: int, nanoseconds: int) -> tuple[str, int]:
        """The stamp, and the time that it says in nanoseconds."""
        at = datetime.fromtimestamp(seconds, self.zone)
        at = at.replace(second=at.second * (self.digits is not None), fold=at.fold * self.is_exact)
        month, weekday = map(self.case, at.strftime(self.names).split())
        text = self.date.format(Y=at.year, y=f"{at:%y}", m=f"{at:%m}", d=f"{at:%d}", n=at.month, e=at.day, b=month, a=weekday)
        parts = ["%I" if self.meridiem else "%H", "%M"] + ["%S"] * (self.digits is not None)
        fraction = f"{nanoseconds:09}"[: self.digits or 0]
        text += self.separator + at.strftime(self.colon.join(parts)) + self.point * bool(fraction) + fraction
        text += self.meridiem.replace("a", "p").replace("A", "P") if at.hour >= 12 else self.meridiem
        if zone := at.strftime(self.zone_text):
            text = f"{zone} {text}" if self.is_zone_first else text + self.zone_gap + zone
        text += f" {at.year}" * self.has_year_after
        return self.lead.format(text), int(at.timestamp()) * 10**9 + int(fraction.ljust(9, "0"))


def check(rng: random.Random) -> str | None:
    name = rng.choice(list(ZONES))
    style = Style(rng, ZoneInfo(name))
    anytime = f"{rng.randint(2, 11):02}-{rng.randint(1, 28):02} 12:00"
    middle = int(datetime.fromisoformat(f"2024-{rng.choice([anytime, *ZONES[name]])}+00:00").timestamp())
    # A log that writes 210203 040506 cannot tell two such ids from a stamp.
    decoys = [decoy for decoy in DECOYS if style.date != "{y}{m}{d}" or not decoy.startswith("210203")]
    lines, times = [], []
    for seconds in sorted(middle + rng.randint(-6000, 6000) for _ in range(rng.choice([2, 5, 40, 300]))):
        stamp, time = style.write(seconds, rng.randrange(10**9))
        message = rng.choice(MESSAGES[:3] if style.date in YEARLESS_DATES else MESSAGES)
        lines.append(f"{stamp} {message}" + '"}' * stamp.startswith("{"))
        lines += rng.choices(decoys, k=rng.choice([0, 0, 1]))
        times += [time] * (len(lines) - len(times))
    Path("log").write_text("\n".join(lines) + "\n")
    os.utime("log", (middle + 90000, middle + 90000))

    threads, tuning = harness.random_tuning(rng, 2000)
    tuning += ",no-stamps" * (rng.random() < 0.1)
    counted = harness.run([harness.BSGREP, threads, "--count-by=1s", "", "log"], TZ=name, BSGREP_TUNING=tuning)
    if style.date in UNCLEAR_DATES and counted.status == 2 and b"cannot tell" in counted.err and not counted.out:
        return None
    rows = (row.split("\t") for row in counted.out.decode().splitlines())
    actual = Counter({int(datetime.fromisoformat(start).timestamp()): int(count) for count, start in rows})
    expected = Counter(time // 10**9 for time in times)
    if +actual != expected or counted.err:
        missed = [line for line, time in zip(lines, times) if time // 10**9 in expected - actual]
        return f"  TZ={name}, first line {lines[0]!r}\n  misdated among {missed[:3]}\n  {counted.err!r}"

    one = rng.choice(times)
    window = [f"--{edge}=@{time // 10**9}.{time % 10**9:09}" for edge, time in (("since", one), ("until", one + 1))]
    exact = harness.run([harness.BSGREP, "-c", *window, "", "log"], TZ=name, BSGREP_TUNING=tuning)
    return harness.difference(harness.Result(0, b"%d\n" % times.count(one), b""), exact)


if __name__ == "__main__":
    with harness.scratch_directory():
        sys.exit(harness.run_seeded(__doc__, 400, check))
