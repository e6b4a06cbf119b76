//! The second look: which lines are rows and headings of the same table as a run of likely rows, the seed?

use super::look::Look;
use super::profile::{Fit, Profile};
use super::survey::{Chances, FAR, Survey};
use crate::detect::forest::{self, Features, mean, share, share_of};
use crate::detect::sheet::spread;
use std::ops::Range;

/// The search for more rows gives up after this many lines that are none, unless the heading comes again.
const LONGEST_INTERRUPTION: usize = 40;
/// The most lines that a page's title has, and so that a seed bridges.
const PAGE_TITLE: usize = 8;
const PROFILED_ROWS: usize = 48;

/// Runs of likely rows, with their weights, the heaviest first.
pub fn seeds(survey: &Survey, first: &[Chances]) -> Vec<(f32, Vec<usize>)> {
    let rows: Vec<usize> = (0..first.len()).filter(|&index| first[index].is_row()).collect();
    let goes_on = |&above: &usize, &below: &usize| {
        let is_unbroken = below == above + 1 && survey.sheet.above(below).is_empty();
        let is_near = below - above <= PAGE_TITLE && !first[above..below].iter().any(|it| it.is_heading());
        is_unbroken || (is_near && survey.looks[above].is_twin_of(&survey.looks[below]))
    };
    let mut seeds: Vec<_> =
        rows.chunk_by(goes_on).map(|run| (weight(survey, first, run), run.to_vec())).collect();
    seeds.sort_by(|a, b| b.0.total_cmp(&a.0));
    seeds
}

/// About how many cells some rows have.
pub fn weight(survey: &Survey, chances: &[Chances], rows: &[usize]) -> f32 {
    rows.iter().map(|&row| chances[row].row * survey.looks[row].classes.len().min(FAR) as f32).sum()
}

/// What lies between the seed and a line.
#[derive(Clone, Copy, Default)]
struct Way {
    lines: usize,
    others: usize,
    margins: usize,
    /// The likely headings passed since the seed's own last came, and whether that has come again.
    foreign_headings: usize,
    passed_own_heading: bool,
}

pub struct Members<'a> {
    survey: &'a Survey<'a>,
    first: &'a [Chances],
    seed: Range<usize>,
    profiled: Vec<usize>,
    profile: Profile,
    usual: Fit,
    /// The likely heading lines nearest above the seed, and the lines before those.
    heading: Range<usize>,
    title: Range<usize>,
    /// The seed's weight, as a share of the heaviest's.
    standing: f32,
}

impl<'a> Members<'a> {
    pub fn new(survey: &'a Survey<'a>, first: &'a [Chances], seed: &[usize], standing: f32) -> Self {
        let profiled = spread(seed, PROFILED_ROWS);
        let profile = Profile::new(&profiled.iter().map(|&row| &survey.looks[row]).collect::<Vec<_>>());
        let fit = |&row: &usize| profile.fit(&survey.looks[row], true, &mut Features::default());
        let fits: Vec<Fit> = spread(&profiled, FAR).iter().map(fit).collect();
        let usual = Fit {
            usual_ink: mean(fits.iter().map(|fit| fit.usual_ink)),
            in_line: mean(fits.iter().map(|fit| fit.in_line)),
            usual_shape: mean(fits.iter().map(|fit| fit.usual_shape)),
            usual_form: mean(fits.iter().map(|fit| fit.usual_form)),
            words_for_numbers: mean(fits.iter().map(|fit| fit.words_for_numbers)),
        };
        let is_heading = |&index: &usize| first[index].is_heading();
        let end = (0..seed[0]).rev().take(LONGEST_INTERRUPTION).find(is_heading).map_or(0, |last| last + 1);
        let heading = end - (0..end).rev().take(PAGE_TITLE).take_while(is_heading).count()..end;
        let top = if heading.is_empty() { seed[0] } else { heading.start };
        let (title, seed) = (top.saturating_sub(PAGE_TITLE)..top, seed[0]..seed[seed.len() - 1] + 1);
        Self { survey, first, seed, profiled, profile, usual, heading, title, standing }
    }

    /// The chances of each line `within`, going outwards from the seed for as long as rows come.
    pub fn chances(&self, within: Range<usize>) -> Vec<Chances> {
        self.walk(within, |_, features| Chances::by(&forest::MEMBERS, features))
    }

    pub fn walk(
        &self,
        within: Range<usize>,
        mut judge: impl FnMut(usize, &Features) -> Chances,
    ) -> Vec<Chances> {
        let mut chances = vec![Chances::OTHER; self.first.len()];
        let sides: [Vec<usize>; 2] =
            [(self.seed.start..within.end).collect(), (within.start..self.seed.start).rev().collect()];
        for side in sides {
            let (mut way, mut last, mut missed) = (Way::default(), Chances::ROW, 0);
            for (step, &index) in side.iter().enumerate() {
                way = self.onwards(way, index);
                if self.is_beyond_doubt(index) {
                    last = self.first[index];
                } else if step == 0 || !self.survey.is_routine(index) {
                    last = judge(index, &self.features(index, way));
                }
                chances[index] = last;
                missed = if last.is_row() || self.seed.contains(&index) { 0 } else { missed + 1 };
                let mut ahead = side[step..].iter().take(4 * LONGEST_INTERRUPTION);
                if missed > LONGEST_INTERRUPTION && !ahead.any(|&next| self.reads_like(next, &self.heading)) {
                    break;
                }
            }
        }
        chances
    }

