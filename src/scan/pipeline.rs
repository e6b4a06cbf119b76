//! Chunks to all cores and out again in order.
//!
//! Each worker reads a chunk and works on it while it is in that core's cache. One that finishes before its
//! turn leaves its result to be delivered and goes on, so a core that is held up does not stop the others.

use super::control::Control;
use crate::source::{Chunk, Chunks};
use anyhow::{Error, Result};
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// A lock or a turn usually comes sooner than a sleeping thread would wake.
const SPINS: usize = 2_000;
/// How much input may wait to be delivered, and in how many results.
const BYTES_AHEAD: u64 = 1 << 20;
const RESULTS_AHEAD: usize = 16;
/// A waiting thread looks this often whether another has ended by a panic.
const PATIENCE: Duration = Duration::from_millis(100);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    (0..SPINS)
        .find_map(|_| mutex.try_lock().inspect_err(|_| std::hint::spin_loop()).ok())
        .unwrap_or_else(|| mutex.lock().unwrap_or_else(PoisonError::into_inner))
}

/// A chunk's place in the order of the input.
#[derive(Clone, Copy)]
pub struct Ticket<'a> {
    number: u64,
    stopped: &'a AtomicBool,
}

/// A value that every chunk has once, in order.
#[derive(Default)]
pub struct Turns<T> {
    value: Mutex<T>,
    turn: AtomicU64,
    turned: Condvar,
}

impl<T> Turns<T> {
    pub fn take(&self, ticket: Ticket, work: impl FnOnce(&mut T)) {
        let is_waiting = || self.turn.load(SeqCst) != ticket.number && !ticket.stopped.load(SeqCst);
        (0..SPINS).take_while(|_| is_waiting()).for_each(|_| std::hint::spin_loop());
        let mut value = lock(&self.value);
        while is_waiting() {
            value = self.turned.wait_timeout(value, PATIENCE).unwrap_or_else(PoisonError::into_inner).0;
        }
        work(&mut value);
        self.turn.fetch_add(1, SeqCst);
        drop(value);
        self.turned.notify_all();
    }
}

struct Finished<T> {
    result: Result<T>,
    /// Where its chunk lies in the input.
    bytes: std::ops::Range<u64>,
}

struct Queue<T> {
    /// The chunk to deliver next. Whoever takes it out of `waiting` is the one who delivers.
    turn: u64,
    waiting: BTreeMap<u64, Finished<T>>,
    /// Delivered results, whose buffers serve again.
    spare: Vec<T>,
    failure: Option<Error>,
}

impl<T> Queue<T> {
    fn is_full(&self) -> bool {
        let bytes = self.waiting.values().map(|finished| finished.bytes.end - finished.bytes.start);
        self.waiting.len() >= RESULTS_AHEAD || bytes.sum::<u64>() >= BYTES_AHEAD
    }
}

struct Shared<'a, T, D> {
    /// The reader, and the number of the next chunk.
    input: Mutex<(Chunks, u64)>,
    queue: Mutex<Queue<T>>,
    drained: Condvar,
    deliver: Mutex<D>,
    stopped: AtomicBool,
    control: &'a Control,
}

/// Stops the other workers when one ends by a panic, so that none waits for ever.
struct StopOnPanic<'a>(&'a AtomicBool);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        self.0.fetch_or(std::thread::panicking(), SeqCst);
    }
}

impl<T: Default, D: FnMut(&mut T) -> Result<()>> Shared<'_, T, D> {
    fn serve(&self, mut work: impl FnMut(&Chunk, Ticket, &mut T) -> Result<()>) {
        let (_guard, mut chunk) = (StopOnPanic(&self.stopped), Chunk::default());
        while let Some(mut value) = self.await_room() {
            let (filled, number) = {
                let (chunks, next) = &mut *lock(&self.input);
                *next += 1;
                (chunks.fill(&mut chunk), *next - 1)
            };
            if matches!(filled, Ok(false)) {
                return;
            }
            let worked =
                filled.and_then(|_| work(&chunk, Ticket { number, stopped: &self.stopped }, &mut value));
            self.hand_in(
                number,
                Finished { result: worked.map(|()| value), bytes: chunk.place.offset..chunk.end_offset() },
            );
        }
    }

    /// A value to fill, once not too many wait. `None` if the pass has stopped.
    fn await_room(&self) -> Option<T> {
        let mut queue = lock(&self.queue);
        while queue.is_full() && !self.stopped.load(SeqCst) {
            queue = self.drained.wait_timeout(queue, PATIENCE).unwrap_or_else(PoisonError::into_inner).0;
        }
        (!self.stopped.load(SeqCst)).then(|| queue.spare.pop().unwrap_or_default())
    }

    /// Adds a result, and delivers all whose turn has come.
    fn hand_in(&self, number: u64, finished: Finished<T>) {
        let mut queue = lock(&self.queue);
        queue.waiting.insert(number, finished);
        while let (turn, was_full) = (queue.turn, queue.is_full())
            && let Some(Finished { result, bytes }) = queue.waiting.remove(&turn)
        {
            drop(queue);
            if was_full {
                self.drained.notify_all();
            }
            let delivered = result.and_then(|mut value| {
                lock(&self.deliver)(&mut value)?;
                self.control.reach(bytes.end).map(|()| value)
            });
            queue = lock(&self.queue);
            match delivered {
                Ok(value) => queue.spare.push(value),
                Err(error) => return self.fail(&mut queue, error),
            }
            queue.turn += 1;
        }
    }

    fn fail(&self, queue: &mut Queue<T>, error: Error) {
        queue.failure = Some(error);
        self.stopped.store(true, SeqCst);
        self.drained.notify_all();
    }
}

/// Each thread works with what `worker` makes for it. Errors come in order too: the one reported is the first.
pub fn run<T: Default + Send, W: FnMut(&Chunk, Ticket, &mut T) -> Result<()>>(
    chunks: Chunks,
    threads: usize,
    control: &Control,
    worker: impl Fn() -> W + Sync,
    deliver: impl FnMut(&mut T) -> Result<()> + Send,
) -> Result<()> {
    let shared = Shared {
        input: Mutex::new((chunks, 0)),
        queue: Mutex::new(Queue { turn: 0, waiting: BTreeMap::new(), spare: Vec::new(), failure: None }),
        drained: Condvar::new(),
        deliver: Mutex::new(deliver),
        stopped: AtomicBool::new(false),
        control,
    };
    let serve = || shared.serve(worker());
    std::thread::scope(|scope| {
        // If no thread can be had, this one does all the work.
        (1..threads).for_each(|_| _ = std::thread::Builder::new().spawn_scoped(scope, serve));
        serve();
    });
    lock(&shared.queue).failure.take().map_or(Ok(()), Err)
}
