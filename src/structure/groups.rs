//! Lines that head groups. They recur with other values, are unlike the rows, and the first stands above all rows.

use super::alike::Outline;
use super::page::{Page, share};
use super::template::{Family, Template};
use super::totals::has_word_for_total;
use crate::layout::pattern;
use crate::source::Line;
use crate::split::likeness;
use regex::Regex;
use std::collections::{HashMap, HashSet};

const MOST_LEVELS: usize = 6;
const FAMILIES_TRIED: usize = 12;
/// Lines are compared with this many, from all over the page.
const REFERENCES: usize = 24;
/// This many of a level's headings have rows, and at most this many are like a row.
const WITH_ROWS: f32 = 0.6;
const LIKE_ROWS: f32 = 0.2;

/// One level of headings.
pub struct Level {
    pub template: Template,
    /// The first line that it takes.
    first: usize,
}

pub struct Groups {
    /// The outermost first.
    pub levels: Vec<Level>,
    /// Patterns for lines that stand where headings do, and are none.
    pub not_headings: Vec<String>,
    /// The numbers of the lines that are like the rows below the headings.
    pub details: Vec<u64>,
}

struct Search<'a> {
    lines: Vec<&'a Line<'static>>,
    outlines: Vec<Outline>,
    families: HashMap<Family, Vec<usize>>,
    /// The lines that a level has.
    taken: Vec<bool>,
}

impl<'a> Search<'a> {
    fn new(page: &'a Page) -> Self {
        let (lines, measure) = (page.texts(), page.layout.reading.measure(page.encoding));
        let mut families: HashMap<Family, Vec<usize>> = HashMap::new();
        for (index, line) in lines.iter().enumerate() {
            Family::all_of(&line.text)
                .into_iter()
                .for_each(|family| families.entry(family).or_default().push(index));
        }
        let outlines = lines.iter().map(|line| Outline::of(&line.text, measure)).collect();
        Self { taken: vec![false; lines.len()], lines, outlines, families }
    }

