"""Invented words, and columns of values as programs print them."""

from collections.abc import Callable
from random import Random

WORDS = """north river mill stone harbour green union oak paper light field works elm quay moor weir lane copper signal
relay pump valve filter garden winter market bridge tower engine cable sensor parcel ledger barley willow""".split()
SMALL_WORDS = "the of and for to in is with from by at on are not this as was all".split()
FOREIGN = "Müller café Łódź Zürich São Ørsted 東京 大阪商事 서울 거래량 名前 Київ".split()
HEADINGS = """name code size total state id rate owner level kind seen place time date value count min max mean error
type status flag group index depth speed price amount port mode user step year month day x y z n sd""".split()
UNITS = "m s kg mm degC % m/s hPa ms kB nm 1/s - deg W/m2 ppm Hz".split()
MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()
PLACEHOLDERS = ["-", "-", "--", "n/a", "NA", "N/A", "NaN", "null", "?", ".", "none", "", "", "", ""]
STATES = [
    ["up", "down"],
    ["Yes", "No"],
    ["TRUE", "FALSE"],
    ["Y", "N"],
    ["running", "stopped", "not found"],
    ["OK", "Not Ready", "No Cable"],
    ["rw-p", "r--p", "r-xp"],
    ["ATOM"],
    ["A", "B", "C", "F"],
]

Maker = Callable[[int], str]
"""From a row's index to its value."""


def styled(rng: Random) -> Callable[[str], str]:
    return rng.choice([str.lower, str.upper, str.title, str.capitalize])


def sentence(rng: Random, most: int = 12) -> str:
    return " ".join(rng.choice(rng.choice([WORDS, WORDS, SMALL_WORDS])) for _ in range(rng.randint(2, most)))


def integers(rng: Random) -> Maker:
    digits, start, step = rng.randint(1, 7), rng.choice([0, 1, 1, 95, 1990]), rng.choice([1, 1, 1, 5, 250])
    return rng.choice(
        [
            lambda row: str(start + row * step),
            lambda _: str(rng.randrange(10 ** rng.randint(1, digits))),
            lambda _: str(rng.randrange(-(10**digits), 10**digits)),
            lambda _: f"{rng.randrange(10**digits):0{digits}}",
            lambda _: str(rng.choice([0, 0, 0, rng.randrange(10**digits)])),
        ]
    )


def decimals(rng: Random) -> Maker:
    scale, places, middle = 10 ** rng.randint(-1, 4), rng.randint(1, 6), rng.choice([0, 0, 2, 9])
    form = rng.choice([f".{places}f"] * 4 + [f".{places}E", f".{places}e", f".{places + 2}g", f",.{min(places, 2)}f"])
    suffix = rng.choice([""] * 12 + ["%", "K", "s"])
    return lambda _: format(rng.gauss(middle, 1) * scale, form) + suffix


def amounts(rng: Random) -> Maker:
    """Numbers whose sign, currency, unit or thousands stand apart."""
    digits, places = rng.randint(3, 8), rng.choice([0, 2])

    def size() -> str:
        return f"{rng.uniform(1, 10 ** rng.randint(digits - 2, digits)):,.{places}f}"

    unit = rng.choice([["%"], ["kB", "MB", "GB"], ["ms"], ["€"]])
    return rng.choice(
        [
            lambda _: rng.choice(["{}", "{}", "({})"]).format(size()),
            lambda _: size() + rng.choice(["", "", "-"]),
            lambda row: f"${size():>{digits + 6}}" if row % 6 == 0 or places else size(),
            lambda _: "$" + size(),
            lambda _: size().replace(",", " ").replace(".", ","),
            lambda _: size().translate(str.maketrans(",.", ".,")),
            lambda _: f"{rng.uniform(0, 10 ** (digits % 3 + 1)):.{places}f} {rng.choice(unit)}",
            lambda _: size() + rng.choice(["", "", "", "*", "E"]),
        ]
    )


def moments(rng: Random) -> Maker:
    forms = ["{y}-{m:02}-{d:02}", "{d:02}.{m:02}.{y}", "{m}/{d}/{y}", "{h:02}:{n:02}:{d:02}", "{h}:{n:02}", "{y}{m:02}"]
    forms += ["{y}-{m:02}-{d:02} {h:02}:{n:02}:00", "{b} {d:2} {h:02}:{n:02}", "{d} {u} ago", "{h:02}:{n:02}:01 AM"]
    forms += [
        "{d} days, {h} hours, {n} minutes",
        "{d:02}-{b}-{y}",
        "Tue {b} {d:2} {h:02}:{n:02}:19 {y}",
        "{m}/{d}/{y}  {h:2}:{n:02} PM",
        "{y}-{m:02}-{d:02}T{h:02}:{n:02}:00Z",
        "{y}-{m:02}-{d:02}T{h:02}{n:02}06",
        "{y}{m:02}{d:02}_{h:02}{n:02}",
    ]
    form, is_steady = rng.choice(forms), rng.random() < 0.5

    def moment(row: int) -> str:
        month, day, hour = (3, 14, 10) if is_steady else (rng.randint(1, 12), rng.randint(1, 28), rng.randrange(24))
        unit = rng.choice(["days", "hours", "weeks"])
        return form.format(y=2021, m=month, d=day, h=hour, n=(10 + row) % 60, b=MONTHS[month - 1], u=unit)

    return moment


