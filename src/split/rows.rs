//! From lines to rows: the state that carries over lines, and the column operations.

use super::cells::Cells;
use super::flag::{Flag, Trouble};
use super::plan::{Cutter, Plan, Scratch};
use super::roles::Role;
use crate::layout::Wrap;
use crate::limits;
use crate::source::Line;
use anyhow::Result;
use std::ops::Range;

/// A record that has not ended after this many lines is taken to be broken.
const MOST_LINES_IN_RECORD: usize = 10_000;

/// What became of a line.
pub struct Outcome<'a> {
    pub role: Role,
    pub flag: Option<Flag>,
    /// The bytes of each of its fields.
    pub spans: &'a [Range<usize>],
}

pub trait Sink {
    /// A finished row, which starts on `line`. The sink may find fault with it.
    fn row(&mut self, line: &Line, cells: &Cells) -> Result<Option<Flag>>;

    /// Every line comes here once, in order, after the row that it is part of.
    fn line(&mut self, _line: &Line, _outcome: Outcome) {}
}

/// A line of a record that is not finished.
#[derive(Clone, Debug)]
struct Pending {
    line: Line<'static>,
    cells: Cells,
    flag: Option<Flag>,
    spans: Vec<Range<usize>>,
}

#[derive(Clone, Debug, Default)]
pub struct Rows {
    section: String,
    filled_down: Vec<String>,
    pending: Vec<Pending>,
    pending_bytes: usize,
    scratch: Scratch,
    cells: Cells,
    spare: Cells,
}

impl Rows {
    pub fn feed(&mut self, plan: &Plan, line: &Line, sink: &mut impl Sink) -> Result<()> {
        let open_quote =
            |open| matches!(&plan.cutter, Cutter::Separators(it) if it.leaves_quote_open(&line.text, open));
        if !self.pending.is_empty()
            && plan.layout.split.method() == crate::layout::Method::Csv
            && !line.in_tail
        {
            self.hold(line, None);
            return if open_quote(true) && !self.is_overlong() { Ok(()) } else { self.flush(plan, sink) };
        }
        let role = plan.roles.of(line);
        if role != Role::Row {
            self.flush(plan, sink)?;
            self.pass_over(plan, line, role, sink);
            return Ok(());
        }
        self.cells.clear();
        if open_quote(false) {
            self.scratch.spans.clear();
            self.hold(line, None);
            return Ok(());
        }
        let flag = plan.cut(&line.text, &mut self.scratch, &mut self.cells);
        match plan.layout.wrap() {
            Wrap::Ruled => {
                self.hold(line, flag);
                return if self.is_overlong() { self.flush(plan, sink) } else { Ok(()) };
            }
            Wrap::LongKey if !self.pending.is_empty() && self.cells.get(0).trim().is_empty() => {
                let key = &mut self.pending[0];
                (key.cells, key.flag) = (Cells::from_iter([key.line.text.trim()]), None);
                key.spans = std::iter::once(0..key.line.text.len()).collect();
                self.hold(line, flag);
                return self.flush(plan, sink);
            }
            Wrap::LongKey => {
                let (cells, spans) = (self.cells.clone(), self.scratch.spans.clone());
                self.flush(plan, sink)?;
                (self.cells, self.scratch.spans) = (cells, spans);
                if plan
                    .geometry()
                    .is_some_and(|geometry| geometry.is_long_key(&plan.measure.sketched(&line.text)))
                {
                    self.hold(line, flag);
                    return Ok(());
                }
            }
            Wrap::None => {}
        }
        let (role, flag) = self.emit(plan, line, flag, sink)?;
        sink.line(line, Outcome { role, flag: undecodable(line).or(flag), spans: &self.scratch.spans });
        Ok(())
    }

    fn pass_over(&mut self, plan: &Plan, line: &Line, role: Role, sink: &mut impl Sink) {
        self.scratch.spans.clear();
        if role == Role::Section {
            plan.roles.section_name(&line.text).clone_into(&mut self.section);
        } else if let Some(index) = plan.layout.headings().iter().position(|heading| *heading == line.text) {
            plan.cut_heading(&line.text, index, &mut self.scratch);
        }
        let flag = undecodable(line).filter(|_| role.reason().is_none());
        sink.line(line, Outcome { role, flag, spans: &self.scratch.spans });
    }

    fn hold(&mut self, line: &Line, flag: Option<Flag>) {
        let (cells, spans) = (std::mem::take(&mut self.cells), std::mem::take(&mut self.scratch.spans));
        self.pending_bytes += line.length;
        self.pending.push(Pending { line: line.clone().into_owned(), cells, flag, spans });
    }

    fn is_overlong(&self) -> bool {
        self.pending.len() >= MOST_LINES_IN_RECORD || self.pending_bytes > limits::LINE_BYTES
    }

    /// Whether a record is unfinished.
    pub fn is_waiting(&self) -> bool {
        !self.pending.is_empty()
    }

