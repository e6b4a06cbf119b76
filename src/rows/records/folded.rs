//! Joins the blocks of a folded table on their first column.

use crate::batch::{Batch, Role};
use crate::finding::{Flag, Trouble};
use crate::split::Plan;
use std::collections::{HashMap, VecDeque};

/// The batch holds the whole table. A line continues the first row with its key that has none of its block yet.
pub fn number(plan: &Plan, batch: &mut Batch) {
    let mut keys: Vec<String> = Vec::new();
    let mut blocks_seen: Vec<usize> = Vec::new();
    let (mut waiting, mut block): (HashMap<String, VecDeque<u32>>, u16) = Default::default();
    for (line, index) in batch.lines.iter_mut().zip(0..).filter(|(line, _)| line.role == Role::Row) {
        let part = &plan.parts[usize::from(line.part)];
        // A block without the key can only be joined by its order.
        let has_key = line.part == 0 || part.fields.len() < part.count;
        let key = if has_key {
            part.cutter.cells(batch.text.str(line.text)).0.get(0).to_owned()
        } else {
            String::new()
        };
        if std::mem::replace(&mut block, line.part) != line.part {
            waiting.clear();
            for (own, row) in keys.iter().zip(0..) {
                waiting.entry(if has_key { own.clone() } else { String::new() }).or_default().push_back(row);
            }
        }
        match waiting.get_mut(&key).and_then(VecDeque::pop_front) {
            Some(row) => (line.role, line.record) = (Role::Continuation, row),
            None => {
                line.record = batch.rows.len() as u32;
                batch.rows.push(index);
                keys.push(key);
                blocks_seen.push(0);
            }
        }
        blocks_seen[line.record as usize] += 1;
    }
    for row in (0..batch.rows.len()).filter(|&row| blocks_seen[row] < plan.parts.len()) {
        batch.flag_row(row, Flag::new(Trouble::CutShort, batch.text.str(batch.line_of(row).text)));
    }
}
