"""Measures the figures of docs/performance.md, and prints them as Markdown table rows."""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from inspector import Inspector

HERE = Path(__file__).parent
GUTTER = str(HERE.parents[1] / "target/release/gutter")
ROUNDS = 7


def seconds(command: list[str]) -> float:
    started = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - started


def median_seconds(command: list[str], rounds: int) -> float:
    return statistics.median(seconds(command) for _ in range(rounds))


def batch(path: Path, *options: str) -> list[str]:
    return [GUTTER, "--batch", "--quiet", *options, str(path)]


def peer(tool: str, cuts: str, path: Path) -> list[str]:
    return [sys.executable, str(HERE / "peer.py"), tool, cuts, str(path)]


def in_turns(ours: list[str], theirs: list[str], rounds: int) -> tuple[float, float]:
    """The median time of each. They take turns, so that a busy spell of the machine falls on both."""
    turns = [(median_seconds(ours, 3), seconds(theirs)) for _ in range(rounds)]
    return statistics.median(first for first, _ in turns), statistics.median(second for _, second in turns)


def peak_megabytes(path: Path, piped: bool) -> float:
    timed = '/usr/bin/time -f %M "$0" --batch'
    script = f'cat "$1" | {timed}' if piped else f'{timed} "$1"'
    done = subprocess.run(["sh", "-c", script + " >/dev/null", GUTTER, path], capture_output=True, check=True)
    return int(done.stderr.split()[-1]) / 1000


def generate(folder: Path, kind: str, megabytes: int) -> tuple[Path, str]:
    """The file and its cuts, once gutter has been seen to give the expected CSV for it."""
    path, expected = folder / f"{kind}-{megabytes}.txt", folder / "expected.csv"
    command = [sys.executable, str(HERE / "generate.py"), kind, str(megabytes), str(path), str(expected)]
    cuts = subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    subprocess.run(["sh", "-c", '"$0" --batch "$1" | cmp - "$2"', GUTTER, path, expected], check=True)
    expected.unlink()
    os.sync()
    return path, cuts


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def against_peers(folder: Path) -> None:
    row("500 MB of", "gutter", "polars", "DuckDB", "polars / gutter")
    for kind in ("r14", "ledger", "unicode"):
        path, cuts = generate(folder, kind, 500)
        ours, theirs = in_turns(batch(path), peer("polars", cuts, path), ROUNDS)
        duckdb = seconds(peer("duckdb", cuts, path))
        row(kind, f"{ours:.3f} s", f"{theirs:.2f} s", f"{duckdb:.1f} s", f"{theirs / ours:.1f}")
        path.unlink()


def other_paths(folder: Path) -> None:
    """Each path against the fastest tool for its job. Where that has no such option, it does the plain conversion."""
    (log, log_cuts), (ledger, ledger_cuts) = generate(folder, "r14", 150), generate(folder, "ledger", 150)
    log_csv, ledger_csv = log.with_suffix(".csv"), ledger.with_suffix(".csv")
    for path, table in ((log, log_csv), (ledger, ledger_csv)):
        subprocess.run(batch(path, "-o", str(table)), check=True)
    polars = ("polars", peer("polars", log_cuts, log))
    races = [
        (log, "--whitespace", ("mawk", ["mawk", "-v", "OFS=,", "{$1=$1}1", str(log)])),
        (log, "--fill-down 1", polars),
        (log, "--join 1-2", polars),
        (log, "--where 3:^6", polars),
        (log, "--quote always", polars),
        (log, "--to jsonl", ("polars, to JSON Lines", peer("polars-jsonl", log_cuts, log))),
        (log, "--describe", ("xan stats, on the CSV", ["xan", "stats", "--no-headers", str(log_csv)])),
        (ledger, "--clean", ("polars", peer("polars", ledger_cuts, ledger))),
        (ledger_csv, "--to tsv", ("xan fmt", ["xan", "fmt", "--tabs", str(ledger_csv)])),
    ]
    row("150 MB of", "with", "gutter", "against", "theirs / gutter")
    for path, options, (name, command) in races:
        ours, theirs = in_turns(batch(path, *options.split()), command, 3)
        kind = path.name.split("-")[0] + (" as CSV" if path.suffix == ".csv" else "")
        row(kind, f"`{options}`", f"{ours:.2f} s", name, f"{theirs / ours:.1f}")
    subprocess.run(["gzip", "--fast", log], check=True)
    row("r14, gzipped", "", f"{median_seconds(batch(Path(f'{log}.gz')), 3):.2f} s", "", "")


