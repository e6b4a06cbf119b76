//! Keeps what is set on a column with that column's text, however the lines are divided anew.

use crate::layout::{Columns, Shape, Subsplit};
use crate::rows::{Carry, Rows};
use crate::source::{Line, Sample};
use crate::split::{Plan, Role, Scratch};
use std::collections::BTreeMap;
use std::ops::Range;

/// Enough lines to tell which field became which, and few enough for every key.
const LINES: usize = 120;
const BYTES: usize = 32 << 10;
/// Blanks count too, but only between fields that share no text.
const WEIGHT_OF_INK: usize = 1 << 12;

/// The column operations of `old`, for the fields of `new`, which has none.
pub fn columns(old: &Plan, new: &Plan, sample: &Sample) -> Columns {
    let kin = Kin::between(old, new, sample);
    let mut subsplits = vec![None; new.subsplits.len()];
    for (subsplit, heir) in old.subsplits.iter().zip(&kin.heirs) {
        if let Some(heir) = *heir {
            subsplits[heir] = subsplits[heir].take().or(subsplit.clone());
        }
    }
    let shape = reshaped(&old.shape, &kin.of_cells(&old.subsplits, &subsplits));
    let mut columns = Columns { split: Subsplit::list(subsplits), ..Columns::default() };
    shape.store(&mut columns);
    columns
}

/// How the fields, or the cells, of two plans are related.
struct Kin {
    /// For each new one, the old one that most of it comes from.
    parents: Vec<Option<usize>>,
    /// For each old one, the new one that takes its settings.
    heirs: Vec<Option<usize>>,
}

type Subsplits = [Option<(String, usize)>];

impl Kin {
    fn between(old: &Plan, new: &Plan, sample: &Sample) -> Self {
        let (olds, news) = (old.subsplits.len(), new.subsplits.len());
        let (before, after) = (&old.layout.split, &new.layout.split);
        let moved = before.cuts().iter().filter(|cut| after.cuts().binary_search(cut).is_err()).count();
        let is_nudged = before.positions().and(after.positions()).is_some() && moved == 1;
        if olds == news && old.leading() == new.leading() && (before.by == after.by || is_nudged) {
            let same: Vec<_> = (0..olds).map(Some).collect();
            return Self { parents: same.clone(), heirs: same };
        }
        let (mut parents, mut likest) = (vec![(0, None); news], vec![(0, None); olds]);
        for ((from, to), weight) in shared_text(old, new, sample) {
            for (best, other) in [(&mut parents[to], from), (&mut likest[from], to)] {
                *best = if weight > best.0 { (weight, Some(other)) } else { *best };
            }
        }
        let mut heirs: Vec<_> = likest.iter().map(|&(_, field)| field).collect();
        // Of a field that was divided, the first piece with text is the heir.
        for (to, &(weight, parent)) in parents.iter().enumerate().rev() {
            if let Some(from) = parent.filter(|_| weight >= WEIGHT_OF_INK) {
                heirs[from] = Some(to);
            }
        }
        let mut kin = Self { parents: parents.into_iter().map(|(_, field)| field).collect(), heirs };
        kin.match_headings(&old.field_headings(), &new.field_headings());
        kin
    }

    /// For the fields that come from no row's own line, such as a section's name.
    fn match_headings(&mut self, old: &[String], new: &[String]) {
        for (from, heading) in old.iter().enumerate().take(self.heirs.len()) {
            let is_free = |to: &usize| self.parents[*to].is_none() && new.get(*to) == Some(heading);
            if self.heirs[from].is_none()
                && let Some(to) = (0..self.parents.len()).find(is_free)
            {
                (self.heirs[from], self.parents[to]) = (Some(to), Some(from));
            }
        }
    }

    fn of_cells(&self, old: &Subsplits, new: &Subsplits) -> Self {
        let (old, new) = (cells_of(old), cells_of(new));
        let related = |fields: &[Option<usize>], own: &[Range<usize>], other: &[Range<usize>]| {
            let cell = |field: Option<usize>, part: usize| {
                field.map(|field| (other[field].start + part).min(other[field].end - 1))
            };
            let parts = fields
                .iter()
                .zip(own)
                .flat_map(|(&field, cells)| (0..cells.len()).map(move |part| (field, part)));
            parts.map(|(field, part)| cell(field, part)).collect()
        };
        Self { parents: related(&self.parents, &new, &old), heirs: related(&self.heirs, &old, &new) }
    }
}

pub fn cells_of(subsplits: &Subsplits) -> Vec<Range<usize>> {
    let mut end = 0;
    let cells = |subsplit: &Option<(String, usize)>| {
        let start = end;
        end += subsplit.as_ref().map_or(1, |(_, parts)| *parts);
        start..end
    };
    subsplits.iter().map(cells).collect()
}

