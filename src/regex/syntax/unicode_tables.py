#!/usr/bin/env python3
"""Writes unicode_tables.c to standard output, from Debian's unicode-data.

    src/regex/syntax/unicode_tables.py [DIRECTORY] > src/regex/syntax/unicode_tables.c

The tables stop at Unicode 14.0, the version of both glibc 2.36 and PCRE2 10.42.
"""

import re
import sys
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

VERSION = 14.0
EVERYTHING = set(range(0x110000))
DIGITS = set(range(ord("0"), ord("9") + 1))

# Older characters that gained a property after VERSION, which the data files do not date.
GAINED_LATER = {
    "Alphabetic": {0x0C04, 0x0F82, 0x0F83, 0x11080, 0x11081},
    "Lowercase": {0x10FC, 0xA7F2, 0xA7F3, 0xA7F4, 0xAB69},
}
BINARY_PROPERTIES = [
    "ASCII_Hex_Digit", "Alphabetic", "Dash", "Emoji", "Emoji_Presentation",
    "Extended_Pictographic", "Hex_Digit", "Ideographic", "Lowercase", "Math", "Quotation_Mark",
    "Uppercase", "White_Space",
]

Sets = dict[str, set[int]]


class Database:
    """The Unicode character database, as it was at VERSION."""

    def __init__(self, directory: Path) -> None:
        self.directory = directory
        self.too_new: set[int] = set()
        ages = self.sets("DerivedAge.txt")
        self.too_new = set().union(*(ages[age] for age in ages if float(age) > VERSION))
        self.categories = self.sets("extracted/DerivedGeneralCategory.txt")
        self.categories["Cn"] |= self.too_new
        self.binary = self.sets("DerivedCoreProperties.txt", "PropList.txt", "emoji/emoji-data.txt")
        # Pictographs have the property before they are assigned.
        self.reserved_pictures = {code for code in self.too_new if 0x1F000 <= code <= 0x1FAFF}
        for name, codes in GAINED_LATER.items():
            self.binary[name] -= codes

    def rows(self, name: str) -> Iterator[list[str]]:
        for line in (self.directory / name).read_text(encoding="utf-8").splitlines():
            if content := line.partition("#")[0].strip():
                yield [field.strip() for field in content.split(";")]

    def sets(self, *names: str) -> Sets:
        """The characters that have each value, from files of `FIRST..LAST; VALUE...` rows."""
        found: Sets = defaultdict(set)
        for name in names:
            for span, values, *_ in self.rows(name):
                ends = [int(end, 16) for end in span.split("..")]
                for value in values.split():
                    found[value].update(range(ends[0], ends[-1] + 1))
        return {value: codes - self.too_new for value, codes in found.items()}

    def category(self, prefix: str) -> set[int]:
        return set().union(*(v for k, v in self.categories.items() if k.startswith(prefix)))


def posix_classes(data: Database) -> Sets:
    """By the rules from which glibc makes C.UTF-8."""
    rows = {int(row[0], 16): row for row in data.rows("UnicodeData.txt")}
    gaps = {code for code in data.category("Zs") if "<noBreak>" not in rows[code][5]}
    breaks = data.category("Zl") | data.category("Zp")
    space = set(range(9, 14)) | gaps | breaks
    cntrl = data.category("Cc") | breaks
    printable = EVERYTHING - data.category("Cn") - data.category("Cs") - cntrl
    alnum = data.binary["Alphabetic"] | data.category("Nd")
    return {
        "alnum": alnum,
        "alpha": alnum - DIGITS,
        "blank": gaps | {9},
        "cntrl": cntrl,
        "digit": DIGITS,
        "graph": printable - space,
        "lower": data.binary["Lowercase"] | {code for code, row in rows.items() if row[12]},
        "print": printable,
        "punct": printable - space - alnum,
        "space": space,
        "upper": data.binary["Uppercase"] | {code for code, row in rows.items() if row[13]},
        "xdigit": data.binary["ASCII_Hex_Digit"],
        "word": alnum | {ord("_")},
    }


def ucp_classes(data: Database, named: Sets) -> Sets:
    """The POSIX classes as PCRE2 has them under (*UCP)."""
    unseen = {0x061C, *range(0x2066, 0x206A)}
    visible = set().union(*map(data.category, ["L", "M", "N", "P", "S", "Cf"])) - unseen
    properties_by_class = {
        "alnum": "Xan", "alpha": "L", "cntrl": "Cc", "digit": "Nd", "lower": "Ll", "space": "Xps",
        "upper": "Lu", "word": "Xwd", "xdigit": "AHex",
    }
    return {
        **{name: named[known] for name, known in properties_by_class.items()},
        "blank": data.category("Zs") | {9, 0x180E},
        "graph": visible - {0x180E},
        "print": visible | data.category("Zs"),
        "punct": data.category("P") | data.category("S") & named["ASCII"],
    }


