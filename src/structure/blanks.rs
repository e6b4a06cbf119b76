//! Why lines start with blank cells: their keys were printed once, or they go on with a cell above.

use super::page::{Page, is_text, share};
use crate::batch::{Cells, Role};
use crate::source::Line;
use crate::split::{Class, Plan};
use crate::text::width;
use std::collections::BTreeSet;

/// A key is left off at least this share of the rows.
const OFTEN_BLANK: f32 = 0.2;
/// This share of the cells that go on would not have fitted in the line above.
const WRAPPED: f32 = 0.7;

/// The lines that are rows or stand among them, each with its cells.
pub struct Grid<'a>(Vec<(&'a Line<'static>, Cells)>);

fn is_filled(cells: &Cells, field: usize) -> bool {
    !cells.get(field).trim().is_empty()
}

impl<'a> Grid<'a> {
    pub fn new(page: &'a Page, plan: &Plan) -> Self {
        let mut rows: Vec<(&Line, Cells)> = Vec::new();
        for line in page.sample.lines.iter().filter(|line| is_text(line)) {
            let follows_row = rows.last().is_some_and(|(last, _)| last.place.number + 1 == line.place.number);
            let cells = || plan.parts[plan.roles.part_of(line).unwrap_or(0)].cutter.cells(&line.text).0;
            match plan.roles.of(line) {
                Role::Row => rows.push((line, cells())),
                // Detection may have taken the rest of a cell for a remark.
                Role::Furniture | Role::Footer if follows_row && !is_filled(&cells(), 0) => {
                    rows.push((line, cells()))
                }
                _ => {}
            }
        }
        Self(rows)
    }

    fn width(&self) -> usize {
        self.0.iter().map(|(_, cells)| cells.len()).max().unwrap_or(0)
    }

    fn keyed(&self) -> impl Iterator<Item = &Cells> {
        self.0.iter().map(|(_, cells)| cells).filter(|cells| is_filled(cells, 0))
    }

    /// Whether nearly all of a field's cells in the rows with a key pass a test.
    fn nearly_all(&self, field: usize, test: impl Fn(&str) -> bool) -> bool {
        share(self.keyed().filter(|cells| test(cells.get(field).trim())).count(), self.keyed().count()) > 0.9
    }

    /// The fields that go on in lines without a first cell, and those lines. `is_asked` takes any such line.
    pub fn continuations(&self, is_asked: bool) -> Option<(Vec<usize>, Vec<u64>)> {
        let fields = 1..self.width();
        let is_amount = |cell: &str| Class::of(cell.as_bytes()) == Class::Number;
        let required: Vec<usize> =
            fields.clone().filter(|&field| self.nearly_all(field, |cell| !cell.is_empty())).collect();
        let lacks_required = |cells: &Cells| required.iter().any(|&field| !is_filled(cells, field));
        let holds_amounts: Vec<usize> = fields
            .clone()
            .filter(|&field| self.nearly_all(field, |cell| cell.is_empty() || is_amount(cell)))
            .collect();
        let is_candidate = |cells: &Cells| {
            !is_filled(cells, 0) && (is_asked || !holds_amounts.iter().any(|&field| is_filled(cells, field)))
        };
        let later: Vec<usize> = (1..self.0.len()).filter(|&at| is_candidate(&self.0[at].1)).collect();
        let going_on: BTreeSet<usize> = later
            .iter()
            .flat_map(|&at| fields.clone().filter(move |&field| is_filled(&self.0[at].1, field)))
            .collect();
        let is_under_text = |&&at: &&usize| {
            going_on
                .iter()
                .all(|&field| !is_filled(&self.0[at].1, field) || is_filled(&self.0[at - 1].1, field))
        };
        let has_key_above = self.0.first().is_some_and(|(_, cells)| is_filled(cells, 0));
        let are_partial = later.iter().all(|&at| lacks_required(&self.0[at].1))
            && going_on.len() * 2 <= self.width().max(3);
        let is_plain = share(later.iter().filter(is_under_text).count(), later.len()) > 0.8
            && (are_partial || self.are_wrapped(&later, &going_on));
        let lines = later.iter().map(|&at| self.0[at].0.place.number).collect();
        (!later.is_empty() && (is_asked || (has_key_above && is_plain)))
            .then(|| (going_on.iter().map(|field| field + 1).collect(), lines))
    }

