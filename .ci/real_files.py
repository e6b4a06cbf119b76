"""Fails if detection falls below the figures in docs/detection.md, or a published layout gives another table.

real_files.py FOLDER GUTTER
"""

import json
import subprocess
import sys
from pathlib import Path

LOWER_IS_BETTER = {"unwarned", "silent_wrong", "false_alarms"}


def documented() -> dict[str, dict[str, float]]:
    """By folder and figure, from the table whose first heading is `folder`."""
    page = (Path(__file__).parents[1] / "docs/detection.md").read_text()
    table = page[page.index("| folder |") :].split("\n\n")[0].splitlines()
    (_, *names), _, *rows = ([cell.strip(" `") for cell in line.strip("|").split("|")] for line in table)
    return {folder: dict(zip(names, map(float, cells))) for folder, *cells in rows}


def corpus_faults(shared: Path, gutter: str) -> list[str]:
    faults = []
    for folder, floors in documented().items():
        scorer = [sys.executable, str(shared / "corpus/score.py"), "--json", "--corpus", str(shared / folder)]
        scores = subprocess.run([*scorer, "--", gutter, "--batch", "--no-remembered"], capture_output=True, check=True)
        found = json.loads(scores.stdout)
        print(folder, found)
        faults += [
            f"{folder} {name} is {found[name]}, and was {floor}"
            for name, floor in floors.items()
            if (found[name] > floor if name in LOWER_IS_BETTER else found[name] < floor)
        ]
    return faults


def published_faults(folder: Path, gutter: str) -> list[str]:
    faults = []
    for path in sorted(folder.glob("*/pair.json")):
        pair = json.loads(path.read_text())
        layout, data = (str(path.with_name(pair[part])) for part in ("layout", "data"))
        command = [gutter, "--batch", "--layout", layout, data]
        if (
            subprocess.run(command, capture_output=True, check=False).stdout
            != path.with_name("expected.csv").read_bytes()
        ):
            faults.append(f"{path.parent.name} does not give its expected.csv")
    return faults


if __name__ == "__main__":
    shared, gutter = Path(sys.argv[1]), sys.argv[2]
    sys.exit("\n".join(corpus_faults(shared, gutter) + published_faults(shared / "published", gutter)) or None)
