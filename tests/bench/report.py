"""The benchmark's results as Markdown and as a chart."""

import math
import statistics
from dataclasses import dataclass
from html import escape
from pathlib import Path

from workloads import Workload

TIE = 1.2  # a smaller lead is within the noise, or a loss

Times = dict[str, float | str]  # seconds for each tool, or why there are none


def lead_of(times: Times) -> float | None:
    """The fastest peer's time over bsgrep's."""
    timed = {name: time for name, time in times.items() if isinstance(time, float)}
    ours = timed.pop("bsgrep", None)
    return min(timed.values()) / ours if ours and timed else None


@dataclass
class Result:
    workload: Workload
    times: Times
    one_core: Times  # empty unless it was asked for

    @property
    def lead(self) -> float | None:
        return lead_of(self.times)


def table_head(tools: list[str], one_core: bool) -> str:
    names = [*tools, "Lead", *(["bsgrep, one core", "Lead, one core"] if one_core else [])]
    return f"| Workload | {' | '.join(names)} |\n|---|" + "--:|" * len(names)


def table_row(result: Result) -> str:
    def cells(times: Times, names: list[str]) -> list[str]:
        lead = lead_of(times)
        return [*(time if isinstance(time := times[name], str) else f"{time * 1000:.1f}" for name in names),
                f"{lead:.2f}x" if lead else ""]

    row = cells(result.times, list(result.times)) + (cells(result.one_core, ["bsgrep"]) if result.one_core else [])
    return f"| {result.workload.title} | {' | '.join(row)} |"


def figures_of(leads: list[float]) -> tuple[float, float, float]:
    """One very large lead lifts the mean, so the median and the least stand beside it."""
    return statistics.geometric_mean(leads), statistics.median(leads), min(leads)


def headline(results: list[Result], peers: list[str], cores: int) -> str:
    """For the README."""
    rows = [f"How many times as fast as the fastest of {', '.join(peers)}, over {len(results)} workloads:", "",
            "| Cores | Geometric mean | Median | Least |", "|--:|--:|--:|--:|"]
    for count, runs in ((cores, [result.times for result in results]), (1, [result.one_core for result in results])):
        if leads := [lead for times in runs if (lead := lead_of(times))]:
            rows.append(f"| {count} |" + "".join(f" {figure:.1f}x |" for figure in figures_of(leads)))
    return "\n".join(rows)


def fill_in(page: Path, **parts: str) -> None:
    """Replaces what stands between <!-- bench: NAME --> and <!-- end --> with the part of that name."""
    text = page.read_text()
    for name, part in parts.items():
        start = text.index(marker := f"<!-- bench: {name} -->") + len(marker)
        text = f"{text[:start]}\n{part.strip()}\n\n{text[text.index('<!-- end -->', start):]}"
    page.write_text(text)


def summary(results: list[Result]) -> str:
    groups: dict[str, list[Result]] = {}
    for result in results:
        if result.lead:
            groups.setdefault(result.workload.group, []).append(result)
    if not groups:
        return "No peer ran, so there is no lead to give."
    groups["all"] = [result for members in groups.values() for result in members]
    one_core = bool(groups["all"][0].one_core)
    rows = ["| Group | Geometric mean | Median | Least |"
            + one_core * " Mean on one core | Median on one core | Least on one core |",
            "|---|--:|--:|--:|" + one_core * "--:|--:|--:|"]
    for group, members in groups.items():
        rows.append(f"| {group} |")
        for runs in ([member.times for member in members], [member.one_core for member in members]):
            if leads := [lead for times in runs if (lead := lead_of(times))]:
                rows[-1] += "".join(f" {figure:.2f}x |" for figure in figures_of(leads))
    behind = [f"{result.workload.title}{where} {lead:.2f}x" for result in results
              for where, times in (("", result.times), (" on one core", result.one_core))
              if (lead := lead_of(times)) and lead < TIE]
    return "\n".join([*rows, "", f"Leads under {TIE}x: {', '.join(behind) or 'none'}."])


def chart(results: list[Result]) -> str:
    """A bar for each lead, from 1x, on a logarithmic scale."""
    leads = [(result.workload.title, result.lead) for result in results if result.lead]
    left, right, top, row = 170, 700, 56, 16
    lowest = math.floor(math.log2(min([1.0, *(lead for _, lead in leads)])))
    highest = math.ceil(math.log2(max([2.0, *(lead for _, lead in leads)])))
    bottom = top + row * len(leads)

    def x(lead: float) -> float:
        return round(left + (right - left) * (math.log2(lead) - lowest) / (highest - lowest), 1)

    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="760" height="{bottom + 12}" '
        'font-family="sans-serif" font-size="11" fill="#222">',
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="{left}" y="22" font-size="14" font-weight="bold">'
        "How many times as fast as the fastest other grep</text>",
    ]
    for mark in (2.0 ** power for power in range(lowest, highest + 1)):
        parts.append(f'<path d="M{x(mark)} {top - 4}V{bottom}" stroke="{"#222" if mark == 1 else "#ddd"}"/>')
        parts.append(f'<text x="{x(mark)}" y="{top - 9}" text-anchor="middle">{mark:g}x</text>')
    for index, (title, lead) in enumerate(leads):
        y = top + row * index
        start, end = sorted([x(1), x(lead)])
        parts.append(f'<text x="{left - 8}" y="{y + 11}" text-anchor="end">{escape(title)}</text>')
        parts.append(f'<rect x="{start}" y="{y + 2}" width="{end - start:.1f}" height="{row - 4}" '
                     f'fill="{"#2b6cb0" if lead >= 1 else "#c53030"}"/>')
        parts.append(f'<text x="{end + 4:.1f}" y="{y + 11}">{lead:.1f}x</text>')
    return "\n".join([*parts, "</svg>\n"])
