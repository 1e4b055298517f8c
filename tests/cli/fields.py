"""Fields, tests and tables on random lines, against Python's json, csv, ipaddress and decimal."""

import collections
import csv
import decimal
import io
import ipaddress
import json
import math
import re
import sys
from decimal import Decimal
from pathlib import Path

import harness

decimal.getcontext().prec = 200
KEYS = ["a", "ab", "b", "id", "a.b", "é", "k" * 70]
PIECES = ["x", "ab", " ", '"', "\\", "\\\\\\", "{", "}", "[", "]", ",", ":", "/", "<", "é", "😀", "\t", "\n", "\x01", "y" * 59]
UNITS = {"": ("plain", 1), "ns": ("s", Decimal("1e-9")), "us": ("s", Decimal("1e-6")), "µs": ("s", Decimal("1e-6")),
         "ms": ("s", Decimal("1e-3")), "s": ("s", 1), "m": ("s", 60), "h": ("s", 3600), "B": ("B", 1),
         "kB": ("B", 1000), "GB": ("B", 10**9), "KiB": ("B", 1024), "TiB": ("B", 2**40)}
ORDERS = {"<": Decimal.__lt__, "<=": Decimal.__le__, ">": Decimal.__gt__, ">=": Decimal.__ge__}


def compare(rng, lines, words, expected, ends=("\n", "\n", "\r\n")):
    """Runs with the fast paths as they come, and with some switched off."""
    text = "".join(line + rng.choice(ends) for line in lines).encode()
    Path("log").write_bytes(text)
    for off in "", rng.choice(["no-structure", "no-filter", "no-structure,no-filter", "isa=portable"]):
        threads, tuning = harness.random_tuning(rng, len(text))
        command = [harness.BSGREP, "-sa", threads, *words, rng.choice(["log", "-"])]
        result = harness.run(command, text, BSGREP_TUNING=f"{tuning},{off}")
        if fault := harness.difference((expected, b"", True), (result.out.decode().split("\n")[:-1], result.err, result.status < 2)):
            return f"  BSGREP_TUNING={tuning},{off} {harness.quoted(command)}\n{fault}"
    return None


def selected(lines, holds):
    return [f"{number}:{number}" for number, line in enumerate(lines, 1) if holds(number - 1)]


def select(rng, lines, words, holds):
    """Each line ends in its number, which is all that is printed of it."""
    numbered = [f"{line} {number}" for number, line in enumerate(lines, 1)]
    return compare(rng, numbered, ["-n", "--field=-1", *words], selected(lines, holds))


def cell(text):
    named = {"\t": r"\t", "\n": r"\n", "\r": r"\r", "\\": r"\\"}
    return re.sub(r"[\x00-\x1f\x7f\\]", lambda found: named.get(found[0], f"\\x{ord(found[0]):02X}"), text or "")


def rows(values):
    return ["\t".join(map(cell, row)) for row in values if any(value is not None for value in row)]


def some_text(rng, pieces=PIECES):
    return "".join(rng.choices(pieces, k=rng.choice([0, 1, 1, 2, 4, 9])))


def spell_string(rng, text):
    if rng.random() < 0.7:
        return json.dumps(text, ensure_ascii=rng.random() < 0.3)
    return '"' + "".join(f"\\u{ord(char):04X}" if ord(char) < 128 and rng.random() < 0.4 else json.dumps(char)[1:-1].replace("/", "\\/")
                         for char in text) + '"'


def spell_json(rng, depth):
    kind, gap = 0 if depth == 0 else rng.randrange(2 * (depth > 3), 6), rng.choice(["", "", " ", " \t"])
    if kind == 0:
        members = (f"{gap}{spell_string(rng, rng.choice(KEYS))}{gap}:{gap}{spell_json(rng, depth + 1)}{gap}"
                   for _ in range(rng.randint(not depth, 5)))
        return "{" + ",".join(members) + "}"
    if kind == 1:
        return "[" + ",".join(gap + spell_json(rng, depth + 1) + gap for _ in range(rng.randint(0, 3))) + "]"
    # A string with an object in it would be read as a line, which json cannot judge.
    return rng.choice(["null", "true", "-1.50e+3", "7"]) if kind == 2 else spell_string(rng, re.sub(r'\{(?=\s*")', "", some_text(rng)))


