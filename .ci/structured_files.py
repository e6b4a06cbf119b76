"""Scores --flatten on real reports, and counts the flat files that it changes. Fails below docs/records.md's figures.

structured_files.py FOLDER GUTTER
"""

import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

HIGHER_IS_BETTER = {"records_right", "cells_right"}


def documented() -> dict[str, int]:
    page = (Path(__file__).parents[1] / "docs/records.md").read_text()
    return {name: int(figure) for name, figure in re.findall(r"^\| `(\w+)` \| (\d+) of ", page, re.MULTILINE)}


def on_reports(shared: Path, gutter: str) -> dict[str, int]:
    command = [sys.executable, str(shared / "structured/score.py"), gutter, "--json"]
    scores: dict[str, int] = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return scores


def on_flat_file(path: Path, gutter: str) -> tuple[bool, bool]:
    """Whether --flatten changes the table, and whether a warning advises it."""
    plain, flattened = (
        subprocess.run([gutter, "--batch", "--no-remembered", *options, path], capture_output=True, check=False)
        for options in ([], ["--flatten"])
    )
    return plain.stdout != flattened.stdout, bool(re.search(rb"^warning:.*--flatten", plain.stderr, re.MULTILINE))


def on_flat_files(shared: Path, gutter: str) -> dict[str, int]:
    paths = sorted(shared.glob("corpus*/*/*/input.txt"))
    with ThreadPoolExecutor(2) as pool:
        changed, warned = zip(*pool.map(lambda path: on_flat_file(path, gutter), paths))
    return {"flat_files": len(paths), "flat_changed": sum(changed), "flat_warned": sum(warned)}


def main(shared: Path, gutter: str) -> str | None:
    found = on_reports(shared, gutter) | on_flat_files(shared, gutter)
    print(found)
    faults = [
        f"{name} is {found[name]}, and was {figure}"
        for name, figure in documented().items()
        if (found[name] < figure if name in HIGHER_IS_BETTER else found[name] > figure)
    ]
    return "\n".join(faults) or None


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), sys.argv[2]))
