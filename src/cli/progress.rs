//! A progress bar for a batch run that takes a while.

use crate::scan::Control;
use crate::source::Source;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

#[derive(Clone, Copy)]
pub enum Progress<'a> {
    Bytes(&'a Source, &'a Control),
    /// How many are done, and of how many.
    Files(&'a AtomicU64, u64),
}

impl Progress<'_> {
    fn done(self) -> u64 {
        match self {
            Self::Bytes(_, control) => control.done(),
            Self::Files(done, _) => done.load(Relaxed),
        }
    }

    fn bar(self) -> ProgressBar {
        let (template, len) = match self {
            Self::Bytes(source, _) if source.is_complete() => {
                ("{wide_bar} {percent:>3}% of {total_bytes}", source.len())
            }
            Self::Bytes(source, _) => ("{spinner} {bytes} read", source.len()),
            Self::Files(_, all) => ("{wide_bar} {pos} of {len} files", all),
        };
        let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        ProgressBar::new(len).with_style(style).with_position(self.done())
    }
}

/// Runs `work`, with a bar on standard error if it is `wanted` and that is a terminal.
pub fn show<T>(progress: Progress, wanted: bool, work: impl FnOnce() -> T) -> T {
    if !wanted || !std::io::stderr().is_terminal() {
        return work();
    }
    let (finished, waiting) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let is_running = |wait| waiting.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
            if !is_running(DELAY) {
                return;
            }
            let bar = progress.bar();
            bar.tick();
            while is_running(TICK) {
                bar.set_position(progress.done());
            }
            bar.finish_and_clear();
        });
        let _finished = finished;
        work()
    })
}
