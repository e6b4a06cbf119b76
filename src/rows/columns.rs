//! The last stage: the column operations, in the order in which they apply.

use crate::batch::{Batch, Buffer, Role, Slice};
use crate::finding::{Flag, Trouble};
use crate::split::Plan;

/// Divides the fields that have a separator of their own.
pub fn divide(plan: &Plan, batch: &mut Batch, spare: &mut Vec<Slice>) {
    if plan.layout.columns.split.is_empty() {
        return;
    }
    batch.rebuild(plan.first_cell_of(plan.subsplits.len()), spare, |fields, mut cells, text, line| {
        for (&field, subsplit) in fields.iter().zip(&plan.subsplits) {
            let own;
            (own, cells) = cells.split_at_mut(subsplit.as_ref().map_or(1, |(_, parts)| *parts));
            match subsplit {
                None => own[0] = field,
                Some((separator, _)) => {
                    let rest = divide_field(plan, text, field, separator, own);
                    rest.into_iter().for_each(|flag| line.flag(flag));
                }
            }
        }
    });
}

fn divide_field(
    plan: &Plan,
    text: &Buffer,
    field: Slice,
    separator: &str,
    cells: &mut [Slice],
) -> Option<Flag> {
    let (whole, count, mut last) = (text.str(field), cells.len(), "");
    cells.fill(Slice::default());
    for (cell, part) in cells.iter_mut().zip(whole.splitn(count, separator)) {
        *cell = field.narrowed(whole, if plan.layout.split.no_trim { part } else { part.trim() });
        last = part;
    }
    last.contains(separator).then(|| Flag::new(Trouble::ExtraText, last))
}

pub fn join(plan: &Plan, batch: &mut Batch, spare: &mut Vec<Slice>) {
    let columns = &plan.shape.columns;
    if columns.len() == batch.width {
        return;
    }
    let joined: Vec<_> = columns.iter().enumerate().filter(|(_, column)| column.cells.len() > 1).collect();
    let firsts: Vec<usize> = columns.iter().map(|column| column.cells.start).collect();
    batch.rebuild(columns.len(), spare, |cells, row, text, _| {
        gather(cells, &firsts, row);
        for &(index, column) in &joined {
            let parts = &cells[column.cells.clone()];
            // Blanks that were kept must not hide that there is nothing here to keep from being filled.
            let is_blank = column.fill_down && parts.iter().all(|&part| is_blank(plan, text, part));
            row[index] = if is_blank {
                Slice::default()
            } else {
                text.join(parts.iter().copied(), column.glue.as_bytes())
            };
        }
    });
}

#[inline]
fn gather(from: &[Slice], indexes: &[usize], to: &mut [Slice]) {
    to.iter_mut().zip(indexes).for_each(|(cell, &index)| *cell = from[index]);
}

#[inline]
fn is_blank(plan: &Plan, text: &Buffer, cell: Slice) -> bool {
    cell.is_empty() || (plan.layout.split.no_trim && text.str(cell).trim().is_empty())
}

/// The last value of each column that is filled down.
#[derive(Clone, Debug, Default)]
pub struct Above(Vec<Vec<u8>>);

impl Above {
    pub fn fill_down(&mut self, plan: &Plan, batch: &mut Batch) {
        let width = batch.width;
        let (cells, text, _) = batch.parts_mut();
        self.0.resize(width, Vec::new());
        for (index, _) in plan.shape.columns.iter().enumerate().filter(|(_, column)| column.fill_down) {
            let mut above = text.push(&self.0[index]);
            for cell in cells.iter_mut().skip(index).step_by(width) {
                if is_blank(plan, text, *cell) {
                    *cell = above;
                }
                above = *cell;
            }
            text.get(above).clone_into(&mut self.0[index]);
        }
    }
}

pub fn filter(plan: &Plan, batch: &mut Batch) {
    if plan.filters.is_empty() {
        return;
    }
    let passes = |row: usize| {
        plan.filters.iter().all(|(column, filter)| filter.is_match(batch.text.str(batch.row(row)[*column])))
    };
    let kept: Vec<bool> = (0..batch.rows.len()).map(passes).collect();
    // A wrong cut may be why a row was filtered out, so its flag stands.
    for line in batch.lines.iter_mut().filter(|line| line.role.is_in_row() && !kept[line.record as usize]) {
        line.role = Role::Filtered;
    }
    batch.retain_rows(&kept);
}

pub fn select(plan: &Plan, batch: &mut Batch, spare: &mut Vec<Slice>) {
    let output = &plan.shape.output;
    if !output.iter().copied().eq(0..batch.width) {
        batch.rebuild(output.len(), spare, |columns, row, _, _| gather(columns, output, row));
    }
}
