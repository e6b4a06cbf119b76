//! ASA carriage control: the first position of each line tells a line printer how far to advance.

use super::overprint::{is_underline, merged};

/// One line, two lines, three lines, a new page, and no advance.
const CONTROLS: &[u8] = b" 0-1+";
/// How many lines to each side a line is compared with.
const NEIGHBOURS: usize = 8;
/// Rows of one table agree in at least this share of their inked positions.
const ALIKE: f32 = 0.6;

/// Blanks each line's control, so that positions and line numbers stay those of the file.
#[derive(Default)]
pub struct Printer {
    /// The last line, which the next may print over, and its ending.
    held: Vec<u8>,
    ending: Vec<u8>,
}

impl Printer {
    pub fn print(&mut self, line: &[u8], ending: &[u8], out: &mut Vec<u8>) {
        let mut line = line.to_vec();
        let is_overprint = line.first() == Some(&b'+');
        if let Some(control) = line.first_mut().filter(|control| CONTROLS.contains(control)) {
            *control = b' ';
        }
        // An underline stays a line of its own, as the rule that it is.
        let can_merge = is_overprint && !is_underline(&line) && !self.ending.is_empty();
        if let Some(both) = can_merge.then(|| merged(&self.held, &line)).flatten() {
            self.held = both;
            self.ending.extend_from_slice(ending);
        } else {
            self.flush(out);
            (self.held, self.ending) = (line, ending.to_vec());
        }
    }

    pub fn flush(&mut self, out: &mut Vec<u8>) {
        out.append(&mut self.held);
        out.append(&mut self.ending);
    }
}

/// Whether a line is one that such a file could have.
pub fn can_begin(line: &[u8]) -> bool {
    matches!(line, [] | [0x1a]) || CONTROLS.contains(&line[0])
}

/// Whether the first position of these lines is carriage control. Tables also begin with 0, 1, a sign or a blank,
/// so it takes a control on a line that is no row: a title, a heading or an overprint.
pub fn is_likely(lines: &[&[u8]]) -> bool {
    let lines: Vec<&[u8]> = lines.iter().copied().filter(|line| !matches!(line, [] | [0x1a])).collect();
    if lines.len() < 3
        || !lines.iter().all(|line| can_begin(line))
        || !lines.iter().any(|line| line[0] == b' ')
    {
        return false;
    }
    let with = |control: u8| (0..lines.len()).filter(|&index| lines[index][0] == control).collect::<Vec<_>>();
    let (pages, skips) = (with(b'1'), with(b'0'));
    let is_row = |&index: &usize| is_like_a_neighbour(&lines, index);
    let titles: Vec<&[u8]> =
        pages.iter().filter(|index| !is_row(index)).map(|&index| &lines[index][1..]).collect();
    if titles.len() * 2 < pages.len() || pages.len() * 3 > lines.len() {
        return false;
    }
    let opens = pages.first() == Some(&0) && !is_row(&0);
    let heads = |index: &usize| !is_row(index) && starts_words(&lines[*index][1..]);
    let overprints = |&index: &usize| {
        let (under, over) = (&lines[index.saturating_sub(1)][1..], lines[index][1..].trim_ascii_end());
        index > 0 && !over.is_empty() && (is_underline(over) || under.starts_with(over))
    };
    let signs = [
        opens,
        opens && starts_words(&lines[0][1..]),
        titles.windows(2).any(|pair| is_same_title(pair[0], pair[1])),
        !skips.is_empty(),
        skips.iter().any(heads),
        with(b'+').iter().any(overprints),
    ];
    signs.into_iter().filter(|&sign| sign).count() >= 2
}

/// Whether a digit before this text would be neither part of its first word nor a number by itself.
fn starts_words(text: &[u8]) -> bool {
    let starts_so = text.starts_with(b"  ") || text.first().is_some_and(u8::is_ascii_uppercase);
    starts_so && text.windows(3).any(|run| run.iter().all(u8::is_ascii_alphabetic))
}

fn is_same_title(one: &[u8], other: &[u8]) -> bool {
    let letters = |text: &[u8]| text.iter().copied().filter(u8::is_ascii_alphabetic).collect::<Vec<_>>();
    !letters(one).is_empty() && letters(one) == letters(other)
}

/// Whether a nearby line with another control has digits, letters and marks in much the same places.
fn is_like_a_neighbour(lines: &[&[u8]], index: usize) -> bool {
    let class = |line: &[u8], at: usize| match line.get(at) {
        None | Some(b' ') => 0,
        Some(b'0'..=b'9') => 1,
        Some(&byte) => 2 + u8::from(crate::text::is_letter(byte)),
    };
    let line = lines[index];
    let is_like = |other: &&[u8]| {
        let pairs = (1..line.len().max(other.len())).map(|at| (class(line, at), class(other, at)));
        let (inked, same) = pairs
            .filter(|&pair| pair != (0, 0))
            .fold((0, 0), |(n, same), (a, b)| (n + 1, same + u32::from(a == b)));
        inked > 0 && same as f32 >= inked as f32 * ALIKE
    };
    let nearby = &lines[index.saturating_sub(NEIGHBOURS)..lines.len().min(index + NEIGHBOURS + 1)];
    nearby.iter().filter(|other| other[0] != line[0] && other[0] != b'+').any(is_like)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn likely(text: &str) -> bool {
        is_likely(&text.lines().map(str::as_bytes).collect::<Vec<_>>())
    }

    #[test]
    fn controls_on_titles_and_headings_are_recognised() {
        assert!(likely("1LEDGER     PAGE 1\n ACCT  SUM\n 4711   10\n 4712  200"));
        assert!(likely("0ACCT  SUM\n04711   10\n 4712  200"));
        assert!(likely(
            "112/03/99 LEDGER 1\n 4711   10\n 4712  200\n 4713    3\n112/03/99 LEDGER 2\n 4720   44"
        ));
    }

    #[test]
    fn numbers_and_flags_in_the_first_position_are_not() {
        let tables = [
            " n  name\n 9  Ann\n10  Bob\n11  Cy",
            "    x    y\n-1.50 2.00\n 0.25 1.00\n+3.00 0.50",
            "0001Ash 12\n0002Elm  7\n1003Oak  9",
            "1Ann Lee  3\n0Bob Ray  4\n Cy Dole  5\n Di Fox   6",
            "1990 census\n  town   n\n  Oslo  12\n  Alta   3\n1 provisional",
            "1   2   3\n 0.5  1.5\n 2.5  3.5\n 4.5  5.5",
        ];
        for table in tables {
            assert!(!likely(table), "{table}");
        }
    }
}