def at_scale(folder: Path) -> None:
    (medium, _), (large, _) = generate(folder, "r14", 500), generate(folder, "r14", 5000)
    small = folder / "small.txt"
    with medium.open() as lines:
        small.write_text("".join(lines.readlines(10_000)))
    row("a 10 KB file, whole process", f"{median_seconds(batch(small), 50) * 1000:.1f} ms")
    ratios = [seconds(batch(large)) / median_seconds(batch(medium), 5) for _ in range(ROUNDS)]
    row("5 GB against 500 MB", f"{statistics.median(ratios):.1f} times as long")
    for name, path in (("500 MB", medium), ("5 GB", large)):
        row(
            f"peak memory, {name}: file, pipe",
            ", ".join(f"{peak_megabytes(path, piped):.0f} MB" for piped in (False, True)),
        )
    inspect(large)


def inspect(path: Path) -> None:
    keys = [b"j", b"l", b"l", b"\x1b[6~", b" ", b"u", b"\t", b">", b"u", b"G", b"k", b"g", b"0"] * 60
    openings, usual, slow = [], [], []
    for _ in range(ROUNDS):
        inspector = Inspector([GUTTER, str(path)], 200, 50)
        openings.append(inspector.first_screen() * 1000)
        times = sorted(inspector.key(key) * 1000 for key in keys)
        usual.append(times[len(times) // 2])
        slow.append(times[len(times) * 99 // 100])
        inspector.close()
    row("inspector, first screen, 5 GB", f"{statistics.median(openings):.0f} ms")
    figures = f"{statistics.median(usual):.1f} ms, {statistics.median(slow):.1f} ms (worst run {max(slow):.1f} ms)"
    row("inspector, key to frame at 200x50 while indexing and checking: median, 99th percentile", figures)
    inspector = Inspector([GUTTER, str(path)], 200, 50)
    inspector.first_screen()
    while inspector.cpu_share(2) > 0.1:
        pass
    row("inspector's peak memory, 5 GB indexed, checked and profiled", f"{inspector.peak_megabytes():.0f} MB")
    row("inspector's share of a core when idle", f"{inspector.cpu_share(5):.1%}")
    inspector.close()


def wide_lines(folder: Path) -> None:
    """Time and memory should grow in proportion to columns and to line length."""
    shapes = {
        "1,000 columns": (1_000, 6),
        "10,000 columns": (10_000, 6),
        "lines of 100 KB": (10, 10_000),
        "lines of 1 MB": (10, 100_000),
    }
    for name, (columns, width) in shapes.items():
        path = folder / "wide.txt"
        lines = (
            "".join(str((line * 7919 + column * 31) % 9973).rjust(width) for column in range(columns))
            for line in range(100)
        )
        path.write_text("\n".join(lines) + "\n")
        row(f"100 rows, {name}", f"{median_seconds(batch(path), 3):.3f} s, {peak_megabytes(path, False):.0f} MB")


def main() -> None:
    parts = {"peers": against_peers, "scale": at_scale, "paths": other_paths, "wide": wide_lines}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=list(parts), action="append", help="`scale` needs 10 GB in TMPDIR")
    for name in parser.parse_args().only or parts:
        with tempfile.TemporaryDirectory() as folder:
            os.environ["XDG_STATE_HOME"] = os.environ["XDG_CONFIG_HOME"] = folder
            parts[name](Path(folder))


if __name__ == "__main__":
    main()
