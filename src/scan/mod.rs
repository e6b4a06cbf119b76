//! Passes over the whole input.

mod convert;
mod pipeline;
mod report;

pub use convert::{Types, check, convert};
pub use report::Report;

use crate::source::{Chunk, Line, Place, Source};
use crate::split::{Plan, Rows, Sink};
use anyhow::Result;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// How a pass runs, how far it is, and the way to stop it.
#[derive(Debug)]
pub struct Control {
    pub threads: usize,
    pub chunk_bytes: usize,
    /// Off only to compare with the plain splitter.
    pub tuned: bool,
    done: AtomicU64,
    cancelled: AtomicBool,
}

impl Default for Control {
    fn default() -> Self {
        // More threads only wait for the one that is reading or writing.
        const MOST_THREADS: usize = 12;
        let threads = std::thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS);
        Self {
            threads,
            chunk_bytes: 256 << 10,
            tuned: true,
            done: AtomicU64::new(0),
            cancelled: AtomicBool::new(false),
        }
    }
}

impl Control {
    #[cfg(test)]
    pub fn with(threads: usize, chunk_bytes: usize, tuned: bool) -> Self {
        Self { threads, chunk_bytes, tuned, ..Self::default() }
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// The bytes of input that the pass has behind it.
    pub fn done(&self) -> u64 {
        self.done.load(Relaxed)
    }

    /// Records progress, and fails if the pass was cancelled.
    pub fn reach(&self, offset: u64) -> Result<()> {
        self.done.store(offset, Relaxed);
        anyhow::ensure!(!self.cancelled.load(Relaxed), "cancelled");
        Ok(())
    }
}

/// Calls `each` with every chunk from `from` on, in order, on this thread.
pub fn each_chunk(
    source: &Source,
    from: Place,
    tail: usize,
    control: &Control,
    mut each: impl FnMut(&Chunk) -> Result<bool>,
) -> Result<()> {
    let (mut chunks, mut chunk) = (source.chunks(from, control.chunk_bytes, tail), Chunk::default());
    while chunks.fill(&mut chunk)? && each(&chunk)? {
        control.reach(chunk.end_offset())?;
    }
    Ok(())
}

/// Takes every line through the plain splitter to `sink`, and calls `between` after each chunk.
pub fn each_row<S: Sink>(
    source: &Source,
    plan: &Plan,
    control: &Control,
    sink: &mut S,
    mut between: impl FnMut(&mut S),
) -> Result<()> {
    let mut rows = Rows::default();
    each_chunk(source, Place::START, plan.layout.lines.skip_last, control, |chunk| {
        chunk.lines(plan.encoding).try_for_each(|line| rows.feed(plan, &line, sink))?;
        between(sink);
        Ok(true)
    })?;
    rows.flush(plan, sink)?;
    source.input.has_grown().map(drop)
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
mod tests;