def cluster_sets(data: Database) -> Sets:
    """What perl_cluster.c makes \\X of."""
    kinds = data.sets("auxiliary/GraphemeBreakProperty.txt")
    picture = data.binary["Extended_Pictographic"] | data.reserved_pictures
    marks = kinds["Extend"] | kinds["ZWJ"] | kinds["SpacingMark"]
    return {
        **{name: kinds[name] for name in ["CR", "LF", "Prepend", "L", "V", "T", "LVT"]},
        "v|lv": kinds["V"] | kinds["LV"],
        "breaks": kinds["CR"] | kinds["LF"] | kinds["Control"],
        "flag": kinds["Regional_Indicator"],
        "picture": picture,
        "joins": picture | kinds["Extend"] | kinds["ZWJ"],
        "marks": marks,
        "other": EVERYTHING.difference(picture, *kinds.values()) | marks,
    }


def properties(data: Database) -> Sets:
    """What \\p names. A script's name takes in its extensions, and `sc=NAME` does not."""
    alnum = data.category("L") | data.category("N")
    space = data.category("Z") | set(range(9, 14)) | {0x85, 0x180E}
    cased = data.category("Lu") | data.category("Ll") | data.category("Lt")
    found = {
        "Any": EVERYTHING, "ASCII": set(range(128)), "L&": cased,
        "Xan": alnum, "Xwd": alnum | {ord("_")}, "Xsp": space, "Xps": space,
        "Xuc": set(b"$@`") | set(range(0xA0, 0x110000)) - data.category("Cs"),
    }
    scripts = data.sets("Scripts.txt")
    scripts["Unknown"] = EVERYTHING.difference(*scripts.values())
    extensions = data.sets("ScriptExtensions.txt")
    for kind, short, *others in data.rows("PropertyValueAliases.txt"):
        for name in [short, *others]:
            if kind == "gc":
                found[name] = cased if short == "LC" else data.category(short)
            elif kind == "sc" and scripts.get(others[0]):
                found["sc=" + name] = scripts[others[0]]
                found[name] = scripts[others[0]] | extensions.get(short, set())
    for names in data.rows("PropertyAliases.txt"):
        if names[1] in BINARY_PROPERTIES:
            found.update(dict.fromkeys(names, data.binary[names[1]]))
    found.update({"ucp=" + name: codes for name, codes in ucp_classes(data, found).items()})
    found.update({"cluster=" + name: codes for name, codes in cluster_sets(data).items()})
    return {re.sub("[ _-]", "", name).lower(): codes for name, codes in found.items()}


def case_rings(data: Database) -> list[tuple[int, int]]:
    """Each character that has other cases, with the index of the next of them."""
    rings: dict[int, set[int]] = defaultdict(set)
    for code, status, folded, _ in data.rows("CaseFolding.txt"):
        if status in "CS" and int(code, 16) not in data.too_new:
            rings[int(folded, 16)] |= {int(code, 16), int(folded, 16)}
    following = {}
    for ring in map(sorted, rings.values()):
        following.update(zip(ring, ring[1:] + ring[:1]))
    index = {code: place for place, code in enumerate(sorted(following))}
    return [(code, index[following[code]]) for code in index]


class RangePool:
    """The ranges of all sets in one array, equal sets stored once."""

    def __init__(self) -> None:
        self.ranges: list[tuple[int, int]] = []
        self.starts: dict[tuple[tuple[int, int], ...], int] = {}

    def entry(self, name: str, codes: set[int]) -> str:
        firsts = sorted(code for code in codes if code - 1 not in codes)
        lasts = sorted(code for code in codes if code + 1 not in codes)
        ranges = tuple(zip(firsts, lasts))
        if ranges not in self.starts:
            self.starts[ranges] = len(self.ranges)
            self.ranges += ranges
        return f'{{"{name}",{self.starts[ranges]},{len(ranges)}}}'


def print_array(declaration: str, items: Iterable[str]) -> None:
    print(f"\nconst struct {declaration} = {{")
    print(textwrap.fill(" ".join(item + "," for item in items), 100, break_on_hyphens=False))
    print("};")


def main() -> None:
    data = Database(Path(sys.argv[1] if len(sys.argv) > 1 else "/usr/share/unicode"))
    pool = RangePool()
    classes = [pool.entry(name, codes) for name, codes in posix_classes(data).items()]
    named = [pool.entry(name, codes) for name, codes in sorted(properties(data).items())]
    rings = case_rings(data)
    print(f"/* Generated by unicode_tables.py from the data of Unicode {VERSION}. Do not edit. */")
    print('#include "regex/syntax/unicode_tables.h"\n\n/* clang-format off */')
    print(f"const size_t unicode_property_count = {len(named)};")
    print(f"const size_t unicode_case_count = {len(rings)};")
    print_array("unicode_set unicode_classes[]", classes)
    print_array("unicode_set unicode_properties[]", named)
    print_array("unicode_case unicode_cases[]", (f"{{{code},{after}}}" for code, after in rings))
    print_array("char_range unicode_ranges[]", (f"{{{a},{b}}}" for a, b in pool.ranges))


if __name__ == "__main__":
    main()
