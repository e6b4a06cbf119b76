//! What some likely rows have in common, and how well another line fits in with them.

use super::look::{Look, Mask, POSITIONS};
use super::survey::divider;
use crate::detect::cell::{self, is_placeholder};
use crate::detect::forest::{Features, commonest, mean, most, share, share_of};
use crate::detect::marks::Usage;
use crate::split::Class;
use crate::text::{Span, words};
use foldhash::HashMap;

/// The first columns tell a line's role as well as all would.
const MOST_COLUMNS: usize = 20;

/// How many of the rows have something at one position.
#[derive(Clone, Copy, Default)]
struct Tally {
    ink: usize,
    digits: usize,
    starts: usize,
    ends: usize,
}

#[derive(Default)]
struct Column {
    filled: usize,
    numeric: usize,
    shapes: HashMap<u64, usize>,
    forms: HashMap<u64, usize>,
    values: HashMap<u64, usize>,
}

/// Shares of a line's cells, by how they compare with the rows' cells in their columns.
#[derive(Clone, Copy, Default)]
struct CellFit {
    usual_shape: f32,
    usual_form: f32,
    seen_shape: f32,
    seen_value: f32,
    words_for_numbers: f32,
    numbers_for_words: f32,
    missing: f32,
    first_has_seen_shape: bool,
}

/// The measures of a line that are also compared with the rows' own, and with its neighbours'.
#[derive(Clone, Copy, Default)]
pub struct Fit {
    pub usual_ink: f32,
    pub in_line: f32,
    pub usual_shape: f32,
    pub usual_form: f32,
    pub words_for_numbers: f32,
}

pub struct Profile {
    rows: usize,
    tallies: Vec<Tally>,
    /// The runs of positions at which the rows usually have text.
    strips: Vec<Span>,
    gaps: Mask,
    divider: Option<Usage>,
    by_place: Vec<Column>,
    by_order: Vec<Column>,
    /// The commonest number of cells, and the share of the rows that have it.
    cells: (usize, f32),
}

impl Profile {
    pub fn new(rows: &[&Look]) -> Self {
        /// A position at which fewer of the rows than this have text is a gap.
        const STRAY: f32 = 0.12;
        let mut tallies = vec![Tally::default(); POSITIONS];
        for (row, word) in rows.iter().flat_map(|row| row.words.iter().map(move |word| (row, word))) {
            tallies[word.start].starts += 1;
            tallies[word.end - 1].ends += 1;
            for (tally, byte) in tallies[word.start..].iter_mut().zip(word.of(row.sketch)) {
                tally.ink += 1;
                tally.digits += usize::from(byte.is_ascii_digit());
            }
        }
        let usual = |tally: &Tally| if share(tally.ink, rows.len()) < STRAY { b' ' } else { b'x' };
        let strips: Vec<Span> = words(&tallies.iter().map(usual).collect::<Vec<u8>>()).collect();
        let mut gaps = Mask::default();
        strips.windows(2).flat_map(|pair| pair[0].end..pair[1].start).for_each(|position| gaps.set(position));
        let divider = divider(rows.iter().copied());
        let cells: Vec<Vec<&[u8]>> = rows.iter().map(|row| row.cells(divider.map(Usage::mark))).collect();
        let (usual_count, agreeing) = commonest(cells.iter().map(Vec::len));
        Self {
            rows: rows.len(),
            by_place: columns(&rows.iter().map(|row| cells_by_place(row, &strips)).collect::<Vec<_>>()),
            by_order: columns(&cells),
            cells: (usual_count, share(agreeing, rows.len())),
            tallies,
            strips,
            gaps,
            divider,
        }
    }

    /// A line that `is_member` of the rows is compared with the others alone.
    pub fn fit(&self, look: &Look, is_member: bool, features: &mut Features) -> Fit {
        let (own, cells) = (usize::from(is_member), look.cells(self.divider.map(Usage::mark)));
        let by_place = self.cell_fit(&self.by_place, &cells_by_place(look, &self.strips), own);
        let by_order = self.cell_fit(&self.by_order, &cells, own);
        by_place.describe(features.of("cells by place"));
        by_order.describe(features.of("cells by order"));
        let marks = self.divider.map(|divider| share(divider.count_in(&look.entry.marks), divider.usual));
        features.of("rows").add("marks against", marks);
        features.add("cells against", share(cells.len(), self.cells.0));
        features.add("steady cells", self.cells.1);
        features.add("phrases against cells", share(look.phrases, self.cells.0));
        features.add("words against strips", share(look.words.len(), self.strips.len()));
        features.add("phrases against strips", share(look.phrases, self.strips.len()));
        features.add("strips", self.strips.len().min(MOST_COLUMNS));
        let (usual_ink, in_line) = self.place_fit(look, own, features);
        let best = if by_place.usual_shape > by_order.usual_shape { by_place } else { by_order };
        Fit {
            usual_ink,
            in_line,
            usual_shape: best.usual_shape,
            usual_form: best.usual_form,
            words_for_numbers: best.words_for_numbers,
        }
    }

