//! The table that a proposal gives, for some of its rows, and what can be seen to be wrong with it.

use super::places::Places;
use crate::detect::cell::{self, is_placeholder, is_unbalanced};
use crate::detect::columns::body::is_long_key;
use crate::detect::forest::{Features, commonest, difference, distinct, mean, most, share, share_of};
use crate::detect::lines::Frame;
use crate::detect::propose::{Proposal, first_page};
use crate::detect::sheet::{Entry, Sheet, spread};
use crate::layout::{Layout, Table, Wrap};
use crate::split::{Cells, Class, Cutter, Scratch, Trouble, cut_heading};
use crate::text::{cuts_word, has_wide_gap, number::looks_numeric};
use anyhow::Result;

const USUAL_ROWS: usize = 40;
const ODD_ROWS: usize = 8;
/// Long rows show as much in fewer of them.
const MOST_TEXT: usize = 6_000;
const MOST_COLUMNS: usize = 300;

/// The rows on which a frame's proposals are tried: some from all over, and the likeliest to go wrong.
pub fn tried_rows(sheet: &Sheet, frame: &Frame) -> Vec<usize> {
    let rows = first_page(sheet, frame);
    let usual = (MOST_TEXT / (1 + sheet.entries[rows[0]].sketch.len())).clamp(ODD_ROWS, USUAL_ROWS);
    let mut tried = spread(rows, usual);
    let measures: [fn(&[u8]) -> usize; 2] =
        [<[u8]>::len, |sketch| sketch.windows(2).filter(|it| it[0] == b' ' && it[1] != b' ').count()];
    for measure in measures.iter().filter(|_| rows.len() > usual) {
        let mut sorted = rows.to_vec();
        sorted.sort_by_cached_key(|&row| measure(&sheet.entries[row].sketch));
        tried.extend(sorted.iter().take(ODD_ROWS / 2).chain(sorted.iter().rev().take(ODD_ROWS / 2)));
    }
    tried.push(rows[rows.len() - 1]);
    tried.sort_unstable();
    tried.dedup();
    tried
}

pub struct Trial {
    pub headings: Vec<String>,
    pub rows: Vec<Cells>,
    troubles: Vec<Option<Trouble>>,
    /// At the worst cut, the share of the rows in which it parts two digits; and two letters.
    parted: [f32; 2],
    /// The same share of just the rows that have a cell right of the cut, for any word.
    tails: f32,
    places: Places,
}

impl Trial {
    pub fn new(sheet: &Sheet, proposal: &Proposal, tried: &[usize]) -> Result<Self> {
        let whole_rows =
            tried.iter().filter(|&&row| proposal.wrap != Wrap::LongKey || !is_long_key(sheet, row));
        let entries: Vec<&Entry> = whole_rows.map(|&row| &sheet.entries[row]).collect();
        let texts: Vec<&str> = entries.iter().map(|entry| &*entry.text).collect();
        let cutter = Cutter::new(&proposal.split, sheet.measure, &texts)?;
        let cut = texts.iter().map(|text| cutter.cells(text));
        let (rows, troubles): (Vec<Cells>, _) =
            cut.map(|(cells, flag)| (cells, flag.map(|flag| flag.trouble))).unzip();
        let width = proposal.split.field_count().min(MOST_COLUMNS);
        let parted = [u8::is_ascii_digit, u8::is_ascii_alphabetic].map(|test| {
            let parts =
                |sketch: &[u8], cut: usize| cuts_word(sketch, cut) && sketch[cut - 1..=cut].iter().all(test);
            most(
                proposal
                    .split
                    .cuts()
                    .iter()
                    .map(|&cut| share_of(&entries, |entry| parts(&entry.sketch, cut))),
            )
        });
        let tails = most(proposal.split.cuts().iter().enumerate().map(|(index, &cut)| {
            let filled = entries.iter().zip(&rows).filter(|(_, cells)| !cells.get(index + 1).is_empty());
            share_of(filled, |(entry, _)| cuts_word(&entry.sketch, cut))
        }));
        let mut trial = Self {
            tails,
            headings: vec![String::new(); width],
            rows,
            troubles,
            parted,
            places: Places::new(sheet.measure, width),
        };
        for (entry, cells) in entries.iter().zip(&trial.rows).take(USUAL_ROWS / 2) {
            trial.places.add_row(&entry.sketch, cells);
        }
        trial.add_headings(sheet, proposal, &cutter);
        Ok(trial)
    }

    fn add_headings(&mut self, sheet: &Sheet, proposal: &Proposal, cutter: &Cutter) {
        let table = Table { heading_mark: proposal.heading_mark.map(str::to_owned), ..Table::default() };
        let layout = Layout { split: proposal.split.clone(), table: Some(table), ..Layout::default() };
        for (index, entry) in sheet.entries[proposal.frame.header.clone()].iter().enumerate() {
            let cells = cut_heading(&layout, cutter, &entry.text, index, &mut Scratch::default());
            self.places.add_heading(&entry.sketch, &cells);
            for (heading, part) in self.headings.iter_mut().zip(cells.iter()) {
                *heading = format!("{heading} {part}").trim().to_owned();
            }
        }
    }

