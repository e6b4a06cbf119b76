//! The first look at each line: is it a row or a heading of any table?

use super::look::Look;
use crate::detect::forest::{self, Features, commonest, mean, share, share_of};
use crate::detect::marks::{self, Usage};
use crate::detect::sheet::{Margin, Sheet, spread};
use crate::parallel;
use crate::text::words;
use foldhash::HashMap;

/// Counts and distances beyond this are all the same, so that more rows change nothing.
pub const FAR: usize = 12;
/// A line with this many twins on each side in a row is not judged, but gets its neighbour's label.
const TWINS_AROUND: usize = 3;
/// The lines that stand for the whole sample.
const REFERENCES: usize = 24;

/// How likely a line is to have each role.
#[derive(Clone, Copy, Debug, Default)]
pub struct Chances {
    pub other: f32,
    pub heading: f32,
    pub row: f32,
}

impl Chances {
    pub const OTHER: Self = Self { other: 1.0, heading: 0.0, row: 0.0 };
    pub const HEADING: Self = Self { other: 0.0, heading: 1.0, row: 0.0 };
    pub const ROW: Self = Self { other: 0.0, heading: 0.0, row: 1.0 };

    pub fn by(model: &forest::Model, features: &Features) -> Self {
        let [other, heading, row] = model.chances(features);
        Self { other, heading, row }
    }

    pub fn is_row(self) -> bool {
        self.row > 0.5
    }

    pub fn is_heading(self) -> bool {
        self.heading > 0.5
    }
}

/// The mark that divides most of these lines into cells, unless blanks do so more finely.
pub fn divider<'a>(lines: impl Iterator<Item = &'a Look<'a>> + Clone) -> Option<Usage> {
    let (words, _) = commonest(lines.clone().map(|look| look.words.len()));
    let (phrases, _) = commonest(lines.clone().map(|look| look.phrases));
    // Colons are more often inside times and addresses than between cells.
    let divides = |usage: &Usage| usage.usual + 1 >= if usage.mark() == b':' { words + 2 } else { phrases };
    marks::usages(lines.map(|look| &look.entry.marks))
        .into_iter()
        .filter(|usage| usage.steady > 0.4)
        .find(divides)
}

pub struct Survey<'a> {
    pub sheet: &'a Sheet<'a>,
    pub looks: Vec<Look<'a>>,
    /// For each line, how many in a row above it are twins, up to [`FAR`]; and how many below.
    twins: [Vec<usize>; 2],
    references: Vec<usize>,
    divider: Option<Usage>,
    wordings: HashMap<u64, usize>,
    ruled: f32,
}

impl<'a> Survey<'a> {
    pub fn new(sheet: &'a Sheet<'a>) -> Self {
        let count = sheet.entries.len();
        let references: Vec<usize> = (0..count).step_by(count.div_ceil(REFERENCES).max(1)).collect();
        let few = spread(&Vec::from_iter(&sheet.entries), 4 * REFERENCES);
        let divider = divider(few.iter().map(|entry| Look::new(entry, None)).collect::<Vec<_>>().iter());
        let looks: Vec<Look> =
            sheet.entries.iter().map(|it| Look::new(it, divider.map(Usage::mark))).collect();
        let (mut above, mut below) = (vec![0; count], vec![0; count]);
        for index in (1..count).filter(|&index| looks[index].is_twin_of(&looks[index - 1])) {
            above[index] = FAR.min(above[index - 1] + 1);
        }
        for index in (1..count).rev().filter(|&index| above[index] > 0) {
            below[index - 1] = FAR.min(below[index] + 1);
        }
        let mut wordings = HashMap::default();
        looks.iter().for_each(|look| *wordings.entry(look.wording).or_default() += 1);
        let ruled = share_of(0..count, |index| !sheet.below(index).rules.is_empty());
        Self { sheet, looks, twins: [above, below], references, divider, wordings, ruled }
    }

    /// Whether the line is in the midst of its twins, with nothing to set it off.
    pub fn is_routine(&self, index: usize) -> bool {
        self.twins.iter().all(|twins| twins[index] >= TWINS_AROUND)
            && (index - 1..=index + 2).all(|near| self.sheet.above(near).is_empty())
    }

    #[cfg(test)]
    pub fn is_between_twins(&self, index: usize) -> bool {
        self.twins.iter().all(|twins| twins[index] > 0) && self.sheet.above(index).is_empty()
    }

