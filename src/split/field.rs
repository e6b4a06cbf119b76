//! What the cells of one field are like, learned from sample rows.

use crate::text::number::{Number, looks_numeric};
use crate::text::{Span, is_letter};

/// The coarse kind of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    Number,
    /// Starts like a number and is mostly digits: a date, time, size or address.
    Figure,
    /// Letters and digits.
    Mixed,
    Word,
    /// Punctuation alone, often a placeholder.
    Mark,
}

impl Class {
    const COUNT: usize = 5;

    pub fn of(cell: &[u8]) -> Self {
        let (mut digits, mut letters) = (0, 0);
        // Counted in bytes, which the compiler does for many at once.
        for part in cell.chunks(u8::MAX.into()) {
            digits += usize::from(part.iter().map(|byte| u8::from(byte.is_ascii_digit())).sum::<u8>());
            letters += usize::from(part.iter().map(|&byte| u8::from(is_letter(byte))).sum::<u8>());
        }
        let first = cell.iter().find(|&&byte| byte.is_ascii_digit() || is_letter(byte));
        match first {
            None => Self::Mark,
            _ if digits == 0 => Self::Word,
            _ if letters <= 1 && looks_numeric(cell) => Self::Number,
            Some(first) if first.is_ascii_digit() && letters <= digits.max(3) => Self::Figure,
            _ => Self::Mixed,
        }
    }

    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Number | Self::Figure)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Align {
    Left,
    Right,
    /// All cells are as wide as each other.
    Both,
    #[default]
    Neither,
}

#[derive(Clone, Debug, Default)]
pub struct Field {
    /// From the leftmost to the rightmost text.
    pub extent: Span,
    /// The commonest start and the commonest end.
    pub anchor: Span,
    pub align: Align,
    pub rows: usize,
    pub filled: usize,
    /// How many cells have a blank inside, and how many have two in a row.
    pub spaced: usize,
    pub wide_spaced: usize,
    /// How many decimals nine in ten of the cells have, if they are numbers that agree.
    pub decimals: Option<usize>,
    classes: [usize; Class::COUNT],
}

impl Field {
    pub fn learn(rows: &[&[u8]], span: Span) -> Self {
        let mut field = Self { rows: rows.len(), ..Self::default() };
        let (mut starts, mut ends, mut decimals) = (Vec::new(), Vec::new(), Vec::new());
        for row in rows {
            let Some(ink) = span.ink(row) else { continue };
            let cell = ink.of(row);
            field.extent = if field.filled == 0 { ink } else { field.extent.union(ink) };
            field.filled += 1;
            if cell.contains(&b' ') {
                field.spaced += 1;
                field.wide_spaced += usize::from(crate::text::has_wide_gap(cell));
            }
            let number = Number::parse(cell);
            decimals.extend(number.map(Number::decimals));
            field.classes[number.map_or_else(|| Class::of(cell), |_| Class::Number) as usize] += 1;
            starts.push(ink.start);
            ends.push(ink.end);
        }
        let (Some((start, at_start)), Some((end, at_end))) = (commonest(&mut starts), commonest(&mut ends))
        else {
            let place = Span::new(span.start, if span.end == usize::MAX { span.start } else { span.end });
            return Self { extent: place, anchor: place, ..field };
        };
        let usual = commonest(&mut decimals).filter(|&(_, count)| count * 10 >= field.filled * 9);
        field.decimals = usual.map(|(decimals, _)| decimals);
        field.anchor = Span::new(start, end);
        field.align = match at_start.cmp(&at_end) {
            _ if at_start.max(at_end) * 10 < field.filled * 7 => Align::Neither,
            std::cmp::Ordering::Greater => Align::Left,
            std::cmp::Ordering::Less => Align::Right,
            std::cmp::Ordering::Equal => Align::Both,
        };
        field
    }

    pub fn count(&self, class: Class) -> usize {
        self.classes[class as usize]
    }

    fn mostly(&self, count: usize) -> bool {
        count > 0 && count * 10 >= (self.filled - self.count(Class::Mark)) * 8
    }

    /// Whether so few rows are an exception, in a small table as in a large one.
    pub fn seldom(&self, count: usize) -> bool {
        const ROWS_FOR_AN_EXCEPTION: usize = 50;
        const FEWEST_ROWS: usize = 5;
        self.rows >= FEWEST_ROWS && count <= (self.rows / ROWS_FOR_AN_EXCEPTION).max(1)
    }

    /// Whether a row without a cell here is an exception.
    pub fn is_required(&self) -> bool {
        self.seldom(self.rows - self.filled)
    }

    pub fn holds_numbers(&self) -> bool {
        self.mostly(self.count(Class::Number))
    }

    pub fn is_numeric(&self) -> bool {
        self.mostly(self.count(Class::Number) + self.count(Class::Figure))
    }

    /// Whether a blank inside a cell is normal here. Among numbers a few such cells are faults.
    pub fn has_spaces(&self) -> bool {
        self.spaced > 0
            && (!self.holds_numbers() || self.wide_spaced * 2 < self.spaced && self.spaced * 20 > self.filled)
    }

    /// Whether longer values would reach further left.
    pub fn grows_left(&self) -> bool {
        self.align == Align::Right || (self.align != Align::Left && self.holds_numbers())
    }

    /// How unexpected a cell of this class is here: 0 if all are like it, up to 3.
    pub fn surprise(&self, class: Class) -> f32 {
        let count = |class| self.count(class) as f32;
        let alike = match class {
            Class::Number => 0.5 * count(Class::Figure) + 0.2 * count(Class::Mixed),
            Class::Figure => 0.4 * count(Class::Number) + 0.5 * count(Class::Mixed),
            Class::Mixed => 0.5 * count(Class::Word) + 0.2 * count(Class::Figure),
            Class::Word => 0.5 * count(Class::Mixed),
            Class::Mark => 0.3 * self.filled as f32,
        };
        ((self.filled as f32 + 0.3) / (count(class) + alike + 0.3)).ln().clamp(0.0, 3.0)
    }

    /// How far right of its usual place a cell lies.
    pub fn displacement(&self, cell: Span) -> isize {
        let by = |found: usize, usual: usize| found as isize - usual as isize;
        let (left, right) = (by(cell.start, self.anchor.start), by(cell.end, self.anchor.end));
        match self.align {
            Align::Left => left,
            Align::Right => right,
            Align::Both => {
                if left.abs() <= right.abs() {
                    left
                } else {
                    right
                }
            }
            Align::Neither => by(cell.end, self.extent.end).max(0) + by(cell.start, self.extent.start).min(0),
        }
    }
}

fn commonest(values: &mut [usize]) -> Option<(usize, usize)> {
    values.sort_unstable();
    values.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).max_by_key(|&(_, count)| count)
}
