//! Work in the background that shows its results as it goes. Dropping a job cancels it.

use crate::scan::Control;
use anyhow::Result;
use std::sync::{Arc, Condvar, Mutex, MutexGuard};
use std::time::Duration;

#[derive(Default)]
pub struct Shared<T> {
    found: Mutex<T>,
    /// `None` while it runs.
    outcome: Mutex<Option<Result<(), String>>>,
    ended: Condvar,
    pub control: Control,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
}

impl<T> Shared<T> {
    pub fn found(&self) -> MutexGuard<'_, T> {
        lock(&self.found)
    }

    /// Never waits: the job's thread gives way to all others, and may be slow to let go.
    pub fn found_now(&self) -> Option<MutexGuard<'_, T>> {
        if self.is_running() { self.found.try_lock().ok() } else { Some(self.found()) }
    }

    pub fn outcome(&self) -> Option<Result<(), String>> {
        lock(&self.outcome).clone()
    }

    pub fn is_running(&self) -> bool {
        lock(&self.outcome).is_none()
    }

    pub fn succeeded(&self) -> bool {
        self.outcome() == Some(Ok(()))
    }

    /// Waits a moment, so that on a small input the next key already sees the result.
    pub fn wait(&self, patience: Duration) {
        drop(self.ended.wait_timeout_while(lock(&self.outcome), patience, |outcome| outcome.is_none()));
    }
}

pub struct Job<T>(Arc<Shared<T>>);

impl<T: Default + Send + 'static> Job<T> {
    pub fn start(work: impl FnOnce(&Shared<T>) -> Result<()> + Send + 'static) -> Self {
        let shared = Arc::new(Shared::default());
        let theirs = shared.clone();
        let spawned = std::thread::Builder::new().spawn(move || {
            give_way();
            let outcome = theirs.control.reach(0).and_then(|()| work(&theirs));
            *lock(&theirs.outcome) = Some(outcome.map_err(|error| format!("{error:#}")));
            theirs.ended.notify_all();
        });
        if let Err(error) = spawned {
            *lock(&shared.outcome) = Some(Err(format!("cannot start a thread: {error}")));
        }
        Self(shared)
    }
}

/// Keys come first. Only Linux gives each thread a priority of its own.
fn give_way() {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::setpriority_process(Some(rustix::thread::gettid()), 19);
}

impl<T> std::ops::Deref for Job<T> {
    type Target = Shared<T>;

    fn deref(&self) -> &Shared<T> {
        &self.0
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.control.cancel();
    }
}
