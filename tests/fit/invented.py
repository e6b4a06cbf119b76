"""Seeded cases: invented or real cells in a new print, and real files with a change."""

import re
from dataclasses import replace
from random import Random

import printers
import surroundings
import values
from cases import Case, Line, Rows, ink
from printers import Printed, Table
from surroundings import Surroundings


def is_split_without_header(column: list[str]) -> bool:
    """Only a heading tells that a date and its time, or a number and its unit, are one column."""
    filled = [cell for cell in column if cell]
    return 2 * sum(" " in cell and any(map(str.isdigit, cell)) for cell in filled) >= len(filled)


def stacked(rng: Random, header: list[str]) -> Rows:
    """The heading lines: one, or with the words wrapped, units below or an index name below."""
    manner = rng.random()
    if manner < 0.12:
        form, share = rng.choice(["{}", "({})", "[{}]"]), rng.choice([1, 1, 0.7])
        return [header, [form.format(rng.choice(values.UNITS)) * (rng.random() < share) for _ in header]]
    if header[0] == "#" or not header[-1] or ":00:" in header[0]:
        return [header]
    if manner < 0.15 and len(header) > 2:
        return [["", *header[1:]], [header[0]] + [""] * (len(header) - 1)]
    if manner < 0.2 and len(header) > 2:
        return [["", *header[1:]]]
    height = min(rng.choice([2, 2, 3]), max(len(heading.split()) for heading in header))
    if manner < 0.5 and height > 1:
        parts, is_low = [heading.split(maxsplit=height - 1) for heading in header], rng.random() < 0.7
        filled = [[""] * (height - len(own)) + own if is_low else own + [""] * (height - len(own)) for own in parts]
        return [list(line) for line in zip(*filled)]
    return [header]


