//! The cursor, and which part of the input is in view.

use super::Editor;
use crate::source::Place;
use anyhow::Result;

/// Positions kept in sight beside the cursor.
const MARGIN: usize = 4;
const MOST_PINNED: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Anchor {
    pub line: Place,
    pub position: usize,
}

#[derive(Clone, Debug)]
pub struct View {
    pub cursor: Place,
    pub position: usize,
    pub top: Place,
    /// The first position in view.
    pub left: usize,
    pub width: usize,
    pub height: usize,
    /// The room for rows in the output pane.
    pub output_height: usize,
    /// The other end of a selection.
    pub anchor: Option<Anchor>,
    /// A column that was chosen by its name, with the cursor's line and position at that time.
    pub(super) picked: Option<(usize, u64, usize)>,
    /// Whether the cursor stays on the last line as more arrive.
    pub follows: bool,
    pub grid: bool,
    pub invisibles: bool,
    pub classes: bool,
}

impl Default for View {
    fn default() -> Self {
        let (cursor, top) = (Place::START, Place::START);
        Self {
            cursor,
            position: 0,
            top,
            left: 0,
            width: 70,
            height: 10,
            output_height: 10,
            anchor: None,
            picked: None,
            follows: false,
            grid: false,
            invisibles: false,
            classes: false,
        }
    }
}

/// What a screen cell of the ruler stands for. A boundary takes a cell of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    Position(usize),
    /// By its index.
    Boundary(usize),
}

impl View {
    pub(super) fn here(&self) -> Anchor {
        Anchor { line: self.cursor, position: self.position }
    }

    pub fn slots<'a>(&self, boundaries: &'a [usize]) -> impl Iterator<Item = Slot> + 'a {
        let (mut position, mut next) = (self.left, boundaries.partition_point(|&cut| cut < self.left));
        std::iter::from_fn(move || {
            let is_boundary = boundaries.get(next).is_some_and(|&cut| cut <= position);
            let counter = if is_boundary { &mut next } else { &mut position };
            *counter += 1;
            Some(if is_boundary { Slot::Boundary(next - 1) } else { Slot::Position(position - 1) })
        })
    }
}

impl Editor {
    /// The heading lines that stay in view once their place has scrolled away, if they stand over the same columns.
    pub fn pinned(&self) -> &[String] {
        let table = self
            .layout()
            .table
            .as_ref()
            .filter(|table| !self.layout().lines.all && self.view.top.number >= table.first_row);
        let piece = self.layout().pieces().iter().rfind(|piece| piece.first_line <= self.view.top.number);
        let table =
            table.filter(|_| piece.is_none_or(|piece| piece.positions.cuts == self.layout().split.cuts()));
        let headings = table.map_or(&[][..], |table| &table.headings);
        &headings[..headings.len().min(MOST_PINNED).min(self.view.height / 3)]
    }

    /// As far as the index has come.
    pub fn line_count(&self) -> u64 {
        self.index.found().lines
    }

    pub(super) fn lines_in_view(&self) -> usize {
        (self.view.height - self.pinned().len()).max(1)
    }

    pub(super) fn move_lines(&mut self, by: isize) -> Result<()> {
        self.view.follows = false;
        self.view.cursor = self.document.source.step(self.view.cursor, by)?;
        Ok(())
    }

    /// Moves the view and the cursor together.
    pub fn scroll(&mut self, by: isize) -> Result<()> {
        let last_top = self.document.source.step(
            self.document.source.step(self.view.top, by + self.lines_in_view() as isize - 1)?,
            1 - self.lines_in_view() as isize,
        )?;
        self.view.top = if by > 0 && last_top.offset > self.view.top.offset {
            last_top
        } else {
            self.document.source.step(self.view.top, by.min(0))?
        };
        self.move_lines(by)
    }

    pub(super) fn page(&mut self, halves: isize) -> Result<()> {
        self.scroll(halves * (self.lines_in_view() as isize / 2).max(1))
    }

