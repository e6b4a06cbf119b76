"""For each model: which cases teach it, and the right answer for each example that gutter finds in one."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from typing import Any

from cases import Case, Line, ink, parse
from forests import Size

ROLES = ["other", "heading", "row"]
MOST_PLAIN = 3
MOST_OTHER = 40

Labels = list[int | None]
"""None for an example that is not used."""
Judge = Callable[[Case, str], dict[str, Any]]


def thinned(labels: list[int], about: list[list[int]]) -> Labels:
    """Leaves out most of the lines that stand between their twins, and some of a long file's others."""
    kinds = [(label, bool(is_plain)) for label, (_, is_plain, *_) in zip(labels, about)]
    rng, counts = Random(len(labels)), Counter(kinds)
    return [
        kind[0] if rng.random() * counts[kind] < (MOST_PLAIN if kind[1] else MOST_OTHER) else None for kind in kinds
    ]


def line_at(case: Case, number: int) -> Line:
    return case.lines[min(number, len(case.lines)) - 1]


def of_lines(case: Case, about: list[list[int]], _: Judge) -> Labels:
    return thinned([ROLES.index(line_at(case, number).role) for number, _ in about], about)


def of_members(case: Case, about: list[list[int]], _: Judge) -> Labels:
    """Around a seed that is in no table, no line is a member."""

    def label(line: Line, seed: Line) -> int:
        return ROLES.index(line.role) if seed.role != "other" and seed.table == line.table else 0

    return thinned([label(line_at(case, number), line_at(case, seed)) for number, _, seed in about], about)


def owners(case: Case, rows: list[list[str]], count: int) -> list[tuple[int, int] | None]:
    """For each piece, the columns to which its first and its last character belong in most rows."""
    answers = {ink("".join(row)): row for row in case.rows}
    votes: list[list[tuple[int, int]]] = [[] for _ in range(count)]
    for parts in rows:
        pieces = [ink(part) for part in parts[1::2]]
        columns = [index for index, cell in enumerate(answers.get("".join(pieces), [])) for _ in ink(cell)]
        for own, piece in zip(votes, pieces):
            if piece and columns:
                own.append((columns[0], columns[len(piece) - 1]))
                del columns[: len(piece)]
    return [
        (Counter(first for first, _ in own).most_common(1)[0][0], Counter(last for _, last in own).most_common(1)[0][0])
        if own
        else None
        for own in votes
    ]


def with_empty_pieces(case: Case, known: list[tuple[int, int] | None], headings: list[list[str] | None]) -> None:
    """A heading over nothing belongs to the column between its neighbours whose name has its words."""
    for index, heading in enumerate(headings):
        if known[index] or not heading or not case.header:
            continue
        lowest = next((own[1] for own in reversed(known[:index]) if own), 0)
        highest = next((own[0] for own in known[index:] if own), len(case.header) - 1)
        words = set(" ".join(heading).split())
        named = [at for at in range(lowest, highest + 1) if words <= set(case.header[at].split())]
        known[index] = (named[0], named[0]) if len(named) == 1 else None


def of_gaps(case: Case, tables: list[dict[str, Any] | None], _: Judge) -> Labels:
    """The first gap of each division brings the text of its pieces."""
    labels: Labels = []
    for table in filter(None, tables):
        known = owners(case, table["rows"], len(table["headings"]))
        if any(known):
            with_empty_pieces(case, known, table["headings"])
        labels += [int(left[1] != right[0]) if left and right else None for left, right in zip(known, known[1:])]
    return labels


def of_packed(case: Case, positions: list[int], _: Judge) -> Labels:
    """A field starts at the first position with any text, from its cut on."""
    indent = min(len(line.text) - len(line.text.lstrip()) for line in case.lines if line.role == "row")
    starts = {next((at for at in positions if at >= cut), None) for cut in case.published_cuts if cut > indent}
    return [int(position in starts) for position in positions]


def of_tables(case: Case, candidates: list[dict[str, Any]], judge: Judge) -> Labels:
    if case.is_packed:
        return [int(candidate["packed"]) for candidate in candidates]
    verdicts = {
        text: parse(text) == case.answer() or (case.folder is not None and judge(case, text)["exact"])
        for text in {candidate["csv"] for candidate in candidates}
    }
    return [int(verdicts[candidate["csv"]]) for candidate in candidates]


@dataclass
class Stage:
    name: str
    size: Size
    label: Callable[[Case, Any, Judge], Labels]
    learns_from: Callable[[Case], bool] = lambda _: True


STAGES = [
    Stage("lines", Size(classes=3, rounds=100, leaves=16), of_lines),
    Stage("members", Size(classes=3, rounds=130, leaves=16), of_members),
    Stage("gaps", Size(classes=1, rounds=350, leaves=12), of_gaps, lambda case: case.is_aligned and not case.is_packed),
    Stage(
        "packed",
        Size(classes=1, rounds=200, leaves=28),
        of_packed,
        lambda case: case.is_packed and bool(case.published_cuts),
    ),
    Stage("tables", Size(classes=1, rounds=500, leaves=8, is_choice=True), of_tables),
]
