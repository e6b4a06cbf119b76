//! What stands above the source's lines: the columns' names, the positions, and how full each position is.

use super::paint::{Canvas, Pen, Theme};
use super::panes::Panes;
use super::target::Target;
use crate::editor::{Editor, Slot, Spot};
use crate::text::{bar, clipped, width};
use ratatui::layout::Rect;
use ratatui::style::Style;

pub const BAR: &str = "│";
const DOUBTFUL_BAR: &str = "┆";
const JOINED_BAR: &str = "░";

/// How fields and boundaries look, in the ruler and in the lines below it.
pub struct Looks<'a> {
    pub editor: &'a Editor,
    pub theme: Theme,
    /// Those of the cursor's line.
    pub boundaries: Vec<usize>,
    /// For each field of a row.
    columns: Vec<usize>,
    is_written: Vec<bool>,
    doubtful: Vec<usize>,
}

impl<'a> Looks<'a> {
    pub fn new(editor: &'a Editor, theme: Theme) -> Self {
        let shape = &editor.document.plan.shape;
        let mut is_written = vec![false; shape.columns.len()];
        shape.output.iter().for_each(|&column| is_written[column] = true);
        let is_doubt =
            |finding: &&crate::finding::Finding| matches!(finding.what, crate::finding::What::Doubt(_));
        let doubtful = editor.findings.iter().filter(is_doubt).filter_map(|finding| finding.cut).collect();
        let (boundaries, columns) = (editor.split().boundaries(), editor.document.field_columns());
        Self { editor, theme, boundaries, columns, is_written, doubtful }
    }

    fn column(&self, column: usize) -> Style {
        if self.is_written[column] { self.theme.column(column) } else { self.theme.faint().crossed_out() }
    }

    /// The column of field `index` in a line that `part` cuts.
    fn column_of(&self, part: usize, index: usize) -> Option<usize> {
        self.editor.document.field_of(part, index).map(|field| self.columns[field])
    }

    /// By its place among the fields of a row.
    pub fn field_of_row(&self, field: usize) -> Style {
        self.column(self.columns[field])
    }

    pub fn field(&self, part: usize, index: usize) -> Option<Style> {
        self.column_of(part, index).map(|column| self.column(column))
    }

    /// The boundary after field `index`, at `cut`.
    pub fn bar(&self, pen: &mut Pen, part: usize, index: usize, cut: usize) {
        let joined =
            self.column_of(part, index).filter(|&column| self.column_of(part, index + 1) == Some(column));
        let is_own = part == self.editor.part() && !self.boundaries.is_empty();
        match joined {
            Some(column) => pen.write(JOINED_BAR, self.column(column).not_crossed_out()),
            None if is_own && self.doubtful.contains(&cut) => pen.write(DOUBTFUL_BAR, self.theme.doubt()),
            None if is_own && cut == self.editor.view.position => pen.write("┃", Style::new().bold()),
            None => pen.write(BAR, self.theme.faint()),
        };
    }
}

pub fn draw(canvas: &mut Canvas, panes: &Panes, looks: &Looks) {
    canvas.targets.add(panes.ruler, Target::Spot(Spot::Ruler { x: 0 }));
    names(canvas, Rect { y: panes.body.y, height: 1, ..panes.ruler }, looks);
    positions(&mut canvas.pen(panes.ruler, 0), looks);
    strip(&mut canvas.pen(panes.ruler, 1), looks);
    arrows(canvas, panes, looks);
}

