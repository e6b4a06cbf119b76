//! What every format's encoder fills, and how it fails.

use crate::batch::{Bits, Buffer};

/// The bytes of some rows, with the buffers that it took to make them.
#[derive(Default)]
pub struct Encoded {
    pub bytes: Buffer,
    /// The bytes of the batch that keep a cell from being copied as it is.
    pub(super) special: Bits,
}

/// A row of a batch that the format cannot hold.
pub struct RowError {
    pub row: usize,
    pub error: anyhow::Error,
}
