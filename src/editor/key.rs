//! Keys, apart from any terminal.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Char(char),
    Ctrl(char),
    /// Such as `Enter`, `Left` or `Shift-Tab`.
    Named(&'static str),
}

impl Key {
    pub const ENTER: Key = Key::Named("Enter");
    pub const ESC: Key = Key::Named("Esc");

    /// The key that is displayed as `name`.
    pub fn named(name: &'static str) -> Self {
        let with_control = name.strip_prefix("Ctrl-").and_then(|letter| letter.parse().ok()).map(Self::Ctrl);
        let plain = if name == "Space" { Some(' ') } else { name.parse().ok() };
        with_control.or(plain.map(Self::Char)).unwrap_or(Self::Named(name))
    }
}

/// The name by which the command table and the docs know it.
impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Char(' ') => f.write_str("Space"),
            Self::Char(c) => write!(f, "{c}"),
            Self::Ctrl(c) => write!(f, "Ctrl-{c}"),
            Self::Named(name) => f.write_str(name),
        }
    }
}
