"""Prints a table in the styles of many programs."""

import csv
import io
import re
import unicodedata
from dataclasses import dataclass
from random import Random

from cases import Line, Rows
from values import WORDS

NUMERIC = re.compile(r"[-+$(]?\s*\.?\d[\d.,: ]*([eE][-+]?\d+)?\S{0,2}")


@dataclass
class Table:
    headings: Rows
    """The cells of each heading line."""
    rows: Rows

    def columns(self) -> Rows:
        return [list(column) for column in zip(*self.rows)]

    def header(self) -> list[str] | None:
        return [" ".join(filter(None, parts)) for parts in zip(*self.headings)] or None


@dataclass
class Printed:
    top: list[Line]
    rows: list[list[Line]]
    """The lines of each row."""
    bottom: list[Line]
    is_aligned: bool = True


def width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def padded(text: str, size: int, side: str) -> str:
    fill = max(0, size - width(text))
    before = {"<": 0, ">": fill, "^": fill // 2}[side]
    return " " * before + text + " " * (fill - before)


def is_numeric(column: list[str]) -> bool:
    return 2 * sum(bool(NUMERIC.fullmatch(cell)) for cell in column) > sum(map(bool, column))


def has_blanks(rows: Rows) -> bool:
    return any(" " in cell or not cell for row in rows for cell in row)


def with_hanging_signs(column: list[str]) -> list[str]:
    """A sign or flag after a number stands right of the column's digits."""
    hangs = [cell[-1:] in ("-", ")", "*") and len(cell) > 1 for cell in column]
    return [cell + " " * (any(hangs) and not own) for cell, own in zip(column, hangs)]


class Grid:
    """The widths and alignments of a table's columns."""

    def __init__(self, rng: Random, table: Table, fits_headings: bool = True) -> None:
        columns = table.columns()
        manner = rng.choice(["by kind"] * 5 + ["<", "<", ">"])
        self.sides = [">" if is_numeric(column) else "<" for column in columns]
        self.rows = [list(row) for row in zip(*(with_hanging_signs(c) if is_numeric(c) else c for c in columns))]
        if manner != "by kind":
            self.sides = [manner] * len(columns)
        heading_side = rng.choice([""] * 10 + ["<", "^"])
        self.heading_sides = [heading_side or side for side in self.sides]
        slack, lines = rng.choice([0, 0, 0, 2, 4, 9]), table.headings * fits_headings + self.rows
        self.widths = [max(1, *map(width, cells)) + rng.randint(0, slack) for cells in zip(*lines)]
        if rng.random() < 0.1 and max(self.widths) < 18:
            self.widths = [max(self.widths)] * len(columns)

    def cells(self, row: list[str], is_heading: bool = False) -> list[str]:
        return list(map(padded, row, self.widths, self.heading_sides if is_heading else self.sides))

    def narrow(self, rng: Random, table: Table) -> None:
        """Leaves a column too narrow for its longest values, which then push the rest aside."""
        spreads = [max(map(width, column)) - min(map(width, column)) + 0.1 for column in zip(*self.rows)]
        index = rng.choices(range(len(spreads)), spreads)[0]
        lengths = sorted(width(row[index]) for row in self.rows)
        usual = lengths[int(len(lengths) * rng.choice([0.3, 0.7, 0.8, 0.9, 0.9]))]
        self.widths[index] = max([1, usual] + [width(line[index]) for line in table.headings])

    def overflow(self, rng: Random, table: Table) -> None:
        """Gives one row a text that is longer than its column, now that the widths are set."""
        row = rng.choice([0, -1, *rng.sample(range(len(self.rows)), 3)])
        texts = [at for at, cell in enumerate(table.rows[row][:-1]) if cell[:1].isalpha()]
        if texts:
            index, joint = rng.choice([texts[0], rng.choice(texts)]), rng.choice("  _-")
            while width(table.rows[row][index]) <= self.widths[index] + 1:
                table.rows[row][index] += joint + rng.choice(WORDS)
            self.rows[row][index] = table.rows[row][index]

    def typed(self, rng: Random, headings: list[str], gap: int) -> str:
        """A heading line that was typed by hand, with each heading roughly over the middle of its values."""
        text, start, most_off = "", 0, rng.choice([1, 1, 2, 3])
        for index, (heading, size, side) in enumerate(zip(headings, self.widths, self.sides)):
            used = max(width(row[index]) for row in self.rows)
            middle = start + (size - used / 2 if side == ">" else used / 2)
            wanted = round(middle - width(heading) / 2) + rng.randint(-most_off, most_off)
            least = bool(text) + (" " in heading and bool(text) and rng.random() < 0.8)
            text += " " * max(least, wanted - width(text)) + heading if heading else ""
            start += size + gap
        return text


def commented(rng: Random, table: Table, texts: list[str]) -> list[str]:
    """Heading lines as comments. A mark that touches the first heading is part of it."""
    mark = rng.choice("#####%;!")
    if len(texts) == 1 and rng.random() < 0.15:
        tag = rng.choice(["#L", "#C", "~A", "*", "@", "//", "##", "Fields:", "#Columns:"])
        indent = len(texts[0]) - len(texts[0].lstrip())
        return [tag + " " * max(1, indent - len(tag)) + texts[0].lstrip()]
    if all(text.startswith("  ") for text in texts):
        return [mark + text[1:] for text in texts]
    if len(texts) == 1 and table.headings[0][0] and rng.random() < 0.4:
        table.headings[0][0] = mark + table.headings[0][0]
        return [mark + texts[0].lstrip()] if texts[0][0] == " " else [mark + texts[0].replace("  ", " ", 1)]
    return [f"{mark} " + re.sub(r"^ |(?<=  )  ", "", text, count=1) for text in texts]


def heading_manner(rng: Random, table: Table) -> str:
    """Programs that print numbers by a format often have a fixed text for the headings."""
    is_numbers = 4 * sum(map(is_numeric, table.columns())) >= 3 * len(table.rows[0])
    is_full = all(map(all, table.rows + table.headings))
    chances = [5, 3, 1.5 * is_full] if is_numbers else [20, 1, 0.3 * is_full]
    return rng.choices(["in line", "typed", "listed"], chances)[0]


def heading_texts(rng: Random, table: Table, grid: Grid, manner: str, gap: str) -> list[str]:
    if manner == "listed":
        joint = rng.choice(["  ", "   ", "\t"] + [" "] * 5 * (not has_blanks(table.headings)))
        return [joint.join(line) for line in table.headings]
    if manner == "typed":
        return [grid.typed(rng, line, len(gap)) for line in table.headings]
    return [gap.join(grid.cells(line, is_heading=True)) for line in table.headings]


def aligned(rng: Random, table: Table) -> Printed:
    manner = heading_manner(rng, table)
    grid = Grid(rng, table, fits_headings=manner == "in line" or (manner == "typed" and rng.random() < 0.85))
    gap, indent = " " * rng.choice([1, 1, 1, 2, 2, 2, 3, 4]), " " * rng.choice([0, 0, 0, 1, 2, 4])
    if len(table.rows) > 4 and rng.random() < 0.15:
        grid.narrow(rng, table)
    elif len(table.rows) > 4 and table.headings and rng.random() < 0.25:
        grid.overflow(rng, table)
    texts = [indent + text for text in heading_texts(rng, table, grid, manner, gap)]
    if texts and table.headings[-1][0] not in ("", "#") and rng.random() < (0.06 if manner == "in line" else 0.3):
        texts = commented(rng, table, texts)
    top = [Line(text, "heading") for text in texts]
    rows = [[Line(indent + gap.join(grid.cells(row)), "row")] for row in grid.rows]
    if len(rows) > 5 and len(grid.widths) > 2 and grid.sides[0] == "<" and rng.random() < 0.03:
        index = rng.randrange(1, len(rows))
        table.rows[index][0] = "long-" * (grid.widths[0] // 5 + 1) + "key"
        rest = gap.join(grid.cells(["", *grid.rows[index][1:]]))
        rows[index] = [Line(indent + table.rows[index][0], "row"), Line(indent + rest, "row")]
    stroke = rng.choice("-----==_~")
    underlines = grid.cells([stroke * max(map(width, parts)) for parts in zip(*table.headings)], is_heading=True)
    segments = [stroke * size for size in grid.widths]
    rule = Line(indent + rng.choice([gap.join(segments), gap.join(underlines), (stroke * len(gap)).join(segments)]))
    if manner != "in line":
        rule = Line(indent + (stroke * len(gap)).join(segments))
    frame = rng.choice(["", "", "", "", "", "under", "under", "under, after", "over, under, after", "over"])
    if stroke * 3 not in rule.text:
        frame = ""
    if frame == "under" and manner == "in line" and rng.random() < 0.08:
        rule = Line(indent + gap.join(segments).replace(stroke, rng.choice("Xx#*.")))
    top = [rule] * ("over" in frame) + top + [rule] * ("under" in frame and bool(top))
    return Printed(
        top + [Line("")] * (rng.random() < (0.06 if manner == "in line" else 0.25)), rows, [rule] * ("after" in frame)
    )


def boxed(rng: Random, table: Table) -> Printed:
    grid = Grid(rng, table)
    bar, stroke, cross = list(rng.choice(["|-+"] * 6 + ["│─┼"] * 4 + ["|-|", "|-|", "|=+", ";-+", "!-+", ":-+"]))
    pad, is_framed = " " * (bar != "|" or rng.random() < 0.85), rng.random() < 0.7

    def line(cells: list[str], joint: str = bar, pad: str = pad) -> str:
        text = joint.join(pad + cell + pad for cell in cells)
        return joint + text + joint if is_framed else text

    rule = Line(line([stroke * size for size in grid.widths], cross, stroke * len(pad)))
    edge = [rule] * (is_framed and cross != "|")
    top = [Line(line(grid.cells(cells, is_heading=True)), "heading") for cells in table.headings]
    rows = [[Line(line(grid.cells(row)), "row")] for row in grid.rows]
    manner = rng.random()
    if manner < 0.3 and len(top) == 1 and stroke == "─":
        cells = [cell + stroke * (size - width(cell)) for cell, size in zip(table.headings[0], grid.widths)]
        return Printed([Line(line(cells, "┬", stroke), "heading")], rows, edge)
    if 0.3 < manner < 0.4 and bar == "|" and top:
        top = [Line("|" + "|".join(grid.cells(cells, is_heading=True)) + "|", "heading") for cells in table.headings]
        return Printed(top, [[Line(" " + " ".join(grid.cells(row)), "row")] for row in grid.rows], [])
    if 0.4 < manner < 0.5 and bar in "|│" and top:
        return Printed(edge + top + [rule], [[Line(line(grid.cells(row), " "), "row")] for row in grid.rows], edge)
    if manner < 0.15:
        rows = [[rule] * (index > 0) + lines for index, lines in enumerate(rows)]
    if manner > 0.85 and edge:
        edge_title = Line(bar + padded(" Summary of the run", width(rule.text) - 2, rng.choice("<^")) + bar)
        return Printed([rule, edge_title, rule, *top, *[rule] * bool(top)], rows, edge)
    return Printed(edge + top + [rule] * bool(top), rows, edge)


def delimited(rng: Random, table: Table) -> Printed:
    mark = rng.choice(",,,,;;\t\t\t\t||:!")
    if mark in ":!" and mark in str(table):
        mark = "\t"
    manner = (
        rng.choice(["plain"] * 6 + ["padded", "spaced"]) if mark not in str(table.rows + table.headings) else "plain"
    )
    grid, quotes_all = Grid(rng, table), rng.choice([False] * 7 + [True] * (mark in ",;"))

    def line(cells: list[str]) -> str:
        if manner != "plain":
            return mark.join(grid.cells(cells)) if manner == "padded" else f"{mark} ".join(cells)
        text = io.StringIO()
        csv.writer(
            text, delimiter=mark, lineterminator="", quoting=csv.QUOTE_ALL if quotes_all else csv.QUOTE_MINIMAL
        ).writerow(cells)
        return text.getvalue()

    texts = [line(cells) for cells in table.headings]
    if texts and not has_blanks(table.headings) and rng.random() < 0.06:
        texts = [rng.choice([" ", "\t\t"]).join(cells) for cells in table.headings]
    if texts and not quotes_all and table.headings[0][0] and rng.random() < 0.12:
        texts = ["# " + text for text in texts]
    top = [Line(text, "heading") for text in texts] + [Line("")] * (rng.random() < 0.05)
    return Printed(top, [[Line(line(row), "row")] for row in table.rows], [], is_aligned=False)


def spaced(rng: Random, table: Table) -> Printed:
    """A fixed number of blanks between the cells, and no padding."""
    if not all(map(all, table.rows + table.headings)) or "  " in str(table):
        return aligned(rng, table)
    gap = " " * (rng.randint(2, 4) if has_blanks(table.rows + table.headings) else rng.choice([1, 1, 1, 2]))
    if table.headings and len(table.rows[0]) > 3 and rng.random() < 0.2:
        for row in rng.sample(table.rows, len(table.rows) // 2):
            row[-1] = ""
    mark = "# " * (len(gap) == 1 and rng.random() < 0.2)
    top = [Line(mark + gap.join(cells), "heading") for cells in table.headings]
    return Printed(top, [[Line(gap.join(row).strip(), "row")] for row in table.rows], [], is_aligned=False)
