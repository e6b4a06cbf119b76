//! What every format's encoder fills, and how it fails.

use crate::batch::{Buffer, Marks};

/// The bytes of some rows, with the buffers that it took to make them.
#[derive(Default)]
pub struct Encoded {
    pub bytes: Buffer,
    pub(super) marks: Marks<2>,
}

/// A row of a batch that the format cannot hold.
pub struct RowError {
    pub row: usize,
    pub error: anyhow::Error,
}