    /// Deep in a long table, a second look at a sure row would take most of the time and change nothing.
    fn is_beyond_doubt(&self, index: usize) -> bool {
        const DEEP: usize = 50;
        const SURE: f32 = 0.98;
        (self.seed.start + DEEP..self.seed.end.saturating_sub(FAR)).contains(&index)
            && self.first[index].row > SURE
    }

    fn onwards(&self, mut way: Way, index: usize) -> Way {
        if self.seed.contains(&index) {
            return way;
        }
        let (sheet, is_above) = (self.survey.sheet, index < self.seed.start);
        let passed = if is_above { index + 1 } else { index - 1 };
        way.lines += 1;
        way.margins += usize::from(!sheet.below(passed.min(index)).is_empty());
        way.others += usize::from(!self.first[passed].is_row());
        if self.reads_like(passed, &self.heading) {
            (way.foreign_headings, way.passed_own_heading) = (0, true);
        } else {
            way.foreign_headings += usize::from(self.first[passed].is_heading());
        }
        way
    }

    fn reads_like(&self, index: usize, lines: &Range<usize>) -> bool {
        let looks = &self.survey.looks;
        looks[lines.clone()].iter().any(|look| look.wording == looks[index].wording)
    }

    fn fit(&self, index: usize, features: &mut Features) -> Fit {
        self.profile.fit(&self.survey.looks[index], self.profiled.binary_search(&index).is_ok(), features)
    }

    fn features(&self, index: usize, way: Way) -> Features {
        let mut features = self.survey.features(index);
        let fit = self.fit(index, &mut features);
        features.of("beyond the rows").add("usual ink", fit.usual_ink - self.usual.usual_ink);
        features.add("in line", fit.in_line - self.usual.in_line);
        features.add("usual shape", fit.usual_shape - self.usual.usual_shape);
        features.add("usual form", fit.usual_form - self.usual.usual_form);
        features.add("words for numbers", fit.words_for_numbers - self.usual.words_for_numbers);
        for (subject, offset) in
            [("second above", -2), ("above", -1), ("itself", 0), ("below", 1), ("second below", 2)]
        {
            let chances = index.checked_add_signed(offset).and_then(|near| self.first.get(near));
            features.of(subject).add("row", chances.map(|chances| chances.row));
            features.add("heading", chances.map(|chances| chances.heading));
        }
        self.describe_paragraph(index, features.of("paragraph"));
        self.describe_seed(&self.survey.looks[index], features.of("seed"));
        self.describe_way(index, way, features.of("way"));
        features
    }

    /// A line between rows, with nothing to set it off, is seldom anything else.
    fn describe_paragraph(&self, index: usize, features: &mut Features) {
        let sides = self.survey.paragraph_around(index);
        let rows = sides.map(|side| side.iter().map(|&line| self.first[line].row).sum::<f32>());
        features.add("rows above", rows[0]);
        features.add("rows below", rows[1]);
        features.add("rows on both sides", rows[0].min(rows[1]));
    }

    fn describe_seed(&self, look: &Look, features: &mut Features) {
        let rows = || self.profiled.iter().take(FAR).map(|&row| &self.survey.looks[row]);
        let mark = look.entry.comment_mark();
        features.add("rows", self.profiled.len().min(2 * FAR));
        features.add("standing", self.standing);
        features.add("certainty", mean(self.profiled.iter().map(|&row| self.first[row].row)));
        features.add("usual ink", self.usual.usual_ink);
        features.add("in line", self.usual.in_line);
        features.add("usual shape", self.usual.usual_shape);
        features.add("numeric cells", mean(rows().map(Look::numeric_share)));
        features.add("same comment mark", share_of(rows(), |row| row.entry.comment_mark() == mark));
        features.add("phrases against", mean(rows().map(|row| share(look.phrases, row.phrases))));
        features.add("heading lines", self.heading.len());
    }

    fn describe_way(&self, index: usize, way: Way, features: &mut Features) {
        let heading_above =
            (0..index).rev().take(4 * LONGEST_INTERRUPTION).find(|&at| self.first[at].is_heading());
        let lines = way.lines.min(FAR) as f32;
        let is_again = |lines: &Range<usize>| !lines.contains(&index) && self.reads_like(index, lines);
        let mut further = (index + 1..self.first.len()).take(FAR);
        features.add("lines", if index < self.seed.start { -lines } else { lines });
        features.add("other lines", way.others.min(FAR));
        features.add("margins", way.margins.min(FAR));
        features.add("foreign headings", way.foreign_headings.min(FAR));
        features.add("passed its heading", way.passed_own_heading);
        features.add("under its heading", heading_above.map(|above| self.reads_like(above, &self.heading)));
        features.add("lines to its heading", further.position(|below| self.reads_like(below, &self.heading)));
        features.add("is its heading again", is_again(&self.heading));
        features.add("is its title again", is_again(&self.title));
    }
}
