//! One SQL query for DuckDB.

use super::recipe::{BLANKS, Column, Piece, Recipe};
use crate::message::listed;

/// Controls go in as `chr` calls, so that the code is safe to print.
fn literal(text: &str) -> String {
    let is_hidden = |c: char| crate::text::stand_in(c).is_some() || (c.is_whitespace() && c != ' ');
    let characters: Vec<char> = text.chars().collect();
    let part = |run: &[char]| match run {
        &[c] if is_hidden(c) => format!("chr({})", c as u32),
        _ => format!("'{}'", String::from_iter(run).replace('\'', "''")),
    };
    let runs = characters.chunk_by(|&left, &right| !is_hidden(left) && !is_hidden(right));
    if text.is_empty() { "''".into() } else { listed(runs.map(part), " || ") }
}

fn expression(column: &Column, trim: bool) -> String {
    let piece = |piece: &Piece| {
        let raw = match piece {
            Piece::Slice { start, length: Some(length) } => format!("substr(line, {}, {length})", start + 1),
            Piece::Slice { start, length: None } => format!("substr(line, {})", start + 1),
            Piece::Extract(pattern) => format!("regexp_extract(line, {}, 1)", literal(pattern)),
        };
        if trim { format!("trim({raw}, blanks)") } else { raw }
    };
    match &column.pieces[..] {
        [one] => piece(one),
        several => format!(
            "concat_ws({}, {})",
            literal(&column.glue),
            listed(several.iter().map(|it| format!("nullif({}, '')", piece(it))), ", ")
        ),
    }
}

/// A table of the file's lines. The CSV reader streams, but knows only one kind of line end a file.
fn lines(recipe: &Recipe) -> String {
    let (path, skip) = (literal(&recipe.path), recipe.skip);
    if recipe.has_mixed_ends {
        let first = skip + 1;
        format!(
            "(SELECT unnest(regexp_split_to_array(content, '\\r\\n|\\r|\\n')[{first}:]) AS line FROM read_text({path}))"
        )
    } else {
        format!(
            "read_csv({path}, delim = chr(1), quote = '', escape = '', header = false, auto_detect = false,\n        \
             skip = {skip}, columns = {{'line': 'VARCHAR'}})"
        )
    }
}

pub fn code(recipe: &Recipe) -> String {
    let column = |(name, column): &(String, Column)| {
        format!(
            "    {} AS \"{}\"",
            expression(column, recipe.trim),
            crate::text::visible(name).replace('"', "\"\"")
        )
    };
    let matches = |pattern: &String| format!("regexp_matches(source.line, {})", literal(pattern));
    let keep =
        (!recipe.keep.is_empty()).then(|| format!("({})", listed(recipe.keep.iter().map(matches), " OR ")));
    let drop = recipe.drop.iter().map(|pattern| format!("NOT {}", matches(pattern)));
    let filters = recipe.filters.iter().map(|(column, filter)| {
        format!("regexp_matches({}, {})", expression(column, recipe.trim), literal(filter))
    });
    format!(
        "SELECT\n{}\nFROM (\n    SELECT ltrim(line, chr(65279)) AS line, {} AS blanks\n    FROM {}\n) AS source\nWHERE {};\n",
        listed(recipe.columns.iter().map(column), ",\n"),
        literal(BLANKS),
        lines(recipe),
        listed(keep.into_iter().chain(drop).chain(filters), "\n    AND "),
    )
}
