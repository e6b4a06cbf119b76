"""Inputs with known answers: the real files, and the tables of the project's own tests."""

import csv
import hashlib
import io
import json
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

FOLDS = 4
NOT_INK = re.compile(r"[\s|\u2500-\u257f]")

Role = Literal["other", "heading", "row"]
Rows = list[list[str]]


class Line(NamedTuple):
    text: str
    role: Role = "other"
    table: int = 0
    """Table 0 is the one that the answer holds."""


@dataclass
class Case:
    name: str
    lines: list[Line]
    header: list[str] | None
    rows: Rows
    fold: int | None = None
    """That of the repository which its text comes from. The project's own tables are in none."""
    weight: float = 1.0
    folder: Path | None = None
    """Where a real file lies."""
    is_packed: bool = False
    published_cuts: list[int] = field(default_factory=list)
    is_aligned: bool = True
    """Whether it has something to teach about gaps."""

    def numbers(self, role: Role) -> list[int]:
        return [n for n, line in enumerate(self.lines, 1) if (line.role, line.table) == (role, 0)]

    def header_numbers(self) -> list[int]:
        """Without the repeats on later pages."""
        first_row = self.numbers("row")[0]
        return [number for number in self.numbers("heading") if number < first_row]

    def answer(self) -> Rows:
        return ([self.header] if self.header else []) + self.rows


def ink(text: str) -> str:
    return NOT_INK.sub("", text)


def parse(text: str) -> Rows:
    return [row for row in csv.reader(io.StringIO(text, newline="")) if row]


def fold_of(repository: str) -> int:
    return hashlib.sha256(repository.encode()).digest()[0] % FOLDS


def with_repeats_marked(lines: list[Line]) -> list[Line]:
    def evened(line: Line) -> list[str]:
        return re.sub(r"\d+", "0", line.text).split()

    headings = [evened(line) for line in lines if line.role == "heading"]
    first_row = next(index for index, line in enumerate(lines) if line.role == "row")
    return lines[:first_row] + [
        Line(line.text, "heading") if line.role == "other" and evened(line) in headings else line
        for line in lines[first_row:]
    ]


def real_case(folder: Path) -> Case:
    facts = json.loads((folder / "case.json").read_text())
    text = (folder / "input.txt").read_bytes().decode(facts.get("encoding", "utf-8"))
    roles: dict[int, Role] = {n: "row" for first, last in facts["data_lines"] for n in range(first, last + 1)}
    if facts["header_lines"]:
        roles |= dict.fromkeys(range(facts["header_lines"][0], facts["header_lines"][1] + 1), "heading")
    texts = text.replace("\r\n", "\n").removesuffix("\n").split("\n")
    lines = [Line(text, roles.get(number, "other")) for number, text in enumerate(texts, 1)]
    rows = parse((folder / "expected.csv").read_text())
    return Case(
        name="/".join(folder.parts[-3:]),
        lines=with_repeats_marked(lines),
        header=rows.pop(0) if facts["has_header"] else None,
        rows=rows,
        fold=fold_of(facts["repo"]),
        folder=folder,
        is_packed="packed" in facts.get("traits", []),
        published_cuts=facts.get("published_cuts") or [],
    )


def real_cases(corpora: list[Path]) -> list[Case]:
    facts = sorted(path for corpus in corpora for path in corpus.glob("*/*/case.json"))
    return [real_case(path.parent) for path in facts if "repo" in json.loads(path.read_text())]


def own_case(name: str, text: str, rows: Rows, has_header: bool) -> Case:
    """A line is a heading or a row if the answer has all its words there."""
    header = rows.pop(0) if has_header else None
    in_header, in_rows = (ink("".join(cells)) for cells in (header or [], map("".join, rows)))
    lines: list[Line] = []
    for line in text.removesuffix("\n").split("\n"):
        words = re.findall(r"[^\W_]+", line)
        has_rows = any(above.role == "row" for above in lines)
        if words and not has_rows and all(word in in_header for word in words):
            lines.append(Line(line, "heading"))
        elif (has_rows or not header or "heading" in [above.role for above in lines]) and words:
            lines.append(Line(line, "row" if all(word in in_rows for word in words) else "other"))
        else:
            lines.append(Line(line))
    return Case(name, with_repeats_marked(lines), header, rows)


def own_cases(path: Path) -> list[Case]:
    cases = []
    for case in path.read_text().split("@@ case ")[1:]:
        name, rest = case.split("\n", 1)
        text, gives, answer = re.split(r"@@ gives(.*)\n", rest)
        cases.append(own_case(name, text, parse(answer), has_header="no header" not in gives))
    return cases
