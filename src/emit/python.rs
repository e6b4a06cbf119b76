//! Scripts for pandas and polars.

use super::encodings::{changes_from_latin_1, python_name};
use super::quoted;
use super::recipe::{BLANKS, Column, Piece, Recipe};
use crate::source::Encoding;

/// The imports that [`read_lines`] needs.
fn imports(recipe: &Recipe) -> &'static str {
    if recipe.compressed { "import gzip\n" } else { "" }
}

/// Statements that put the file's lines in `texts`, with Python's own decoding and line ends.
fn read_lines(recipe: &Recipe) -> String {
    let (table, codec, mend) = match changes_from_latin_1(recipe.encoding) {
        Some((from, to)) => {
            let table = format!(
                "DECODED = str.maketrans(  # {}\n    {},\n    {},\n)\n",
                recipe.encoding.name(),
                quoted(&from),
                quoted(&to)
            );
            (table, "latin-1".into(), "translate(DECODED)")
        }
        None => (String::new(), python_name(recipe.encoding), "lstrip(\"\\ufeff\")"),
    };
    format!(
        "{table}with {}(path, \"rt\", encoding={}) as file:\n    texts = [text.rstrip(\"\\n\").{mend} for text in file][{}:]\n",
        if recipe.compressed { "gzip.open" } else { "open" },
        quoted(&codec),
        recipe.skip,
    )
}

pub fn entries(recipe: &Recipe, entry: impl Fn(String, &Column) -> String) -> String {
    recipe.columns.iter().map(|(name, column)| format!("    {},\n", entry(quoted(name), column))).collect()
}

pub fn list(items: impl Iterator<Item = String>) -> String {
    crate::message::listed(items, ", ")
}

pub fn python_bool(value: bool) -> &'static str {
    if value { "True" } else { "False" }
}

/// One statement a condition. `matches` and `cell` write a test and a column in the target's terms.
pub fn conditions(
    recipe: &Recipe,
    line: &str,
    statement: impl Fn(String) -> String,
    matches: impl Fn(&str, String) -> String,
    cell: impl Fn(&Column) -> String,
) -> String {
    let keep = (!recipe.keep.is_empty())
        .then(|| crate::message::listed(recipe.keep.iter().map(|keep| matches(line, quoted(keep))), " | "));
    let drop = recipe.drop.iter().map(|drop| format!("~{}", matches(line, quoted(drop))));
    let filters = recipe.filters.iter().map(|(column, filter)| matches(&cell(column), quoted(filter)));
    keep.into_iter().chain(drop).chain(filters).map(|condition| statement(condition) + "\n").collect()
}

pub fn pandas(recipe: &Recipe) -> String {
    let piece = |piece: &Piece| {
        let raw = match piece {
            Piece::Slice { start, length } => format!(
                "line.str[{start}:{}]",
                length.map_or(String::new(), |length| (start + length).to_string())
            ),
            Piece::Extract(pattern) => {
                format!("line.str.extract({}, expand=False).fillna(\"\")", quoted(pattern))
            }
        };
        raw + if recipe.trim { ".str.strip(BLANKS)" } else { "" }
    };
    let cell = |column: &Column| match &column.pieces[..] {
        [one] => piece(one),
        several => format!(
            "pd.Series([{}.join(filter(None, parts)) for parts in zip({})], line.index, object)",
            quoted(&column.glue),
            list(several.iter().map(piece))
        ),
    };
    let matches = |text: &str, pattern| format!("{text}.map(re.compile({pattern}).search).notna()");
    format!(
        "{}import re\nimport sys\n\nimport pandas as pd\n\nBLANKS = {}\npath = sys.argv[1] if len(sys.argv) > 1 else {}\n\
         {}line = pd.Series(texts, dtype=object)\n\
         {}table = pd.DataFrame({{\n{}}}).reset_index(drop=True)\n\n\
         if __name__ == \"__main__\":\n    table.to_csv(sys.stdout, index=False, header={}, lineterminator=\"\\n\")\n",
        imports(recipe),
        quoted(BLANKS),
        quoted(&recipe.path),
        read_lines(recipe),
        conditions(recipe, "line", |condition| format!("line = line[{condition}]"), matches, cell),
        entries(recipe, |name, column| format!("{name}: {}", cell(column))),
        python_bool(recipe.has_header),
    )
}

pub fn polars(recipe: &Recipe) -> String {
    let piece = |piece: &Piece| {
        let raw = match piece {
            Piece::Slice { start, length: Some(length) } => format!("line.str.slice({start}, {length})"),
            Piece::Slice { start, length: None } => format!("line.str.slice({start})"),
            Piece::Extract(pattern) => format!("line.str.extract({}).fill_null(\"\")", quoted(pattern)),
        };
        raw + if recipe.trim { ".str.strip_chars(BLANKS)" } else { "" }
    };
    let cell = |column: &Column| match &column.pieces[..] {
        [one] => piece(one),
        several => {
            let parts = list(several.iter().map(|it| piece(it) + ".replace(\"\", None)"));
            format!("pl.concat_str({parts}, separator={}, ignore_nulls=True)", quoted(&column.glue))
        }
    };
    let (imports, read) = if recipe.encoding == Encoding::UTF_8 && !recipe.has_mixed_ends {
        let scan = format!(
            "lines = pl.scan_csv(\n    path, has_header=False, separator=\"\\x01\", quote_char=None, skip_lines={},\n    \
             schema={{\"line\": pl.String}}, glob=False,\n).with_columns(line.str.strip_chars_start(\"\\ufeff\"))",
            recipe.skip
        );
        ("", scan)
    } else {
        (
            imports(recipe),
            read_lines(recipe) + "lines = pl.LazyFrame({\"line\": texts}, schema={\"line\": pl.String})",
        )
    };
    format!(
        "{imports}import sys\n\nimport polars as pl\n\nBLANKS = {}\npath = sys.argv[1] if len(sys.argv) > 1 else {}\nline = pl.col(\"line\")\n{read}\n\
         {}table = lines.select(\n{})\n\nif __name__ == \"__main__\":\n    table.sink_csv(sys.stdout.buffer, include_header={})\n",
        quoted(BLANKS),
        quoted(&recipe.path),
        conditions(
            recipe,
            "line",
            |condition| format!("lines = lines.filter({condition})"),
            |text, pattern| format!("{text}.str.contains({pattern})"),
            cell
        ),
        entries(recipe, |name, column| format!("{}.alias({name})", cell(column))),
        python_bool(recipe.has_header),
    )
}
