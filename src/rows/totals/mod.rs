//! Checks each total against the rows above it, in exact decimals.
//!
//! No pattern says what a total covers. It may be the rows since any heading in force, since an earlier total, or
//! all of them, so each of those is summed, and a total adds up if it is one of them.

mod exact;
mod figures;
mod sums;

pub use exact::Exact;
pub use figures::{Figure, figures};
pub use sums::{Sum, Sums};

use crate::batch::{Batch, Role, Tie};
use crate::finding::{Flag, Trouble};
use crate::split::Plan;

/// A line at which a sum begins or is due, with the rows since the one before.
pub struct Stop {
    above: Sums,
    /// `None` at the batch's end.
    line: Option<usize>,
    figures: Vec<Figure>,
}

/// Reads the batch's numbers, which needs no other batch.
pub fn stops(plan: &Plan, batch: &Batch) -> Vec<Stop> {
    let (part, mut stops, mut above) = (&plan.parts[0], Vec::new(), Sums::default());
    for (index, (line, row)) in batch.lines_with_rows().enumerate() {
        if let Some(row) = row {
            let own = batch.row(row)[part.fields.start..].iter().map(|&cell| batch.text.str(cell));
            above.add_row(own, part.habits.mark);
        } else if matches!(line.role, Role::Section | Role::Group | Role::Parent | Role::Total) {
            let cut_like = if plan.assembles() || line.role != Role::Total {
                part
            } else {
                &plan.parts[usize::from(line.part)]
            };
            let figures = if line.role == Role::Total {
                figures(cut_like, batch.text.str(line.text))
            } else {
                Vec::new()
            };
            stops.push(Stop { above: std::mem::take(&mut above), line: Some(index), figures });
        }
    }
    stops.push(Stop { above, line: None, figures: Vec::new() });
    stops
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Since {
    Start,
    /// A heading that sets the leading fields from this one on.
    Heading(usize),
    /// A total that covered totals so many levels deep.
    Total(usize),
}

#[derive(Clone, Debug)]
pub struct Ledger {
    /// The oldest first.
    scopes: Vec<(Since, Sums)>,
    /// The fields in which a total has been the sum of several values.
    proven: Vec<usize>,
}

impl Default for Ledger {
    fn default() -> Self {
        Self { scopes: vec![(Since::Start, Sums::default())], proven: Vec::new() }
    }
}

/// Whether a figure is a sum or a count of these rows.
pub fn agrees(figure: &Figure, sums: &Sums) -> bool {
    let is_own_sum = figure.field.is_some_and(|field| sums.field(field).is_shown_by(figure.value));
    // A total on a page of its own may stand anywhere.
    let is_any_sum = || sums.fields.iter().any(|sum| sum.nonzero > 1 && sum.is_shown_by(figure.value));
    is_own_sum || is_any_sum() || sums.is_counted_by(figure.value)
}

impl Ledger {
    pub fn check(&mut self, plan: &Plan, batch: &mut Batch, stops: &[Stop]) {
        for stop in stops {
            self.add(&stop.above);
            let Some(line) = stop.line.map(|index| &mut batch.lines[index]) else { continue };
            match line.role {
                Role::Total if stop.figures.is_empty() => {}
                Role::Total => match self.close(&stop.figures) {
                    Some(flag) => {
                        line.flag(Flag { field: flag.field.map(|field| plan.leading() + field), ..flag })
                    }
                    None => line.adds_up = true,
                },
                _ if line.tie == Tie::Follows => {}
                Role::Parent => self.open(plan.parts[usize::from(line.part)].fields.start),
                _ => self.open(plan.roles.levels[usize::from(line.part)].fields.start),
            }
        }
    }

    pub fn add(&mut self, rows: &Sums) {
        self.scopes.iter_mut().for_each(|(_, sums)| sums.merge(rows));
    }

    /// Starts a group, and ends those of its level and inside it.
    pub fn open(&mut self, level: usize) {
        self.scopes.retain(|(since, _)| !matches!(since, Since::Heading(own) if *own >= level));
        self.scopes.push((Since::Heading(level), Sums::default()));
    }

    /// What a total here may cover.
    pub fn sums(&self) -> impl Iterator<Item = &Sums> {
        self.scopes.iter().map(|(_, sums)| sums)
    }

    /// Takes a total, and says what is wrong with it.
    pub fn close(&mut self, figures: &[Figure]) -> Option<Flag> {
        let covered = self.likeliest_scope(figures);
        let sums = &self.scopes[covered].1;
        let flag = self.fault(figures, sums);
        let is_proof = |figure: &&Figure| {
            figure.field.is_some_and(|field| {
                sums.field(field).nonzero > 1 && sums.field(field).is_shown_by(figure.value)
            })
        };
        let proven: Vec<usize> = figures
            .iter()
            .filter(is_proof)
            .filter_map(|figure| figure.field)
            .filter(|field| !self.proven.contains(field))
            .collect();
        self.proven.extend(proven);
        let depth_of =
            |(since, _): &(Since, Sums)| if let Since::Total(depth) = since { Some(*depth) } else { None };
        let depth = self.scopes[covered + 1..].iter().filter_map(depth_of).max().map_or(0, |inner| inner + 1);
        self.scopes.retain(|scope| depth_of(scope).is_none_or(|own| own > depth));
        self.scopes.push((Since::Total(depth), Sums::default()));
        flag
    }

    /// The one with which most figures agree, or else whose sums are nearest. Of equals, the latest with rows.
    fn likeliest_scope(&self, figures: &[Figure]) -> usize {
        let merit = |sums: &Sums| {
            let distance = |figure: &Figure| {
                Some((sums.field(figure.field?).total()?.roughly() - figure.value.roughly()).abs())
            };
            let agreeing = figures.iter().filter(|figure| agrees(figure, sums)).count();
            (agreeing, -figures.iter().filter_map(distance).sum::<f64>(), sums.rows > 0)
        };
        let merits = self.sums().map(merit).enumerate();
        merits
            .max_by(|(_, a), (_, b)| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal))
            .map_or(0, |(scope, _)| scope)
    }

    fn fault(&self, figures: &[Figure], sums: &Sums) -> Option<Flag> {
        let differing = || figures.iter().filter(|figure| !agrees(figure, sums));
        let wrong =
            differing().find(|figure| figure.field.is_some_and(|field| self.is_due(figure, field, sums)));
        // Beside a label, a number may be part of it. If it is all there is, it must be the total.
        let is_all_loose = figures.iter().all(|figure| figure.field.is_none() && !agrees(figure, sums));
        let wrong = wrong.or(figures.last().filter(|_| is_all_loose))?;
        let loose = || {
            let totals = sums.fields.iter().filter(|sum| sum.count > 0).filter_map(|sum| sum.total());
            let distance = |total: &Exact| (total.roughly() - wrong.value.roughly()).abs();
            totals.chain([Exact::count(sums.rows)]).min_by(|a, b| distance(a).total_cmp(&distance(b)))
        };
        let sum = wrong.field.map_or_else(loose, |field| sums.field(field).total())?;
        let text = format!("is {}, but its rows add up to {sum}", wrong.text);
        Some(Flag { trouble: Trouble::TotalDiffers, text, cut: None, field: wrong.field })
    }

    /// Whether a figure that is not its field's sum was meant to be. Percentages and means are not.
    fn is_due(&self, figure: &Figure, field: usize, sums: &Sums) -> bool {
        let sum = sums.field(field);
        let is_whole_of_shares = Exact::count(100).shows(figure.value)
            && sum.total().is_some_and(|total| (total.roughly() - 100.0).abs() <= 2.0);
        let is_other_figure = sum.surrounds(figure.value) || sum.is_mean(figure.value);
        !figure.text.contains('%')
            && !is_whole_of_shares
            && (self.proven.contains(&field) || !is_other_figure)
    }
}
