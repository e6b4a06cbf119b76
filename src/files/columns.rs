//! What two inputs must share to be one table.

use crate::batch::Cells;
use crate::message::counted;
use crate::rows::{Carry, Rows};
use crate::source::Sample;
use crate::split::Plan;
use crate::text::excerpt;
use crate::text::number::is_placeholder;
use crate::value::{Mark, Printed, is_filler};

/// The lines that show what each column holds.
const LINES_SEEN: usize = 200;

#[derive(Clone, Copy, PartialEq)]
enum Holds {
    Numbers,
    /// Dates and times.
    Figures,
    Words,
}

impl Holds {
    fn of(cell: &str) -> Option<Self> {
        let bytes = cell.as_bytes();
        match cell.contains(|c: char| c.is_ascii_digit()) {
            true if Mark::BOTH.iter().any(|&mark| Printed::parse(bytes, mark).is_some()) => {
                Some(Self::Numbers)
            }
            true => (!cell.contains(char::is_alphabetic)).then_some(Self::Figures),
            false => Some(Self::Words),
        }
    }

    /// What all the values among some cells hold, if they agree.
    fn of_all<'a>(cells: impl Iterator<Item = &'a [u8]>) -> Option<Self> {
        let texts =
            cells.filter(|cell| !is_filler(cell)).filter_map(|cell| str::from_utf8(cell).ok()).map(str::trim);
        let mut all = texts.filter(|text| !text.is_empty() && !is_placeholder(text)).map(Self::of);
        let first = all.next()?;
        first.filter(|_| all.all(|other| other == first))
    }

    fn name(self) -> &'static str {
        match self {
            Self::Numbers => "numbers",
            Self::Figures => "dates, times or codes",
            Self::Words => "words",
        }
    }
}

/// All of a table's columns, written or not.
pub struct Columns {
    /// The input's own, if it has any.
    headings: Option<Cells>,
    holds: Vec<Option<Holds>>,
}

impl Columns {
    pub fn of(plan: &Plan, sample: &Sample) -> Self {
        let mut plan = plan.with_all_columns();
        plan.filters.clear();
        plan.shape.columns.iter_mut().for_each(|column| column.conversion = Default::default());
        let columns = &plan.shape.columns;
        let batch =
            Rows::new(&plan).of_lines(sample.lines.iter().take(LINES_SEEN), true, &mut Carry::default());
        let has_headings = columns.iter().any(|column| !column.heading.is_empty());
        Self {
            headings: has_headings.then(|| columns.iter().map(|column| &column.heading).collect()),
            holds: (0..columns.len()).map(|column| Holds::of_all(batch.column(column))).collect(),
        }
    }

    /// How they differ from the `first` file's. Headings decide where both have them, and the values elsewhere.
    pub fn difference(&self, first: &Self) -> Option<String> {
        if self.holds.len() != first.holds.len() {
            let count = counted(self.holds.len() as u64, "column");
            return Some(format!("it has {count}, and the first file {}", first.holds.len()));
        }
        (0..self.holds.len()).find_map(|index| {
            let (own, wanted) = match (&self.headings, &first.headings) {
                (Some(own), Some(wanted)) => {
                    let (own, wanted) = (own.get(index), wanted.get(index));
                    let differs = !own.split_whitespace().eq(wanted.split_whitespace());
                    differs.then(|| (format!("the heading {}", excerpt(own)), excerpt(wanted)))?
                }
                _ => {
                    let (own, wanted) =
                        self.holds[index].zip(first.holds[index]).filter(|(own, wanted)| own != wanted)?;
                    (own.name().to_owned(), wanted.name().to_owned())
                }
            };
            Some(format!("its column {} has {own}, and the first file's {wanted}", index + 1))
        })
    }
}