    /// Equal for the same table.
    pub fn digest(&self) -> u64 {
        let rows = self.rows.iter().flat_map(|cells| (0..self.width()).map(|column| cells.get(column)));
        let cells = self.headings.iter().map(String::as_str).chain(rows);
        cell::hash(cells.flat_map(|cell| cell.bytes().chain([0])))
    }

    pub fn width(&self) -> usize {
        self.headings.len()
    }

    /// The share of the rows that needed a repair or have a fault.
    pub fn troubled(&self) -> f32 {
        share_of(&self.troubles, Option::is_some)
    }

    pub fn describe(&self, has_header: bool, features: &mut Features) {
        let column =
            |index: usize| Column::new(self.rows.iter().map(|cells| cells.get(index).as_bytes()).collect());
        let columns: Vec<Column> = (0..self.width()).map(column).collect();
        let repaired = share_of(&self.troubles, |trouble| *trouble == Some(Trouble::Repaired));
        features.of("rows").add("width", self.width().min(30));
        features.add("repaired", repaired);
        features.add("-faulty", self.troubled() - repaired);
        features.add("-short", share_of(&self.rows, |cells| cells.len() < self.width()));
        features.add("-parted digits", self.parted[0]);
        features.add("-parted letters", self.parted[1]);
        features.add("-only tails", self.tails);
        self.describe_odd_rows(&columns, features);
        self.places.describe(features.of("places"));
        describe_columns(&columns, features.of("columns"));
        let headings = self.headings.iter().map(String::as_bytes).filter(|_| has_header);
        describe_headings(&headings.zip(&columns).collect::<Vec<_>>(), features.of("headings"));
    }

    fn describe_odd_rows(&self, columns: &[Column], features: &mut Features) {
        let oddness = |row: usize| {
            let filled = columns.iter().filter(|column| !column.cells[row].is_empty());
            mean(filled.map(|column| column.oddness(column.cells[row])))
        };
        let emptiness =
            |row: usize| mean(columns.iter().map(|it| it.filled * f32::from(it.cells[row].is_empty())));
        let rows = 0..self.rows.len();
        features.add("first is odd", rows.clone().next().map(oddness));
        features.add("last is odd", rows.clone().next_back().map(oddness));
        features.add("-oddest", most(rows.clone().map(oddness)));
        features.add("first is empty", rows.clone().next().map(emptiness));
        features.add("last is empty", rows.clone().next_back().map(emptiness));
        features.add("emptiest", most(rows.map(emptiness)));
    }
}

struct Column<'a> {
    cells: Vec<&'a [u8]>,
    /// The cells that are neither empty nor a placeholder.
    values: Vec<&'a [u8]>,
    filled: f32,
    numeric: f32,
}

impl<'a> Column<'a> {
    fn new(cells: Vec<&'a [u8]>) -> Self {
        let values: Vec<&[u8]> = cells.iter().copied().filter(|cell| !is_placeholder(cell)).collect();
        let numeric = share_of(&values, |value| Class::of(value).is_numeric());
        Self { filled: share_of(&cells, |cell| !cell.is_empty()), cells, values, numeric }
    }

    /// How far a cell is a word among numbers, or a number among words.
    fn oddness(&self, cell: &[u8]) -> f32 {
        if is_placeholder(cell) {
            0.0
        } else {
            (self.numeric - f32::from(Class::of(cell).is_numeric())).abs()
        }
    }

    fn share(&self, test: impl Fn(&[u8]) -> bool) -> f32 {
        share_of(&self.cells, |cell| test(cell))
    }

    fn usual_shape(&self) -> f32 {
        share(commonest(self.values.iter().map(|value| cell::shape(value))).1, self.values.len())
    }
}

