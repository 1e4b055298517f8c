"""Makes the benchmark's input from fixed seeds: logs, prose in four scripts, DNA, lists and rules."""

import base64
import gzip
import io
import itertools
import random
import subprocess
import tarfile
import uuid
from collections.abc import Callable
from pathlib import Path

import rule_sets

# A large file repeats this many bytes of distinct lines, in a new order each time.
DISTINCT = 4 << 20

NOUNS = """cache queue session shard replica segment lease socket worker index snapshot channel
    batch token volume route tenant cursor journal bucket""".split()
VERBS = """opened closed flushed started stopped renewed moved loaded evicted committed scheduled
    merged""".split()
TROUBLES = ["connection refused", "Timeout waiting for lock", "lease expired", "will retry",
            "write failed", "Retry limit reached", "read timeout", "checksum is corrupt"]
USERS = "root admin deploy backup oracle test git ubuntu www mail".split()

# The consonants and vowels of each script, commonest first, and a phrase that is in it now and then.
SCRIPTS = {
    "latin": ("tnshrdlcmwfgpbvkxq", "eaoiu", "North Wind"),
    "cyrillic": ("нтсрвлкмдпзбгчхжш", "оеаиуяыю", "Северный ветер"),
    "greek": ("τνσρπκμλγδθχφβξ", "αοιεηυωάόί", "Βόρειος άνεμος"),
}


def address(rng: random.Random) -> str:
    return f"10.{rng.randrange(64)}.{rng.randrange(256)}.{rng.randrange(1, 255)}"


def digest(number: int) -> str:
    return f"{random.Random(number).getrandbits(128):032x}"


def event(rng: random.Random) -> str:
    noun, verb, number = rng.choice(NOUNS), rng.choice(VERBS), rng.randrange(10 ** rng.randint(1, 7))
    details: list[Callable[[], str]] = [
        lambda: f"in {rng.randrange(2000)}ms",
        lambda: f"for user={rng.choice(USERS)} state={verb} attempt={rng.randrange(9)}",
        lambda: f"on {address(rng)}:{rng.randrange(1024, 65536)}",
        lambda: f"request={uuid.UUID(int=rng.getrandbits(128))}",
        lambda: f"at /var/lib/{noun}/{rng.choice(NOUNS)}/{rng.randrange(999)}.dat",
        lambda: f"with md5 {digest(rng.randrange(1 << 20))}",
        lambda: f"using key {base64.b64encode(rng.randbytes(30)).decode()}",
        lambda: f"and told {rng.choice(USERS)}@{noun}.example.org",
    ]
    (detail,) = rng.choices(details, [30, 20, 15, 8, 10, 3, 1, 1])
    return f"{noun} {number} {verb} {detail()}"


def service_line(rng: random.Random, clock: str) -> str:
    (level,) = rng.choices(["INFO", "DEBUG", "WARN", "ERROR"], [70, 20, 7, 3])
    noun = rng.choice(NOUNS)
    line = (f"2026-03-09 {clock}.{rng.randrange(1000):03} {level} [{noun}-{rng.randrange(16)}] "
            f"org.example.{noun}.{rng.choice(NOUNS).title()}Manager: {event(rng)}")
    if level in ("WARN", "ERROR"):
        line += f": {rng.choice(TROUBLES)}"
    if level == "ERROR" and rng.random() < 0.3:
        line += f"\norg.example.{noun.title()}StateError: {event(rng)}"
        line += f"\n\tat org.example.{noun}.Loop.run(Loop.java:{rng.randrange(900)})" * 4
    return line


def web_line(rng: random.Random, clock: str) -> str:
    path = "/".join(rng.choices(NOUNS, k=rng.randint(1, 4)))
    agent = rng.choice(["curl/8.5.0", "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 "
                        "Firefox/128.0", "probe/1.2 (+https://example.org/about/probe)"])
    return (f'{address(rng)} - - [09/Mar/2026:{clock} +0000] "{rng.choice(["GET", "GET", "POST"])} '
            f'/{path}?page={rng.randrange(99)} HTTP/1.1" {rng.choice([200] * 8 + [304, 404, 500])} '
            f'{rng.randrange(90000)} "-" "{agent}"')


