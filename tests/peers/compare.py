"""Runs what gutter emits with the real tools, and reads its other formats back. Exits with 1 on any difference."""

import csv
import gzip
import io
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import duckdb
import openpyxl
from markdown_it import MarkdownIt

ROOT = Path(__file__).resolve().parents[2]
GUTTER = os.environ.get("GUTTER", str(ROOT / "target/release/gutter"))
TARGETS = ["duckdb", "spark", "polars", "pandas", "readr", "csvkit"]
ODD_NAMES = '''it's,"say ""hi""",a\\b `c` $d {e},größe 😀'''

Table = list[list[str]]


def run(*command: str | Path) -> subprocess.CompletedProcess[str]:
    environment = os.environ | {"LC_ALL": "C.UTF-8", "SPARK_LOCAL_IP": "127.0.0.1", "PYSPARK_PYTHON": sys.executable}
    done = subprocess.run(command, capture_output=True, text=True, env=environment, check=False)
    if done.returncode:
        raise RuntimeError(f"{command} failed:\n{done.stderr[-2000:]}")
    return done


def parse(text: str) -> Table:
    return list(csv.reader(io.StringIO(text, newline="")))


def cases(folder: Path) -> list[tuple[Path, list[str], list[str]]]:
    """Each input with its options, and the targets that must be able to express it."""
    plain = 'code  name          amount  note\n007   O\'Neil, "J"     1.50  NA\n010   Müller          -3.0\n123   #a \\ b           1e3  null\n'
    gauges = (ROOT / "assets/gauges.txt").read_text().replace("Brack Weir side channel", "Brack Weir       ")
    texts = {
        'it\'s "odd" $x.txt': plain,
        "crlf.txt": "\ufeff" + plain.replace("\n", "\r\n"),
        "paged.txt": gauges,
        "box.txt": "+-----+----+\n| a b | n  |\n+-----+----+\n| x   |  1 |\n|     | 22 |\n+-----+----+\n",
        "words.txt": "a b c\n1 22 three and more\n4444 5 six\n",
        "names.txt": "Åse Lie    ٣\nAnn Lee    4\n- none -   5\n",
        "mixed.txt": "Stock\r\n\nname  n\r\nAnn   1\nBob   2\r\nCy    3\rDi    4\n",
        "joined.txt": "\ufeffAnn   1\nBob   2\n\ufeffCy    3\nDi    4\n",
    }
    for name, text in texts.items():
        (folder / name).write_bytes(text.encode())
    (folder / "latin.txt").write_bytes(plain.encode("cp1252"))
    (folder / "packed.gz").write_bytes(gzip.compress(plain.encode()))
    programs = TARGETS[:-1]
    return [
        (folder / next(iter(texts)), ["--names", ODD_NAMES], TARGETS),
        (folder / "crlf.txt", [], programs),
        (ROOT / "assets/oximeter.R14", ["--names", "day,time"], TARGETS),
        (folder / "paged.txt", ["--join", "1-2: #", "--where", "Flow:^1", "--select", "4,1,5"], programs),
        (ROOT / "assets/orders.dat", ["--keep", "^D"], programs),
        (folder / "box.txt", [], programs),
        (folder / "words.txt", ["--whitespace", "--max-fields", "3", "--header"], programs),
        (folder / "latin.txt", [], ["spark", "polars", "pandas", "readr", "csvkit"]),
        (folder / "packed.gz", [], programs),
        (folder / "names.txt", ["--cuts", "9", "--all-lines", "--keep", r"^\w+\s[\w.]+ +\d$"], programs),
        (folder / "mixed.txt", ["--skip", "2"], TARGETS),
        (folder / "joined.txt", ["--no-header"], programs),
        (ROOT / "assets/depots.txt", ["--group", "^Depot: (?<Depot>.*)", "--drop", "(?i)total|Aisle"], ["spark"]),
        *encoded_cases(folder),
    ]


