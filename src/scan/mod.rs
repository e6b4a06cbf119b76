//! Passes over the whole input.

mod control;
mod convert;
mod inputs;
mod pass;
mod pipeline;
mod report;
mod survey;
mod writer;

pub use control::Control;
pub use convert::{convert, write};
pub use inputs::{Inputs, Visit};
pub use pass::Pass;
pub use report::Report;
pub use survey::{Decision, Survey, decide};
pub use writer::Outputs;

use crate::source::{Chunk, Line, Place, Source};
use anyhow::Result;

/// Calls `each` with every chunk from `from` on, in order, on this thread.
pub fn each_chunk(
    source: &Source,
    from: Place,
    tail: usize,
    control: &Control,
    mut each: impl FnMut(&Chunk) -> Result<bool>,
) -> Result<()> {
    let (mut chunks, mut chunk) = (source.chunks(from, 4 * control.chunk_bytes, tail), Chunk::default());
    while chunks.fill(&mut chunk)? && each(&chunk)? {
        control.reach(chunk.end_offset())?;
    }
    Ok(())
}

/// The first line from `from` on that passes `test`.
pub fn find_line(
    source: &Source,
    from: Place,
    control: &Control,
    mut test: impl FnMut(&Line) -> bool,
) -> Result<Option<Line<'static>>> {
    let mut found = None;
    each_chunk(source, from, 0, control, |chunk| {
        found = chunk.lines(source.encoding).find(&mut test).map(Line::into_owned);
        Ok(found.is_none())
    })?;
    Ok(found)
}

#[cfg(test)]
mod planted;
#[cfg(test)]
mod tests;
