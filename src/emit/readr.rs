//! An R script for readr.

use super::encodings::{changes_from_latin_1, iconv_name};
use super::quoted;
use super::recipe::{BLANKS, Column, Piece, Recipe};
use crate::message::listed;

fn expression(column: &Column, trim: bool) -> String {
    let piece = |piece: &Piece| {
        let raw = match piece {
            Piece::Slice { start, length: Some(length) } => {
                format!("substr(line, {}, {})", start + 1, start + length)
            }
            Piece::Slice { start, length: None } => format!("substr(line, {}, nchar(line))", start + 1),
            Piece::Extract(pattern) => {
                format!("sub({}, \"\\\\1\", line, perl = TRUE)", quoted(&format!("{pattern}.*|.*")))
            }
        };
        if trim { format!("trimws({raw}, whitespace = blanks)") } else { raw }
    };
    match &column.pieces[..] {
        [one] => piece(one),
        several => format!(
            "Reduce(function(a, b) paste0(a, ifelse(a != \"\" & b != \"\", {}, \"\"), b), list({}))",
            quoted(&column.glue),
            listed(several.iter().map(piece), ", ")
        ),
    }
}

/// Statements that put the file's lines in `line`.
fn read_lines(recipe: &Recipe) -> String {
    let (encoding, mended) = match changes_from_latin_1(recipe.encoding) {
        Some((from, to)) => {
            ("ISO-8859-1".into(), format!("chartr({}, {}, line)", quoted(&from), quoted(&to)))
        }
        None => (iconv_name(recipe.encoding), "sub(\"^\\ufeff+\", \"\", line)".into()),
    };
    let locale = format!("locale = locale(encoding = {})", quoted(&encoding));
    let read = match recipe.has_mixed_ends {
        true => format!("strsplit(read_file(path, {locale}), \"\\r\\n|\\r|\\n\")[[1]]"),
        false => format!("read_lines(path, {locale}, progress = FALSE)"),
    };
    format!("line <- {read}\nline <- {mended}\n")
}

pub fn code(recipe: &Recipe) -> String {
    let matches = |pattern: &str, text: &str| format!("grepl({}, {text}, perl = TRUE)", quoted(pattern));
    let keep = (!recipe.keep.is_empty())
        .then(|| listed(recipe.keep.iter().map(|keep| matches(keep, "line")), " | "));
    let drop = recipe.drop.iter().map(|drop| format!("!{}", matches(drop, "line")));
    let filters =
        recipe.filters.iter().map(|(column, filter)| matches(filter, &expression(column, recipe.trim)));
    let conditions: String = keep
        .into_iter()
        .chain(drop)
        .chain(filters)
        .map(|condition| format!("line <- line[{condition}]\n"))
        .collect();
    format!(
        "library(readr)\n\nblanks <- {}\npath <- c(commandArgs(trailingOnly = TRUE), {})[1]\n\
         {}line <- line[seq_along(line) > {}]\n\
         {conditions}table <- list2DF(list(\n{}\n))\nnames(table) <- c({})\n\nwrite_csv(table, stdout(), col_names = {})\n",
        quoted(&format!("[{BLANKS}]")),
        quoted(&recipe.path),
        read_lines(recipe),
        recipe.skip,
        listed(
            recipe.columns.iter().map(|(_, column)| format!("  {}", expression(column, recipe.trim))),
            ",\n"
        ),
        listed(recipe.columns.iter().map(|(name, _)| quoted(name)), ", "),
        if recipe.has_header { "TRUE" } else { "FALSE" },
    )
}