/// For each old and new field, how much text they have in common.
fn shared_text(old: &Plan, new: &Plan, sample: &Sample) -> BTreeMap<(usize, usize), usize> {
    let is_row = |line: &Line| is_cut(old.roles.of(line)) && is_cut(new.roles.of(line));
    let mut room = BYTES;
    let has_room = |line: &&Line| {
        let had_room = room > 0;
        room = room.saturating_sub(line.text.len());
        had_room
    };
    let from_first_row = sample.lines.iter().skip_while(|line| !is_row(line));
    let lines: Vec<&Line> = from_first_row.take(LINES).take_while(has_room).collect();
    let mut shared = BTreeMap::new();
    for ((line, before), after) in lines.iter().zip(fields_in(old, &lines)).zip(fields_in(new, &lines)) {
        for (from, span) in before {
            let first = after.partition_point(|(_, other)| other.end <= span.start);
            for (to, other) in after[first..].iter().take_while(|(_, other)| other.start < span.end) {
                let text = line.text.get(span.start.max(other.start)..span.end.min(other.end)).unwrap_or("");
                let ink = text.bytes().filter(|byte| !byte.is_ascii_whitespace()).count();
                *shared.entry((from, *to)).or_default() += ink * WEIGHT_OF_INK + text.len();
            }
        }
    }
    shared
}

/// Whether a line with this role is cut by one of the plan's parts.
pub fn is_cut(role: Role) -> bool {
    role.is_in_row() || matches!(role, Role::Filtered | Role::Parent | Role::OtherType)
}

pub fn field_of(plan: &Plan, part: usize, index: usize) -> Option<usize> {
    let part = plan.parts.get(part).filter(|_| plan.pairs.is_none())?;
    (part.fields.end + index).checked_sub(part.count).filter(|field| part.fields.contains(field))
}

/// For each line, its fields with their bytes, from left to right.
fn fields_in(plan: &Plan, lines: &[&Line]) -> Vec<Vec<(usize, Range<usize>)>> {
    let batch = Rows::new(plan).of_lines(lines.iter().copied(), true, &mut Carry::default());
    let mut scratch = Scratch::default();
    let fields = |line: &crate::batch::BatchLine| {
        if !is_cut(line.role) {
            return Vec::new();
        }
        let part = usize::from(line.part);
        plan.parts[part].cutter.divide(batch.text.str(line.text), &mut scratch);
        let placed =
            |(index, span): (usize, &Range<usize>)| Some((field_of(plan, part, index)?, span.clone()));
        let mut fields: Vec<_> = scratch.spans.iter().enumerate().filter_map(placed).collect();
        fields.sort_by_key(|(_, span)| span.start);
        fields
    };
    batch.lines.iter().map(fields).collect()
}

/// The shape of the new cells. Those that come from one joined column are joined again.
fn reshaped(old: &Shape, kin: &Kin) -> Shape {
    let parent = |cell: usize| kin.parents[cell].map(|cell| old.column_of(cell));
    let (mut new, mut origins) = (Shape::default(), Vec::new());
    for cell in 0..kin.parents.len() {
        let is_joined = parent(cell).is_some_and(|column| old.columns[column].cells.len() > 1);
        if !is_joined || origins.last() != Some(&parent(cell)) {
            new.columns.push(Default::default());
            new.columns[origins.len()].cells.start = cell;
            origins.push(parent(cell));
        }
        new.columns[origins.len() - 1].cells.end = cell + 1;
    }
    let heir = |index: usize| {
        Some(new.column_of(old.columns[index].cells.clone().find_map(|cell| kin.heirs[cell])?))
    };
    let heirs: Vec<Option<usize>> = (0..old.columns.len()).map(heir).collect();
    let mut is_taken = vec![false; origins.len()];
    for (column, heir) in old.columns.iter().zip(&heirs) {
        let Some(heir) = *heir else { continue };
        let target = &mut new.columns[heir];
        if std::mem::replace(&mut is_taken[heir], true) {
            target.rename = target.rename.take().or(column.rename.clone());
            target.filters.extend(column.filters.iter().cloned());
            target.fill_down |= column.fill_down;
        } else {
            let cells = target.cells.clone();
            target.clone_from(column);
            target.cells = cells;
        }
    }
    new.output = written(old, &origins, &heirs);
    new
}

/// A column is written if any that it comes from was, and in that one's place.
fn written(old: &Shape, origins: &[Option<usize>], heirs: &[Option<usize>]) -> Vec<usize> {
    let mut old_places = vec![None; old.columns.len()];
    old.output.iter().enumerate().rev().for_each(|(place, &column)| old_places[column] = Some(place));
    let mut places: Vec<Option<usize>> = Vec::new();
    for origin in origins {
        let beside_last = places.iter().rev().find_map(|place| *place).unwrap_or(0);
        places.push(origin.map_or(Some(beside_last), |column| old_places[column]));
    }
    for (heir, place) in heirs.iter().zip(old_places).filter_map(|(heir, place)| heir.zip(place)) {
        places[heir].get_or_insert(place);
    }
    let mut output: Vec<usize> = (0..places.len()).filter(|&column| places[column].is_some()).collect();
    output.sort_by_key(|&column| places[column]);
    if output.is_empty() { (0..places.len()).collect() } else { output }
}
