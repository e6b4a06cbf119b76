//! What the rows of a table are like, so that any line can be compared with them.

use super::cutter::{Cutter, Way};
use super::field::{Class, Field};
use super::roles::{is_rule, likeness};
use crate::batch::Cells;
use crate::layout::{Layout, Method};
use crate::source::Sample;
use crate::text::Span;
use crate::text::number::is_placeholder;
use crate::value::Mark;
use foldhash::{HashMap, HashSet};

/// Fewer numbers than this do not make a column of numbers.
const FEWEST_NUMBERS: usize = 4;
/// Such a column has at most one stray word for this many numbers, or a single one.
const NUMBERS_FOR_A_STRAY: usize = 20;

/// A field that holds numbers.
#[derive(Clone, Debug)]
pub struct Numbers {
    pub field: usize,
    /// The words that keep standing in for a number here.
    stand_ins: HashSet<String>,
}

impl Numbers {
    fn learn<'a>(index: usize, field: &Field, cells: impl Iterator<Item = &'a str>) -> Option<Self> {
        let numbers = field.count(Class::Number);
        if numbers < FEWEST_NUMBERS {
            return None;
        }
        let mut words: HashMap<&str, usize> = HashMap::default();
        if numbers < field.filled {
            cells.filter(|cell| is_word(cell)).for_each(|word| *words.entry(word).or_default() += 1);
        }
        let strays = words.values().filter(|&&count| count == 1).count();
        let others = words.values().sum::<usize>() + field.count(Class::Figure);
        let stand_ins = words.into_iter().filter(|&(_, count)| count > 1).map(|(word, _)| word.to_owned());
        (strays <= (numbers / NUMBERS_FOR_A_STRAY).max(1) && others < numbers)
            .then(|| Self { field: index, stand_ins: stand_ins.collect() })
    }

    pub fn is_stray(&self, cell: &str) -> bool {
        is_word(cell) && !self.stand_ins.contains(cell)
    }
}

/// Whether a cell starts with a letter and is none of the words that tables use for a missing value.
fn is_word(cell: &str) -> bool {
    cell.trim_start().starts_with(char::is_alphabetic) && !is_placeholder(cell.trim())
}

#[derive(Clone, Debug, Default)]
pub struct Habits {
    pub fields: Vec<Field>,
    pub numbers: Vec<Numbers>,
    /// Whether a row with fewer fields than the others may have shifted.
    pub is_always_full: bool,
    /// For each sampled row, the class of each of its words.
    pub wordings: HashSet<Vec<Class>>,
    /// The likeness of each first cell that has both letters and digits.
    pub numbered_keys: HashSet<String>,
    /// The fields that a total may sum, and the decimal mark of their numbers.
    pub amounts: Vec<usize>,
    pub mark: Mark,
    /// In bytes. A row that is cut at positions and is longer may be several.
    pub longest: Option<usize>,
    /// The rule under the headings.
    pub underline: Option<String>,
}

/// The kinds of a line's words. A text is one, however many words it has.
pub fn wording(text: &str) -> Vec<Class> {
    let mut classes = Vec::from_iter(text.split_whitespace().map(|word| Class::of(word.as_bytes())));
    classes.dedup_by(|next, kept| (*next, *kept) == (Class::Word, Class::Word));
    classes
}

