#!/usr/bin/env python3
"""Do the same job with another tool: cut at known positions, trim, write CSV to standard output.

    peer.py polars|polars-jsonl|duckdb|pandas|gawk CUTS FILE

CUTS is what generate.py prints. These tools count characters, not display columns,
so their output is wrong on the `unicode` file; only their time is of use there.
"""

import os
import sys

tool, cuts, path = sys.argv[1:]
starts = [0] + [int(c) for c in cuts.split(",")]
spans = [(a, b - a) for a, b in zip(starts, starts[1:] + [starts[-1] + 4096])]

if tool in ("polars", "polars-jsonl"):
    import polars as pl

    lines = pl.scan_csv(path, has_header=False, separator="\x01", quote_char=None, schema={"line": pl.String})
    cells = [pl.col("line").str.slice(a, n).str.strip_chars(" ").replace("", None).alias(f"c{a}") for a, n in spans]
    if tool == "polars":
        lines.select(cells).sink_csv(sys.stdout.buffer, include_header=False)
    else:
        lines.select(cells).sink_ndjson(sys.stdout.buffer)
elif tool == "duckdb":
    import duckdb

    columns = ", ".join(f"nullif(trim(substr(line, {a + 1}, {n})), '')" for a, n in spans)
    source = f"read_csv('{path}', delim=chr(1), quote='', header=false, auto_detect=false, columns={{'line': 'text'}})"
    duckdb.sql("set enable_progress_bar = false")
    duckdb.sql(f"copy (select {columns} from {source}) to '/dev/stdout' (format csv, header false)")
elif tool == "pandas":
    import pandas as pd

    table = pd.read_fwf(path, colspecs=[(a, a + n) for a, n in spans], header=None, dtype=str, keep_default_na=False)
    table.to_csv(sys.stdout, header=False, index=False)
elif tool == "gawk":
    program = r"""{ for (i = 1; i <= count; i++) { v = $i; gsub(/^ +| +$/, "", v)
        if (v ~ /[",]/) { gsub(/"/, "\"\"", v); v = "\"" v "\"" }
        printf "%s%s", v, i < count ? "," : "\n" } }"""
    widths = " ".join(str(n) for _, n in spans)
    os.execvp(
        "env", ["env", "LC_ALL=C", "gawk", "-v", f"FIELDWIDTHS={widths}", "-v", f"count={len(spans)}", program, path]
    )
