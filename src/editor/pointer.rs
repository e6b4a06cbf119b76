//! What presses, drags and clicks of the mouse do.

use super::boundaries::as_cuts;
use super::document::Document;
use super::view::Anchor;
use super::{Editor, Key, Mode, Slot, commands};
use crate::source::Place;
use anyhow::Result;

/// A place in the panes. `x` counts the cells from the left edge of the text, and `row` the lines shown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spot {
    Ruler {
        x: usize,
    },
    Text {
        x: usize,
        row: usize,
    },
    Margin {
        row: usize,
    },
    /// A column's name, or its cell in the row that starts at a line.
    Column {
        column: usize,
        line: Option<Place>,
    },
}

pub(super) enum Drag {
    Boundary {
        index: usize,
        before: Box<Document>,
        /// A press on the ruler that does not move is a click, which removes the boundary.
        is_click: bool,
    },
    /// It selects, from where it began.
    Text(Anchor),
    Margin(Anchor),
}

impl Editor {
    /// Ends whatever a click elsewhere ends, and keeps its result. False if an answer is still needed.
    fn make_way(&mut self) -> Result<bool> {
        self.end_drag();
        match std::mem::replace(&mut self.mode, Mode::Normal) {
            Mode::Choices(choices) => {
                self.keep_choice(&choices);
                self.status = None;
            }
            Mode::Prompt(prompt) if prompt.is_live() => self.prompt_key(prompt, Key::ENTER)?,
            asking @ (Mode::Prompt(_) | Mode::Question(_)) => self.mode = asking,
            Mode::Normal | Mode::Review(_) | Mode::Menu(_) | Mode::Page(_) => {}
        }
        Ok(matches!(self.mode, Mode::Normal))
    }

    pub fn click_command(&mut self, name: &str) -> Result<()> {
        let command = commands::named(name);
        if self.make_way()? { command.map_or(Ok(()), |command| command.run(self)) } else { Ok(()) }
    }

    /// An item of the open menu or list.
    pub fn click_item(&mut self, index: usize) -> Result<()> {
        match std::mem::replace(&mut self.mode, Mode::Normal) {
            Mode::Choices(choices) => self.click_choice(choices, index)?,
            Mode::Menu(mut menu) => {
                menu.selected = index;
                self.menu_key(menu, Key::ENTER)?;
            }
            other => self.mode = other,
        }
        Ok(())
    }

    /// Moves the cursor, and gives the boundary that is there, if one is.
    fn point_at(&mut self, spot: Spot) -> Option<usize> {
        if let Spot::Text { row, .. } | Spot::Margin { row } = spot
            && let Some(shown) = self.shown.get(row)
        {
            (self.view.cursor, self.view.follows) = (shown.line.place, false);
        }
        let (x, boundaries) = match spot {
            Spot::Ruler { x } => (x, self.split().boundaries()),
            Spot::Text { x, .. } => (x, self.bars_in_cursor_line()),
            Spot::Margin { .. } => return None,
            Spot::Column { column, line } => {
                self.view.cursor = line.unwrap_or(self.view.cursor);
                self.go_to_column(column);
                return None;
            }
        };
        let slot = self.view.slots(&boundaries).nth(x)?;
        let (position, boundary) = match slot {
            Slot::Boundary(index) => (boundaries[index], Some(index)),
            Slot::Position(position) => (position, None),
        };
        self.view.position = position;
        boundary
            .filter(|_| self.split().is_positional() && boundaries.len() == self.split().boundaries().len())
    }

    fn bars_in_cursor_line(&self) -> Vec<usize> {
        match self.cursor_line() {
            Some(shown) if shown.is_divided() => self.cuts_of(shown),
            Some(_) => Vec::new(),
            None => self.split().boundaries(),
        }
    }

    pub fn press(&mut self, spot: Spot) -> Result<()> {
        if !self.make_way()? {
            return Ok(());
        }
        self.view.anchor = None;
        let boundary = self.point_at(spot);
        let (anchor, is_click) = (self.view.here(), matches!(spot, Spot::Ruler { .. }));
        self.drag = match (boundary, spot) {
            (Some(index), _) => {
                Some(Drag::Boundary { index, before: self.document.clone().into(), is_click })
            }
            (None, Spot::Ruler { .. }) => return self.toggle_boundary(),
            (None, Spot::Margin { .. }) => Some(Drag::Margin(anchor)),
            (None, _) => Some(Drag::Text(anchor)),
        };
        Ok(())
    }

    /// `row` is `None` above or below the lines.
    pub fn drag_to(&mut self, x: usize, row: Option<usize>) -> Result<()> {
        let row = row.unwrap_or(usize::MAX);
        let (from, spot) = match &self.drag {
            Some(Drag::Boundary { index, .. }) => return self.drag_boundary(*index, x),
            Some(Drag::Text(from)) => (*from, Spot::Text { x, row }),
            Some(Drag::Margin(from)) => (*from, Spot::Margin { row }),
            None => return Ok(()),
        };
        self.point_at(spot);
        self.view.anchor = Some(from).filter(|&from| from != self.view.here());
        Ok(())
    }

    fn drag_boundary(&mut self, index: usize, x: usize) -> Result<()> {
        let mut layout = self.layout().clone();
        let split = as_cuts(&mut layout, self.origin())?;
        let bars_before = index.saturating_sub(split.cuts.partition_point(|&cut| cut < self.view.left));
        let (from, target) = (split.cuts[index], (self.view.left + x).saturating_sub(bars_before));
        if let Some(Drag::Boundary { is_click, .. }) = &mut self.drag {
            *is_click &= target == from;
        }
        self.view.position = split.move_cut(index, target);
        if self.view.position != from {
            self.show(self.document.edited(layout)?);
        }
        Ok(())
    }

    pub fn release(&mut self) -> Result<()> {
        let click: fn(&mut Self) -> Result<()> = match self.drag {
            Some(Drag::Boundary { is_click: true, .. }) => Self::toggle_boundary,
            Some(Drag::Margin(_)) => Self::open_line_menu,
            _ => |_| Ok(()),
        };
        self.end_drag();
        click(self)
    }

    pub fn is_dragging(&self) -> bool {
        self.drag.is_some()
    }

    pub(super) fn end_drag(&mut self) {
        if let Some(Drag::Boundary { before, .. }) = self.drag.take() {
            self.record(&before);
        }
    }

    /// A column's name or heading is renamed. Elsewhere it is one more click.
    pub fn double_click(&mut self, spot: Spot) -> Result<()> {
        self.press(spot)?;
        let is_heading = self.cursor_line().is_some_and(|shown| shown.role == crate::split::Role::Header);
        let is_name = matches!(spot, Spot::Column { line: None, .. })
            || (matches!(spot, Spot::Text { .. }) && is_heading);
        if is_name { self.click_command("rename") } else { Ok(()) }
    }

    /// Opens the menu of what is there. A selection stays, so that the menu acts on it.
    pub fn right_click(&mut self, spot: Spot) -> Result<()> {
        if !self.make_way()? {
            return Ok(());
        }
        if self.view.anchor.is_none() {
            self.point_at(spot);
        }
        let is_whole_line = self.cursor_line().is_some_and(|shown| !shown.is_divided());
        match spot {
            Spot::Margin { .. } => self.open_line_menu(),
            Spot::Text { .. } if is_whole_line => self.open_line_menu(),
            _ => self.open_column_menu(),
        }
    }
}
