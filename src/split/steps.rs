//! Tells the lines of a record apart by their shapes, so that a missing line does not shift all that follow.

use crate::batch::Tie;

/// Beyond this, comparing a line with every shape would cost more than cutting it.
const MOST_LINES: usize = 64;
const POSITIONS_COMPARED: usize = 256;
/// One shape must fit better by this many positions before the others are ruled out.
const CLEAR_MARGIN: usize = 3;
/// What fewer than one line in this many shows at a position is no part of their shape.
const RARE: usize = 20;

const BLANK: u8 = 1;

/// One bit for each kind of character. A sign counts as blank, since it comes and goes.
pub fn kind_of(byte: u8) -> u8 {
    match byte {
        b' ' | b'\t' | b'-' | b'+' => BLANK,
        b'0'..=b'9' => 2,
        _ if crate::text::is_letter(byte) => 4,
        _ => 8,
    }
}

/// For each line of a record and each position, the kinds of character seen there.
#[derive(Clone, Debug, Default)]
pub struct Steps(Vec<Vec<u8>>);

impl Steps {
    /// The first record shows where the others start, and they all give the shapes.
    pub fn learn(count: usize, lines: &[&str]) -> Self {
        if count > MOST_LINES || lines.len() < count {
            return Self::default();
        }
        let first = Self::of_records(count, &[&lines[..count]]);
        let whole: Vec<&[&str]> =
            first.records(count, lines).filter(|record| record.len() == count).collect();
        if whole.is_empty() { first } else { Self::of_records(count, &whole) }
    }

    fn of_records(count: usize, records: &[&[&str]]) -> Self {
        let longest = records.iter().flat_map(|record| record.iter().map(|line| line.len())).max();
        let kinds_at = |step: usize, at: usize| {
            let kinds = || {
                records
                    .iter()
                    .map(|record| record[step].as_bytes().get(at).map_or(BLANK, |&byte| kind_of(byte)))
            };
            let is_usual = |&kind: &u8| kinds().filter(|&own| own == kind).count() * RARE >= records.len();
            [1, 2, 4, 8].into_iter().filter(is_usual).sum()
        };
        let positions = 0..longest.unwrap_or(0).min(POSITIONS_COMPARED);
        Self((0..count).map(|step| positions.clone().map(|at| kinds_at(step, at)).collect()).collect())
    }

    /// Whether a line surely starts a record or surely does not, and the first line of a record that it is most like.
    pub fn judge(&self, text: &[u8]) -> (Tie, usize) {
        let mut kinds = [BLANK; POSITIONS_COMPARED];
        kinds.iter_mut().zip(text).for_each(|(kind, &byte)| *kind = kind_of(byte));
        let misses =
            |shape: &Vec<u8>| shape.iter().zip(&kinds).filter(|(seen, kind)| *seen & *kind == 0).count();
        let mut misses = self.0.iter().map(misses).zip(0..);
        let (Some((as_first, _)), Some((as_later, step))) = (misses.next(), misses.min()) else {
            return (Tie::None, 0);
        };
        // A line that is far from both is damaged, and says nothing.
        let is_clear = |near: usize, far: usize| far >= 2 * near + CLEAR_MARGIN;
        if is_clear(as_first, as_later) {
            (Tie::Opens, 0)
        } else if is_clear(as_later, as_first) {
            (Tie::Follows, step)
        } else {
            (Tie::None, 0)
        }
    }

    /// The lines, divided into records of at most `count`.
    pub fn records<'a, 'b>(
        &self,
        count: usize,
        mut lines: &'a [&'b str],
    ) -> impl Iterator<Item = &'a [&'b str]> {
        std::iter::from_fn(move || {
            let ties = lines.iter().map(|line| self.judge(line.as_bytes()).0);
            let length = lines_in_record(count, ties).unwrap_or(lines.len());
            lines.split_off(..length).filter(|record| !record.is_empty())
        })
    }
}

/// How many lines with these ties the first record takes, unless it may go on beyond them.
pub fn lines_in_record(count: usize, mut ties: impl Iterator<Item = Tie>) -> Option<usize> {
    let most = if ties.next()? == Tie::Follows { count - 1 } else { count };
    let mut taken = 1;
    while taken < most && ties.next()? != Tie::Opens {
        taken += 1;
    }
    Some(taken)
}
