"""The text around a table and between its rows: invented, or taken from real files."""

from collections.abc import Callable
from random import Random

import values
from cases import Case, Line

MOST_BORROWED = 30


def title(rng: Random) -> str:
    text = values.styled(rng)(values.sentence(rng, 7))
    forms = ["{}", "{}", "{}:", "{}.", "        {}", "*** {} ***", "--- {} ---", "{}  2024-03-04 10:15", "Table 3: {}"]
    return rng.choice(forms).format(text)


def prompt(rng: Random) -> str:
    return rng.choice(["{0}@{1}:~/{1}$ ", "[{0}@{1} ~]# ", "{1}#", "$ ", "{0}> ", "C:\\{1}>", "{0}=# ", ">>> "]).format(
        *rng.sample(values.WORDS, 2)
    )


def command(rng: Random) -> str:
    return prompt(rng) + rng.choice(["{} --{}", "show {} {}", "{} -l", "select * from {};"]).format(
        *rng.sample(values.WORDS, 2)
    )


def marker(rng: Random) -> str:
    return rng.choice(
        ["END", "end", "*END*", "-- DATA --", "BEGIN", "EOF", "#EOH =", "&END", "/", "...", "^C", "[data]"]
    )


def message(rng: Random) -> str:
    forms = ["WARNING: {} (line 212)", "*** {} ***", "# {}", "# {}", "[info] {}", "Note: {} 17", "{}...", "--More--"]
    return rng.choice(forms).format(values.sentence(rng, 9))


def settings(rng: Random) -> list[str]:
    form = rng.choice(["{}: {}", "{} = {}", "{:<20}: {}", "{:<18} = {}", "  {}={},", "{:<22}{}"])
    style = values.styled(rng)
    keys = [style(" ".join(rng.sample(values.HEADINGS, rng.randint(1, 2)))) for _ in range(rng.randint(1, 9))]
    return [form.format(key, values.column(rng, 1)[0]) for key in keys]


def legend(rng: Random) -> list[str]:
    form = rng.choice(["Column {0}: {2}", "{1:<8} = {2}", "{0:>2}. {2}", "{1} - {2}", "name {0} = {1}: {2}"])
    return [form.format(n, rng.choice(values.HEADINGS), values.sentence(rng)) for n in range(1, rng.randint(3, 9))]


def prose(rng: Random) -> list[str]:
    return [values.sentence(rng, 14).capitalize() + rng.choice(["", ".", ","]) for _ in range(rng.randint(1, 5))]


def counts(rng: Random) -> list[str]:
    """What many data files start with: sizes, or a place."""
    numbers = [values.column(rng, 1, rng.choice([values.integers, values.decimals]))[0] for _ in range(2)]
    return [rng.choice(["{}", "  {}", "{} {}", "{}  ! number of points"]).format(*numbers)]


def summary(rng: Random) -> list[str]:
    forms = ["({} rows)", "{} rows in set (0.01 sec)", "Total entries: {}", "{} items listed.", "Elapsed time {} s"]
    return [rng.choice(forms).format(rng.randrange(200))]


def as_block(make: Callable[[Random], str]) -> Callable[[Random], list[str]]:
    return lambda rng: [make(rng)]


class Surroundings:
    def __init__(self, rng: Random, real: list[Case]) -> None:
        self.rng = rng
        self.preambles, self.footers = [], []
        for case in real:
            inside = [index for index, line in enumerate(case.lines) if line.role != "other"]
            texts = [line.text for line in case.lines]
            self.preambles.append(texts[: inside[0]][-MOST_BORROWED:])
            self.footers.append(texts[inside[-1] + 1 :][:MOST_BORROWED])

    def blocks(self, borrowed: list[list[str]], makers: list[Callable[[Random], list[str]]], rows: int) -> list[Line]:
        """A small table gets little around it, or it would not be the one that the file is about."""
        rng = self.rng
        borrowed = [texts for texts in borrowed if any(map(str.isalnum, "".join(texts))) and len(texts) <= 2 * rows + 2]
        if borrowed and rng.random() < 0.45:
            return [Line(text) for text in rng.choice(borrowed)]
        mark = rng.choice([""] * 9 + ["# ", "# ", "#", "% ", "! ", "; ", "// ", "REMARK   1 ", "C "])
        texts = [""] * rng.randrange(2)
        for _ in range(rng.choice([1, 1, 1, 2, 3]) if rows > 5 else 1):
            texts += [mark + text for text in rng.choice(makers)(rng)[:rows]] + [mark.strip()] * rng.randrange(2)
        return [Line(text) for text in texts]

    def preamble(self, rows: int) -> list[Line]:
        lines = map(as_block, [title, title, title, command, marker])
        return self.blocks(self.preambles, [*lines, settings, legend, prose, counts], rows)

    def footer(self, rows: int) -> list[Line]:
        lines = map(as_block, [prompt, prompt, marker, message])
        return self.blocks(self.footers, [*lines, summary, summary, settings, prose], rows)