/// Each name stands in the frame, over its own stretch of the lines.
fn names(canvas: &mut Canvas, area: Rect, looks: &Looks) {
    let (editor, theme) = (looks.editor, looks.theme);
    let stops = editor.stops();
    let (cursor, selected) = (editor.cursor_column(), editor.selected_columns());
    let column_at = |position: usize| editor.field_at(position, &stops).map(|field| looks.columns[field]);
    let column = |slot: Slot| match slot {
        Slot::Position(position) => column_at(position),
        Slot::Boundary(index) => {
            column_at(stops[index]).filter(|&it| column_at(stops[index].saturating_sub(1)) == Some(it))
        }
    };
    let cells: Vec<Option<usize>> = editor.view.slots(&stops).take(area.width.into()).map(column).collect();
    let mut pen = canvas.pen(area, 0);
    for stretch in cells.chunk_by(|a, b| a == b) {
        let Some(column) = stretch[0] else {
            pen.write(
                &if stretch.len() == 1 { "┬".into() } else { "─".repeat(stretch.len()) },
                theme.faint(),
            );
            continue;
        };
        let (name, number) = (editor.document.plan.shape.columns[column].name(), (column + 1).to_string());
        // Part of a number would read as another one, and one letter tells less than a number.
        let label = match name.is_empty() || stretch.len() < width(name).min(3) {
            true if number.len() > stretch.len() => "".into(),
            true => number.into(),
            false => clipped(name, stretch.len()),
        };
        let is_chosen = column == cursor && editor.view.anchor.is_none() || selected.contains(&column);
        let style =
            if is_chosen { looks.column(column).bold().reversed() } else { looks.column(column).bold() };
        pen.clickable(Target::Spot(Spot::Column { column, line: None }), |pen| {
            pen.write(&label, style)
                .write(&"─".repeat(stretch.len().saturating_sub(width(&label))), theme.faint());
        });
    }
}

fn positions(pen: &mut Pen, looks: &Looks) {
    let (Looks { editor, theme, boundaries, .. }, view) = (looks, &looks.editor.view);
    let selected = editor.selected_positions();
    let plausible = if view.classes { editor.document.plausible_cuts() } else { &[] };
    for slot in view.slots(boundaries).take(pen.room) {
        let position = match slot {
            Slot::Boundary(index) => {
                looks.bar(pen, editor.part(), index, boundaries[index]);
                continue;
            }
            Slot::Position(position) => position,
        };
        let start = position / 10 * 10;
        let label = start.to_string();
        // Part of a number would read as another one.
        let is_clear = |at: usize| {
            plausible.binary_search(&at).is_err() && (at == start || boundaries.binary_search(&at).is_err())
        };
        let is_whole = start >= view.left && (start..start + label.len()).all(is_clear);
        let (symbol, style) = match label.get(position % 10..=position % 10) {
            _ if looks.doubtful.contains(&position) && !boundaries.contains(&position) => {
                ("?", theme.doubt())
            }
            _ if plausible.binary_search(&position).is_ok() => ("▾", theme.doubt()),
            Some(digit) if is_whole => (digit, Style::new()),
            _ if position == start => ("+", Style::new()),
            _ => ("·", theme.faint()),
        };
        let is_marked = position == view.position || selected.contains(&position);
        pen.write(symbol, if is_marked { style.reversed() } else { style });
    }
}

fn strip(pen: &mut Pen, looks: &Looks) {
    let (Looks { editor, boundaries, .. }, part) = (looks, looks.editor.part());
    let is_cut = editor.split().positions().is_some();
    for slot in editor.view.slots(boundaries).take(pen.room) {
        match slot {
            Slot::Boundary(index) => looks.bar(pen, part, index, boundaries[index]),
            Slot::Position(position) => {
                let field =
                    looks.field(part, boundaries.partition_point(|&cut| cut <= position)).filter(|_| is_cut);
                let share = editor.document.density(part).get(position).copied().unwrap_or(0.0);
                // Short of the cell's top, so that the strip stays clear of the ruler.
                let block = bar(share * 0.75);
                pen.write(
                    block.encode_utf8(&mut [0; 4]),
                    field.map_or(looks.theme.faint(), Style::not_crossed_out),
                );
            }
        }
    }
}

/// The frame's sides show where the lines go on, and a click there goes that way.
fn arrows(canvas: &mut Canvas, panes: &Panes, looks: &Looks) {
    let (editor, source) = (looks.editor, panes.source);
    let stops = editor.stops();
    let is_beyond =
        |slot: Slot| !matches!(slot, Slot::Position(position) if position >= editor.longest_line());
    let has_more = editor.view.slots(&stops).nth(panes.text.width.into()).is_some_and(is_beyond);
    let sides =
        [(editor.view.left > 0, panes.body.x, "◀", "pan-left"), (has_more, source.right(), "▶", "pan-right")];
    for (_, x, arrow, command) in sides.into_iter().filter(|side| side.0) {
        let side = Rect { x, width: 1, ..source };
        canvas.targets.add(side, Target::Command(command));
        (0..source.height)
            .step_by(3)
            .for_each(|row| _ = canvas.pen(side, row.into()).write(arrow, looks.theme.key()));
    }
}
