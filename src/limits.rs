//! Sizes past which input is refused. docs/limits.md lists them for users.

pub const LINE_BYTES: usize = 16 << 20;
pub const COLUMNS: usize = 16_384;
pub const POSITION: usize = LINE_BYTES;
pub const TAB_WIDTH: usize = 64;
pub const PATTERN_BYTES: usize = 8 << 10;
pub const COMPILED_PATTERN_BYTES: usize = 8 << 20;
pub const TEMPLATE_WIDTH: usize = 10_000;
pub const LAYOUT_FILE_BYTES: usize = 16 << 20;
pub const TYPES: usize = 250;
pub const PIECES: usize = 10_000;
/// A record that has not ended after this many lines is taken to be broken.
pub const LINES_IN_RECORD: usize = 10_000;
/// The text that is in hand at once is addressed with 32 bits.
pub const HELD_BYTES: usize = 1 << 30;
/// These lines are held in memory until the input ends.
pub const SKIP_LAST: usize = 100_000;
