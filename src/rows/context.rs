//! The fourth stage: values that one line gives to other rows. Group headings and parent records carry down, and
//! an outer one clears those inside it, so that no row gets a stale value.

use crate::batch::{Batch, Role, Slice};
use crate::finding::{Flag, Trouble};
use crate::split::Plan;
use std::ops::Range;

/// A line that sets leading fields.
pub struct Heading {
    line: u32,
    fields: Range<usize>,
    values: Vec<Slice>,
}

/// The values in force.
#[derive(Clone, Debug, Default)]
pub struct Context {
    /// Those of the leading fields, then those of the keys.
    values: Vec<Vec<u8>>,
}

/// Reads the batch's headings and parents, which needs no other batch.
pub fn headings(plan: &Plan, batch: &mut Batch) -> Vec<Heading> {
    let mut found = Vec::new();
    for (line, index) in batch.lines.iter_mut().zip(0..) {
        let (fields, values) = match line.role {
            Role::Section | Role::Group => {
                let (level, text) = (&plan.roles.levels[usize::from(line.part)], batch.text.str(line.text));
                (
                    level.fields.clone(),
                    level.values(text).map(|value| line.text.narrowed(text, value)).collect(),
                )
            }
            Role::Parent => {
                let part = &plan.parts[usize::from(line.part)];
                let (cells, flag) = part.cutter.cells(batch.text.str(line.text));
                flag.into_iter().for_each(|flag| line.flag(flag));
                (
                    part.fields.clone(),
                    (0..part.count).map(|field| batch.text.push(cells.get(field).as_bytes())).collect(),
                )
            }
            _ => continue,
        };
        found.push(Heading { line: index, fields, values });
    }
    found
}

/// The fields of a row that these numbers name among those of its first line.
fn own_fields(plan: &Plan, numbers: &[usize]) -> Vec<usize> {
    numbers.iter().filter_map(|number| plan.parts[0].fields.clone().nth(number.checked_sub(1)?)).collect()
}

impl Context {
    /// Sets the leading fields and the keys of each row. A heading that only repeats the one in force, as
    /// on a new page, is marked as following it.
    pub fn apply(&mut self, plan: &Plan, batch: &mut Batch, headings: &[Heading]) {
        let (leading, keys, width) =
            (plan.leading(), own_fields(plan, &plan.layout.records.keys), batch.width);
        self.values.resize(leading + keys.len(), Vec::new());
        let mut values: Vec<Slice> = self.values.iter().map(|value| batch.text.push(value)).collect();
        let mut ahead = headings.iter().peekable();
        for row in 0..batch.rows.len() {
            while let Some(heading) = ahead.next_if(|heading| heading.line < batch.rows[row]) {
                heading.take_effect(batch, &mut values);
            }
            let cells = &mut batch.parts_mut().0[row * width..][..width];
            cells[..leading].copy_from_slice(&values[..leading]);
            fill_keys(cells, &keys, &mut values[leading..]);
        }
        ahead.for_each(|heading| heading.take_effect(batch, &mut values));
        self.values.iter_mut().zip(values).for_each(|(kept, value)| batch.text.get(value).clone_into(kept));
    }
}

impl Heading {
    fn take_effect(&self, batch: &mut Batch, values: &mut [Slice]) {
        let line = &mut batch.lines[self.line as usize];
        let mut pairs = self.values.iter().zip(&values[self.fields.clone()]);
        if line.role == Role::Group && pairs.all(|(&new, &old)| batch.text.get(new) == batch.text.get(old)) {
            line.tie = crate::batch::Tie::Follows;
        } else {
            values[self.fields.start..].fill(Slice::default());
            values[self.fields.clone()].copy_from_slice(&self.values);
        }
    }
}

/// The keys left of the first that is printed come from above. Any right of it that is blank is really so.
fn fill_keys(cells: &mut [Slice], keys: &[usize], above: &mut [Slice]) {
    let mut is_new_group = false;
    for (&key, above) in keys.iter().zip(above) {
        is_new_group |= !cells[key].is_empty();
        if is_new_group { *above = cells[key] } else { cells[key] = *above }
    }
}

/// Gives each row the keys that are printed on the next total. The batch ends with a total, or the input does.
pub fn fill_up(plan: &Plan, batch: &mut Batch) {
    let (keys, part, width) =
        (own_fields(plan, &plan.layout.records.keys_in_total), &plan.parts[0], batch.width);
    let (cells, text, lines) = batch.parts_mut();
    let mut below = None;
    for line in lines.iter_mut().rev() {
        match (line.role, &below) {
            (Role::Total, _) => {
                let printed = part.cutter.cells(text.str(line.text)).0;
                let value = |key: &usize| text.push(printed.get(key - part.fields.start).as_bytes());
                below = Some(keys.iter().map(value).collect::<Vec<Slice>>());
            }
            (Role::Row, Some(values)) => {
                let row = &mut cells[line.record as usize * width..][..width];
                for (&key, &value) in keys.iter().zip(values) {
                    row[key] = if row[key].is_empty() { value } else { row[key] };
                }
            }
            (Role::Row, None) => line.flag(Flag::new(Trouble::NoTotalBelow, text.str(line.text))),
            _ => {}
        }
    }
}