class Members(list):
    pass


def parse_json(text):
    return json.loads(text, object_pairs_hook=Members, parse_float=str, parse_int=str)


def find(value, name):
    if type(value) is list:
        index, _, rest = name.partition(".")
        found = value[int(index)] if index.isdigit() and int(index) < len(value) else None
        return find(found, rest) if rest else found
    seen = set()
    for key, member in value if isinstance(value, Members) else []:
        found = member if key == name else find(member, name[len(key) + 1:]) if name.startswith(key + ".") else None
        if found is not None and key not in seen:
            return found
        seen.add(key)
    return None


def paths(value):
    for key, member in value if isinstance(value, Members) else enumerate(value) if isinstance(value, list) else []:
        yield str(key)
        yield from (f"{key}.{rest}" for rest in paths(member))


def json_keys(rng):
    objects = [spell_json(rng, 0) for _ in range(60)]
    name = rng.choice([path for text in objects for path in paths(parse_json(text))])
    values = [find(parse_json(text), name) for text in objects]
    lines = ["p" * rng.randrange(130) * rng.randrange(2) + rng.choice(["", " { x ", "| "]) + text for text in objects]
    texts = [{True: "true"}.get(value, value) if not isinstance(value, list) else "\0nested" for value in values]
    wanted = rng.choice([text for text in texts if text and "\0" not in text] or ["x"])
    flat = [i for i, value in enumerate(values) if not isinstance(value, list)]
    return (compare(rng, [lines[i] for i in flat], [f"--field={name}"], rows([texts[i]] for i in flat))
            or select(rng, lines, [f'--where={name}="{wanted}"'], lambda i: texts[i] == wanted)
            or select(rng, lines, [f'--where={name}!="{wanted}"', "-i"], lambda i: texts[i] not in (wanted, None))
            or select(rng, [lines[i] for i in flat], [f"--where={name}~^x|b$"], lambda i: re.search(r"^x|b\Z", texts[flat[i]] or ""))
            or select(rng, lines, [f"--where=!{name}"], lambda i: values[i] is None))


def cut_json(rng):
    """The members before the cut count, and the one that is cut does not."""
    lines, expected = [], []
    for _ in range(60):
        text = some_text(rng)
        front = '{"p":' + spell_json(rng, 1) + ',"z":' + spell_string(rng, text)
        line = (front + ',"q":' + spell_json(rng, 1))[:len(front) + rng.randint(-len(front) + 1, 9)]
        lines.append(line)
        expected.append([text if len(line) >= len(front) else None])
    return compare(rng, lines, ["--field=z"], rows(expected))


def pairs(rng):
    lines, values = [], []
    names = rng.sample(KEYS, 2)
    for _ in range(60):
        line, first = "p" * rng.randrange(130) * rng.randrange(2), {}
        for key in rng.choices(KEYS, k=rng.randint(0, 6)):
            quoted = rng.random() < 0.5
            text = some_text(rng, [*'x"\\é\t', " id=", " b=1", "y" * 59] if quoted else ["x", "/", "é", "=", "f(1)", "y" * 59])
            line += rng.choice([" ", "\t", ", ", " (", "; ["]) + f"{key}={json.dumps(text) if quoted else text}" + rng.choice(["", "", ")", "'"])
            first.setdefault(key, text)
        lines.append(line)
        values.append([first.get(name) for name in names])
    inner = [json.dumps({"log": line + "\n"}) for line in lines]
    if "a.b" in names:  # it would also reach into the value of a
        return None
    wanted = rng.choice([row[0] for row in values if row[0]] or ["x"])
    return (compare(rng, lines, ["--field=" + ",".join(names)], rows(values))
            or compare(rng, lines, ["--field=" + ",".join(names), f'--where={names[0]}="{wanted}"'], rows(row for row in values if row[0] == wanted))
            or compare(rng, inner, ["--field=" + ",".join(f"log.{name}" for name in names)], rows(values)))