def system_line(rng: random.Random, clock: str) -> str:
    peer = f"{rng.choice(USERS)} from {address(rng)} port {rng.randrange(1024, 65536)}"
    (message,) = rng.choices(
        [f"Failed password for {peer} ssh2", f"Invalid user {peer}", f"Disconnected {peer}",
         f"pam_unix(sshd:session): session {rng.choice(VERBS)}", "fatal: Out of memory"],
        [300, 30, 300, 369, 1])
    return f"Mar  9 {clock} node{rng.randrange(40)} sshd[{rng.randrange(99999)}]: {message}"


def log_lines(rng: random.Random) -> Callable[[], str]:
    ticks = itertools.count()

    def line() -> str:
        second = next(ticks) % 86400
        (kind,) = rng.choices([service_line, web_line, system_line], [6, 2, 2])
        return kind(rng, f"{second // 3600:02}:{second // 60 % 60:02}:{second % 60:02}")

    return line


def json_line(rng: random.Random) -> str:
    noun = rng.choice(NOUNS)
    return (f'{{"level":"{rng.choice(["info", "info", "debug", "warn"])}","service":"{noun}",'
            f'"msg":"{event(rng)}","request":{{"path":"/{noun}/{rng.choice(NOUNS)}","peer":"{address(rng)}",'
            f'"retry":{{"count":{rng.randrange(4)}}}}},"elapsed_ms":{rng.randrange(3000)}}}')


def timeline(rng: random.Random, size: int) -> bytes:
    """One day of one service, in order."""
    texts = [service_line(rng, "").partition("\n")[0].split(" ", 2)[2] for _ in range(min(20000, size >> 7))]
    count = size * len(texts) // sum(len(text) + 26 for text in texts)
    minutes = [f"2026-03-09T{minute // 60:02}:{minute % 60:02}" for minute in range(1440)]
    times = sorted(rng.choices(range(86_400_000), k=count))
    return "".join(f"{minutes[time // 60000]}:{time // 1000 % 60:02}.{time % 1000:03}Z {text}\n"
                   for time, text in zip(times, rng.choices(texts, k=count))).encode()


def bundle(text: bytes) -> bytes:
    """A tar file with the lines of `text` in 16 members."""
    lines = text.splitlines(keepends=True)
    step = len(lines) // 16 + 1
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as archive:
        for at in range(0, len(lines), step):
            content = b"".join(lines[at:at + step])
            member = tarfile.TarInfo(f"host{at // step}/app.log")
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return packed.getvalue()


def zipf(count: int) -> list[float]:
    return list(itertools.accumulate(1 / rank for rank in range(2, count + 2)))


