//! Work on several cores. If no thread can be had, the calling one does it all.

use anyhow::{Context, Result};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::sync_channel;

/// How many results a thread may have waiting. Each holds a small file whole.
const AHEAD: usize = 2;

pub fn cores() -> usize {
    // More threads only wait for the one that is reading or writing.
    const MOST: usize = 12;
    static CORES: LazyLock<usize> =
        LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
    CORES.min(MOST)
}

/// The result for each item, in order. For jobs of some milliseconds in all.
pub fn map<'a, I: Sync, T: Send>(items: &'a [I], work: impl Fn(&'a I) -> T + Sync) -> Vec<T> {
    /// More would take longer to start than they save.
    const MOST_THREADS: usize = 4;
    let next = AtomicUsize::new(0);
    let serve = || -> Vec<(usize, T)> {
        let indexes = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        indexes.map_while(|index| Some((index, work(items.get(index)?)))).collect()
    };
    let mut results = std::thread::scope(|scope| {
        let start = |_| std::thread::Builder::new().spawn_scoped(scope, serve).ok();
        let others: Vec<_> = (1..cores().min(MOST_THREADS).min(items.len())).filter_map(start).collect();
        let mut results = serve();
        results.extend(others.into_iter().flat_map(joined));
        results
    });
    results.sort_unstable_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Does `aside` on another thread, if it can, while this one does `work`.
pub fn both<A: Send, T>(aside: impl Fn() -> A + Sync, work: impl FnOnce() -> T) -> (A, T) {
    std::thread::scope(|scope| {
        let other = std::thread::Builder::new().spawn_scoped(scope, &aside);
        let result = work();
        (other.map_or_else(|_| aside(), joined), result)
    })
}

fn joined<T>(thread: std::thread::ScopedJoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Works on the next few items, while this thread takes the results in order.
pub fn each<I: Sync, T: Send>(
    items: &[I],
    work: impl Fn(&I) -> Result<T> + Sync,
    mut take: impl FnMut(&I, T) -> Result<()>,
) -> Result<()> {
    let (threads, work) = (cores().min(items.len()), &work);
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
            let result =
                queue.as_ref().map_or_else(|| work(item), |queue| queue.recv().context("a thread failed")?);
            take(item, result?)?;
        }
        Ok(())
    })
}
