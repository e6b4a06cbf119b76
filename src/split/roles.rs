//! What a line is to the table, from the line alone.

use super::groups::Level;
use super::types::Types;
use crate::batch::Role;
use crate::layout::{Layout, Lines, Origin, Table, Wrap, pattern};
use crate::source::Line;
use crate::text::{Measure, is_bar, is_box_drawing};
use anyhow::Result;
use regex::Regex;
use std::collections::HashSet;

#[derive(Clone, Debug)]
pub struct Roles {
    lines: Lines,
    table: Table,
    keep: Vec<Regex>,
    drop: Vec<Regex>,
    pub levels: Vec<Level>,
    totals: Vec<Regex>,
    types: Option<Types>,
    piece_starts: Vec<u64>,
    is_folded: bool,
    has_patterns: bool,
    /// The likeness of each, in order.
    furniture: Vec<String>,
    heading_words: HashSet<String>,
    /// By a line's first byte of text, a bit for each second byte, modulo 64, with which it may be more than a row.
    suspect: [u64; 256],
}

impl Roles {
    pub fn new(layout: &Layout) -> Result<Self> {
        let compiled =
            |patterns: &[String]| patterns.iter().map(|text| pattern(text)).collect::<Result<Vec<_>>>();
        let table = layout.table.clone().filter(|_| !layout.lines.all).unwrap_or_default();
        let mut furniture: Vec<String> = table.furniture.iter().map(|text| likeness(text)).collect();
        furniture.sort_unstable();
        let heading_words: HashSet<String> =
            table.headings.iter().flat_map(|heading| words_of(heading)).map(str::to_owned).collect();
        let suspect = suspect_starts(&table, &heading_words);
        Ok(Self {
            keep: compiled(&layout.lines.keep)?,
            drop: compiled(&layout.lines.drop)?,
            levels: Level::all(layout)?,
            totals: compiled(&layout.records.totals)?,
            types: None,
            piece_starts: layout.pieces().iter().map(|piece| piece.first_line).collect(),
            is_folded: layout.wrap() == Wrap::Folded,
            furniture,
            heading_words,
            has_patterns: !layout.lines.keep.is_empty()
                || !layout.lines.drop.is_empty()
                || layout.lines.section.is_some()
                || !layout.records.groups.is_empty()
                || !layout.records.totals.is_empty(),
            lines: layout.lines.clone(),
            table,
            suspect,
        })
    }

    /// Tells record types apart too. `origins` are those of the plan's parts.
    pub fn with_types(self, layout: &Layout, origins: &[Origin], measure: Measure) -> Self {
        let types = Types::new(layout, origins, measure);
        let piece_starts =
            if matches!(origins.get(1), Some(Origin::Piece(_))) { self.piece_starts } else { Vec::new() };
        Self { has_patterns: self.has_patterns || types.is_some(), types, piece_starts, ..self }
    }

    pub fn of(&self, line: &Line) -> Role {
        match (self.in_table(line), &self.types) {
            (Role::Row, Some(types)) => types.of(&line.text).map_or(Role::OtherType, |(role, _)| role),
            (role, _) => role,
        }
    }

    /// The part that cuts a line, unless its record type is unknown.
    pub fn part_of(&self, line: &Line) -> Option<usize> {
        match &self.types {
            Some(types) => types.of(&line.text).map(|(_, part)| part),
            None => Some(self.piece_at(line.place.number)),
        }
    }

    /// The piece of the table that a line is in, from 0.
    #[inline]
    pub fn piece_at(&self, number: u64) -> usize {
        self.piece_starts.partition_point(|&start| start <= number)
    }

