"""However a text and a pattern list were saved, they give the answer of their clean forms."""

import os
import random
import re
from dataclasses import dataclass, field

import harness
import packings

CASES = int(os.environ.get("CASES", "200"))
WESTERN = ["error", "Error", "ok", "René", "café", "€5", "ssh2", "10.0.0.7", "a", "x_1", "größe"]
WORLDWIDE = [*WESTERN, "ошибка", "错误", "上一", "😀"]

# Each means the same to Python's re.
PATTERNS = ["error", "ssh2$", "^René", "^$", "caf.$", r"^\w+ \w+$", r"\bok\b", "^.{5}$", "€[0-9]",
            r"[0-9]+\.[0-9]+", "[^ ]$", "größe|x_1", "e.*é$", "^(a|ok)( (a|ok))*$"]

MARK = "\ufeff"
ESCAPES = ["\x1b[1;31m", "\x1b[m\x0f", "\x1b(B", "\x1b]0;title\a", "\x1b]8;;x\x1b\\"]
COMPRESSORS = {**harness.PACKERS, **packings.RARE_PACKERS}
ARCHIVERS = {"tar": packings.tar, "zip": packings.zip_of} if packings.HAS_ARCHIVES else {}

# The codec, and the mark.
ENCODINGS = [("utf-8", ""), ("utf-8", MARK), ("cp1252", ""), ("utf-16-le", MARK), ("utf-16-be", MARK),
             ("utf-16-le", ""), ("utf-16-be", ""), ("utf-32-le", MARK), ("utf-32-be", MARK)]

# For --encoding: iconv's name, and the codec. glibc has the first built in.
NAMED_ENCODINGS = [("UCS-4", "utf-32-be")]
if not os.environ.get("BSGREP_LACKS_ICONV_MODULES"):
    NAMED_ENCODINGS.append(("UTF-16LE", "utf-16-le"))

# A line of a few Chinese letters can be the same bytes as one of ASCII. So where the encoding
# changes, the lines on both sides begin as those of a log do.
STAMP = "10:05:07 up "


@dataclass
class Style:
    encodings: list[tuple[str, str]] = field(repr=False)
    mixed: bool = False
    holes: bool = False
    cut: bool = False
    escapes: bool = False


@dataclass
class Saved:
    data: bytes
    printed: list[bytes]  # each line as bsgrep prints it
    how: str


def colour(rng: random.Random, line: str) -> str:
    at = rng.randint(0, len(line))
    return line[:at] + rng.choice(ESCAPES) + line[at:] if rng.random() < 0.3 else line


def save_run(rng: random.Random, lines: list[str], ends: list[str], encoding: tuple[str, str], style: Style) -> bytes:
    codec, mark = encoding
    parts = [(colour(rng, line) if style.escapes else line) + end for line, end in zip(lines, ends)]
    for _ in range(rng.randint(1, 3) if style.holes and len(parts) > 3 else 0):
        at = rng.randrange(3, len(parts))  # the lines before it are what the encoding is known by
        parts[at] = "\0" * rng.choice([1, 2, 63, 4096, 70000]) + parts[at]
    hole = "\0" * rng.choice([0, 2, 350, 9000]) if style.holes else ""
    return (rng.choice([mark + hole, hole + mark]) + "".join(parts)).encode(codec)


def save(rng: random.Random, lines: list[str], style: Style) -> Saved:
    """Changes `lines` where it needs a stamp."""
    kinds = rng.choice([["\n"], ["\r\n"], ["\n", "\r\n", "\r\r\n"], *[["\r"]] * (not style.mixed and len(lines) > 2)])
    ends = [rng.choice(kinds) for _ in lines]
    starts = sorted({0, *(rng.randrange(len(lines)) for _ in range(rng.randint(1, 4) * style.mixed))})
    for at in starts[1:]:
        lines[at - 1:at + 1] = [STAMP + line for line in lines[at - 1:at + 1]]
    data, printed, how = b"", [], f"{kinds}"
    for start, end in zip(starts, [*starts[1:], len(lines)]):
        codec, mark = encoding = rng.choice(style.encodings[:6] if style.mixed else style.encodings)
        printed += [(line + ("\n" if ending == "\r" else ending)).encode("cp1252" if codec == "cp1252" else "utf-8")
                    for line, ending in zip(lines[start:end], ends[start:end])]
        if end == len(lines) and lines[-1] and len(ends[-1]) == 1 and not style.mixed and rng.random() < 0.3:
            ends[-1] = ""
        run = save_run(rng, lines[start:end], ends[start:end], encoding, style)
        if style.cut and codec == "utf-16-le":  # by tail, and by head
            run = b"\0" * (not data and not mark and not style.holes) + run[:-1 if end == len(lines) and ends[-1] else None]
        data += run
        how += f" {start}:{codec}{mark and '+mark'}"
    return Saved(data, printed, how)


