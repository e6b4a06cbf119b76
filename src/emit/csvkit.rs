//! A schema for csvkit's `in2csv`.

use super::encodings::python_name;
use super::recipe::{Piece, Recipe};
use crate::layout::list_text;
use crate::message::Message;
use crate::source::Encoding;
use crate::split::Plan;
use anyhow::{Result, bail};

/// Widens the first field to position 0 where only blanks lie before it.
pub fn start_at_zero(recipe: &mut Recipe, plan: &Plan) {
    if let Piece::Slice { start, length: Some(length) } = &mut recipe.columns[0].1.pieces[0]
        && let crate::layout::Splitter::Ranges(ranges) = &plan.layout.split.by
        && ranges.iter().all(|range| range.start >= *start)
    {
        *length += std::mem::take(start);
    }
}

pub fn schema(recipe: &Recipe, mut messages: Vec<Message>) -> Result<(String, Vec<Message>)> {
    const ROOM_IN_LAST_FIELD: usize = 1000;
    let mut schema = String::from("column,start,length\n");
    for (index, (name, column)) in recipe.columns.iter().enumerate() {
        let Piece::Slice { start, length } = column.pieces[0] else {
            bail!("a csvkit schema cannot express separators")
        };
        if index == 0 && start == 1 {
            schema.push_str("_margin,0,1\n");
            messages.push(Message::warning("csvkit shifts every field if the first starts at 1, so its table has one more column, _margin"));
        }
        let length = length.unwrap_or(recipe.longest_line.saturating_sub(start).max(ROOM_IN_LAST_FIELD));
        schema += &format!("{},{start},{length}\n", list_text(std::slice::from_ref(name)));
    }
    let skip = (recipe.skip > 0).then(|| format!(" --skip-lines {}", recipe.skip));
    let encoding =
        (recipe.encoding != Encoding::UTF_8).then(|| format!(" --encoding {}", python_name(recipe.encoding)));
    let options: String = skip.into_iter().chain(encoding).collect();
    if !options.is_empty() {
        messages.push(Message::note(format!(
            "a schema holds only the fields; run `in2csv --format fixed --schema SCHEMA{options} FILE`"
        )));
    }
    Ok((schema, messages))
}