class Inventor:
    """Makes cases from the real files of one fold alone, so that no fold learns from another's text."""

    def __init__(self, seed: int, real: list[Case]) -> None:
        self.rng = Random(seed)
        self.surroundings = Surroundings(self.rng, real)
        self.real = [case for case in real if not case.is_packed and "\t" not in "".join(map("".join, case.rows))]

    def borrowed(self, count: int) -> tuple[list[str], Rows]:
        case = self.rng.choice(self.real)
        start, first = self.rng.randint(0, max(0, len(case.rows) - count)), self.rng.choice([0, 0, 0, 1, 2])
        kept = slice(first * (len(case.rows[0]) > 4), self.rng.randint(5, 14))
        columns = [list(column) for column in zip(*case.rows[start : start + count])][kept]
        return case.header[kept] if case.header else values.headings(self.rng, len(columns)), columns

    def table(self, count: int) -> Table:
        rng = self.rng
        if rng.random() < 0.5:
            header, columns = self.borrowed(count)
        else:
            kinds = rng.choice(
                [[None]] * 4
                + [[values.decimals, values.decimals, values.integers]] * 2
                + [[values.words, values.words, values.identifiers]]
            )
            columns = [
                values.column(rng, count, rng.choice(kinds)) for _ in range(rng.randint(2, rng.choice([4, 7, 11])))
            ]
            header = values.headings(rng, len(columns))
        if rng.random() < 0.12:
            columns, header = [*columns, values.remarks(rng, len(columns[0]))], [*header, *values.headings(rng, 1)]
            is_set_off = not all(columns[-1]) and len(set(map(len, columns[-2]))) == 1 and len(columns) > 3
            header[-1] *= not is_set_off
        if rng.random() < 0.015:
            form = rng.choice(["09:{:02}:01 AM", "12:{:02}:20"])
            columns, header = (
                [[form.format(10 + row // 2) for row in range(len(columns[0]))], *columns],
                [form.format(0), *header],
            )
        if rng.random() < 0.05:
            at = rng.choice([len(columns), rng.randint(1, len(columns))]) - (not header[-1])
            columns.insert(at, [""] * len(columns[0]))
            header.insert(at, values.headings(rng, 1)[0] if rng.random() < 0.5 else rng.choice(header))
        if rng.random() < 0.04:
            columns, header = [[str(row + 1) for row in range(len(columns[0]))], *columns], ["#", *header]
        rows = self.with_odd_rows([list(row) for row in zip(*columns) if any(map(str.isalnum, "".join(row)))])
        if len(rows) < 4 or rng.random() < 0.72:
            return Table(stacked(rng, header), rows) if rows else self.table(count)
        kept = [column for column in zip(*rows) if not is_split_without_header(list(column))]
        if kept and rng.random() < 0.25:
            kept.insert(rng.choice([0, rng.randint(0, len(kept))]), tuple(map(values.long_keys(rng), range(len(rows)))))
        rows = [list(row) for row in zip(*kept) if any(map(str.isalnum, "".join(row)))]
        return Table([], rows) if len(kept) > 1 and rows else self.table(count)

    def with_odd_rows(self, rows: Rows) -> Rows:
        """Rows of placeholders, rows with only a first cell, group headings, totals, and keys that are left blank where they repeat."""
        rng = self.rng
        if len(rows) < 5 or len(rows[0]) < 3:
            return rows
        manner, index = rng.random(), rng.choice([0, 0, -1, rng.randrange(len(rows)), rng.randrange(len(rows))])
        if manner < 0.07:
            kept = rng.choice([1, 1, 2])
            rows[index][kept:] = [rng.choice(values.PLACEHOLDERS)] * (len(rows[0]) - kept)
        elif manner < 0.1:
            sums = [column[-1] * printers.is_numeric(list(column)) for column in zip(*rows)]
            rows.append([rng.choice(["Total", "TOTAL", "Average:", "all"]), *sums[1:]])
        elif manner < 0.13:
            rows = [[row[0] * (at % 3 == 0), *row[1:]] for at, row in enumerate(rows)]
        elif manner < 0.2:
            gone = slice(rng.randint(1, 2), rng.choice([-1, None]))
            for row in rng.sample(rows, rng.randint(1, len(rows) // 2)):
                row[gone] = [""] * len(row[gone])
        elif manner < 0.22:
            mark = rng.choice(["# ", "#12 "])
            for row in rng.sample(rows, rng.choice([1, len(rows) // 3])):
                row[0] = (mark + row[0]).strip()
        elif manner > 0.92:
            form = rng.choice(["{}: {}", "{}: {}", "{} {}", "{1}", "{1}:"]).replace(
                "{}", rng.choice(values.HEADINGS).title(), 1
            )
            for at in reversed(range(rng.randrange(2), len(rows), rng.randint(2, 6))):
                rows.insert(at, [re.sub(r"\{1?\}", rng.choice(values.WORDS).title(), form)] + [""] * (len(rows[0]) - 1))
        elif manner < 0.26:
            rows[index][0] += (
                " " + values.sentence(rng, 3) if rows[index][0].istitle() else "_long_name" * bool(rows[index][0])
            )
        return [row for row in rows if any(map(str.isalnum, "".join(row)))]

    def paged(self, printed: Printed, again: list[Printed]) -> list[Line]:
        """`again` has the same table as each later page prints it."""
        rng = self.rng
        size, title = -(-len(printed.rows) // (len(again) + 1)), surroundings.title(rng)
        titles = rng.choice([[], [""], ["", title + "    Page {}", ""], ["\f" + title + "  {}", "RUN 03/04/2024"]])
        lines = []
        for number, page in enumerate([printed, *again]):
            if rows := [line for row in page.rows[number * size :][:size] for line in row]:
                top = [line._replace(text=line.text.replace(":00:", f":{number}0:")) for line in page.top]
                lines += [Line(text.replace("{}", str(number + 1))) for text in titles] + top + rows + page.bottom
        return lines

    def interrupted(self, printed: Printed) -> list[Line]:
        rng, rows = self.rng, list(printed.rows)
        manner = rng.random()
        if manner < 0.08 and len(rows) > 4:
            for _ in range(rng.randint(1, 2)):
                rows.insert(rng.randrange(not printed.top, len(rows)), [Line(surroundings.message(rng))])
        elif manner < 0.15:
            size = rng.randint(2, 6)
            rows = [[Line("")] * (index > 0 and index % size == 0) + row for index, row in enumerate(rows)]
        return printed.top + [line for row in rows for line in row] + printed.bottom

    def printed(self, count: int) -> Case:
        rng, table = self.rng, self.table(count)
        printer = rng.choices([printers.aligned, printers.boxed, printers.delimited, printers.spaced], [13, 2, 3, 2])[0]
        printed = printer(rng, table)
        is_one_line_each = all(len(row) == 1 for row in printed.rows)
        if len(table.rows) >= 8 and table.headings and is_one_line_each and rng.random() < 0.14:
            lines = self.paged(printed, [printed] * rng.randint(1, 3))
        else:
            lines = self.interrupted(printed)
        return Case("printed", lines, table.header(), table.rows, is_aligned=printed.is_aligned)

    def drifting(self) -> Case:
        """Pages that each have their own widths."""
        table = self.table(self.rng.randint(9, 30))
        pages = []
        for _ in range(self.rng.randint(2, 3)):
            grid, gap = printers.Grid(Random(0), table), " " * self.rng.randint(2, 6)
            top = [Line(gap.join(grid.cells(cells, is_heading=True)), "heading") for cells in table.headings]
            pages.append(Printed(top, [[Line(gap.join(grid.cells(row)), "row")] for row in grid.rows], []))
        if self.rng.random() < 0.3:
            size = -(-len(table.rows) // len(pages))
            rows = [pages[at // size].rows[at][0] for at in range(len(table.rows))]
            fed = [Line("\f" * (at > 0 and at % size == 0) + row.text, "row") for at, row in enumerate(rows)]
            return Case("drifting", pages[0].top + fed, table.header(), table.rows, is_aligned=False)
        lines = self.paged(pages[0], pages[1:] if table.headings else [])
        return Case("drifting", lines, table.header(), table.rows, is_aligned=False)

    def listing(self) -> Case:
        cells = values.column(self.rng, self.rng.randint(3, 30), self.rng.choice([values.decimals, values.identifiers]))
        rows = [[cell] for cell in cells if any(map(str.isalnum, cell))] or [["1"]]
        header = [self.rng.choice(values.HEADINGS)] if printers.is_numeric(cells) and self.rng.random() < 0.5 else None
        lines = [Line(text, "heading") for text in header or []] + [Line(row[0], "row") for row in rows]
        return Case("listing", lines, header, rows)

    def case(self) -> Case:
        rng = self.rng
        manner = rng.random()
        if manner < 0.015:
            return self.listing()
        case = (
            self.drifting()
            if manner < 0.04
            else self.printed(rng.choice([1, 2, 3, 4, 5, 6, 8, 10, 12, 14, 20, 20, 30, 30, 45]))
        )
        for number in range(1, rng.choice([1] * 12 + [2, 3]) if len(case.rows) > 7 else 1):
            other = self.printed(rng.randint(1, len(case.rows) // 3))
            if other.header and case.header and len(other.header) <= len(case.header) + 1:
                lines = [line._replace(table=number) for line in other.lines]
                between = [Line(text) for text in rng.choice([[""], ["", surroundings.title(rng), ""]])]
                case.lines = case.lines + between + lines if rng.random() < 0.5 else lines + between + case.lines
        return self.surrounded(case, 0.5, 0.3)

    def surrounded(self, case: Case, preamble: float, footer: float) -> Case:
        above = self.surroundings.preamble(len(case.rows)) if self.rng.random() < preamble else []
        below = self.surroundings.footer(len(case.rows)) if self.rng.random() < footer else []
        return replace(case, lines=above + case.lines + below)

    def variant(self, case: Case) -> Case:
        """The same print with fewer rows, and perhaps other surroundings, no header or no rules."""
        rng = self.rng
        case = with_fewer_rows(rng, replace(case, folder=None))
        inside = [index for index, line in enumerate(case.lines) if line.role != "other"]
        manner = rng.random()
        if manner < 0.45:
            case = self.surrounded(replace(case, lines=case.lines[inside[0] : inside[-1] + 1]), 0.7, 0.5)
        elif manner < 0.65:
            above = (
                [surroundings.title(rng), *[""] * rng.randrange(2)] if manner < 0.55 else [surroundings.command(rng)]
            )
            below = [surroundings.prompt(rng)] * (manner >= 0.55)
            case.lines = [*map(Line, above), *case.lines, *map(Line, below)]
        columns = [list(column) for column in zip(*case.rows)]
        manner = rng.random()
        if manner < 0.2 and len(case.rows) > 3 and not any(map(is_split_without_header, columns)):
            case.header, case.lines = None, [line for line in case.lines if line.role != "heading"]
        if 0.1 < manner < 0.3:
            case.lines = [line for line in case.lines if line.role != "other" or re.search(r"[^\W_]|^\s*$", line.text)]
        if rng.random() < 0.06 and not any("\t" in line.text or not line.text.isascii() for line in case.lines):
            case.lines = [line._replace(text=with_tabs(line.text)) for line in case.lines]
        return case


def with_tabs(text: str) -> str:
    """Blanks that end at a tab stop become a tab."""
    stops = [text[start : start + 8] for start in range(0, len(text), 8)]
    return "".join(re.sub(r"  +$", "\t", stop) if len(stop) == 8 else stop for stop in stops)


def with_fewer_rows(rng: Random, case: Case) -> Case:
    numbers = [number for number in case.numbers("row") if ink(case.lines[number - 1].text)]
    if len(numbers) != len(case.rows):
        return case
    count = min(len(numbers), rng.choice([2, 3, 5, 8, 12, 20, 40] if case.header else [5, 8, 12, 20, 40, 60]))
    start = rng.choice([0, rng.randint(0, len(numbers) - count)])
    kept = case.lines[numbers[start] - 1 : numbers[start + count - 1]]
    rows = case.rows[start : start + count]
    if not case.header:
        rows = [list(row) for row in zip(*filter(any, zip(*rows)))]
    return replace(case, lines=case.lines[: numbers[0] - 1] + kept + case.lines[numbers[-1] :], rows=rows)
