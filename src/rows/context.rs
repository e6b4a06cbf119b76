//! The fourth stage: values that a line gives to the rows below it.

use crate::batch::{Batch, Role, Slice};
use crate::split::Plan;

/// A line that sets leading fields.
pub struct Heading {
    line: u32,
    value: Slice,
}

/// The values in force.
#[derive(Clone, Debug, Default)]
pub struct Context {
    section: Vec<u8>,
}

pub fn headings(plan: &Plan, batch: &Batch) -> Vec<Heading> {
    let sections = batch.lines.iter().zip(0..).filter(|(line, _)| line.role == Role::Section);
    let heading = |(line, index): (&crate::batch::BatchLine, u32)| {
        let text = batch.text.str(line.text);
        let name = Some(plan.roles.section_name(text)).filter(|name| !name.is_empty());
        Heading { line: index, value: name.map_or(Slice::default(), |name| line.text.narrowed(text, name)) }
    };
    sections.map(heading).collect()
}

impl Context {
    pub fn apply(&mut self, _: &Plan, batch: &mut Batch, headings: &[Heading]) {
        let mut value = batch.text.push(&self.section);
        let mut ahead = headings.iter().peekable();
        for row in 0..batch.rows.len() {
            while let Some(heading) = ahead.next_if(|heading| heading.line < batch.rows[row]) {
                value = heading.value;
            }
            let width = batch.width;
            batch.parts_mut().0[row * width] = value;
        }
        batch.text.get(headings.last().map_or(value, |last| last.value)).clone_into(&mut self.section);
    }
}