def encoded_cases(folder: Path) -> list[tuple[Path, list[str], list[str]]]:
    """Encodings that Python and R lack by gutter's names, or know less of."""
    with_tables, with_codecs = ["polars", "pandas", "readr"], ["polars", "pandas", "readr", "csvkit"]
    samples = [
        ("x-mac-cyrillic", b"\x8c\xe8\xf0", with_codecs),
        ("iso-8859-8-i", b"\xf9\xec\xe5", with_codecs),
        ("windows-874", b"\xe4\xb7\x80", with_codecs),
        ("windows-1252", b"\x81\x80\xe9", with_tables),
        ("koi8-u", b"\xae\xbe\xc1", with_tables),
        ("shift_jis", b"\x87\x40\x93\x8c\x81\x60", with_codecs),
        ("euc-jp", b"\xc5\xec\xb5\xfe\xc5\xd4", with_codecs),
        ("euc-kr", b"\x8c\x63\xb0\xa1\xb0\xa1", with_codecs),
        ("big5", b"\xa4\xa4\xf9\xd6\xa3\xe1", with_codecs),
    ]
    for name, word, _ in samples:
        (folder / name).write_bytes(b"name  n\n" + word + b"   1\nabc   2\n")
    options = ["--cuts", "5", "--unit", "chars", "--header"]
    return [(folder / name, ["--encoding", name, *options], targets) for name, _, targets in samples]


def parts(folder: Path) -> list[Table]:
    return [parse(part.read_text()) for part in sorted(folder.glob("part-*"))]


def table_by(target: str, path: Path, options: list[str], folder: Path, has_header: bool) -> Table:
    emitted = run(GUTTER, "--batch", "--strict", "--emit", target, *options, path)
    script = folder / "emitted_job.py"
    script.write_text(emitted.stdout)
    if target == "duckdb":
        result = duckdb.execute(emitted.stdout)
        names = [column[0] for column in result.description]
        return [names] * has_header + [list(row) for row in result.fetchall()]
    if target == "spark":
        with tempfile.TemporaryDirectory() as parent:
            run(sys.executable, script, path, Path(parent, "out"))
            return [row for part in parts(Path(parent, "out")) for row in part]
    if target == "csvkit":
        advised = emitted.stderr.partition("--schema SCHEMA")[2].partition(" FILE")[0].split()
        return parse(run("in2csv", "--format", "fixed", "--schema", script, *advised, path).stdout)
    return parse(run("Rscript" if target == "readr" else sys.executable, script).stdout)


def verdict(name: str, ours: Table, theirs: Table) -> bool:
    print("same     " if ours == theirs else f"DIFFERENT\n  {ours[:3]}\n  {theirs[:3]}\n", name, flush=True)
    return ours == theirs


def check_emitted(folder: Path) -> list[bool]:
    results = []
    for path, options, targets in cases(folder):
        ours = parse(run(GUTTER, "--batch", *options, path).stdout)
        rows = json.loads(run(GUTTER, "--describe", "--to", "jsonl", *options, path).stdout.splitlines()[0])["rows"]
        for target in targets:
            results.append(
                verdict(f"{target}: {path.name}", ours, table_by(target, path, options, folder, len(ours) > rows))
            )
    return results


def check_warned(folder: Path) -> list[bool]:
    """What a target cannot be made to follow must come with a warning."""
    warned = [
        ("pandas", b"\xad\xa1\xa1\xc1  1\nab    2\n", ["--encoding", "euc-jp"]),
        ("csvkit", b"\x81b  1\nab  2\n", ["--encoding", "windows-1252"]),
        ("csvkit", "ab  1\n\ufeffcd  2\n".encode(), []),
        ("duckdb", "Åse  1\nAnn  2\n".encode(), ["--drop", r"\bse"]),
        ("pandas", "A\u030ase  1\nAnn  2\n".encode(), ["--keep", r"^\w+ ", "--whitespace"]),
    ]
    results = []
    for target, content, options in warned:
        (folder / "warned.txt").write_bytes(content)
        said = run(GUTTER, "--batch", "--all-lines", "--emit", target, *options, folder / "warned.txt").stderr
        results.append(f"warning: {target} cannot express" in said)
        print("warned   " if results[-1] else "SILENT   ", f"{target}: {content!r}", flush=True)
    return results