def vocabulary(script: str) -> list[str]:
    """Made-up words, the short ones first."""
    rng = random.Random(script)
    consonants, vowels, _ = SCRIPTS[script]
    shapes = [a + b + c for a in ["", *consonants] for b in vowels for c in ["", "", *consonants[:5]]]
    return ["".join(rng.choices(shapes, k=rng.randint(1, min(6, 1 + rank.bit_length() // 3))))
            for rank in range(20000)]


def prose_lines(rng: random.Random, script: str) -> Callable[[], str]:
    words = vocabulary(script)
    words = [word.title() if rng.random() < 0.03 else word for word in words]
    weights = zipf(len(words))

    def line() -> str:
        chosen = rng.choices(words, cum_weights=weights, k=rng.randint(3, 16))
        extras = [SCRIPTS[script][2], str(rng.randrange(2000)), chosen[0] + ","]
        chosen[rng.randrange(len(chosen))] = rng.choices(extras, [1, 50, 949])[0]
        text = " ".join(chosen)
        return text[0].upper() + text[1:] + rng.choice("...?!")

    return line


def han_lines(rng: random.Random) -> Callable[[], str]:
    characters = [*"，的一是不了在人有中上下", *map(chr, rng.sample(range(0x4E00, 0x9FA0), 3000))]
    weights = zipf(len(characters))
    return lambda: "".join(rng.choices(characters, cum_weights=weights, k=rng.randint(6, 40))) + "。"


def fill(rng: random.Random, line: Callable[[], str], size: int) -> bytes:
    lines, total = [], 0
    while total < min(size, DISTINCT):
        lines.append(line().encode() + b"\n")
        total += len(lines[-1])
    rounds = [b"".join(lines)]
    while len(rounds) * total < size:
        rounds.append(b"".join(rng.sample(lines, len(lines))))
    return b"".join(rounds)


def pattern_list(rng: random.Random, name: str, size: int) -> list[str]:
    """The two long lists grow with the logs: at 128 MiB they have 32,768 and 131,072 entries."""
    if name in rule_sets.SETS:
        return rule_sets.SETS[name]()
    if name == "addresses":
        return [address(rng) for _ in range(size >> 12)]
    if name == "hashes":
        return [digest(number) for number in rng.sample(range(1 << 22), size >> 10)]
    if name == "rules":
        ends = [r"in [0-9]{4}ms", r"on [0-9.]+:[0-9]{4}$", r"for user=(root|admin) ", r"at /[^ ]+/9"]
        return [f"{noun} [0-9]+ {verb} {rng.choice(ends)}" for noun in NOUNS for verb in VERBS]
    long_words = [word for word in vocabulary("latin") if len(word) > 6]
    return rng.sample(long_words, {"words-40": 40, "words-3k": 3000}[name])


LISTS = ("words-40", "words-3k", "addresses", "hashes", "rules", *rule_sets.SETS)


class Corpus:
    """The inputs in `directory`, each made when first asked for. `size` is that of the logs."""

    def __init__(self, directory: Path, size: int) -> None:
        self.directory = directory
        self.size = size
        directory.mkdir(parents=True, exist_ok=True)

    def make(self, name: str) -> Path:
        path = self.directory / name
        if not path.exists():
            draft = self.directory / "unfinished"
            if name == "tree":
                self.write_tree(draft.with_suffix(".d"))
                draft.with_suffix(".d").rename(path)
            else:
                draft.write_bytes(self.content(name))
                draft.rename(path)
        return path

    def content(self, name: str) -> bytes:
        rng = random.Random(name)
        stem, _, suffix = name.rpartition(".")
        if suffix == "gz":
            return gzip.compress(self.make(stem).read_bytes(), 6, mtime=0)
        if suffix == "tar":
            return bundle(self.make(stem).read_bytes())
        if stem:
            packer = {"zst": ["zstd"], "bz2": ["bzip2", "-9" if self.size >> 24 else "-1"],
                      "xz": ["xz", "-2", "-T2", f"--block-size={self.size // 32}"]}[suffix]
            return subprocess.check_output([*packer, "-c", self.make(stem)])
        if name in LISTS:
            return "".join(f"{entry}\n" for entry in pattern_list(rng, name, self.size)).encode()
        if name in SCRIPTS:
            return fill(rng, prose_lines(rng, name), self.size // 4)
        if name == "han":
            return fill(rng, han_lines(rng), self.size // 4)
        if name == "dna":
            return fill(rng, lambda: "".join(rng.choices("ACGT", k=80)), self.size // 8)
        if name == "json":
            return fill(rng, lambda: json_line(rng), self.size // 2)
        if name == "web":
            return fill(rng, lambda: web_line(rng, "10:05:07"), self.size // 2)
        if name == "timeline":
            return timeline(rng, self.size)
        if name.startswith("host-"):
            return timeline(rng, self.size // 8)
        if name in rule_sets.INPUTS:
            lines, share = rule_sets.INPUTS[name]
            return fill(rng, lines(rng), self.size // share)
        if name == "wide":
            lines = self.make("logs").read_bytes().splitlines()
            step = len(lines) // 32 + 1
            return b"".join(b" ".join(lines[at:at + step]) + b"\n" for at in range(0, len(lines), step))
        if name == "one-line":
            return self.make("logs").read_bytes().replace(b"\n", b" ") + b"\n"
        sizes = {"logs": self.size, "logs-quarter": self.size // 4, "logs-eighth": self.size // 8,
                 "logs-small": self.size // 64, "logs-tiny": 16 << 10}
        return fill(rng, log_lines(rng), sizes[name])

    def write_tree(self, root: Path) -> None:
        lines = self.make("logs-quarter").read_bytes().splitlines(keepends=True)
        for number, at in enumerate(range(0, len(lines), 40)):
            folder = root / f"host{number // 500}" / f"day{number // 25 % 20}"
            folder.mkdir(parents=True, exist_ok=True)
            (folder / f"{number}.log").write_bytes(b"".join(lines[at:at + 40]))