impl Habits {
    pub fn learn(layout: &Layout, cutter: &Cutter, count: usize, rows: &[&str], sample: &Sample) -> Self {
        const COMPARED_ROWS: usize = 60;
        // Repairs are slow, so rows are only cut if that tells more than the geometry does.
        let cut =
            std::cell::LazyCell::new(|| rows.iter().map(|row| cutter.cells(row).0).collect::<Vec<Cells>>());
        let column = |index: usize| {
            std::iter::once(()).flat_map({
                let cut = &cut;
                move |()| cut.iter().map(move |cells| cells.get(index))
            })
        };
        let from_cells = |index: usize| {
            Field::learn(&column(index).map(str::as_bytes).collect::<Vec<_>>(), Span::new(0, usize::MAX))
        };
        let fields =
            cutter.geometry().map_or_else(|| (0..count).map(from_cells).collect(), |it| it.fields.clone());
        let numbers = fields
            .iter()
            .enumerate()
            .filter_map(|(index, field)| Numbers::learn(index, field, column(index)));
        let is_separated = matches!(cutter.way, Way::Separators(_)) && !layout.chosen.separator;
        let is_seldom_short = || cut.iter().filter(|cells| cells.len() < count).count() * 5 <= rows.len();
        let compared = || rows.iter().step_by(rows.len().div_ceil(COMPARED_ROWS).max(1));
        let keys = compared().filter(|_| fields.first().is_some_and(|first| first.count(Class::Mixed) > 0));
        let numbered_keys =
            keys.map(|row| likeness(cutter.cells(row).0.get(0))).filter(|key| key.contains('0'));
        Self {
            numbers: numbers.collect(),
            is_always_full: is_separated
                && (layout.split.method() == Method::Whitespace || is_seldom_short()),
            wordings: compared().map(|row| wording(row)).collect(),
            numbered_keys: numbered_keys.collect(),
            amounts: (0..fields.len()).filter(|&index| holds_amounts(&fields[index])).collect(),
            mark: if layout.split.last_separators().any(|at| *at == crate::layout::Separator::Csv(b',')) {
                Mark::Point
            } else {
                decimal_mark(compared().copied())
            },
            longest: cutter.geometry().map(|_| longest_likely(rows)),
            underline: underline(layout, sample),
            fields,
        }
    }
}

fn longest_likely(rows: &[&str]) -> usize {
    // A command line or a stack trace in a last column can be this long.
    const ALWAYS_LIKELY: usize = 32 << 10;
    const TIMES_THE_MEDIAN: usize = 50;
    let mut lengths: Vec<usize> = rows.iter().map(|row| row.len()).collect();
    lengths.sort_unstable();
    lengths.get(rows.len() / 2).map_or(usize::MAX, |median| ALWAYS_LIKELY.max(median * TIMES_THE_MEDIAN))
}

/// Half will do, since a word such as `<DIR>` may stand in for many.
fn holds_amounts(field: &Field) -> bool {
    let numeric = field.count(Class::Number) + field.count(Class::Figure);
    numeric > 0 && numeric * 3 >= field.filled - field.count(Class::Mark)
}

/// A comma, if more numbers can only be read so. Three digits after a mark may be a group.
fn decimal_mark<'a>(rows: impl Iterator<Item = &'a str>) -> Mark {
    let vote = |word: &str| {
        let word = word.trim_matches(|c: char| !c.is_ascii_digit());
        let (before, after) = word
            .rsplit_once([',', '.'])
            .filter(|_| word.bytes().all(|byte| b"0123456789,.".contains(&byte)))?;
        let mark = char::from(word.as_bytes()[before.len()]);
        let is_decimal = if after.len() == 3 {
            before.contains([',', '.']).then(|| !before.contains(mark))?
        } else {
            !before.contains(mark)
        };
        (is_decimal || after.len() == 3).then_some(if is_decimal == (mark == ',') { 1 } else { -1 })
    };
    if rows.flat_map(|row| row.split([' ', '\t', ';', '|'])).filter_map(vote).sum::<i32>() > 0 {
        Mark::Comma
    } else {
        Mark::Point
    }
}

fn underline(layout: &Layout, sample: &Sample) -> Option<String> {
    let table = layout.table.as_ref().filter(|table| !table.headings.is_empty())?;
    let below = sample.lines.iter().find(|line| line.place.number >= table.first_row && !line.is_blank())?;
    is_rule(&below.text).then(|| below.text.trim().to_owned())
}
