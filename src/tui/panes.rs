//! Where everything lies on the screen.

use super::paint::Canvas;
use crate::editor::Editor;
use ratatui::layout::Rect;

/// The cells for a line's role, or its flag.
pub const ROLE_WIDTH: usize = 6;
const PROFILE_FROM_WIDTH: u16 = 70;
const RULER_ROWS: u16 = 2;

pub struct Panes {
    pub title: Rect,
    /// The frame and all within it.
    pub body: Rect,
    /// The source pane, of which the next three are parts.
    pub source: Rect,
    pub ruler: Rect,
    pub margin: Rect,
    pub text: Rect,
    pub output: Rect,
    pub profile: Rect,
    pub dock: Rect,
    pub status: Rect,
    pub hints: Rect,
}

impl Panes {
    pub fn of(area: Rect, editor: &Editor) -> Self {
        let rect =
            |x: u16, y: u16, width: u16, height: u16| Rect::new(x, y, width, height).intersection(area);
        let (width, inner) = (area.width, area.width.saturating_sub(2));
        // The title, three borders, the status and the hints take a row each.
        let rows = area.height.saturating_sub(6);
        let dock_rows = super::dock::height(editor, inner, rows);
        let pane_rows = rows - dock_rows - u16::from(dock_rows > 0);
        let output_rows = pane_rows.saturating_sub(RULER_ROWS) / 2;
        let source_rows = pane_rows - output_rows;
        let last_number = editor.shown.last().and_then(|shown| shown.line.place.known_number()).unwrap_or(0);
        let digits = last_number.max(editor.line_count()).max(100).ilog10() as u16 + 1;
        let margin = (digits + 1 + ROLE_WIDTH as u16).min(inner / 2);
        let profile = if width >= PROFILE_FROM_WIDTH && dock_rows == 0 { (width / 3 + 6).min(56) } else { 0 };
        let output = inner.saturating_sub(if profile > 0 { profile + 1 } else { 0 });
        let line_rows = source_rows.saturating_sub(RULER_ROWS);
        Self {
            title: rect(0, 0, width, 1),
            body: rect(0, 1, width, rows + 3),
            source: rect(1, 2, inner, source_rows),
            ruler: rect(1 + margin, 2, inner - margin, RULER_ROWS.min(source_rows)),
            margin: rect(1, 2 + RULER_ROWS, margin, line_rows),
            text: rect(1 + margin, 2 + RULER_ROWS, inner - margin, line_rows),
            output: rect(1, 3 + source_rows, output, output_rows),
            profile: rect(2 + output, 3 + source_rows, profile, output_rows),
            dock: rect(1, 4 + pane_rows, inner, dock_rows),
            status: rect(0, area.height.saturating_sub(2), width, 1),
            hints: rect(0, area.height.saturating_sub(1), width, 1),
        }
    }

    pub fn draw_frame(&self, canvas: &mut Canvas) {
        let (style, body) = (canvas.theme.faint(), self.body);
        let (middle, last) =
            (usize::from(self.source.height) + 1, usize::from(body.height).saturating_sub(1));
        for row in 0..=last {
            let [left, fill, joint, right] = match row {
                0 => ["┌", "─", "─", "┐"],
                _ if row == last => ["└", "─", "┴", "┘"],
                _ if row == middle => ["├", "─", "┬", "┤"],
                _ if self.dock.height > 0 && body.y + row as u16 + 1 == self.dock.y => ["├", "─", "─", "┤"],
                _ => ["│", " ", if row > middle { "│" } else { " " }, "│"],
            };
            let mut pen = canvas.pen(body, row);
            pen.write(left, style);
            while pen.room > 1 {
                let is_joint = self.profile.width > 0 && pen.x + 1 == self.profile.x;
                let symbol = if is_joint { joint } else { fill };
                pen.write(symbol, if symbol == " " { Default::default() } else { style });
            }
            pen.write(right, style);
        }
    }
}
