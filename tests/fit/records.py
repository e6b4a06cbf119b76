"""Seeded packed records, whose fields have no gaps between them."""

import itertools
import re
from random import Random

import printers
import values
from cases import Case, Line, Rows

MIXES: list[list[float]] = [[12, 2, 1, 0.1], [8, 2, 2, 0.1], [4, 3, 3, 3], [6, 5, 1, 0.2]]
"""How common codes, quantities, keys and texts are in surveys, ledgers and readings."""


def codes(rng: Random, count: int) -> list[str]:
    """An answer in a survey, or a flag: few values, and often none."""
    size, fill = rng.choice([1, 1, 1, 1, 2, 2, 2, 3, 4]), rng.choice("00 ")
    pool = [f"{rng.randint(1, rng.choice([2, 6, 10**size - 1])):{fill}>{size}}" for _ in range(rng.randint(1, 9))]
    if rng.random() < 0.2:
        pool = ["".join(rng.choices("ABCDEFMNSUX", k=size)) for _ in pool]
    weights, absent = [rng.random() ** 3 for _ in pool], rng.choice([0, 0, 0, 0.3, 0.6, 0.9])
    return [" " * size if rng.random() < absent else rng.choices(pool, weights)[0] for _ in range(count)]


def quantities(rng: Random, count: int) -> list[str]:
    digits, places = rng.randint(2, 7), rng.choice([0, 0, 0, 0, 1, 2, 4])
    sign, fill = rng.choice(["", "", "", "+", "-"]), rng.choice(["0", "0", ""])
    size = digits + bool(sign) + (places + 1 if places else 0) + rng.choice([0, 0, 1, 2, 3, 6])
    cents, missing = rng.choice([1, 1, 1, 10, 100]) if digits > 3 else 1, rng.choice([0, 0, 0, 0.2, 0.7])
    stand_in = rng.choice(["9" * size, "-" + "9" * (size - 1), " " * size, format(0, f"{fill}{size}.{places}f")])

    def quantity() -> str:
        value = min(rng.lognormvariate(0, 1) / 6, 0.94) * 10**digits * (rng.choice([1, 1, -1]) if sign else 1)
        return format(value if places else value // cents * cents, f"{sign}{fill}{size}.{places}f")[-size:]

    return [stand_in if rng.random() < missing else quantity() for _ in range(count)]


def keys(rng: Random, count: int) -> list[str]:
    size, run, start = rng.randint(2, 10), rng.choice([1, 1, 3, 12, count]), rng.choice([1, rng.randrange(10**9)])
    stem, day = "".join(rng.choices("ABKRSU", k=rng.choice([0, 0, 0, 2, 3]))), rng.randint(0, 300)
    return rng.choice(
        [
            [f"{stem}{(start + row // run) % 10**size:0{size}}" for row in range(count)],
            [f"{stem}{rng.randrange(10**size):0{size}}" for _ in range(count)],
            [
                f"{1990 + day % 30}{(day + row // run) // 28 % 12 + 1:02}{(day + row // run) % 28 + 1:02}"
                for row in range(count)
            ],
            [f"{row % rng.choice([12, 24]) + 1:02}" for row in range(count)],
            [str(1990 + day % 30)] * count,
        ]
    )


def texts(rng: Random, count: int) -> list[str]:
    size, style, most = rng.choice([8, 12, 15, 20, 25, 36, 50]), rng.choice([str.upper, str.title]), rng.randint(1, 4)
    number = rng.choice(["", "", "", "{} "])
    pool = [
        number.format(rng.randrange(3000)) + style(" ".join(rng.choices(values.WORDS, k=rng.randint(1, most))))
        for _ in range(rng.choice([1, 3, 10, count, count]))
    ]
    return [rng.choice(pool)[:size].ljust(size) for _ in range(count)]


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
    mix = rng.choice(MIXES)
    makers = rng.choices([codes, quantities, keys, texts], mix, k=rng.randint(5, 22))
    columns = [make(rng, count) for make in [keys, *makers]]
    manner = rng.random()
    if manner < 0.2:
        group, seed = [quantities] + [codes] * rng.randrange(4), rng.random()
        for _ in range(rng.randint(5, 14)):
            repeat = [make(Random(seed + index), count * 3) for index, make in enumerate(group)]
            columns += [rng.sample(column, count) for column in repeat]
    elif manner < 0.4 and len(rows) > 7 and len(rows[0]) > 4 and str(rows).isascii() and "\\t" not in str(rows):
        columns = squeezed(rng, rows[:count])
    elif manner > 0.65 and packed:
        columns = shuffled(rng, packed, count)
    cuts = [0, *itertools.accumulate(len(column[0]) for column in columns[:-1])]
    touching = sum(left[0][-1] != " " != right[0][0] for left, right in itertools.pairwise(columns))
    if touching < max(3, 0.3 * len(columns)):
        return packed_case(rng, real)
    lines = [Line("".join(cells), "row") for cells in zip(*columns)]
    rows = [[cell.strip() for cell in cells] for cells in zip(*columns)]
    return Case("packed", lines, None, rows, is_packed=True, published_cuts=cuts)
