//! The conversions of values, which come after filling and before filtering.

use crate::batch::{Batch, BatchLine, Slice};
use crate::finding::{Flag, Trouble};
use crate::split::Plan;
use crate::text::excerpt;
use crate::value::{Conversion, Outcome};

pub fn convert(plan: &Plan, batch: &mut Batch) {
    let everywhere = &plan.layout.values.missing;
    for (index, column) in plan.shape.columns.iter().enumerate() {
        if column.conversion.is_none() && everywhere.is_empty() {
            continue;
        }
        // A column that nobody sees raises no warning.
        if plan.shape.output.contains(&index) || !column.filters.is_empty() {
            let mut conversion = column.conversion.clone();
            conversion.missing.extend_from_slice(everywhere);
            convert_column(plan, index, &conversion, batch);
        }
    }
}

fn convert_column(plan: &Plan, column: usize, conversion: &Conversion, batch: &mut Batch) {
    let (mut new, mut field) = (Vec::new(), None);
    for row in 0..batch.rows.len() {
        let (at, line) = (row * batch.width + column, batch.rows[row] as usize);
        let (cells, text, lines) = batch.parts_mut();
        let (cell, line) = (&mut cells[at], &mut lines[line]);
        new.clear();
        match conversion.apply(text.get(*cell), &mut new) {
            Outcome::Same => {}
            Outcome::Changed => *cell = text.push(&new),
            Outcome::Missing => {
                forgive_word(line, || text.str(*cell));
                *cell = Slice::default();
            }
            Outcome::Failed => {
                forgive_word(line, || text.str(*cell));
                let field = *field.get_or_insert_with(|| first_field(plan, column));
                line.flag(Flag { field, ..Flag::new(Trouble::Unconverted, text.str(*cell)) });
            }
        }
    }
}

/// Takes back the flag on a word among numbers, once the conversion has said what the word is.
fn forgive_word<'a>(line: &mut BatchLine, cell: impl FnOnce() -> &'a str) {
    line.flag.take_if(|flag| flag.trouble == Trouble::WordInNumbers && flag.text == excerpt(cell().trim()));
}

fn first_field(plan: &Plan, column: usize) -> Option<usize> {
    plan.fields_of(column).map(|fields| plan.leading() + fields.start)
}
