//! The lines in which structure is looked for, and detection on some of them.

use crate::detect::{self, Settled};
use crate::layout::{Layout, Lines, Split, Table};
use crate::source::{Encoding, Line, Sample};
use crate::split::{Roles, is_rule, likeness};
use anyhow::Result;
use std::collections::{HashMap, HashSet};

pub struct Page {
    /// What was asked for, with the unit settled and no table.
    pub layout: Layout,
    pub sample: Sample,
    pub encoding: Encoding,
}

pub fn is_text(line: &Line) -> bool {
    !line.is_blank() && !is_rule(&line.text)
}

pub fn indent(text: &str) -> usize {
    text.len() - text.trim_start().len()
}

impl Page {
    pub fn texts(&self) -> Vec<&Line<'static>> {
        self.sample.lines.iter().filter(|line| is_text(line)).collect()
    }

    /// The text lines of the unbroken run at the start, in which neighbours are really so.
    pub fn leading_texts(&self) -> Vec<&Line<'static>> {
        self.sample
            .lines
            .iter()
            .take_while(|line| line.place.known_number().is_some())
            .filter(|line| is_text(line))
            .collect()
    }

    /// The table that `layout` gives, if detection sees neither the lines that its patterns take nor the `hidden` ones.
    pub fn detect(&self, layout: Layout, hidden: impl Fn(&Line) -> bool) -> Result<Settled> {
        let roles = Roles::new(&layout)?;
        let lines = self.sample.lines.iter().filter(|line| roles.by_user(line).is_none());
        let sample = |lines: Vec<&Line<'static>>| Sample {
            lines: lines.into_iter().cloned().collect(),
            whole: self.sample.whole,
        };
        let seen = sample(lines.clone().filter(|line| !hidden(line)).collect());
        Ok(Settled { sample: sample(lines.collect()), ..detect::in_sample(layout, seen, self.encoding)? })
    }

    /// The columns of some lines that are all rows. A split that was `given` is only surveyed.
    pub fn columns_of(&self, lines: &[&Line<'static>], given: Option<&Split>) -> Result<Settled> {
        let mut layout = Layout {
            reading: self.layout.reading.clone(),
            lines: Lines { all: true, ..Lines::default() },
            ..Layout::default()
        };
        (layout.chosen.unit, layout.chosen.split) = (true, given.is_some());
        layout.split = given.cloned().unwrap_or_default();
        let sample = Sample { lines: lines.iter().map(|&line| line.clone()).collect(), whole: true };
        detect::in_sample(layout, sample, self.encoding)
    }

    /// A table of exactly these rows, as far as its rules can say so.
    pub fn table_of(&self, headings: &[&Line], rows: &[&Line]) -> Table {
        let first = rows.first().map_or(1, |row| row.place.number);
        let mut table = Table {
            first_line: headings.first().map_or(first, |heading| heading.place.number),
            first_row: headings.last().map_or(first, |heading| heading.place.number + 1),
            headings: headings.iter().map(|heading| heading.text.to_string()).collect(),
            ..Table::default()
        };
        let last = rows.last().map_or(first, |row| row.place.number);
        let (numbers, mut known): (HashSet<u64>, HashSet<String>) =
            rows.iter().map(|row| (row.place.number, likeness(&row.text))).unzip();
        let between = self
            .leading_texts()
            .into_iter()
            .filter(|line| (table.first_row..last).contains(&line.place.number));
        let others = between
            .filter(|line| !numbers.contains(&line.place.number) && known.insert(likeness(&line.text)));
        table.furniture = others.map(|line| line.text.trim().to_owned()).collect();
        self.end_after(&mut table, last);
        table
    }

    /// Ends the table before the first text below line `last`, if all of the input is known.
    pub fn end_after(&self, table: &mut Table, last: u64) {
        let is_furniture =
            |line: &Line| table.furniture.iter().any(|text| likeness(text) == likeness(&line.text));
        let below = self
            .sample
            .lines
            .iter()
            .find(|line| line.place.number > last && is_text(line) && !is_furniture(line));
        let below = below.filter(|_| self.sample.whole);
        (table.last_line, table.ends_before) =
            below.map(|line| (line.place.number - 1, line.text.trim_end().to_owned())).unzip();
    }
}

/// Without the lines that come at the top of the first page and again on later ones, far apart.
pub fn without_page_titles<'a>(lines: &[&'a Line<'static>]) -> Vec<&'a Line<'static>> {
    const LINES_AT_TOP: usize = 8;
    const SHORTEST_PAGE: u64 = 15;
    let worded = lines
        .iter()
        .take(LINES_AT_TOP)
        .filter(|line| line.text.split(|c: char| !c.is_alphabetic()).any(|word| word.len() > 3));
    let mut places: HashMap<String, Vec<u64>> =
        worded.map(|line| (likeness(&line.text), Vec::new())).collect();
    let likenesses: Vec<String> = lines.iter().map(|line| likeness(&line.text)).collect();
    for (line, likeness) in lines.iter().zip(&likenesses) {
        places.get_mut(likeness).into_iter().for_each(|places| places.push(line.place.number));
    }
    let is_later_title = |line: &Line, places: &Vec<u64>| {
        line.place.number > places[0] && places.windows(2).all(|pair| pair[1] - pair[0] >= SHORTEST_PAGE)
    };
    let kept = lines
        .iter()
        .zip(&likenesses)
        .filter(|(line, likeness)| !places.get(*likeness).is_some_and(|places| is_later_title(line, places)));
    kept.map(|(line, _)| *line).collect()
}

pub fn share(part: usize, whole: usize) -> f32 {
    part as f32 / whole.max(1) as f32
}
