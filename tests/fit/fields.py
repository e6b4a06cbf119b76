"""Invented fields of packed records. Each maker gives one column, all of whose cells are equally wide."""

from collections.abc import Callable
from random import Random

import values

Maker = Callable[[Random, int], list[str]]
LETTERS = "ABCDEFGHIKLMNOPRSTUVWXYZ"


def in_runs(rng: Random, count: int, make: Callable[[], str]) -> list[str]:
    """A key stays the same for the records of one household, station or batch."""
    stay, cells = rng.choice([0, 0, 0, 0.6, 0.9, 1]), [make()]
    while len(cells) < count:
        cells.append(cells[-1] if rng.random() < stay else make())
    return cells


def drawn(rng: Random, count: int, pool: list[str]) -> list[str]:
    weights = [rng.random() ** 3 for _ in pool]
    return in_runs(rng, count, lambda: rng.choices(pool, weights)[0])


def with_gaps(rng: Random, cells: list[str], stand_in: str, shares: list[float]) -> list[str]:
    share = rng.choice(shares)
    return [stand_in if rng.random() < share else cell for cell in cells]


def answers(rng: Random, count: int) -> list[str]:
    """Few values, numbered from one, with nines for no answer."""
    size, fill = rng.choice([1, 1, 1, 1, 1, 2, 2, 2, 3, 4]), rng.choice("000 ")
    most = min(rng.choice([2, 2, 6, 9, 17, 52, 9999]), 10**size - 1)
    numbers = [rng.randint(rng.choice([0, 1, 1]), most) for _ in range(rng.choice([1, 2, 3, 6, 12, 40]))]
    cells = drawn(rng, count, [f"{number:{fill}>{size}}" for number in numbers + [10**size - 1] * rng.randrange(2)])
    return with_gaps(rng, cells, " " * size, [0, 0, 0, 0, 0.3, 0.6, 0.9])


def flags(rng: Random, count: int) -> list[str]:
    marks = rng.choice([LETTERS, LETTERS, "YN", "MF", "0123456789", "1479", "AEF?", "*+ "])
    cells = drawn(rng, count, rng.choices(marks, k=rng.choice([1, 1, 2, 3, 5])))
    return with_gaps(rng, cells, " ", [0, 0, 0, 0.5, 0.9])


def codes(rng: Random, count: int) -> list[str]:
    """Such as a state, a currency, a ticker or an account."""
    form = rng.choice(["AA"] * 5 + ["AAA"] * 4 + ["AAAA", "AAAA", "A9", "A9", "A999", "AA999", "AA-99", "AAAAAAAA999"])
    form = rng.choice([form] * 5 + ["AAA99999999", "AAA9", "??????"])
    sorts, room = {"A": LETTERS, "9": "0123456789", "?": LETTERS + "0123456789"}, rng.choice([0, 0, 0, 0, 1, 2, 6, 12])

    def code() -> str:
        text = "".join(rng.choice(sorts.get(sort, sort)) for sort in form)
        return text[: len(text) - rng.choice([0, 0, 1]) * (room > 0)].ljust(len(form) + room)

    return drawn(rng, count, [code() for _ in range(rng.choice([1, 1, 2, 4, 12, count]))])


def counters(rng: Random, count: int) -> list[str]:
    size, run, fill = rng.randint(2, 10), rng.choice([1, 1, 1, 3, 12]), rng.choice("0000 ")
    start = rng.choice([1, 1, rng.randrange(10 ** rng.randint(2, size))])
    cycle = rng.choice([10**size] * 3 + [4, 12, 24])
    return [f"{(start + row // run) % cycle:{fill}>{size if cycle > 24 else 2}}" for row in range(count)]


def keys(rng: Random, count: int) -> list[str]:
    """Account, station and telephone numbers, which often share their first digits."""
    size = rng.choice([3, 4, 5, 5, 6, 6, 8, 9, 9, 10, 11, 16])
    base, spread = rng.randrange(10**size), 10 ** rng.choice([size, size, rng.randint(1, size)])
    return in_runs(rng, count, lambda: f"{(base + rng.randrange(spread)) % 10**size:0{size}}")


