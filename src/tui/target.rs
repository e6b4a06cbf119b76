//! What can be clicked. Drawing notes where it puts each thing, so the screen and the mouse cannot disagree.

use crate::editor::{Key, Spot};
use ratatui::layout::{Position, Rect};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    Key(Key),
    Command(&'static str),
    /// Of the open menu or list.
    Item(usize),
    Spot(Spot),
    /// It only covers what lies beneath.
    Nothing,
}

#[derive(Default)]
pub struct Targets {
    /// The later ones lie on top.
    areas: Vec<(Rect, Target)>,
    /// The source pane's text, in which a drag is measured.
    pub text: Rect,
}

impl Targets {
    pub fn add(&mut self, area: Rect, target: Target) {
        self.areas.push((area, target));
    }

    /// A spot in the ruler or the text is noted for its left end, and gets its own `x` here.
    pub fn at(&self, position: Position) -> Target {
        let Some(&(area, target)) = self.areas.iter().rfind(|(area, _)| area.contains(position)) else {
            return Target::Nothing;
        };
        let x = usize::from(position.x - area.x);
        match target {
            Target::Spot(Spot::Ruler { .. }) => Target::Spot(Spot::Ruler { x }),
            Target::Spot(Spot::Text { row, .. }) => Target::Spot(Spot::Text { x, row }),
            other => other,
        }
    }
}
