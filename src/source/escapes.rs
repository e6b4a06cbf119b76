//! A line as a terminal or printer would show it: without escape sequences, and with overstrikes resolved.

use regex::Regex;
use std::sync::LazyLock;

const ESCAPE: char = '\u{1b}';
const BACKSPACE: char = '\u{8}';
/// Bell, shift out, shift in and device control 2. They are data too, so they go only from the ends of a line,
/// or from one that has an escape.
const SHIFTS: [char; 4] = ['\u{7}', '\u{e}', '\u{f}', '\u{12}'];
/// No screen is wider, so a longer move is cut short.
const WIDEST: usize = 1000;

/// What follows the escape character, in the sequences that move nothing. The first that matches counts.
static INERT: LazyLock<Regex> = LazyLock::new(|| {
    let kinds = [
        // Titles, links and other strings of a terminal.
        r"[\]P_^k][^\x07\x1b]*(?:\x07|\x1b\\)",
        r"\)0",
        // PCL, as `&l1O`, `(s0p16.67H` or `(8U`.
        r"[%&()*](?:[a-z][-+0-9.]*|[-+0-9.]+)(?:[a-z][-+0-9.]+)*[@-Z]",
        // A terminal's character sets and line sizes.
        r"[()*+][0-2A-Z]|#[3-8]|%[@G]",
        // ESC/P commands that take a switch, or any byte.
        r"[-SUWpwx][\x00\x0101]|[RakrtqC]\x00?[\x00-\x1a]|[!3AJNQCl][^\x1b]",
        r"[@DEFGHMOPTcg0-24-9<=>\x0e\x0f]",
    ];
    Regex::new(&format!("^(?:{})", kinds.join("|"))).expect("a fixed pattern")
});

pub fn has_controls(text: &str) -> bool {
    memchr::memchr2(0x1b, 8, text.as_bytes()).is_some() || text.starts_with(SHIFTS) || text.ends_with(SHIFTS)
}

/// What is not a known sequence stays, since it may be the user's data. So do backspaces that would hide some.
pub fn shown(text: &str) -> String {
    let text = text.trim_matches(|c| SHIFTS.contains(&c) && !text.contains(ESCAPE));
    Carriage::print(text, true).or_else(|| Carriage::print(text, false)).unwrap_or_default()
}

/// Whether a text begins by erasing its line, as one does that replaces a progress message.
pub fn erases_line(text: &[u8]) -> bool {
    [&b"\x1b[K"[..], b"\x1b[0K", b"\x1b[2K"].iter().any(|erase| text.starts_with(erase))
}

#[derive(Default)]
struct Carriage {
    /// The text to the left of the print head.
    left: String,
    /// The text under it and to its right, last character first.
    right: Vec<char>,
    /// Whether letters stand for the strokes of a box.
    draws: bool,
}

impl Carriage {
    /// `None` if going back would print one character over another.
    fn print(mut text: &str, goes_back: bool) -> Option<String> {
        let (mut carriage, has_escape) = (Self::default(), text.contains(ESCAPE));
        while let Some(c) = text.chars().next() {
            text = &text[c.len_utf8()..];
            if let Some(rest) = (c == ESCAPE).then(|| carriage.escape(text, goes_back)).flatten() {
                text = rest;
            } else if c == BACKSPACE && goes_back {
                carriage.back(1);
            } else if !(has_escape && SHIFTS.contains(&c)) {
                carriage.strike(if carriage.draws { stroke(c) } else { c })?;
            }
        }
        carriage.left.extend(carriage.right.iter().rev());
        Some(carriage.left)
    }

    fn strike(&mut self, c: char) -> Option<()> {
        let shown = match self.right.pop() {
            Some(under) if c == '_' => under,
            Some(under) if ![c, '_', ' '].contains(&under) && c != ' ' => return None,
            _ => c,
        };
        self.left.push(shown);
        Some(())
    }

    fn back(&mut self, by: usize) {
        self.right.extend(std::iter::from_fn(|| self.left.pop()).take(by));
    }

    fn forward(&mut self, by: usize) {
        (0..by).for_each(|_| self.left.push(self.right.pop().unwrap_or(' ')));
    }

    /// Follows the sequence that `text` begins with, and gives what comes after it.
    fn escape<'a>(&mut self, text: &'a str, goes_back: bool) -> Option<&'a str> {
        let Some(control) = text.strip_prefix('[') else {
            let (sequence, rest) = text.split_at(INERT.find(text)?.end());
            self.draws = sequence == "(0" || (self.draws && !sequence.starts_with('('));
            return Some(rest);
        };
        let (parameters, rest) = control.split_at(control.find(|c| !matches!(c, '0'..='?' | '!'..='/'))?);
        let rest_after = rest.strip_prefix(|c| matches!(c, '@'..='~'))?;
        let count =
            parameters.rsplit(';').next().and_then(|last| last.parse().ok()).unwrap_or(1).clamp(1, WIDEST);
        let column = || self.left.chars().take(WIDEST).count() + 1;
        match rest.as_bytes()[0] {
            b'C' => self.forward(count),
            b'D' if goes_back => self.back(count),
            b'G' | b'`' if goes_back && count < column() => self.back(column() - count),
            b'G' | b'`' => self.forward(count.saturating_sub(column())),
            b'H' | b'f' if parameters.contains(';') => self.forward(count.saturating_sub(column())),
            // No program clears the screen in the middle of a word, so that is data.
            b'J' if self.left.ends_with(char::is_alphabetic)
                && rest_after.starts_with(char::is_lowercase) =>
            {
                return None;
            }
            b'K' => self.right.clear(),
            _ => {}
        }
        Some(rest_after)
    }
}

/// A character of the VT100's set for drawing lines.
fn stroke(c: char) -> char {
    "jklmnqtuvwx"
        .chars()
        .zip("┘┐┌└┼─├┤┴┬│".chars())
        .find(|&(letter, _)| letter == c)
        .map_or(c, |(_, stroke)| stroke)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sequences_of_terminals_and_printers_go() {
        let sequences = [
            "\x1b[1;31m",
            "\x1b[m\x0f",
            "\x1b[H\x1b[2J",
            "\x1b[?2004l",
            "\x1b(B\x1b)0",
            "\x1b]0;me@host: ~\x07",
            "\x1b=",
            "\x1b]8;;file:///a\x1b\\",
            "\x1bE\x1b&l1O\x1b(8U\x1b(s0p16.67h0s3B",
            "\x1b%-12345X",
            "\x1b&d@",
            "\x1b@\x0f",
            "\x1bx1\x1b!\x04\x1bW\x01\x1bC\x00\x0b",
            "\x0f",
        ];
        for sequence in sequences {
            assert_eq!(shown(&format!("{sequence}Name 1{sequence}")), "Name 1", "{sequence:?}");
        }
    }

    #[test]
    fn moves_and_drawings_are_followed() {
        assert_eq!(shown("a\x1b[3Cb\x1b[8Gc"), "a   b  c");
        assert_eq!(shown("\x1b(0x\x1b(Bx"), "│x");
        assert_eq!(shown("wait\x1b[1G\x1b[Kok"), "ok");
    }

    #[test]
    fn bold_and_underlined_text_is_plain() {
        assert_eq!(shown("N\x08No\x08o _\x08é a b\x08\x08\x08___ a_\x08_"), "No é a b a_");
    }

    #[test]
    fn what_may_be_data_stays() {
        for text in ["a\x1bb", "ab\x08c", "a\x1b[1", "a\x0fb"] {
            assert_eq!(shown(text), text);
        }
    }
}