def compress(rng: random.Random, data: bytes, most: int) -> tuple[bytes, str]:
    how = ""
    for name in rng.choices(list(COMPRESSORS), k=rng.choice([0, 0, 1, 1, most]) if COMPRESSORS and most else 0):
        cut = rng.choice([len(data), rng.randint(0, len(data))]) if name in harness.PACKERS else len(data)
        data = b"".join(COMPRESSORS[name](part) for part in (data[:cut], data[cut:]) if part)
        data = bytes(rng.choice([0, 0, 0, 700])) + data
        how += " " + name
    return data, how


def pack(rng: random.Random, members: dict[str, Saved]) -> tuple[bytes, str]:
    """A text without a name is in no archive."""
    if "" in members:
        return compress(rng, members[""].data, 4)
    inner = {name: compress(rng, text.data, 2) for name, text in members.items()}
    kind = rng.choice(list(ARCHIVERS))
    data, how = compress(rng, ARCHIVERS[kind]({name: packed for name, (packed, _) in inner.items()}), 1)
    return data, f"{[how for _, how in inner.values()]} {kind}{how}"


class Resaved(harness.Case):
    def check(self, rng: random.Random) -> None:
        words = rng.choice([WESTERN, WORLDWIDE])
        encodings = [encoding for encoding in ENCODINGS if words is WESTERN or encoding[0] != "cp1252"]
        style = Style(encodings, *(rng.random() < 0.3 for _ in range(4)))
        options = ["--strip-ansi"] * style.escapes
        if not style.mixed and rng.random() < 0.1:
            name, codec = rng.choice(NAMED_ENCODINGS)
            style.encodings = [(codec, "")]
            options.append(f"--encoding={name}")
        names = rng.choice([[""], [""], ["a"], ["a", "d/b", "c"]]) if ARCHIVERS else [""]
        texts = {name: ["a log of today", *(" ".join(rng.choices(words, k=rng.randrange(6)))
                                            for _ in range(rng.choice([5, 50, 2000])))] for name in names}
        saved = {name: save(rng, lines, style) for name, lines in texts.items()}
        data, packing = pack(rng, saved)
        patterns = rng.sample(PATTERNS, 3)
        listed = save(rng, patterns, Style(ENCODINGS[:2] if len(style.encodings) == 1 else ENCODINGS))
        self.write("text", data)
        self.write("list", compress(rng, listed.data, 1)[0])

        report = rng.choice(["-c", "-Hn", "-cv", "-Hnv"])
        either = re.compile("|".join(patterns))
        selected = [b"text%s:%d:%s" % (name and b"{%s}" % name.encode() or b"", n + 1, saved[name].printed[n])
                    for name, lines in texts.items()
                    for n, line in enumerate(lines) if bool(either.search(line)) != ("v" in report)]
        expected = b"%d\n" % len(selected) if "c" in report else b"".join(selected)

        arguments = [report, *options, "-f", "list", rng.choice(["-j1", "-j3"]), "--label=text",
                     rng.choice(["text", "-"]), "--engine=" + rng.choice(["auto", "auto", "follow", "derivative"])]
        tuning = rng.choice(["", "buffer=7,", "buffer=64,", "buffer=4097,"]) + rng.choice(["", "eager"])
        with self.subTest(text=[text.how for text in saved.values()], packing=packing, style=style,
                          list=listed.how, arguments=arguments, tuning=tuning):
            done = self.bsgrep(*arguments, stdin=data, BSGREP_TUNING=tuning)
            done.stderr = re.sub(rb".*--encoding.*\n", b"", done.stderr) if not selected else done.stderr
            self.assert_prints(done, expected, 0 if selected else 1)

    def test_random_texts_and_lists(self) -> None:
        for seed in range(CASES):
            with self.subTest(seed=seed):
                self.check(random.Random(seed))

    def test_offsets_count_the_decoded_text(self) -> None:
        for codec in ("utf-8-sig", "utf-16", "utf-32"):
            self.write("text", "é\r\nerror\r\n".encode(codec))
            self.assert_prints(self.bsgrep("-b", "error", "text"), b"4:error\r\n")


if __name__ == "__main__":
    harness.main()
