//! Work on the next few items on all cores, while one thread takes the results in order.

use crate::scan::Control;
use anyhow::{Context, Result};
use std::sync::mpsc::sync_channel;

/// How many results a thread may have waiting. Each holds a small file whole.
const AHEAD: usize = 2;

pub fn each<I: Sync, T: Send>(
    items: &[I],
    work: impl Fn(&I) -> Result<T> + Sync,
    mut take: impl FnMut(&I, T) -> Result<()>,
) -> Result<()> {
    let (threads, work) = (Control::default().threads.min(items.len()), &work);
    std::thread::scope(|scope| {
        let start = |first: usize| {
            let (sender, results) = sync_channel(AHEAD);
            // A thread ends when its results are no longer wanted.
            let serve = move || {
                _ = items.iter().skip(first).step_by(threads).try_for_each(|item| sender.send(work(item)))
            };
            std::thread::Builder::new().spawn_scoped(scope, serve).ok().map(|_| results)
        };
        let queues: Vec<_> = (0..threads).map(start).collect();
        for (item, queue) in items.iter().zip(queues.iter().cycle()) {
            // If no thread could be had, this one does the work.
            let result =
                queue.as_ref().map_or_else(|| work(item), |queue| queue.recv().context("a thread failed")?);
            take(item, result?)?;
        }
        Ok(())
    })
}