def columns(rng):
    delimiter = rng.choice([None, ",", "\t", "¦"])
    picks = [rng.choice([1, 2, 3, 9, 70, -1, -2, -9]) for _ in range(2)]
    lines = []
    for _ in range(60):
        cells = [some_text(rng, ["x", "é", " ", "\t", ",", '"', "¦", "y" * 59] if rng.random() < 0.3 else "xz")
                 for _ in range(rng.choice([0, 1, 3, 10, 80]))]
        out = io.StringIO()
        csv.writer(out, delimiter=delimiter or " ", lineterminator="").writerow(cells)
        lines.append(out.getvalue() if rng.random() < 0.8 else (delimiter or " ").join(cells))
    split = [next(csv.reader([line], delimiter=delimiter), []) if delimiter else line.split() for line in lines]
    values = [[row[pick - (pick > 0)] if abs(pick) <= len(row) else None for pick in picks] for row in split]
    words = [f"--field={picks[0]},{picks[1]}", *[f"--delimiter={delimiter}"] * bool(delimiter)]
    wanted = rng.choice([row[0] for row in values if row[0]] or ["x"])
    return (compare(rng, lines, words, rows(values))
            or compare(rng, lines, [*words, f'--where={picks[0]}="{wanted}"'], rows(row for row in values if row[0] == wanted)))


def some_number(rng, units):
    """Its spelling, its kind and its value."""
    digits = str(rng.choice([0, 1, 15, 1500, 2**53, 2**63, 2**64 - 2, rng.randrange(10 ** rng.randint(1, 12))]) + rng.randrange(2))
    point = rng.choice([len(digits), rng.randint(0, len(digits))])
    text = rng.choice(["", "", "-", "+", "00"]) + digits[:point] + "." * (point < len(digits)) + digits[point:]
    text += rng.choice(["", "", "", "e3", "E-2", "e-12"])
    unit = rng.choice(units)
    if unit == "m" and text[0] != "-" and rng.random() < 0.5:
        return f"{text}m30.5s", "s", Decimal(text) * 60 + Decimal("30.5")
    return text + unit, UNITS[unit][0], Decimal(text) * UNITS[unit][1]


def numbers(rng):
    units = rng.choice([[""], list(UNITS)])
    drawn = [some_number(rng, units) for _ in range(200)]
    text, kind, bound = rng.choice(drawn)
    drawn += [(junk, None, None) for junk in ["-", "1e", "0x10", "1.2.3", "5d", "1s2B", ".", "--1", "1,000"]]
    order = rng.choice(list(ORDERS))
    return select(rng, [f"n={number[0]}" for number in drawn], [f"--where=n{order}{text}"],
                  lambda i: drawn[i][1] == kind and ORDERS[order](drawn[i][2], bound))


def addresses(rng):
    def near(base):
        return base + rng.choice([0, 1, 255, 256, rng.randrange(1 << rng.randrange(1, 25))])

    bases = [ipaddress.ip_address(text) for text in ["10.0.0.0", "0.0.0.0", "254.255.0.0", "2001:db8::", "::1:0:0:0", "fe80::"]]
    networks = [ipaddress.ip_network((base := near(rng.choice(bases)), base.max_prefixlen - rng.choice([0, 1, 8, 13, 24])), strict=False)
                for _ in range(rng.choice([1, 3, 200]))]
    drawn = [near(rng.choice(bases)) for _ in range(200)]
    lines = [rng.choice([f"{a}", f"{a}:443", f"::ffff:{a}", f"[::FFFF:{int(a) >> 16:x}:{int(a) & 65535:x}]:80"] if a.version == 4
                        else [f"{a}", a.exploded.upper(), f"[{a}]:80", f"[{a}]", f"{a}%eth0"]) for a in drawn]
    Path("list").write_text("".join(f"{network}{rng.choice(['', ' # ours'])}\n" for network in networks))
    listed, negated = rng.choice(["@list", ", ".join(map(str, networks))]), rng.random() < 0.5
    return select(rng, lines, [f"--where=1 {'!' * negated}in {listed}"], lambda i: any(drawn[i] in net for net in networks) != negated)