def check_shipping(folder: Path) -> list[bool]:
    """The Spark job that ships gutter, on many files: some need repairs, some are packed, and one has a fault."""
    many, script, layout = folder / "many", folder / "shipping_job.py", folder / "shipping.toml"
    many.mkdir()
    for number in range(200):
        text = (ROOT / "assets/gauges.txt").read_text().replace("Brack", f"B{number:04}").encode()
        if number == 7:
            text = text.replace(b"Station", b"Gauge  ")
        if number % 10 == 9:
            (many / f"{number:03}.txt.gz").write_bytes(gzip.compress(text))
        else:
            (many / f"{number:03}.txt").write_bytes(text)
    paths = sorted(many.iterdir())
    options = ["--batch", "--fill-down", "Remark", str(paths[0])]
    run(GUTTER, *options, "--save-layout", layout)
    script.write_text(run(GUTTER, *options, "--emit", "spark").stdout)
    said = run(sys.executable, script, many, folder / "shipped").stderr.splitlines()
    replays = [run(GUTTER, "--batch", "--quiet", "--layout", layout, path) for path in paths]
    ours, theirs = [parse(replay.stdout) for replay in replays], [part for part in parts(folder / "shipped") if part]
    warnings = [[f"file:{path}: {line}"] for path, it in zip(paths, replays) for line in it.stderr.splitlines()]
    return [
        verdict("shipping: headers", [ours[0][0]] * len(theirs), [part[0] for part in theirs]),
        verdict(
            f"shipping: rows of {len(paths)} files",
            sorted(row for table in ours for row in table[1:]),
            sorted(row for part in theirs for row in part[1:]),
        ),
        verdict("shipping: warnings", sorted(warnings), [[line] for line in said if line.startswith("file:")]),
        verdict(
            "shipping: the file with a fault",
            [["007.txt"]],
            [sorted({Path(it[0].split(":")[1]).name for it in warnings})],
        ),
    ]


def check_formats(folder: Path) -> list[bool]:
    table = [
        ["n", "code", "big", "text"],
        ["1.50", "007", "123456789012345678", "=SUM(A1)"],
        ["-2", "8", "1", "a|*b* <i> `c` \\ &amp; [x](y) _z_"],
    ]
    source = folder / "table.csv"
    with source.open("w", newline="") as file:
        csv.writer(file).writerows(table)
    for extension in ("tsv", "jsonl", "md", "xlsx"):
        run(GUTTER, "--batch", source, "-o", folder / f"out.{extension}")
    objects = [
        json.loads(line, parse_float=str, parse_int=str) for line in (folder / "out.jsonl").read_text().splitlines()
    ]
    inlines = [
        token.children or []
        for token in MarkdownIt().enable("table").parse((folder / "out.md").read_text())
        if token.type == "inline"
    ]
    texts = [
        "".join(child.content if child.type == "text" else f"<{child.type}>" for child in children)
        for children in inlines
    ]
    sheet = openpyxl.load_workbook(folder / "out.xlsx").active
    shown = [
        [
            f"{cell.value:.{len(cell.number_format.partition('.')[2])}f}" if cell.data_type == "n" else cell.value
            for cell in row
        ]
        for row in sheet
    ]
    return [
        verdict("tsv", table, list(csv.reader((folder / "out.tsv").read_text().splitlines(), delimiter="\t"))),
        verdict("jsonl", table, [list(objects[0])] + [list(row.values()) for row in objects]),
        verdict("markdown", table, [texts[start : start + 4] for start in range(0, len(texts), 4)]),
        verdict("xlsx", table, shown),
        verdict(
            "xlsx types and frozen header",
            [["n", "s", "s", "s"], ["A2"]],
            [[cell.data_type for cell in sheet[2]], [sheet.freeze_panes]],
        ),
    ]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CONFIG_HOME"] = folder
        checks = [check_formats, check_warned, check_shipping, check_emitted]
        results = [result for check in checks for result in check(Path(folder))]
    print(f"{sum(results)} passed, {len(results) - sum(results)} failed")
    sys.exit(not all(results))


if __name__ == "__main__":
    main()