    pub fn code<'a>(&self, text: &'a str) -> &'a str {
        self.types.as_ref().map_or("", |types| types.code(text))
    }

    fn in_table(&self, line: &Line) -> Role {
        let number = line.place.number;
        if line.is_blank() {
            return Role::Blank;
        }
        if self.lines.put_back.contains(&number) {
            return Role::Row;
        }
        if self.lines.leave_out.contains(&number) {
            return Role::LeftOut;
        }
        let in_header = (self.table.first_line..self.table.first_row).contains(&number);
        let heads_block = self.is_folded && self.piece_starts.binary_search(&number).is_ok();
        if heads_block || (in_header && self.is_heading(&line.text)) {
            return Role::Header;
        }
        if let Some(role) = self.by_user(line) {
            return role;
        }
        let outside = match self.table.last_line {
            _ if number < self.table.first_row => Some(Role::Title),
            Some(last) if number > last => Some(Role::Footer),
            _ => None,
        };
        match self.by_text(&line.text) {
            Some(Role::Rule) => Role::Rule,
            role => outside.or(role).unwrap_or(Role::Row),
        }
    }

    /// The role that the user's rules give. Detection sees only the lines for which there is none.
    pub fn by_user(&self, line: &Line) -> Option<Role> {
        if line.place.number <= self.lines.skip || line.in_tail {
            Some(Role::Skipped)
        } else {
            self.by_pattern(&line.text)
        }
    }

    fn by_pattern(&self, text: &str) -> Option<Role> {
        if self.drop.iter().any(|drop| drop.is_match(text)) {
            Some(Role::Dropped)
        } else if let Some(level) = self.level_of(text) {
            Some(if self.levels[level].is_section { Role::Section } else { Role::Group })
        } else if self.totals.iter().any(|total| total.is_match(text)) && !self.draws_or_heads(text) {
            Some(Role::Total)
        } else {
            (!self.keep.is_empty() && !self.keep.iter().any(|keep| keep.is_match(text)))
                .then_some(Role::Dropped)
        }
    }

    fn by_text(&self, text: &str) -> Option<Role> {
        let text = text.trim_start();
        if self.lines.all || self.suspect[usize::from(*text.as_bytes().first()?)] == 0 {
            None
        } else if is_rule(text) {
            Some(Role::Rule)
        } else if self.is_heading(text) && text.chars().any(char::is_alphabetic) {
            // Headings without a letter could be a row's values too.
            Some(Role::RepeatedHeader)
        } else if self.is_comment(text) {
            Some(Role::Comment)
        } else {
            let found = self.furniture.binary_search_by(|known| known.chars().cmp(evened(text)));
            found.is_ok().then_some(Role::Furniture)
        }
    }

    fn is_heading(&self, text: &str) -> bool {
        self.table.headings.iter().any(|heading| heading.split_whitespace().eq(text.split_whitespace()))
    }

    /// Whether a line lies where the rows do.
    pub fn is_among_rows(&self, line: &Line) -> bool {
        (self.table.first_row..=self.table.last_line.unwrap_or(u64::MAX)).contains(&line.place.number)
    }

    /// Whether most of a line's words, the first among them, are those of the headings.
    pub fn is_like_heading(&self, text: &str) -> bool {
        let mut known = words_of(text).map(|word| self.heading_words.contains(word));
        let start = text.trim_start().as_bytes().first_chunk();
        start.is_some_and(|&start| self.is_suspect(start)) && known.next() == Some(true) && {
            let (same, all) = known.fold((1, 1), |(same, all), known| (same + usize::from(known), all + 1));
            same >= 2 && same * 3 >= all * 2 && same * 2 >= self.heading_words.len().min(all * 2)
        }
    }

    /// What follows the comment mark that a line starts with.
    pub fn after_comment_mark<'a>(&self, text: &'a str) -> Option<&'a str> {
        self.table.comments.iter().find_map(|mark| text.trim_start().strip_prefix(mark.as_str()))
    }

    fn is_comment(&self, text: &str) -> bool {
        self.after_comment_mark(text).is_some()
    }

    pub fn has_sections(&self) -> bool {
        self.levels.first().is_some_and(|level| level.is_section)
    }

    /// The level of headings that a line belongs to.
    pub fn level_of(&self, text: &str) -> Option<usize> {
        self.levels.iter().position(|level| {
            level.pattern.is_match(text)
                && if level.is_section { !self.is_comment(text) } else { !self.draws_or_heads(text) }
        })
    }

    /// A pattern for groups or totals need not spare rules, or the column headings of every page.
    fn draws_or_heads(&self, text: &str) -> bool {
        is_rule(text) || self.is_heading(text)
    }

    /// The first line from `number` on whose role may depend on its number.
    pub fn next_singled_out(&self, number: u64) -> u64 {
        if number <= self.lines.skip || number < self.table.first_row {
            return number;
        }
        let after_table = self.table.last_line.map(|last| last.saturating_add(1).max(number));
        let named =
            [&self.lines.leave_out, &self.lines.put_back].map(|set| set.range(number..).next().copied());
        let piece = self.piece_starts.get(self.piece_at(number - 1)).copied();
        named.into_iter().chain([after_table, piece]).flatten().min().unwrap_or(u64::MAX)
    }

    /// For a line that is not singled out and whose text starts with these bytes: whether they show it to be a row.
    #[inline(always)]
    pub fn starts_plain_row(&self, start: [u8; 2]) -> bool {
        !self.has_patterns && !self.is_suspect(start)
    }

    #[inline(always)]
    fn is_suspect(&self, [first, second]: [u8; 2]) -> bool {
        self.suspect[usize::from(first)] >> (second % 64) & 1 == 1
    }
}