    fn texts(&self, members: &[usize]) -> Vec<&'a str> {
        members.iter().map(|&index| &*self.lines[index].text).collect()
    }

    /// The families that may be headings, the most telling and then the largest first.
    fn candidates(&self) -> Vec<(Family, Vec<usize>)> {
        let is_spread = |members: &Vec<usize>| {
            let apart = members.windows(2).filter(|pair| pair[1] > pair[0] + 1).count();
            members.len() > 1 && members.len() * 2 <= self.lines.len() + 1 && apart * 2 >= members.len() - 1
        };
        let mut found: Vec<_> = self
            .families
            .iter()
            .filter(|(_, members)| is_spread(members))
            .map(|(a, b)| (a.clone(), b.clone()))
            .collect();
        // The first heading comes early, so the families of ordinary rows mostly fall away.
        found.sort_by_key(|(_, members)| (members[0], std::cmp::Reverse(members.len())));
        found.retain(|(_, members)| !self.is_among_its_like(members));
        found.truncate(FAMILIES_TRIED);
        found.sort_by_key(|(family, members)| {
            (matches!(family, Family::Bare(..)), members[0], format!("{family:?}"))
        });
        found
    }

    /// Whether its lines are like those next below them, as rows are.
    fn is_among_its_like(&self, members: &[usize]) -> bool {
        let is_like_next = |&&index: &&usize| {
            let mut below =
                (index + 1..self.lines.len()).filter(|at| members.binary_search(at).is_err()).take(2);
            below.any(|at| self.outlines[index].is_like(&self.outlines[at]))
        };
        let tried = members.iter().take(REFERENCES);
        share(tried.clone().filter(is_like_next).count(), tried.len()) > LIKE_ROWS
    }

    /// For each line, whether it is like the commonest kind of line below the first member.
    fn details(&self, members: &[usize]) -> Vec<bool> {
        let is_free = |at: &usize| members.binary_search(at).is_err() && !self.taken[*at];
        let mut seen = HashSet::new();
        // A line that recurs word for word heads columns, and must not outvote the rows.
        let others: Vec<usize> = (members[0]..self.lines.len())
            .filter(is_free)
            .filter(|&at| seen.insert(&self.lines[at].text))
            .collect();
        let references: Vec<usize> =
            others.iter().copied().step_by(others.len().div_ceil(REFERENCES).max(1)).collect();
        let like = |seed: usize| {
            references.iter().copied().filter(move |&at| self.outlines[seed].is_like(&self.outlines[at]))
        };
        let seed =
            references.iter().copied().max_by_key(|&seed| (like(seed).count(), std::cmp::Reverse(seed)));
        let models: Vec<usize> = seed.into_iter().flat_map(like).collect();
        let is_detail = |at: usize| {
            let agreeing =
                models.iter().filter(|&&model| self.outlines[model].is_like(&self.outlines[at])).count();
            models.len() > 1 && agreeing * 3 > models.len()
        };
        (0..self.lines.len()).map(is_detail).collect()
    }

    /// Whether these lines stand above rows as headings do.
    fn head_rows(&self, members: &[usize], details: &[bool]) -> bool {
        let ends = members.iter().skip(1).copied().chain([self.lines.len()]);
        let with_rows =
            members.iter().zip(ends).filter(|&(&start, end)| details[start + 1..end].contains(&true)).count();
        // The headings of the columns may look like a row of words.
        let above = || (members[0].saturating_sub(3)..members[0]).filter(|&at| details[at]);
        let has_row_above = above().any(|at| self.outlines[at].has_digits()) || above().count() > 2;
        let like_rows = members.iter().filter(|&&at| details[at]).count();
        with_rows >= 2
            && share(with_rows, members.len()) >= WITH_ROWS
            && share(like_rows, members.len()) <= LIKE_ROWS
            && !has_row_above
    }

    /// Whether a first word that lines share is only chance, since as many headings of their form lack it.
    fn shares_word_by_chance(&self, members: &[usize], details: &[bool]) -> bool {
        let bare = Family::all_of(&self.lines[members[0]].text)
            .pop()
            .filter(|family| matches!(family, Family::Bare(..)));
        let is_alone = |&&at: &&usize| {
            let mut families = Family::all_of(&self.lines[at].text).into_iter();
            at >= members[0]
                && details.get(at + 1) == Some(&true)
                && families.all(|own| matches!(own, Family::Bare(..)) || self.families[&own].len() == 1)
        };
        bare.is_some_and(|bare| self.families[&bare].iter().filter(is_alone).count() * 3 >= members.len())
    }

    fn matching(&self, regex: &Regex) -> Vec<usize> {
        (0..self.lines.len()).filter(|&at| !self.taken[at] && regex.is_match(&self.lines[at].text)).collect()
    }

    /// The level that a family makes, with its lines and the rows below them.
    fn level(&self, family: &Family, members: &[usize]) -> Option<(Level, Vec<usize>, Vec<bool>)> {
        let members: Vec<usize> = members.iter().copied().filter(|&at| !self.taken[at]).collect();
        let details = self.details(members.get(..2).map(|_| &members)?);
        let members = self.without_titles(family, members, &details);
        let is_chance =
            || matches!(family, Family::Worded(..)) && self.shares_word_by_chance(&members, &details);
        // A page's title may change on a last page of totals.
        let is_title = || {
            let texts = self.texts(&members[..members.len() - 1]);
            matches!(family, Family::Bare(.., 2..))
                && texts.len() > 1
                && texts.iter().all(|text| *text == texts[0])
        };
        if members.len() < 2 || !self.head_rows(&members, &details) || is_chance() || is_title() {
            return None;
        }
        family.templates(&self.texts(&members)).into_iter().filter(|template| template.varies).find_map(
            |template| {
                let matching = self.matching(&pattern(&template.pattern).ok()?);
                let takes_row = matching.iter().any(|at| details[*at] && !members.contains(at));
                let takes_all = members.iter().all(|at| matching.contains(at));
                (takes_all && !takes_row)
                    .then(|| (Level { template, first: members[0] }, matching, details.clone()))
            },
        )
    }

    /// A title has the form of a bare heading too, but another such line follows it before any row does.
    fn without_titles(&self, family: &Family, mut members: Vec<usize>, details: &[bool]) -> Vec<usize> {
        let has_rows = |pair: &[usize]| {
            (pair[0] + 1..pair[1]).any(|at| {
                details[at] && self.outlines[at].has_digits() == self.outlines[pair[1] - 1].has_digits()
            })
        };
        if matches!(family, Family::Bare(..)) {
            let first = members.windows(2).position(has_rows).unwrap_or(0);
            let titles: HashSet<String> = self.texts(&members[..first]).into_iter().map(likeness).collect();
            members.retain(|&at| !titles.contains(&likeness(&self.lines[at].text)) || first == 0);
        }
        members
    }

    /// A labelled line that comes once heads all groups, if it stands directly above the table.
    fn sole_heading(&self, first: usize) -> Option<Level> {
        let at = (first.saturating_sub(3)..first)
            .rfind(|&at| matches!(Family::all_of(&self.lines[at].text)[..], [Family::Labelled(_)]))?;
        let family = Family::all_of(&self.lines[at].text).pop()?;
        let template =
            family.templates(&[&self.lines[at].text]).pop().filter(|template| template.names.len() == 1)?;
        let value = self.lines[at].text.split_once([':', '='])?.1.trim();
        let is_date =
            value.split(['/', ':', '-', '.']).filter(|part| part.starts_with(char::is_numeric)).count() > 1;
        let adjoins = self.lines[at + 1].place.number == self.lines[at].place.number + 1;
        (self.families[&family].len() == 1 && adjoins && !is_date && !self.taken[at])
            .then_some(Level { template, first: at })
    }
}