    /// How usual the sorts of its characters are at their positions, and the share of its words that are in line.
    fn place_fit(&self, look: &Look, own: usize, features: &mut Features) -> (f32, f32) {
        let others = self.rows - own;
        let positions = || look.words.iter().flat_map(|word| word.start..word.end);
        let usual_ink = mean(positions().map(|at| {
            let Tally { ink, digits, .. } = self.tallies[at];
            share(if look.sketch[at].is_ascii_digit() { digits } else { ink - digits } - own, others)
        }));
        let edge = |word: &Span| self.tallies[word.start].starts.max(self.tallies[word.end - 1].ends) - own;
        let in_line = mean(look.words.iter().map(|word| share(edge(word), others)));
        let overlapped = |word: &Span| self.strips.iter().filter(|strip| strip.overlap(*word) > 0).count();
        let extent = self.strips.iter().copied().reduce(Span::union).unwrap_or_default();
        features.add("usual ink", usual_ink);
        features.add("in line", in_line);
        let after_padding = look.words.windows(2).filter(|pair| pair[1].start > pair[0].end + 1);
        features
            .add("most in line after padding", most(after_padding.map(|pair| share(edge(&pair[1]), others))));
        features.add("first in line", look.words.first().map(|word| share(edge(word), others)));
        features.add("ink where none is", share_of(positions(), |at| self.tallies[at].ink == own));
        features.add("ink in gaps", share(look.ink.shared(self.gaps), self.gaps.count()));
        features.add("words over two strips", share_of(&look.words, |word| overlapped(word) > 1));
        features.add("words over no strip", share_of(&look.words, |word| overlapped(word) == 0));
        features.add("strips covered", share_of(&self.strips, |strip| strip.ink(look.sketch).is_some()));
        features
            .add("start within", (look.indent() as f32 - extent.start as f32) / extent.len().max(1) as f32);
        features
            .add("end within", (look.sketch.len() as f32 - extent.start as f32) / extent.len().max(1) as f32);
        (usual_ink, in_line)
    }

    fn cell_fit(&self, columns: &[Column], cells: &[&[u8]], own: usize) -> CellFit {
        let (mut fit, mut filled) = (CellFit::default(), 0);
        for (index, column) in columns.iter().enumerate() {
            let Some(&cell) = cells.get(index).filter(|cell| !cell.is_empty()) else {
                fit.missing += share(column.filled, self.rows - own) / columns.len() as f32;
                continue;
            };
            let times = |seen: &HashMap<u64, usize>, key: u64| seen.get(&key).map_or(0, |times| times - own);
            let (others, is_numeric) = (column.filled - own, Class::of(cell).is_numeric());
            let numeric = share(column.numeric - own * usize::from(is_numeric), others);
            let with_shape = times(&column.shapes, cell::shape(cell));
            fit.usual_shape += share(with_shape, others);
            fit.usual_form += share(times(&column.forms, cell::form(cell)), others);
            fit.seen_shape += f32::from(with_shape > 0);
            fit.seen_value += f32::from(times(&column.values, cell::hash(cell.iter().copied())) > 0);
            fit.words_for_numbers += numeric * f32::from(!is_numeric && !is_placeholder(cell));
            fit.numbers_for_words += (1.0 - numeric) * f32::from(is_numeric && others > 0);
            fit.first_has_seen_shape |= index == 0 && with_shape > 0;
            filled += 1;
        }
        let CellFit {
            usual_shape,
            usual_form,
            seen_shape,
            seen_value,
            words_for_numbers,
            numbers_for_words,
            ..
        } = &mut fit;
        for sum in [usual_shape, usual_form, seen_shape, seen_value, words_for_numbers, numbers_for_words] {
            *sum /= filled.max(1) as f32;
        }
        fit
    }
}

impl CellFit {
    fn describe(self, features: &mut Features) {
        features.add("usual shape", self.usual_shape);
        features.add("usual form", self.usual_form);
        features.add("seen shape", self.seen_shape);
        features.add("seen value", self.seen_value);
        features.add("words for numbers", self.words_for_numbers);
        features.add("numbers for words", self.numbers_for_words);
        features.add("missing", self.missing);
        features.add("first has a seen shape", self.first_has_seen_shape);
    }
}

/// A line's words, each with the strip that it overlaps most or is nearest to.
fn cells_by_place<'a>(look: &Look<'a>, strips: &[Span]) -> Vec<&'a [u8]> {
    let mut cells: Vec<Option<Span>> = vec![None; strips.len()];
    for &word in look.words.iter().skip(usize::from(look.has_lone_mark())) {
        let nearness = |strip: Span| strip.end.min(word.end) as isize - strip.start.max(word.start) as isize;
        let next = strips.partition_point(|strip| strip.end <= word.start);
        let around = next.saturating_sub(1)..strips.len().min(next + 2);
        if let Some(index) = around.max_by_key(|&index| nearness(strips[index])) {
            cells[index] = Some(cells[index].map_or(word, |cell| cell.union(word)));
        }
    }
    cells.into_iter().map(|cell| cell.unwrap_or_default().of(look.sketch)).collect()
}

fn columns(rows: &[Vec<&[u8]>]) -> Vec<Column> {
    let width = rows.iter().map(Vec::len).max().unwrap_or(0).min(MOST_COLUMNS);
    let mut columns: Vec<Column> = (0..width).map(|_| Column::default()).collect();
    for row in rows {
        for (column, cell) in columns.iter_mut().zip(row).filter(|(_, cell)| !cell.is_empty()) {
            column.filled += 1;
            column.numeric += usize::from(Class::of(cell).is_numeric());
            *column.shapes.entry(cell::shape(cell)).or_default() += 1;
            *column.forms.entry(cell::form(cell)).or_default() += 1;
            *column.values.entry(cell::hash(cell.iter().copied())).or_default() += 1;
        }
    }
    columns
}