/// The runs of letters and digits that hold a letter.
fn words_of(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| word.contains(char::is_alphabetic))
}

fn suspect_starts(table: &Table, heading_words: &HashSet<String>) -> [u64; 256] {
    let mut suspect = [0; 256];
    // The last four start the blanks, dashes and box drawing beyond ASCII.
    for first in RULE_CHARS.bytes().chain(*b";!\xc2\xe1\xe2\xe3") {
        suspect[usize::from(first)] = u64::MAX;
    }
    for text in table.headings.iter().chain(&table.furniture).chain(&table.comments).chain(heading_words) {
        match *text.trim_start().as_bytes() {
            [b'0'..=b'9', ..] => suspect[usize::from(b'0')..=usize::from(b'9')].fill(u64::MAX),
            [first, second, ..] if second.is_ascii_alphabetic() => {
                suspect[usize::from(first)] |= 1 << (second % 64)
            }
            [first, ..] => suspect[usize::from(first)] = u64::MAX,
            [] => {}
        }
    }
    suspect
}

const RULE_CHARS: &str = "-=_~*#+|:^";

/// Whether a line only draws: a rule, a border, or the underlining of headings.
pub fn is_rule(text: &str) -> bool {
    let draws =
        |c: char| c.is_whitespace() || RULE_CHARS.contains(c) || is_box_drawing(c) || matches!(c, '—' | '–');
    if !text.chars().all(draws) {
        return false;
    }
    let text = text.trim();
    let is_stroke =
        |c: char| matches!(c, '-' | '=' | '_' | '~' | '—' | '–') || (is_box_drawing(c) && !is_bar(c));
    let longest = text.split(|c| !is_stroke(c)).map(|run| run.chars().count()).max().unwrap_or(0);
    let solid = !text.contains(char::is_whitespace) && text.chars().count() >= 3;
    let narrow_markdown = longest > 0 && text.contains('|') && (solid || text.contains(':'));
    // Spaced stars are values: they stand for numbers too wide for their field.
    longest >= 3 || narrow_markdown || (solid && text.len() >= 10 && !text.contains('|'))
}

/// A line with its spacing and digits evened out, so that every page's title is the same.
pub fn likeness(text: &str) -> String {
    evened(text).collect()
}

fn evened(text: &str) -> impl Iterator<Item = char> {
    let even = text.trim().chars().map(|c| match c {
        '0'..='9' => '0',
        _ if c.is_whitespace() => ' ',
        _ => c,
    });
    let mut last = None;
    even.filter(move |&c| last.replace(c) != Some(c) || !matches!(c, '0' | ' '))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_are_told_from_rows_of_placeholders() {
        for rule in
            ["----- ---", "+--+----+", "├───┼─┤", "|:-|-:|", "| --- | :-: |", "************", "+++-====-=="]
        {
            assert!(is_rule(rule), "{rule}");
        }
        for row in ["-  -  -", "| - | - |", "*****  *****", "|   |   |", "--", "--- 1"] {
            assert!(!is_rule(row), "{row}");
        }
    }
}
