"""Sums the gcov data under the working directory, and lists the lines of SOURCE/src that never ran.

Usage: coverage.py SOURCE. A kernel is built several times, and its line counts if any build ran it.
"""

import json
import subprocess
import sys
from collections import Counter, defaultdict
from pathlib import Path


def count_runs(source: Path) -> dict[Path, Counter[int]]:
    runs: dict[Path, Counter[int]] = defaultdict(Counter)
    for data in Path("src").rglob("*.gcda"):
        report = subprocess.run(["gcov", "--json-format", "--stdout", data], capture_output=True, check=True)
        for file in json.loads(report.stdout)["files"]:
            path = Path(file["file"]).resolve()
            if path.is_relative_to(source / "src"):
                for line in file["lines"]:
                    runs[path.relative_to(source)][line["line_number"]] += line["count"]
    return runs


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    total = missed = 0
    for path, lines in sorted(count_runs(Path(sys.argv[1]).resolve()).items()):
        never = sorted(number for number, count in lines.items() if not count)
        total += len(lines)
        missed += len(never)
        if never:
            print(f"{path}:", *never)
    if not total:
        sys.exit("coverage.py: no coverage data here")
    print(f"{total - missed} of {total} lines ran: {1 - missed / total:.1%}")


if __name__ == "__main__":
    main()