pub fn find(page: &Page) -> Option<Groups> {
    let mut search = Search::new(page);
    let mut groups = Groups { levels: Vec::new(), not_headings: Vec::new(), details: Vec::new() };
    for (family, members) in search.candidates() {
        let Some((level, matching, details)) = search.level(&family, &members) else { continue };
        let titles: HashSet<String> = search
            .texts(&matching)
            .into_iter()
            .zip(&matching)
            .take_while(|(_, at)| **at < level.first)
            .map(|(text, _)| likeness(text))
            .collect();
        let recurring = titles.iter().filter(|title| {
            matching.iter().any(|&at| at > level.first && likeness(&search.lines[at].text) == **title)
        });
        groups.not_headings.extend(recurring.map(|title| crate::profile::groups::by_whole(title)));
        matching.iter().for_each(|&at| search.taken[at] = true);
        // A sum above its rows names no group.
        if level.template.names.iter().any(|name| has_word_for_total(name)) && level.template.names.len() == 1
        {
            groups.not_headings.push(crate::profile::groups::by_whole(&search.lines[level.first].text));
        } else if groups.levels.len() < MOST_LEVELS {
            let below = (level.first..details.len()).filter(|&at| details[at] && !search.taken[at]);
            groups.details = below.map(|at| search.lines[at].place.number).collect();
            groups.levels.push(level);
        }
    }
    let first = groups.levels.iter().map(|level| level.first).min()?;
    groups.levels.extend(search.sole_heading(first));
    groups.levels.sort_by_key(|level| level.first);
    groups.not_headings.sort();
    Some(groups)
}

/// The pattern for a line that the user calls a heading: the one that takes most of its like and no row.
pub fn pattern_for(page: &Page, number: u64) -> Option<String> {
    let search = Search::new(page);
    let at = search.lines.iter().position(|line| line.place.number == number)?;
    let details = search.details(&[at]);
    let options = Family::all_of(&search.lines[at].text).into_iter().flat_map(|family| {
        let members: Vec<usize> =
            search.families[&family].iter().copied().filter(|&own| own == at || !details[own]).collect();
        let is_chance = matches!(family, Family::Worded(..))
            && (members.len() == 1 || search.shares_word_by_chance(&members, &details));
        family
            .templates(&search.texts(&members))
            .into_iter()
            .map(move |template| (is_chance, template.pattern))
    });
    let faults = |(is_chance, text): &(bool, String)| {
        let matching = pattern(text).map(|regex| search.matching(&regex)).unwrap_or_default();
        (
            !matching.contains(&at),
            matching.iter().filter(|&&own| details[own] && own != at).count(),
            *is_chance,
        )
    };
    options.min_by_key(faults).map(|(_, text)| text)
}
