"""Seeded packed records, whose fields have no gaps between them."""

import itertools
import re
from random import Random

import fields
import printers
from cases import Case, Line, Rows

SINGLES = [fields.answers, fields.flags, fields.codes, fields.counters, fields.keys, fields.amounts]
SINGLES += [fields.readings, fields.reals, fields.texts, fields.contacts, fields.fillers]
SETS = [fields.moments, fields.places]
MIXES: list[list[float]] = [
    [30, 2, 1, 1, 1, 2, 2, 1, 0, 0, 1, 1, 0],
    [12, 2, 2, 1, 2, 4, 1, 1, 0.3, 0, 1, 1, 0],
    [3, 3, 3, 1, 5, 4, 0, 0.3, 5, 0.7, 1, 2, 0],
    [2, 3, 2, 1, 2, 1, 0, 0.3, 8, 1, 1, 1, 0],
    [2, 6, 2, 0.5, 1, 0, 10, 1, 0.1, 0, 0.3, 1, 0.5],
    [2, 1, 1, 0.5, 0.5, 0, 4, 10, 0.5, 0, 0.3, 0.7, 0.2],
    [3, 5, 6, 1, 1, 0.5, 3, 0.5, 1.5, 0, 1.5, 0.7, 1],
]
"""How common each kind of field is in surveys of answers and of sums, payments, directories, weather reports,
Fortran output and catalogues."""


def invented(rng: Random, count: int) -> Rows:
    mix = rng.choice(MIXES)

    def some(seed: float, rows: int) -> Rows:
        own = Random(seed)
        [kind] = own.choices(range(len(mix)), mix)
        return [SINGLES[kind](own, rows)] if kind < len(SINGLES) else SETS[kind - len(SINGLES)](own, rows)

    columns = [rng.choice([fields.keys, fields.codes, fields.counters, fields.answers])(rng, count)]
    columns += fields.moments(rng, count) * (rng.random() < 0.4)
    for _ in range(rng.randint(4, 20)):
        if rng.random() < 0.9 or len(columns) > 40:
            columns += some(rng.random(), count)
            continue
        # A group of fields that repeats, each time with other values.
        group = [column for _ in range(rng.choice([1, 1, 2, 3])) for column in some(rng.random(), count * 3)]
        repeats = min(rng.choice([2, 2, 3, 4, 8, 12, 24]), max(2, 150 // sum(len(column[0]) for column in group)))
        columns += [rng.sample(column, count) for _ in range(repeats) for column in group]
    return columns


def squeezed(rng: Random, rows: Rows) -> Rows:
    """The columns of a real table, each just as wide as its values."""
    fill, drops_points, columns = rng.choice("0 "), rng.random() < 0.5, []
    for column in filter(any, map(list, zip(*rows))):
        is_number = printers.is_numeric(column)
        cells = [re.sub(r"[.,:]", "", cell) for cell in column] if is_number and drops_points else column
        size = max(map(len, cells)) + rng.choice([0, 0, 1, 3])
        aligned = [cell.zfill(size) if fill == "0" and cell else cell.rjust(size) for cell in cells]
        columns.append(aligned if is_number else [cell.ljust(size) for cell in cells])
    return columns


def fields_of(case: Case) -> Rows:
    texts = [line.text for line in case.lines if line.role == "row"]
    ends = [*case.published_cuts[1:], max(map(len, texts))]
    return [
        [text[start:end].ljust(end - start) for text in texts]
        for start, end in zip(case.published_cuts, ends)
        if start < end
    ]


def shuffled(rng: Random, packed: list[Case], count: int) -> Rows:
    """Short runs of the fields of real records, in a new order."""
    sources, columns = [fields_of(rng.choice(packed)) for _ in range(2)], []
    count = min(count, *(len(fields[0]) for fields in sources))
    for _ in range(rng.randint(4, 10)):
        fields = rng.choice(sources)
        start = rng.randrange(len(fields))
        columns += [field[:count] for field in fields[start : start + rng.randint(1, 3)]]
    return columns


def packed_case(rng: Random, real: list[Case]) -> Case:
    count, rows = rng.choice([8, 20, 40, 80, 120]), rng.choice(real).rows
    packed = [case for case in real if case.is_packed and case.published_cuts and str(case.rows).isascii()]
    manner = rng.random()
    if manner < 0.08 and len(rows) > 7 and len(rows[0]) > 4 and str(rows).isascii() and "\\t" not in str(rows):
        columns = squeezed(rng, rows[:count])
    elif manner > 0.85 and packed:
        columns = shuffled(rng, packed, count)
    else:
        columns = invented(rng, count)
    cuts = [0, *itertools.accumulate(len(column[0]) for column in columns[:-1])]
    touching = sum(left[0][-1] != " " != right[0][0] for left, right in itertools.pairwise(columns))
    if touching < max(3, 0.3 * len(columns)):
        return packed_case(rng, real)
    lines = [Line("".join(cells), "row") for cells in zip(*columns)]
    rows = [[cell.strip() for cell in cells] for cells in zip(*columns)]
    return Case("packed", lines, None, rows, is_packed=True, published_cuts=cuts)