def identifiers(rng: Random) -> Maker:
    stem, length = styled(rng)(rng.choice(WORDS)[: rng.randint(1, 5)]), rng.choice([4, 8, 12, 16, 32])
    return rng.choice(
        [
            lambda row: f"{stem}{row * 3}",
            lambda _: f"{stem}-{rng.randrange(1000):03}",
            lambda row: f"{stem}1/0/{row + 1}",
            lambda _: f"{rng.getrandbits(4 * length):0{length}x}",
            lambda _: ".".join(str(rng.randrange(256)) for _ in range(4)),
            lambda _: ":".join(f"{rng.randrange(256):02x}" for _ in range(6)),
            lambda _: "/" + "/".join(rng.choices(WORDS, k=rng.randint(1, 4))),
            lambda _: "_".join(rng.choices(WORDS, k=rng.randint(1, 3))),
            lambda _: f"{rng.randrange(10**11, 10**12)}",
            lambda _: f"{rng.getrandbits(36):09x}000-{rng.getrandbits(36):09x}000",
            lambda _: f"0x{rng.getrandbits(48):012X}",
            lambda _: f"{rng.randrange(10**8):08}{rng.choice('+-')}{rng.randrange(10**7):07}",
            lambda _: (
                "-".join(rng.choices(WORDS, k=rng.choice([1, 1, 2, 4]))) + f"-{rng.randrange(9)}.{rng.randrange(30)}"
            ),
            lambda _: f"{stem}|{rng.randrange(10 ** rng.randint(3, 9))}|{rng.choice(WORDS)}",
        ]
    )


def long_keys(rng: Random) -> Maker:
    """Single values that look like several packed fields."""
    start, size = rng.randrange(10**15, 10**16), rng.choice([9, 10, 12, 14, 16])
    return rng.choice(
        [
            lambda row: str(start + row * 10 ** (16 - size))[:size],
            lambda row: f"20210314{10 + row // 60}{row % 60:02}00",
            lambda row: f"0x{start % 2**48 + row * 4:012X}",
            lambda row: f"{start + row * 4096:x}-{start + row * 4096 + 4096:x}",
            lambda _: f"AB{start % 10**4:04}{rng.randrange(10**6):06}-0",
            lambda _: f"J{rng.randrange(10**8):08}+{rng.randrange(10**7):07}",
            lambda _: str(rng.randrange(10 ** rng.randint(size - 2, size))),
        ]
    )


def words(rng: Random) -> Maker:
    style, states, constant = styled(rng), rng.choice(STATES), " ".join(rng.sample(WORDS, 2)).title()
    return rng.choice(
        [
            lambda _: style(rng.choice(WORDS)),
            lambda _: rng.choice(states),
            lambda _: rng.choice(states),
            lambda _: style(" ".join(rng.choices(WORDS, k=rng.randint(1, 3)))),
            lambda _: style(" ".join(rng.choices(WORDS, k=rng.randint(1, 3)))),
            lambda _: f"{rng.choice(WORDS)}, {rng.choice(WORDS)}".title(),
            lambda _: rng.choice(WORDS + FOREIGN * 2),
            lambda _: style(sentence(rng, 7)),
            lambda row: f"{constant.split()[0]} {row + 1}",
            lambda _: constant,
        ]
    )


def remarks(rng: Random, count: int) -> list[str]:
    """Free text, as a last column often is."""
    style, share = rng.choice([str.capitalize, str.capitalize, str.lower, str.upper]), rng.choice([1, 1, 1, 0.5, 0.15])
    extras = ["", "", "", "", ", 2002", " (v1.2)", ": 17", ".  Fine", " --all -n 3", "; see 4"]
    return [
        style(sentence(rng, rng.choice([3, 8, 14]))) + rng.choice(extras) if rng.random() < share else ""
        for _ in range(count)
    ]


def column(rng: Random, count: int, kind: Callable[[Random], Maker] | None = None) -> list[str]:
    kind = kind or rng.choices([integers, decimals, amounts, moments, identifiers, words], [5, 5, 2, 2, 3, 6])[0]
    make, placeholder, share = kind(rng), rng.choice(PLACEHOLDERS), rng.choice([0] * 10 + [0.1, 0.3, 0.7])
    return [placeholder if rng.random() < share else make(row) for row in range(count)]


def headings(rng: Random, count: int) -> list[str]:
    if rng.random() < 0.08:
        stem, first = rng.choice([("", 1), ("", 2019), ("x", 1), ("Node ", 0), ("V", 1)])
        return [rng.choice(HEADINGS).title()] + [f"{stem}{first + index}" for index in range(count - 1)]
    style, joint = styled(rng), rng.choice(" " * 4 + "_-")
    lengths = rng.choice([[1], [1, 1, 1, 1, 2], [1, 1, 1, 1, 2], [1, 2], [1, 2], [1, 2, 3]])
    vocabulary = FOREIGN if rng.random() < 0.04 else HEADINGS
    suffixes = [""] * 3 + [rng.choice(["", "", "", "({})", " ({})", " [{}]"])]
    return [
        style(joint.join(rng.sample(vocabulary, rng.choice(lengths)))) + rng.choice(suffixes).format(rng.choice(UNITS))
        for _ in range(count)
    ]