    /// Ends the record in hand, as the end of the input does.
    pub fn flush(&mut self, plan: &Plan, sink: &mut impl Sink) -> Result<()> {
        if self.pending.is_empty() {
            return Ok(());
        }
        let mut pending = std::mem::take(&mut self.pending);
        self.pending_bytes = 0;
        self.cells.clear();
        if plan.layout.split.method() == crate::layout::Method::Csv {
            let mut record: String =
                pending.iter().flat_map(|part| [&*part.line.text, part.line.ending]).collect();
            record.truncate(record.len() - pending.last().map_or(0, |last| last.line.ending.len()));
            pending[0].flag = plan.cut(&record, &mut self.scratch, &mut self.cells);
        } else {
            for field in 0..pending.iter().map(|part| part.cells.len()).max().unwrap_or(0) {
                self.cells.push("");
                pending.iter().for_each(|part| self.cells.glue(" ", part.cells.get(field)));
            }
        }
        let first_flag = pending[0].flag.take();
        let (role, flag) = self.emit(plan, &pending[0].line, first_flag, sink)?;
        pending[0].flag = flag;
        for Pending { line, flag, spans, .. } in pending {
            sink.line(&line, Outcome { role, flag: undecodable(&line).or(flag), spans: &spans });
        }
        Ok(())
    }

    /// Takes the fields in `self.cells` through the column operations to the sink.
    fn emit(
        &mut self,
        plan: &Plan,
        line: &Line,
        flag: Option<Flag>,
        sink: &mut impl Sink,
    ) -> Result<(Role, Option<Flag>)> {
        let is_boxed = !plan.layout.split.borders().is_empty() && !plan.layout.lines.all;
        if is_boxed && self.cells.iter().all(|cell| cell.trim().is_empty()) {
            return Ok((Role::Rule, None));
        }
        self.cells.pad(plan.layout.split.field_count());
        let extra = self.subdivide(plan);
        self.join_and_fill(plan);
        if !plan.filters.iter().all(|(column, filter)| filter.is_match(self.cells.get(*column))) {
            // A wrong cut may be why the row was filtered out, so its flag stands.
            return Ok((Role::Filtered, flag));
        }
        if !plan.shape.output.iter().copied().eq(0..self.cells.len()) {
            self.rebuild(|cells, selected| {
                plan.shape.output.iter().for_each(|&column| selected.push(cells.get(column)))
            });
        }
        let written = sink.row(line, &self.cells)?;
        let flags = [flag, extra, written].into_iter().flatten();
        Ok((
            Role::Row,
            flags.reduce(|first, next| if first.trouble == Trouble::Repaired { next } else { first }),
        ))
    }

    fn rebuild(&mut self, build: impl FnOnce(&Cells, &mut Cells)) {
        self.spare.clear();
        build(&self.cells, &mut self.spare);
        std::mem::swap(&mut self.cells, &mut self.spare);
    }

    /// Puts the section in front, and divides the fields that have a separator of their own.
    fn subdivide(&mut self, plan: &Plan) -> Option<Flag> {
        if !plan.roles.has_sections() && plan.layout.columns.split.is_empty() {
            return None;
        }
        let (section, mut flag) = (std::mem::take(&mut self.section), None);
        self.rebuild(|fields, cells| {
            let fields =
                plan.roles.has_sections().then_some(section.as_str()).into_iter().chain(fields.iter());
            for (field, subsplit) in fields.zip(&plan.subsplits) {
                let Some((separator, parts)) = subsplit else {
                    cells.push(field);
                    continue;
                };
                let end = cells.len() + parts;
                for part in field.splitn(*parts, separator.as_str()) {
                    cells.push(if plan.layout.split.no_trim { part } else { part.trim() });
                    if part.contains(separator.as_str()) {
                        flag = Some(Flag::new(Trouble::ExtraText, part));
                    }
                }
                cells.pad(end);
            }
        });
        self.section = section;
        flag
    }

    fn join_and_fill(&mut self, plan: &Plan) {
        if plan.layout.columns.join.is_empty() && plan.layout.columns.fill_down.is_empty() {
            return;
        }
        let mut above = std::mem::take(&mut self.filled_down);
        above.resize(plan.shape.columns.len(), String::new());
        self.rebuild(|cells, columns| {
            for (column, above) in plan.shape.columns.iter().zip(&mut above) {
                let is_empty = column.cells.clone().all(|cell| cells.get(cell).trim().is_empty());
                if column.fill_down && is_empty {
                    columns.push(above);
                    continue;
                }
                columns.push("");
                column.cells.clone().for_each(|cell| columns.glue(&column.glue, cells.get(cell)));
                if column.fill_down {
                    columns.get(columns.len() - 1).clone_into(above);
                }
            }
        });
        self.filled_down = above;
    }
}

fn undecodable(line: &Line) -> Option<Flag> {
    line.undecodable.then(|| Flag::new(Trouble::Undecodable, &line.text))
}
