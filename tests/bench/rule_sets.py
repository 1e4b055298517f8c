"""Rule sets with the shapes of the published ones, and input for them. Their text is made up.

The rules of a set share long prefixes and common words, have counted gaps, and between them match
most lines, so no one literal sorts the lines.
"""

import itertools
import random
import string
from collections.abc import Callable

WORDS = """connection session client server message request user from to for on with accepted closed
    opened lost received sent queue delivery status reload starting stopped timeout lookup lease
    interface address zone transfer login logout job finished backup device link up down""".split()

# Each kind of field, as a rule has it and as a line does.
FIELDS: list[tuple[str, Callable[[random.Random], str]]] = [
    ("[[:digit:]]+", lambda rng: str(rng.randrange(70000))),
    ("[._[:alnum:]-]+", lambda rng: f"{rng.choice(WORDS)}{rng.randrange(9)}.example.org"),
    ("[.:[:xdigit:]]+", lambda rng: f"10.{rng.randrange(9)}.{rng.randrange(256)}.{rng.randrange(256)}"),
    ("<[^[:space:]]+>", lambda rng: f"<{rng.choice(WORDS)}@example.org>"),
    ("[[:xdigit:]]{8,12}", lambda rng: f"{rng.getrandbits(40):010X}"),
    ("(yes|no|unknown)", lambda rng: rng.choice(["yes", "no", "unknown"])),
    (".*", lambda rng: " ".join(rng.choices(WORDS, k=3))),
]
SYSLOG_PREFIX = "^([A-Z][a-z]{2} [ 0-9]{2} [0-9:]{8}|[0-9T:.+-]{32}) [._[:alnum:]-]+ "

Message = tuple[str, list[str | int]]  # a program, and its words and the indexes of its fields


def names(seed: str, count: int) -> list[str]:
    syllables = [start + end for start in "bcdfgklmnprstvz" for end in ("a", "e", "i", "o", "ar", "en", "ix")]
    return random.Random(seed).sample([one + two for one in syllables for two in syllables], count)


def popular(count: int) -> list[float]:
    """Cumulative weights by which a few of so many things make up most of a log."""
    return list(itertools.accumulate(1 / rank for rank in range(1, count + 1)))


def messages() -> list[Message]:
    rng = random.Random("messages")
    programs = [f"{name}d" for name in names("programs", 120)]
    return [(program, [rng.choice(WORDS), *(rng.choice([rng.choice(WORDS), rng.choice(WORDS), rng.randrange(len(FIELDS))])
                                            for _ in range(rng.randint(2, 10)))])
            for program in rng.choices(programs, cum_weights=popular(len(programs)), k=1250)]


def ignore_rules() -> list[str]:
    """The messages that need no attention, which are all but one in 25."""
    return [rf"{SYSLOG_PREFIX}{program}\[[[:digit:]]+\]: "
            + " ".join(part if isinstance(part, str) else FIELDS[part][0] for part in parts) + "$"
            for number, (program, parts) in enumerate(messages(), 1) if number % 25]


def syslog_lines(rng: random.Random) -> Callable[[], str]:
    kinds = messages()
    weights = popular(len(kinds))

    def line() -> str:
        ((program, parts),) = rng.choices(kinds, cum_weights=weights)
        text = " ".join(part if isinstance(part, str) else FIELDS[part][1](rng) for part in parts)
        clock = f"{rng.randrange(24):02}:{rng.randrange(60):02}:{rng.randrange(60):02}"
        return f"Mar  9 {clock} node{rng.randrange(40)} {program}[{rng.randrange(32768)}]: {text}"

    return line


# A rule for a kind of client, and a client that it matches. NAME is a product's.
AGENTS = [
    (r"(NAME)/(\d+)\.(\d+)(?:\.(\d+))?", "Mozilla/5.0 (X11; Linux x86_64) WebKit/537.36 NAME/12.4.1"),
    (r"; {0,2}(NAME)[ _-]?([^;/]{1,100}?)(?: Build|\) WebKit)", "Mozilla/5.0 (Linux; Android 14; NAME T7 Build/UP1A) WebKit/537.36"),
    (r"Mozilla.{1,200}Mobile.{0,100}(NAME)/(\d+)", "Mozilla/5.0 (Phone; OS 17_4) WebKit/605.1 Mobile/15E148 NAME/31"),
    (r"^.{0,200}?(NAME)(?:[Bb]ot|[Ss]pider)\b", "Mozilla/5.0 (compatible; NAMEbot; +https://example.org/bot)"),
    (r"\((?:Windows|Linux)[^)]{0,100}\).{0,200} (NAME) (\d+)\.", "Mozilla/5.0 (Windows NT 10.0; x64) Gecko/20100101 NAME 9.2"),
]


def agent_kinds() -> list[tuple[str, str]]:
    return [(rule.replace("NAME", name.title()), agent.replace("NAME", name.title()))
            for name, (rule, agent) in zip(names("products", 800), itertools.cycle(AGENTS))]


def agent_rules() -> list[str]:
    return [rule for number, (rule, _) in enumerate(agent_kinds(), 1) if number % 4]


def agent_lines(rng: random.Random) -> Callable[[], str]:
    agents = [agent for _, agent in agent_kinds()]
    rng.shuffle(agents)
    weights = popular(len(agents))
    return lambda: (f'10.0.{rng.randrange(256)}.{rng.randrange(256)} - - "GET /{"/".join(rng.choices(WORDS, k=2))} HTTP/1.1" '
                    f'200 {rng.randrange(90000)} "{rng.choices(agents, cum_weights=weights)[0]}"')


def secret_rules() -> list[str]:
    """Tokens with a prefix, and values that are assigned to a vendor's name or to a word like key."""
    rng = random.Random("secrets")
    tokens = ["".join(rng.choices(string.ascii_lowercase, k=4)) + f"_[0-9A-Za-z]{{{rng.randint(20, 48)}}}"
              for _ in range(80)]
    return tokens + [rf"""(?i)[\w.-]{{0,40}}?{name}[\w .-]{{0,16}}[ =:]['" ]{{0,3}}([a-z0-9]{{{rng.choice([24, 32, 40])}}})(?:['";\s]|$)"""
                     for name in [*names("vendors", 100), "(?:key|token|secret)"]]


SETS = {"ignore-rules": ignore_rules, "agent-rules": agent_rules, "secret-rules": secret_rules}

# What makes the lines of each input, and how many times smaller than the logs it is.
INPUTS = {"syslog": (syslog_lines, 8), "syslog-hour": (syslog_lines, 128), "agents": (agent_lines, 64)}