fn describe_columns(columns: &[Column], features: &mut Features) {
    let worst = |test: fn(&[u8]) -> bool| most(columns.iter().map(|column| column.share(test)));
    let count = |test: fn(&Column) -> bool| columns.iter().filter(|column| test(column)).count().min(4);
    let numbers = |cell: &[u8]| cell.split(|&byte| byte == b' ').filter(|word| looks_numeric(word)).count();
    let holding = |mark: u8| most(columns.iter().map(|column| column.share(|cell| cell.contains(&mark))));
    let mixed = || columns.iter().map(|column| column.numeric.min(1.0 - column.numeric));
    features.add("-wide gaps", worst(has_wide_gap));
    features.add(
        "-several numbers",
        most(columns.iter().map(|it| it.share(|cell| cell.contains(&b' ') && numbers(cell) > 1))),
    );
    features.add("-unbalanced", worst(is_unbalanced));
    features.add(
        "-ends with a mark",
        worst(|cell| matches!(cell, [.., b',' | b';' | b'|'] | [b',' | b';' | b'|', ..])),
    );
    features.add("spaced", mean(columns.iter().map(|column| column.share(|cell| cell.contains(&b' ')))));
    features.add("-with tabs", holding(b'\t'));
    features.add("with commas", holding(b','));
    features.add("with semicolons", holding(b';'));
    features.add("with bars", holding(b'|'));
    features.add("with colons", holding(b':'));
    features.add("quoted", worst(|cell| cell.starts_with(b"\"")));
    features.add(
        "longest",
        most(columns.iter().map(|it| mean(it.values.iter().map(|value| value.len() as f32)))),
    );
    features.add(
        "most digits",
        most(
            columns
                .iter()
                .flat_map(|it| it.values.first())
                .map(|it| it.iter().filter(|byte| byte.is_ascii_digit()).count() as f32),
        ),
    );
    features.add("-touching numbers", worst(cell::has_touching_numbers));
    features.add(
        "always spaced",
        count(|it| it.values.len() > 2 && it.values.iter().all(|value| value.contains(&b' '))),
    );
    features.add("seldom spaced", count(|it| (0.01..0.2).contains(&it.share(|cell| cell.contains(&b' ')))));
    features.add(
        "number before a word",
        worst(|cell| {
            let mut words = cell.split(|&byte| byte == b' ');
            words.next().is_some_and(looks_numeric) && words.next().is_some_and(|word| word.len() > 3)
        }),
    );
    features.add("empty", count(|column| column.filled == 0.0));
    features.add("nearly empty", count(|column| column.filled > 0.0 && column.filled < 0.2));
    features.add("only marks", count(|column| column.filled > 0.5 && column.values.is_empty()));
    features.add("filled", mean(columns.iter().map(|column| column.filled)));
    features.add("numeric", mean(columns.iter().map(|column| column.numeric)));
    features.add("-most mixed", most(mixed()));
    features.add("-mixed", mean(mixed()));
    features.add(
        "+usual shape",
        mean(columns.iter().filter(|it| !it.values.is_empty()).map(Column::usual_shape)),
    );
}

fn describe_headings(all: &[(&[u8], &Column)], features: &mut Features) {
    let named = || all.iter().filter(|(heading, _)| !heading.is_empty());
    let count =
        |test: fn(&[u8], &Column) -> bool| named().filter(|(heading, column)| test(heading, column)).count();
    let word_counts = || named().map(|(heading, _)| heading.split(|&byte| byte == b' ').count());
    let small = share_of(named(), |(heading, _)| heading[0].is_ascii_lowercase());
    let has_shape = |heading: &[u8], column: &Column| {
        column.values.iter().any(|it| cell::shape(it) == cell::shape(heading))
    };
    features.add("first is missing", all.first().map(|(heading, _)| heading.is_empty()));
    features.add(
        "-missing",
        difference(all.len().saturating_sub(1), all.iter().skip(1).filter(|it| !it.0.is_empty()).count()),
    );
    features.add("over nothing", count(|_, column| column.filled == 0.0));
    features.add("-wide gaps", count(|heading, _| has_wide_gap(heading) || heading.contains(&b'\t')));
    features.add("-unbalanced", count(|heading, _| is_unbalanced(heading)));
    features.add("of several words", share_of(word_counts(), |count| count > 1));
    features.add(
        "as many words as their cells",
        count(|heading, column| {
            let blanks = |text: &[u8]| text.iter().filter(|&&byte| byte == b' ').count();
            blanks(heading) > 0 && share_of(&column.values, |value| blanks(value) >= blanks(heading)) > 0.9
        }),
    );
    features.add("only marks", count(|heading, _| Class::of(heading) == Class::Mark));
    features.add("with separators", count(|heading, _| heading.iter().any(|byte| b",;|=".contains(byte))));
    features.add("bracketed", count(|heading, _| cell::is_bracketed(heading)));
    features.add(
        "first has a comment mark",
        all.first().map(|(heading, _)| matches!(heading, [b'#' | b'%' | b';' | b'!', b' ', ..])),
    );
    features.add("numeric", share_of(named(), |(heading, _)| Class::of(heading).is_numeric()));
    features.add("odd", mean(named().map(|(heading, column)| column.oddness(heading))));
    features.add("like values", share_of(named(), |(heading, column)| has_shape(heading, column)));
    features.add("are values", share_of(named(), |(heading, column)| column.cells.contains(heading)));
    features.add("distinct", share(distinct(named().map(|(heading, _)| heading)), named().count()));
    features.add("mixed case", small.min(1.0 - small));
    features.add("most words", word_counts().max());
    features.add("words", mean(word_counts().map(|count| count as f32)));
}
