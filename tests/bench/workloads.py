"""Reads workloads.toml, and turns a workload into a command."""

import re
import shlex
import tomllib
from dataclasses import dataclass, field, replace
from pathlib import Path

from corpus import LISTS, Corpus


@dataclass(frozen=True)
class Workload:
    group: str
    name: str
    input: str
    template: str
    peer_templates: dict[str, str] = field(default_factory=dict)
    unordered: bool = False

    @property
    def title(self) -> str:
        return f"{self.group}/{self.name}"

    def on_file(self, path: Path) -> "Workload":
        return replace(self, name=f"{self.name} ({path.name})", input=str(path.resolve()))

    def prepare(self, corpus: Corpus) -> None:
        for name in [self.input, *(name for name in LISTS if f"-f {name}" in self.template)]:
            corpus.make(name)

    def command(self, name: str, tool: str) -> str:
        """A shell command to run in the corpus, or "" if the tool of this name is left out."""
        template = self.peer_templates.get(name, self.template)
        if name == "grep" and not re.search(r" -\w*F", template):
            tool += " -E"
        return template.replace("{tool}", tool).replace("{input}", shlex.quote(self.input))


def load() -> list[Workload]:
    workloads = []
    for group, table in tomllib.loads(Path(__file__).with_suffix(".toml").read_text()).items():
        for name, keys in table.items():
            template = keys.pop("shell", None) or f"{{tool}} {keys.pop('args').strip()} {{input}}"
            unordered = keys.pop("unordered", False)
            workloads.append(Workload(group, name, keys.pop("input"), template, keys, unordered))
    return workloads
