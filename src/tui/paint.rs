//! Colours, and the one way that text gets onto the screen.

use super::target::{Target, Targets};
use crate::text::{Measure, stand_in, width};
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::{Color, Style};
use ratatui::widgets::{Block, Clear, Widget};

/// Middle tones of the 256-colour table, which read on dark and on light backgrounds.
const COLUMN_COLOURS: [u8; 6] = [32, 64, 133, 166, 30, 98];
const GREY: u8 = 244;
const RED: u8 = 197;
const AMBER: u8 = 172;
const GREEN: u8 = 35;

#[derive(Clone, Copy)]
pub struct Theme {
    pub coloured: bool,
}

impl Theme {
    pub fn of_environment() -> Self {
        Self { coloured: std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()) }
    }

    fn colour(self, index: u8) -> Style {
        if self.coloured { Style::new().fg(Color::Indexed(index)) } else { Style::new() }
    }

    pub fn column(self, index: usize) -> Style {
        self.colour(COLUMN_COLOURS[index % COLUMN_COLOURS.len()])
    }

    pub fn faint(self) -> Style {
        if self.coloured { self.colour(GREY) } else { Style::new().dim() }
    }

    pub fn problem(self) -> Style {
        self.colour(RED).bold()
    }

    pub fn doubt(self) -> Style {
        self.colour(AMBER).bold()
    }

    pub fn good(self) -> Style {
        self.colour(GREEN).bold()
    }

    pub fn key(self) -> Style {
        self.column(0).bold()
    }
}

pub struct Canvas<'a> {
    pub buffer: &'a mut Buffer,
    pub theme: Theme,
    pub targets: Targets,
}

impl Canvas<'_> {
    /// A pen at the left of row `row` of `area`. Outside the area it writes nothing.
    pub fn pen(&mut self, area: Rect, row: usize) -> Pen<'_> {
        let area = area.intersection(self.buffer.area);
        let room = if row < area.height.into() { area.width.into() } else { 0 };
        Pen {
            buffer: self.buffer,
            targets: &mut self.targets,
            x: area.x,
            y: area.y.saturating_add(row as u16),
            room,
            skip: 0,
        }
    }

    pub fn clear(&mut self, area: Rect) {
        Clear.render(area.intersection(self.buffer.area), self.buffer);
        self.targets.add(area, Target::Nothing);
    }

    /// Clears and frames an area, and returns the room inside.
    pub fn framed(&mut self, area: Rect, title: &str) -> Rect {
        self.clear(area);
        Block::bordered().render(area, self.buffer);
        let inner = Block::bordered().inner(area);
        self.title(inner, title, Style::new().bold());
        inner.inner(Margin::new(1, 0))
    }

    /// Writes a title into the border above `area`, and returns where it stands.
    pub fn title(&mut self, area: Rect, text: &str, style: Style) -> Rect {
        if area.y == 0 || area.width <= 4 {
            return Rect::ZERO;
        }
        let text = format!(" {} ", crate::text::clipped(text, usize::from(area.width) - 2));
        let place = Rect { y: area.y - 1, height: 1, width: width(&text) as u16, ..area };
        self.pen(place, 0).write(&text, style);
        place
    }
}

pub struct Pen<'a> {
    buffer: &'a mut Buffer,
    targets: &'a mut Targets,
    pub x: u16,
    y: u16,
    /// The cells left to write in.
    pub room: usize,
    /// The cells still to pass over, for text scrolled to the left.
    pub skip: usize,
}

impl Pen<'_> {
    /// Controls become stand-ins here, so no caller can let one through.
    pub fn write(&mut self, text: &str, style: Style) -> &mut Self {
        for glyph in Measure::SCREEN.glyphs(text) {
            if self.room == 0 {
                break;
            }
            match glyph.text.chars().find_map(stand_in) {
                Some(c) => self.glyph(c.encode_utf8(&mut [0; 4]), 1, style),
                None => self.glyph(glyph.text, glyph.width, style),
            }
        }
        self
    }

    fn glyph(&mut self, text: &str, cells: usize, style: Style) {
        let passed = cells.min(self.skip);
        self.skip -= passed;
        let shown = (cells - passed).min(self.room);
        for offset in 0..shown {
            let symbol = if offset == 0 && shown == cells { text } else { " " };
            let cell = &mut self.buffer[(self.x, self.y)];
            cell.reset();
            cell.set_symbol(symbol).set_style(style);
            self.x += 1;
        }
        self.room -= shown;
    }

    pub fn blanks(&mut self, cells: usize, style: Style) -> &mut Self {
        self.glyph(" ", cells, style);
        self
    }

    /// Writes `text` in exactly `cells`.
    pub fn cell(&mut self, text: &str, cells: usize, style: Style) -> &mut Self {
        let text = crate::text::clipped(text, cells);
        self.write(&text, style).blanks(cells.saturating_sub(width(&text)), style)
    }

    /// Writes as much of `text` as there is room for, with an ellipsis if that is not all.
    pub fn fitted(&mut self, text: &str, style: Style) -> &mut Self {
        self.write(&crate::text::clipped(text, self.room), style)
    }

    /// What `write` puts on the screen stands for `target`.
    pub fn clickable(&mut self, target: Target, write: impl FnOnce(&mut Self)) -> &mut Self {
        let x = self.x;
        write(self);
        self.targets.add(Rect::new(x, self.y, self.x - x, 1), target);
        self
    }

    pub fn button(&mut self, text: &str, style: Style, target: Target) -> &mut Self {
        self.clickable(target, |pen| _ = pen.write(text, style))
    }

    /// Writes at the right end if there is room, and keeps later text clear of it.
    pub fn button_at_right(&mut self, text: &str, style: Style, target: Target) -> &mut Self {
        if let Some(before) = self.room.checked_sub(width(text)) {
            let x = self.x;
            (self.x, self.room) = (x + before as u16, width(text));
            self.button(text, style, target);
            (self.x, self.room) = (x, before.saturating_sub(1));
        }
        self
    }
}

/// Breaks a text at spaces into lines of at most `cells`.
pub fn wrapped(text: &str, cells: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if width(line) + 1 + width(word) <= cells => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}