def moments(rng: Random, count: int) -> list[list[str]]:
    """A date or a time, in one field or in one for each part."""
    forms = ["{Y}{m}{d}"] * 5 + ["{Y}|{m}|{d}", "{y}|{m}|{d}", "{y}{m}{d}", "{m}{d}{y}", "{d}{m}{Y}", "{Y}", "{Y}|{m}"]
    forms += ["{Y}{m}", "{Y}-{m}-{d}", "{d}/{m}/{Y}", "{Y}{m}{d}|{H}{M}", "{Y}|{m}|{d}|{H}", "{H}{M}{d}", "{H}:{M}:{d}"]
    form = rng.choice([*forms, "{Y}-{m}-{d} {H}:{M}:{d}.000000", "{y}{m}"])
    fill = " " if form.count("|") > 1 and rng.random() < 0.5 else "0"
    start, step = rng.randrange(60 * 8064), rng.choice([0, 0, 1, 24, 24, 672, None, None, None])

    def moment(row: int) -> list[str]:
        hours = rng.randrange(60 * 8064) if step is None else start + row * step
        year, minute = 1965 + hours // 8064 % 60, rng.randrange(60) * (step is None)
        parts = {"y": year % 100, "m": hours // 672 % 12 + 1, "d": hours // 24 % 28 + 1, "H": hours % 24, "M": minute}
        return form.format(Y=year, **{name: f"{part:{fill}>2}" for name, part in parts.items()}).split("|")

    return [list(column) for column in zip(*map(moment, range(count)))]


def amounts(rng: Random, count: int) -> list[str]:
    """Money or a weight with its decimals implied, and perhaps its sign punched over the last digit."""
    digits, cents, sign = rng.randint(3, 9), rng.choice([1, 1, 10, 100]), rng.choice(["{}"] * 6 + ["+{}", "{}+", ""])
    size, fill = digits + rng.choice([0, 1, 2, 3, 6, 9]), rng.choice("0000 ")

    def amount() -> str:
        text = f"{int(min(rng.lognormvariate(0, 1) / 6, 0.99) * 10**digits) // cents * cents:{fill}>{size}}"
        return sign.format(text) or text[:-1] + "{ABCDEFGHI"[int(text[-1])]

    cells = in_runs(rng, count, amount) if rng.random() < 0.3 else [amount() for _ in range(count)]
    return with_gaps(rng, cells, rng.choice("0 ") * len(cells[0]), [0, 0, 0, 0.3, 0.8, 1])


def readings(rng: Random, count: int) -> list[str]:
    """A measurement in whole units, with nines where there is none."""
    digits, sign, fill = rng.choice([2, 2, 3, 3, 3, 4, 4, 5]), rng.choice(["", "", "", "+", "-"]), rng.choice(["0", ""])
    size, step = digits + bool(sign) + rng.choice([0, 0, 0, 1]), rng.choice([1, 1, 1, 5, 10])
    middle, spread = rng.choice([0, 0, rng.random()]) * 10**digits, 10**digits * rng.choice([0.02, 0.1, 0.3])

    def reading() -> str:
        value = rng.gauss(middle, spread) if middle else rng.gauss(0, spread) * rng.random() ** 2
        value = int(max(1 - 10**digits, min(10**digits - 1, value)) / step) * step
        return format(value if sign else abs(value), f"{sign}{fill}{size}")

    stand_in = rng.choice([(sign + "9" * size)[:size]] * 2 + [" " * size, format(0, f"{sign}{fill}{size}")])
    return with_gaps(rng, [reading() for _ in range(count)], stand_in, [0, 0, 0, 0.2, 0.7, 1])


def reals(rng: Random, count: int) -> list[str]:
    """As Fortran's F, E and D formats print them, in fields that they often fill."""
    places, scale = rng.choice([1, 1, 2, 2, 3, 3, 4, 4, 5, 6, 8, 13]), 10.0 ** rng.randint(-1, 4)
    middle, letter = rng.choice([0, 1, 4, 4]), rng.choice(["", "", "", "E", "D"])
    drops_zero, fill = rng.random() < 0.3, rng.choice("     0")

    def real() -> str:
        value = rng.gauss(middle, 0.5) * scale
        if letter:
            return f"{value * 10 ** -rng.randint(0, 30):.{min(places, 5)}E}".replace("E", letter)
        text = f"{value:.{places}f}"
        return text.replace("0.", ".", 1) if drops_zero and abs(value) < 0.9 else text

    cells = in_runs(rng, count, real) if rng.random() < 0.3 else [real() for _ in range(count)]
    size = max(map(len, cells)) + rng.choice([0, 0, 0, 1, 1, 2, 4])
    return [cell.zfill(size) if fill == "0" and not letter else cell.rjust(size) for cell in cells]


def places(rng: Random, count: int) -> list[list[str]]:
    """A latitude and a longitude."""
    size, form = rng.choice([0, 2, 3, 4, 6]), rng.choice(["{0}{1}", "{0}{1}", "{1}{0}"])
    sides = rng.choice([["NS", "EW"], ["+-", "+-"]]) if form[1] == "0" else ["NS", "EW"]

    def angle(index: int) -> list[str]:
        side, base = rng.choice(sides[index]), rng.randrange(80 + 90 * index) * 10**size
        return in_runs(
            rng, count, lambda: form.format(side, f"{base + rng.randrange(3 * 10**size):0{size + 2 + index}}")
        )

    return [angle(0), angle(1)]


def texts(rng: Random, count: int) -> list[str]:
    size, style, most = rng.choice([8, 12, 15, 20, 25, 36, 50]), rng.choice([str.upper, str.title]), rng.randint(1, 4)
    stem = rng.choice(values.WORDS)
    form = rng.choice(["{1}"] * 6 + ["{0} {1}", "{0} {1}", "{1} {0}", stem + " {1}", stem + " at {1}", stem + " {0}"])

    def text() -> str:
        words = " ".join(word[: rng.randint(3, 9)] for word in rng.choices(values.WORDS, k=rng.randint(1, most)))
        return style(form.format(rng.randrange(3000), words))[:size].ljust(size)

    pool = [text() for _ in range(rng.choice([1, 3, 10, count, count, count]))]
    return with_gaps(rng, rng.choices(pool, k=count), " " * size, [0, 0, 0, 0, 0.6])


def contacts(rng: Random, count: int) -> list[str]:
    form = rng.choice(["(999)999-9999  ", "999-999-9999", "999-99-9999", "99999-9999", "99999     ", "9999-9999"])
    return ["".join(rng.choice("0123456789") if c == "9" else c for c in form) for _ in range(count)]


def fillers(rng: Random, count: int) -> list[str]:
    return [rng.choice("  00") * rng.randint(1, 12)] * count