    /// Whether the cells above these lines are running text that had no room for the next word.
    fn are_wrapped(&self, later: &[usize], fields: &BTreeSet<usize>) -> bool {
        let (mut wrapped, mut all) = (0, 0);
        for &field in fields {
            let cell = |at: usize| self.0[at].1.get(field).trim();
            let room = (0..self.0.len()).map(|at| width(cell(at))).max().unwrap_or(0);
            for &at in later.iter().filter(|&&at| !cell(at).is_empty()) {
                let needed = width(cell(at - 1)) + 1 + cell(at).split(' ').next().map_or(0, width);
                wrapped += usize::from(needed > room && cell(at - 1).contains([' ', ',']));
                all += 1;
            }
        }
        share(wrapped, all) >= WRAPPED
    }

    /// The leading fields, from 1, whose values are printed only where they change.
    pub fn keys(&self, continuations: &[u64]) -> Vec<usize> {
        let rows: Vec<&Cells> = self
            .0
            .iter()
            .filter(|(line, _)| !continuations.contains(&line.place.number))
            .map(|(_, cells)| cells)
            .collect();
        let is_key = |&field: &usize| {
            let values: Vec<&str> =
                rows.iter().map(|cells| cells.get(field).trim()).filter(|value| !value.is_empty()).collect();
            let is_often_blank = 1.0 - share(values.len(), rows.len()) >= OFTEN_BLANK;
            let only_with_outer =
                field > 0 && rows.iter().all(|cells| is_filled(cells, field - 1) || !is_filled(cells, field));
            let always_with_outer = rows
                .iter()
                .all(|cells| field == 0 || !is_filled(cells, field - 1) || is_filled(cells, field));
            let is_printed_again = |pair: &[&Cells]| {
                (0..=field).all(|own| pair[0].get(own) == pair[1].get(own)) && is_filled(pair[0], field)
            };
            let has_names = values.iter().any(|value| value.chars().any(char::is_alphanumeric));
            let is_once =
                !rows.windows(2).any(is_printed_again) && is_filled(rows[0], field) && always_with_outer;
            is_often_blank
                && has_names
                && (only_with_outer || is_once)
                && (field > 0 || values.iter().any(|value| *value != values[0]))
        };
        let keys: Vec<usize> =
            (0..self.width().saturating_sub(1)).take_while(is_key).map(|field| field + 1).collect();
        // Rows without their keys are still whole rows.
        let is_whole = |cells: &&&Cells| {
            (keys.len()..self.width())
                .any(|field| is_filled(cells, field) && self.nearly_all(field, |cell| !cell.is_empty()))
        };
        if share(rows.iter().filter(is_whole).count(), rows.len()) > 0.9 { keys } else { Vec::new() }
    }

    /// Whether the first field is blank in every row, and names each of the totals.
    pub fn has_key_in_totals(&self, is_total: impl Fn(&Line) -> bool) -> bool {
        let (totals, rows): (Vec<_>, Vec<_>) = self.0.iter().partition(|(line, _)| is_total(line));
        let names: BTreeSet<&str> =
            totals.iter().map(|(_, cells)| cells.get(0).trim()).filter(|name| !name.is_empty()).collect();
        let is_label = |name: &&str| super::totals::has_word_for_total(name);
        names.len() > 1
            && names.len() + 1 >= totals.len()
            && !names.iter().all(is_label)
            && rows.iter().all(|(_, cells)| !is_filled(cells, 0))
    }
}