    pub fn move_positions(&mut self, by: isize) {
        let last_cut = self.split().boundaries().last().copied().unwrap_or(0);
        self.view.position =
            self.view.position.saturating_add_signed(by).min(self.longest_line().max(last_cut));
    }

    /// Moves the view and the cursor sideways together, by most of a screen.
    pub(super) fn pan(&mut self, screens: isize) {
        let by = screens * (self.view.width * 2 / 3) as isize;
        self.view.left =
            self.view.left.saturating_add_signed(by).min(self.longest_line().saturating_sub(MARGIN));
        self.view.position = self.view.left + if self.view.left > 0 { MARGIN } else { 0 };
    }

    /// Among the sample's rows and the lines in view.
    pub fn longest_line(&self) -> usize {
        let in_view = self.shown.iter().map(|shown| self.document.plan.measure.length(&shown.line.text));
        in_view.fold(self.document.density(self.part()).len(), usize::max)
    }

    pub(super) fn go_to_last_line(&mut self) -> Result<()> {
        let source = &self.document.source;
        self.view.cursor = Place::unnumbered(source.line_before(source.end_of_lines()?, 1)?.0);
        self.view.follows = !source.is_complete();
        Ok(())
    }

    /// Shows a line with some of those before it.
    pub(super) fn jump_to(&mut self, place: Place) -> Result<()> {
        (self.view.cursor, self.view.follows) = (place, false);
        if !self.shown.iter().any(|shown| shown.line.place.offset == place.offset) {
            self.view.top = self.document.source.step(place, -(self.view.height as isize / 3))?;
        }
        Ok(())
    }

    /// Goes to a line that is near a known place, or else looks for it in the background.
    pub(super) fn go_to_number(&mut self, number: u64) -> Result<()> {
        let sampled =
            self.document.sample.lines.iter().find(|line| line.place.known_number() == Some(number));
        if let Some(place) = sampled.map(|line| line.place) {
            return self.jump_to(place);
        }
        let known = {
            let index = self.index.found();
            index.places[..index.places.partition_point(|place| place.number <= number)]
                .last()
                .copied()
                .unwrap_or(Place::START)
        };
        let position = self.view.position;
        let missing = format!("there is no line {number}; G goes to the last");
        self.seek_from(known, missing, move |line| (line.place.number >= number).then_some(position));
        Ok(())
    }

    /// Gives numbers to places that the index has now reached, and scrolls to the cursor.
    pub(super) fn follow_cursor(&mut self) -> Result<()> {
        let source = self.document.source.clone();
        if self.view.follows {
            self.go_to_last_line()?;
        }
        for place in [&mut self.view.cursor, &mut self.view.top] {
            let known = (place.known_number().is_none().then(|| self.index.found()))
                .filter(|index| place.offset < index.end)
                .and_then(|index| {
                    index.places[..index.places.partition_point(|known| known.offset <= place.offset)]
                        .last()
                        .copied()
                });
            *place = known.map_or(Ok(*place), |known| source.count_on(known, place.offset))?;
        }
        // Twice, since scrolling may pin the header and so leave less room.
        for _ in 0..2 {
            let lowest_top = source.step(self.view.cursor, 1 - self.lines_in_view() as isize)?;
            if self.view.top.offset > self.view.cursor.offset {
                self.view.top = self.view.cursor;
            } else if self.view.top.offset < lowest_top.offset {
                self.view.top = lowest_top;
            }
        }
        self.follow_position();
        Ok(())
    }

    fn follow_position(&mut self) {
        let boundaries = self.stops();
        let view = &mut self.view;
        let margin = MARGIN.min(view.width / 3);
        if self.drag.is_some() {
            return;
        }
        view.left = view
            .left
            .min(view.position.saturating_sub(margin))
            .max((view.position + 1).saturating_sub(view.width));
        let bars = |from: usize| {
            boundaries.partition_point(|&cut| cut <= view.position + margin)
                - boundaries.partition_point(|&cut| cut < from)
        };
        while view.left < view.position && view.position + margin - view.left + bars(view.left) >= view.width
        {
            view.left += 1;
        }
    }
}
