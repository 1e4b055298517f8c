"""However a text and a pattern list were saved, they give the answer of their clean forms."""

import os
import random
import re
from dataclasses import dataclass

import harness

CASES = int(os.environ.get("CASES", "200"))
WESTERN = ["error", "Error", "ok", "René", "café", "€5", "ssh2", "10.0.0.7", "a", "x_1", "größe"]
WORLDWIDE = [*WESTERN, "ошибка", "错误", "上一", "😀"]

# Each means the same to Python's re.
PATTERNS = ["error", "ssh2$", "^René", "^$", "caf.$", r"^\w+ \w+$", r"\bok\b", "^.{5}$", "€[0-9]",
            r"[0-9]+\.[0-9]+", "[^ ]$", "größe|x_1", "e.*é$", "^(a|ok)( (a|ok))*$"]

# The codec, the mark, and the option that it needs.
ENCODINGS = [("utf-8", "", None), ("utf-8", "\ufeff", None), ("cp1252", "", None),
             ("utf-16-le", "\ufeff", None), ("utf-16-be", "\ufeff", None),
             ("utf-16-le", "", None), ("utf-16-be", "", None),
             ("utf-32-le", "\ufeff", None), ("utf-32-be", "\ufeff", None),
             ("utf-32-be", "", "--encoding=UCS-4")]


@dataclass
class Saved:
    data: bytes
    printed: list[bytes]  # each line as bsgrep prints it
    option: str | None
    how: str


def pack(rng: random.Random, data: bytes) -> tuple[bytes, str]:
    name = rng.choice(["plain"] * 3 + list(harness.PACKERS))
    if name == "plain":
        return data, name
    cut = rng.choice([len(data), rng.randint(0, len(data))])
    return b"".join(harness.PACKERS[name](part) for part in (data[:cut], data[cut:]) if part), name


def save(rng: random.Random, lines: list[str], encodings: list[tuple[str, str, str | None]], holes: bool) -> Saved:
    codec, mark, option = rng.choice(encodings)
    style = rng.choice([["\n"], ["\r\n"], ["\n", "\r\n"], ["\r"]])
    ends = [rng.choice(style) for _ in lines]
    printed = [(line + ("\n" if end == "\r" else end)).encode("cp1252" if codec == "cp1252" else "utf-8")
               for line, end in zip(lines, ends)]
    parts = [line + end for line, end in zip(lines, ends)]
    if lines[-1] and ends[-1] != "\r\n" and rng.random() < 0.3:
        parts[-1] = lines[-1]
    for _ in range(rng.randint(1, 3) if holes else 0):
        at = rng.randrange(3, len(parts))  # the lines before it are what the input is judged by
        parts[at] = "\0" * rng.choice([1, 2, 63, 4096, 70000]) + parts[at]
    data, packer = pack(rng, (mark + "".join(parts)).encode(codec))
    return Saved(data, printed, option, f"{packer} {codec} {mark!r} {style} holes={holes}")


class Resaved(harness.Case):
    def check(self, rng: random.Random) -> None:
        words, encodings = rng.choice([(WESTERN, ENCODINGS), (WORLDWIDE, ENCODINGS[:2] + ENCODINGS[3:])])
        lines = ["a log of today", *(" ".join(rng.choices(words, k=rng.randrange(6)))
                                     for _ in range(rng.choice([5, 50, 2000])))]
        patterns = rng.sample(PATTERNS, 3)
        text = save(rng, lines, encodings, rng.random() < 0.3)
        listed = save(rng, patterns, ENCODINGS[:2] if text.option else ENCODINGS[:-1], False)
        self.write("text", text.data)
        self.write("list", listed.data)

        report = rng.choice(["-c", "-n", "-cv", "-nv"])
        either = re.compile("|".join(patterns))
        selected = [n for n, line in enumerate(lines) if bool(either.search(line)) != ("v" in report)]
        expected = (b"%d\n" % len(selected) if "c" in report
                    else b"".join(b"%d:%s" % (n + 1, text.printed[n]) for n in selected))

        arguments = [report, "-f", "list", rng.choice(["-j1", "-j3"]), rng.choice(["text", "-"]),
                     "--engine=" + rng.choice(["auto", "auto", "follow", "derivative"])]
        tuning = rng.choice(["", "buffer=7,", "buffer=64,", "buffer=4097,"]) + rng.choice(["", "eager"])
        with self.subTest(text=text.how, list=listed.how, arguments=arguments, tuning=tuning):
            done = self.bsgrep(*arguments, *filter(None, [text.option]), stdin=text.data, BSGREP_TUNING=tuning)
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
