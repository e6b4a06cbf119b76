//! Stage 2: every way to split a frame's rows that could be right. Nothing here decides.

mod positions;
mod separators;
pub mod settings;
mod wrap;

use super::columns::{body::heading_marks, pages};
use super::lines::Frame;
use super::sheet::{Entry, Sheet};
use crate::layout::{Split, Wrap};

/// One way to read the sample.
#[derive(Clone, Debug)]
pub struct Proposal<'a> {
    pub frame: &'a Frame,
    pub heading_mark: Option<&'a str>,
    pub wrap: Wrap,
    pub split: Split,
    pub origin: Origin,
}

/// What its proposer knows of a proposal that its table does not show.
#[derive(Clone, Copy, Debug, Default)]
pub struct Origin {
    /// For packed records: how many of their cuts go through text, and what share.
    pub packing: Option<[f32; 2]>,
    /// The headings were given to the columns in order, wherever they stand.
    pub headings_in_order: bool,
    /// The share of the rows that were set aside as overflowing.
    pub set_aside: f32,
    /// The least chance of what was decided at a gap, and the sum of the chances of the opposite.
    pub least_gap: Option<f32>,
    pub gap_risk: Option<f32>,
}

impl Origin {
    pub fn is_packed(self) -> bool {
        self.packing.is_some()
    }
}

/// The lines that one frame's proposals are made from.
#[derive(Clone, Copy)]
struct Subject<'a> {
    sheet: &'a Sheet<'a>,
    frame: &'a Frame,
    rows: &'a [usize],
    heading_mark: Option<&'a str>,
}

impl<'a> Subject<'a> {
    fn proposal(self, split: Split, origin: Origin) -> Proposal<'a> {
        let wrap =
            split.positions().map_or(Wrap::None, |positions| wrap::of(self.sheet, self.rows, positions));
        Proposal { frame: self.frame, heading_mark: self.heading_mark, wrap, split, origin }
    }
}

/// Of proposals that give the same table, the earlier is the likelier to suit the rows that the sample lacks.
pub fn proposals<'a>(
    sheet: &'a Sheet,
    frame: &'a Frame,
    chosen: Option<&Split>,
    exact_cuts: &[usize],
) -> Vec<Proposal<'a>> {
    let rows = first_page(sheet, frame);
    let mut subjects = heading_marks(sheet, frame).into_iter().map(|heading_mark| Subject {
        sheet,
        frame,
        rows,
        heading_mark,
    });
    if let Some(split) = chosen {
        return subjects.next().map(|subject| separators::as_given(subject, split)).into_iter().collect();
    }
    let of_subject = |subject: Subject<'a>| {
        let separated = if exact_cuts.is_empty() { separators::proposals(subject) } else { Vec::new() };
        let (after, before): (Vec<_>, Vec<_>) =
            separated.into_iter().partition(|it| separators::is_padding(subject, &it.split));
        let is_csv = exact_cuts.is_empty() && separators::is_plain_csv(subject);
        let by_positions = if is_csv { Vec::new() } else { positions::proposals(subject, exact_cuts) };
        before.into_iter().chain(by_positions).chain(after)
    };
    subjects.flat_map(of_subject).collect()
}

/// The rows before a page on which the headings, or else the rows, stand at other positions.
pub fn first_page<'a>(sheet: &Sheet, frame: &'a Frame) -> &'a [usize] {
    let heading = sheet.entries[frame.header.clone()].last();
    let has_moved =
        |entry: &Entry| heading.is_some_and(|it| entry.reads_like(it) && entry.sketch != it.sketch);
    let ends_page = |index: usize| sheet.above(index).ends_page || has_moved(&sheet.entries[index]);
    let sketches = |rows: &[usize]| Vec::from_iter(rows.iter().map(|&row| &sheet.entries[row].sketch[..]));
    let pages = Vec::from_iter(frame.rows.chunk_by(|&row, &next| !(row + 1..=next).any(ends_page)));
    let is_same = |pair: &&[&[usize]]| {
        !sheet.entries[pair[0][pair[0].len() - 1] + 1..pair[1][0]].iter().any(has_moved)
            && !pages::have_moved(&sketches(pair[0]), &sketches(pair[1]))
    };
    &frame.rows[..pages[..=pages.windows(2).take_while(is_same).count()].iter().map(|page| page.len()).sum()]
}

/// `cuts` with where they lie in each heading line, as a layout holds that.
fn heading_cuts(cuts: &[usize], in_headings: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let entry = |(index, &cut): (usize, &usize)| -> Vec<usize> {
        [cut].into_iter().chain(in_headings.iter().map(|cuts| cuts[index])).collect()
    };
    cuts.iter().enumerate().map(entry).filter(|entry| entry.iter().any(|&at| at != entry[0])).collect()
}
