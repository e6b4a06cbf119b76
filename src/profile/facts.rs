//! What some cells of a column add up to. The facts of parts merge into those of the whole.

use super::kind::{Kind, Reader};
use super::sum::Sum;
use crate::text::clipped;
use crate::value::{Counts, Moment, Numbers, Printed, is_filler};

/// In display cells, and the bytes that are enough for so many.
const LONGEST_VALUE: usize = 48;
const BYTES_KEPT: usize = 4 * LONGEST_VALUE;

fn start_of(cell: &str) -> &str {
    &cell[..cell.floor_char_boundary(BYTES_KEPT)]
}

pub fn short(cell: &str) -> String {
    clipped(start_of(cell), LONGEST_VALUE).into_owned()
}

/// The least and the greatest by some key, as written. Of equal ones it keeps the first.
#[derive(Clone, Debug, Default)]
struct Range<K>(Option<[(K, String); 2]>);

impl<K: PartialOrd + Copy> Range<K> {
    #[inline]
    fn cover_by(&mut self, key: K, cell: &str, is_below: impl Fn((K, &str), (K, &str)) -> bool) {
        let [least, greatest] =
            self.0.get_or_insert_with(|| [(); 2].map(|()| (key, start_of(cell).to_owned())));
        let end = if is_below((key, cell), (least.0, &least.1)) {
            least
        } else if is_below((greatest.0, &greatest.1), (key, cell)) {
            greatest
        } else {
            return;
        };
        end.0 = key;
        start_of(cell).clone_into(&mut end.1);
    }

    #[inline]
    fn cover(&mut self, key: K, cell: &str) {
        self.cover_by(key, cell, |a, b| a.0 < b.0);
    }

    fn ends(&self) -> impl Iterator<Item = (K, &str)> {
        self.0.iter().flatten().map(|(key, text)| (*key, text.as_str()))
    }

    fn texts(&self) -> Option<[String; 2]> {
        self.0.as_ref().map(|ends| ends.each_ref().map(|(_, text)| short(text)))
    }
}

impl Range<()> {
    #[inline]
    fn cover_text(&mut self, cell: &str) {
        self.cover_by((), cell, |a, b| a.1 < b.1);
    }
}

/// The numbers of a column that are values.
pub struct Quantities {
    pub range: [String; 2],
    pub sum: Sum,
}

#[derive(Clone, Debug, Default)]
pub struct Facts {
    kinds: [u64; 7],
    pub fillers: Counts,
    /// It holds back those like `-9999`, which are not in `number_range` and `sum` until they prove to be values.
    numbers: Numbers,
    number_range: Range<f64>,
    sum: Sum,
    text_range: Range<()>,
    /// For each of the reader's formats: how many cells it reads, and their range in seconds.
    moments: Vec<(u64, Range<f64>)>,
}

impl Facts {
    /// Adds `count` cells with this text, and returns their value if they are numbers.
    #[inline]
    pub fn add(&mut self, cell: &str, count: u64, reader: &Reader) -> Option<f64> {
        if let Some((number, value)) = reader.number(cell) {
            self.kinds[Kind::of_number(&number) as usize] += count;
            if self.numbers.add(cell.as_bytes(), &number, value, count) {
                self.add_quantity(cell, &number, value, count);
            }
            return Some(value);
        }
        let kind = self.add_moment(cell, count, reader).unwrap_or_else(|| Kind::of_text(cell));
        self.kinds[kind as usize] += count;
        if is_filler(cell.as_bytes()) {
            self.fillers.add(cell.as_bytes(), count);
        }
        if kind != Kind::Empty {
            self.text_range.cover_text(cell);
        }
        None
    }

    #[inline]
    fn add_quantity(&mut self, cell: &str, number: &Printed, value: f64, count: u64) {
        self.number_range.cover(value, cell);
        self.sum.add(Sum::of(number, value, count));
    }

    fn add_moment(&mut self, cell: &str, count: u64, reader: &Reader) -> Option<Kind> {
        self.moments.resize(reader.formats.len(), Default::default());
        let mut kind = None;
        for (format, (read, range)) in reader.formats.iter().zip(&mut self.moments) {
            if let Some(moment) = Moment::parse(cell.as_bytes(), format) {
                (*read, kind) = (*read + count, Some(Kind::of_moment(&moment)));
                range.cover(moment.seconds(), cell);
            }
        }
        kind
    }

    pub fn merge(&mut self, later: &Self) {
        self.kinds.iter_mut().zip(later.kinds).for_each(|(own, later)| *own += later);
        self.fillers.merge(&later.fillers);
        // Codes for which there is no more room are values after all.
        self.numbers.merge(&later.numbers).iter().for_each(|(code, count)| self.take_as_value(code, *count));
        later.number_range.ends().for_each(|(value, cell)| self.number_range.cover(value, cell));
        self.sum.add(later.sum);
        later.text_range.ends().for_each(|((), cell)| self.text_range.cover_text(cell));
        self.moments.resize(self.moments.len().max(later.moments.len()), Default::default());
        for ((read, range), later) in self.moments.iter_mut().zip(&later.moments) {
            *read += later.0;
            later.1.ends().for_each(|(seconds, cell)| range.cover(seconds, cell));
        }
    }

    fn take_as_value(&mut self, code: &str, count: u64) {
        Printed::with_either_mark(code.as_bytes())
            .iter()
            .for_each(|it| self.add_quantity(code, it, it.value(), count));
    }

    pub fn count(&self, kind: Kind) -> u64 {
        self.kinds[kind as usize]
    }

    /// The numbers that are plainly missing codes, and what all the others come to.
    pub fn codes_and_quantities(&self) -> (Vec<(String, u64)>, Option<Quantities>) {
        let (missing, values): (Vec<_>, Vec<_>) = self
            .numbers
            .codes
            .0
            .iter()
            .cloned()
            .partition(|code| self.numbers.is_missing(code) == Some(true));
        let mut all = self.clone();
        values.iter().for_each(|(code, count)| all.take_as_value(code, *count));
        (missing, all.number_range.texts().map(|range| Quantities { range, sum: all.sum }))
    }

    /// By the format that reads the most cells, and of several by the one that puts them closest together.
    pub fn range_of_moments(&self) -> Option<[String; 2]> {
        let span = |range: &Range<f64>| range.0.as_ref().map_or(0.0, |[first, last]| last.0 - first.0) as u64;
        self.moments.iter().min_by_key(|(read, range)| (std::cmp::Reverse(*read), span(range)))?.1.texts()
    }

    pub fn range_of_texts(&self) -> Option<[String; 2]> {
        self.text_range.texts()
    }
}
