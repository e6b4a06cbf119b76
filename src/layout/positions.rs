//! Cuts at fixed positions, and the edits to them.

use crate::text::span_at;
use std::collections::BTreeSet;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Positions {
    /// Rising, and none at 0.
    pub cuts: Vec<usize>,
    /// The cuts that give way in a row that overflows. All others are exact.
    pub flexible: BTreeSet<usize>,
    /// The cuts at which fields may touch without a warning. `None` until surveyed.
    pub touching: Option<BTreeSet<usize>>,
    /// A cut, then where it lies in each heading line.
    pub heading_cuts: Vec<Vec<usize>>,
    /// The positions of a box's bars.
    pub borders: Vec<usize>,
    /// The fields, from 1, that held numbers: a later file is checked against them.
    pub numbers: Vec<usize>,
}

impl Positions {
    /// Cuts that never give way.
    pub fn exact(cuts: impl IntoIterator<Item = usize>) -> Self {
        let mut cuts: Vec<usize> = cuts.into_iter().filter(|&cut| cut > 0).collect();
        cuts.dedup();
        Self { cuts, ..Self::default() }
    }

    pub fn is_touching(&self, cut: usize) -> bool {
        self.touching.as_ref().is_some_and(|touching| touching.contains(&cut))
    }

    pub fn exact_cuts(&self) -> Vec<usize> {
        self.cuts.iter().copied().filter(|cut| !self.flexible.contains(cut)).collect()
    }

    /// Where heading line `line` is cut.
    pub fn cuts_in_heading(&self, line: usize) -> Vec<usize> {
        let mut cuts = self.cuts.clone();
        for entry in &self.heading_cuts {
            let moved =
                entry.first().and_then(|cut| self.cuts.binary_search(cut).ok()).zip(entry.get(line + 1));
            if let Some((index, &position)) = moved {
                cuts[index] = position;
            }
        }
        cuts.sort_unstable();
        cuts
    }

    /// Adds an exact cut, and returns the field that it divides.
    pub fn add_cut(&mut self, cut: usize) -> Option<usize> {
        let field = self.cuts.binary_search(&cut).err().filter(|_| cut > 0)?;
        self.cuts.insert(field, cut);
        Some(field)
    }

    /// Removes a cut, and returns the field that has taken in its right neighbour.
    pub fn remove_cut(&mut self, cut: usize) -> Option<usize> {
        let field = self.cuts.binary_search(&cut).ok()?;
        self.cuts.remove(field);
        self.flexible.remove(&cut);
        self.touching.iter_mut().for_each(|touching| _ = touching.remove(&cut));
        self.heading_cuts.retain(|entry| entry.first() != Some(&cut));
        Some(field)
    }

    /// Moves a cut as near to `target` as its neighbours allow, makes it exact, and returns its position.
    pub fn move_cut(&mut self, index: usize, target: usize) -> usize {
        let lowest = index.checked_sub(1).map_or(0, |before| self.cuts[before]) + 1;
        let highest = self.cuts.get(index + 1).map_or(crate::limits::POSITION, |next| next - 1);
        let moved = target.clamp(lowest, highest);
        if moved != self.cuts[index] {
            self.remove_cut(self.cuts[index]);
            self.add_cut(moved);
        }
        moved
    }

    /// Adds and removes cuts in the same fields as an edit did to other positions, which had as many.
    pub fn follow(&mut self, old: &[usize], new: &[usize]) {
        let own = self.cuts.clone();
        for (_, &cut) in old.iter().zip(&own).filter(|(cut, _)| !new.contains(cut)) {
            self.remove_cut(cut);
        }
        for &cut in new.iter().filter(|cut| !old.contains(cut)) {
            let field = old.partition_point(|&other| other < cut);
            let (from, to) = (span_at(old, field), span_at(&own, field));
            self.add_cut((to.start + cut - from.start).min(to.end - 1));
        }
    }

    /// Removes the cut at `position`, or adds one there. False at 0, where a cut divides nothing.
    pub fn toggle_cut(&mut self, position: usize) -> bool {
        self.remove_cut(position).or_else(|| self.add_cut(position)).is_some()
    }
}