def statistic(name, values):
    if not values:
        return None
    if name == "mean":
        return (sum(values) / len(values)).quantize(Decimal("1e-6"))
    if name[0] != "p":
        return {"sum": sum, "min": min, "max": max}[name](values)
    value = sorted(values)[max(1, math.ceil(Decimal(name[1:]) * len(values) / 100)) - 1]
    return min(max(decimal.Context(4, decimal.ROUND_DOWN).plus(value), min(values)), max(values))


def table(rng):
    names = rng.sample(["sum", "min", "max", "mean", "p0", "p50", "p99.9", "p100"], 3)
    by_time, by_text, top, least = rng.random() < 0.5, rng.random() < 0.7, rng.choice([1, 3, 999]), rng.choice([1, 1, 3])
    lines, groups = [], collections.defaultdict(list)
    for _ in range(rng.choice([1, 20, 400])):
        minute, key, (text, _, value) = rng.randrange(3), some_text(rng, "xz") + "k", some_number(rng, ["ms", "s"])
        text, value = (text, value.quantize(Decimal("1e-9"))) if rng.random() < 0.9 else ("-", None)
        lines.append(f"2026-03-09T10:0{minute}:07Z key={key} took={text}")
        groups[f"\t2026-03-09T10:0{minute}:00+00:00" * by_time, f"\t{key}" * by_text].append(value)
    figures = {key: [statistic(name, [v for v in values if v is not None]) for name in names] for key, values in groups.items()}
    expected, shown = [], collections.Counter()
    for key in sorted(groups, key=lambda k: (k[0], math.inf if figures[k][0] is None else -figures[k][0], -len(groups[k]), k[1])):
        if (len(groups[key]) >= least or not (by_time or by_text)) and shown[key[0]] < top:
            shown[key[0]] += 1
            cells = ["-" if figure is None else f"{figure.normalize() + 0:f}" for figure in figures[key]]
            expected.append("\t".join([str(len(groups[key])), *cells]) + "".join(key))
    words = [f"--measure=took:{','.join(names)}", f"--min-count={least}", *["--count-by=1m"] * by_time, *[f"--tally={top}", "--field=key"] * by_text]
    return compare(rng, lines, words, expected)


def records(rng):
    lines = [rng.choice(["S", "S k=1", "k=1", "k=2", "j=1", "x"]) for _ in range(80)]
    units = re.split(r"\n(?=S)", "\n".join(lines))
    firsts = [re.search(r"k=(\d)|$", unit)[1] for unit in units]
    test, holds = rng.choice([("k=1", ["1"]), ("k!=1", ["2"]), ("!k", [None]), ("k~2", ["2"]), ("k", ["1", "2"])])
    invert = rng.random() < 0.3
    expected = [line for unit, first in zip(units, firsts) if (first in holds) != invert for line in unit.split("\n")]
    words = ["--record-start=^S", f"--where={test}", *["-v"] * invert]
    chosen = [[first, "1" if "j=1" in unit else None] for unit, first in zip(units, firsts) if (first in holds) != invert]
    return (compare(rng, lines, [*words, "-c"], [str(len(chosen))])
            or compare(rng, lines, [*words, "--field=k,j"], rows(chosen))
            or compare(rng, lines, words, expected, ends=["\n"]))


def groups(rng):
    lines = [" ".join(f"{rng.randrange(200)}{rng.choice(['ms', 's', ''])}" for _ in range(rng.randrange(4))) for _ in range(200)]
    found = [[number for number in re.findall(r"(\d+)ms", line) if int(number) > 100] for line in lines]
    words = ["-e", "([0-9]+)ms", "--where=$1>100"]
    return (compare(rng, lines, [*words, "-c"], [str(sum(map(bool, found)))])
            or compare(rng, lines, [*words, "-vc"], [str(found.count([]))])
            or compare(rng, lines, [*words, "--field=$1,1"], [f"{n}\t{line.split()[0]}" for line, some in zip(lines, found) for n in some]))


def check(rng):
    return rng.choice([json_keys, json_keys, cut_json, pairs, columns, numbers, addresses, table, records, groups])(rng)


if __name__ == "__main__":
    with harness.scratch_directory():
        sys.exit(harness.run_seeded(__doc__, 150, check))
