//! How a pass runs, how far it is, and the way to stop it.

use anyhow::Result;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

#[derive(Debug)]
pub struct Control {
    pub threads: usize,
    pub chunk_bytes: usize,
    /// Off only to compare with the plain way.
    pub is_fast: bool,
    done: AtomicU64,
    cancelled: AtomicBool,
}

impl Default for Control {
    fn default() -> Self {
        Self {
            threads: crate::parallel::cores(),
            chunk_bytes: 128 << 10,
            is_fast: true,
            done: AtomicU64::new(0),
            cancelled: AtomicBool::new(false),
        }
    }
}

impl Control {
    #[cfg(test)]
    pub fn with(threads: usize, chunk_bytes: usize, is_fast: bool) -> Self {
        Self { threads, chunk_bytes, is_fast, ..Self::default() }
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