    pub fn chances(&self) -> Vec<Chances> {
        let indexes = Vec::from_iter(0..self.looks.len());
        let runs = Vec::from_iter(indexes.chunk_by(|_, &next| self.is_routine(next)));
        parallel::map(&runs, |run| vec![Chances::by(&forest::LINES, &self.features(run[0])); run.len()])
            .concat()
    }

    /// The lines of its paragraph above a line and below it, the nearest first, and no more than [`FAR`] each.
    pub fn paragraph_around(&self, index: usize) -> [Vec<usize>; 2] {
        let above = (0..index).rev().take(FAR).take_while(|&line| self.sheet.below(line).is_empty());
        let below =
            (index + 1..self.looks.len()).take(FAR).take_while(|&line| self.sheet.above(line).is_empty());
        [above.collect(), below.collect()]
    }

    pub fn near(&self, index: usize, offset: isize) -> Option<&Look<'a>> {
        self.looks.get(index.checked_add_signed(offset)?)
    }

    pub fn features(&self, index: usize) -> Features {
        let (look, mut features) = (&self.looks[index], Features::default());
        look.describe(&mut features);
        self.describe_place(index, &mut features);
        self.compare_with_all(index, &mut features);
        describe_margin(self.sheet.above(index), look, features.of("margin above"));
        describe_margin(self.sheet.below(index), look, features.of("margin below"));
        look.compare(self.near(index, -1), features.of("line above"));
        look.compare(self.near(index, 1), features.of("line below"));
        for (subject, a, b) in
            [("second above", 0, -2), ("second below", 0, 2), ("two above", -1, -2), ("two below", 1, 2)]
        {
            let pair = self.near(index, a).zip(self.near(index, b));
            features.of(subject).add("agreement", pair.map(|(a, b)| a.agreement(b)));
            features.add("same classes", pair.map(|(a, b)| a.same_classes(b)));
        }
        features
    }

    fn describe_place(&self, index: usize, features: &mut Features) {
        let (count, [above, below]) = (self.looks.len(), &self.twins);
        let is_ruled = |&index: &usize| !self.sheet.above(index).rules.is_empty();
        let is_parted = |&index: &usize| !self.sheet.above(index).is_empty();
        let (upwards, downwards) = ((0..=index).rev().take(FAR), (index + 1..=count).take(FAR));
        features.add("lines above", index.min(FAR));
        features.add("lines below", (count - 1 - index).min(FAR));
        features.add("twins above", above[index]);
        features.add("twins below", below[index]);
        features.add("twins of the line above", index.checked_sub(1).map(|before| above[before]));
        features.add("twins of the line below", below.get(index + 1).copied());
        features.add("twins of the second below", below.get(index + 2).copied());
        features.add("paragraph above", upwards.clone().take_while(|at| !is_parted(at)).count());
        features.add("paragraph below", downwards.clone().take_while(|at| !is_parted(at)).count());
        features.add("lines to a rule above", upwards.clone().position(|at| is_ruled(&at)));
        features.add("lines to a rule below", downwards.clone().position(|at| is_ruled(&at)));
        features.add("ruled lines", self.ruled);
    }

    fn compare_with_all(&self, index: usize, features: &mut Features) {
        let look = &self.looks[index];
        let others =
            || self.references.iter().filter(|&&other| other != index).map(|&other| &self.looks[other]);
        let marks = self.divider.map(|divider| share(divider.count_in(&look.entry.marks), divider.usual));
        features.of("all").add("agreement", mean(others().map(|other| look.agreement(other))));
        features.add("in line", mean(others().map(|other| look.in_line_with(other))));
        features.add("same classes", mean(others().map(|other| look.same_classes(other))));
        features.add("as many cells", share_of(others(), |other| other.classes.len() == look.classes.len()));
        features.add("as indented", share_of(others(), |other| other.indent() == look.indent()));
        features.add("commented", share_of(others(), |other| other.entry.comment_mark().is_some()));
        features.add("more numeric", look.numeric_share() - mean(others().map(Look::numeric_share)));
        features.add("same wording", self.wordings[&look.wording].min(FAR));
        features.add("marks against", marks);
    }
}

fn describe_margin(margin: &Margin, look: &Look, features: &mut Features) {
    let rule = margin.rules.first();
    features.add("blanks", margin.blanks.min(2));
    features.add("starts with a rule", margin.starts_with_rule);
    features.add("rule against length", rule.map(|rule| share(rule.len(), look.entry.sketch.len())));
    features.add("rule's parts against phrases", rule.map(|rule| share(words(rule).count(), look.phrases)));
}
