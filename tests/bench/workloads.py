"""Reads workloads.toml, and turns a workload into a command."""

import re
import shlex
import tomllib
from dataclasses import dataclass, field, replace
from pathlib import Path

from corpus import Corpus


@dataclass(frozen=True)
class Workload:
    group: str
    name: str
    input: str
    template: str
    peer_templates: dict[str, str] = field(default_factory=dict)
    unordered: bool = False
    codec: str = ""  # configure's name for the library that its input needs

    @property
    def title(self) -> str:
        return f"{self.group}/{self.name}"

    def on_file(self, path: Path) -> "Workload":
        return replace(self, name=f"{self.name} ({path.name})", input=str(path.resolve()))

    def prepare(self, corpus: Corpus) -> None:
        named = re.findall(r"(?<=-f )[\w-]+|host-\d", self.template)
        for name in [self.input, *named]:
            corpus.make(name)

    def command(self, name: str, tool: str) -> str:
        """A shell command to run in the corpus, or "" if the tool of this name is left out."""
        template = self.template
        if name != "bsgrep":
            template = self.peer_templates.get(name, self.peer_templates.get("peers", template))
        if name == "grep" and not re.search(r" -\w*[FP]", template):
            tool += " -E"
        if name == "rg":  # its own engine is faster, and it turns to PCRE2 where it must
            template = re.sub(r"(?<= -[a-z])P| -P\b", "", template)
        return template.replace("{tool}", tool).replace("{input}", shlex.quote(self.input))


def load() -> list[Workload]:
    workloads = []
    for group, table in tomllib.loads(Path(__file__).with_suffix(".toml").read_text()).items():
        for name, keys in table.items():
            template = keys.pop("shell", None) or f"{{tool}} {keys.pop('args').strip()} {{input}}"
            unordered = keys.pop("unordered", False)
            codec = keys.pop("codec", "")
            workloads.append(Workload(group, name, keys.pop("input"), template, keys, unordered, codec))
    return workloads
