//! Follows a recipe over the whole input, beside the layout that it stands for.

use super::Target;
use super::encodings::may_differ;
use super::patterns::as_read;
use super::recipe::{BLANKS, Column, Piece, Recipe};
use crate::batch::{Batch, BatchLine};
use crate::layout::pattern;
use crate::profile::groups::escaped;
use crate::scan::{Control, Pass};
use crate::source::{Encoding, Line, Source};
use crate::split::{Plan, Role, Trouble, likeness};
use crate::text::Unit;
use anyhow::Result;
use regex::Regex;
use std::collections::{BTreeMap, BTreeSet, HashMap};

const MOST_PATTERNS: usize = 400;

/// The lines in which a target's table is not gutter's, for one cause.
pub struct Difference {
    /// What the target cannot express.
    pub part: &'static str,
    pub lines: u64,
    pub first: u64,
}

/// Adds a pattern for each line left out that the recipe would keep, then says what still differs.
pub fn complete_and_compare(
    recipe: &mut Recipe,
    target: Target,
    source: &Source,
    plan: &Plan,
    control: &Control,
) -> Result<Vec<Difference>> {
    let modelled = |recipe: &Recipe| recipe.with_patterns(|pattern| as_read(pattern, target));
    if target == Target::Csvkit {
        (recipe.keep, recipe.drop) = (Vec::new(), Vec::new());
        super::csvkit::start_at_zero(recipe, plan);
    } else {
        let model = modelled(recipe);
        let mut gatherer = Gatherer(Follower::new(&model)?);
        Pass::new(source, plan, control).each_batch(|batch| {
            batch.lines.iter().for_each(|line| gatherer.line(&batch.source_line(line), line.role));
            Ok(())
        })?;
        recipe.drop.extend(gatherer.0.drop[model.drop.len()..].iter().map(|regex| regex.as_str().to_owned()));
    }
    let model = modelled(recipe);
    let follower = Follower::new(&model)?;
    let mut comparer = Comparer {
        follower,
        plan,
        target,
        differences: BTreeMap::new(),
        longest: 0,
        endings: BTreeSet::new(),
    };
    Pass::new(source, plan, control).each_batch(|batch| {
        batch.lines_with_rows().for_each(|(line, row)| comparer.line(batch, line, row));
        Ok(())
    })?;
    comparer.endings.remove("");
    recipe.has_mixed_ends = comparer.endings.len() > 1 || comparer.endings.contains("\r");
    recipe.longest_line = comparer.longest;
    Ok(comparer.differences.into_values().collect())
}

struct Follower<'a> {
    recipe: &'a Recipe,
    keep: Vec<Regex>,
    drop: Vec<Regex>,
    others: HashMap<&'a str, Regex>,
}

impl<'a> Follower<'a> {
    fn new(recipe: &'a Recipe) -> Result<Self> {
        let compiled = |texts: &[String]| texts.iter().map(|text| pattern(text)).collect::<Result<Vec<_>>>();
        let columns = recipe
            .columns
            .iter()
            .map(|(_, column)| column)
            .chain(recipe.filters.iter().map(|(column, _)| column));
        let extracts = columns
            .flat_map(|column| &column.pieces)
            .filter_map(|piece| if let Piece::Extract(text) = piece { Some(text) } else { None });
        let others = extracts
            .chain(recipe.filters.iter().map(|(_, filter)| filter))
            .map(|text| Ok((text.as_str(), pattern(text)?)));
        Ok(Self {
            recipe,
            keep: compiled(&recipe.keep)?,
            drop: compiled(&recipe.drop)?,
            others: others.collect::<Result<_>>()?,
        })
    }

    fn keeps(&self, line: &Line) -> bool {
        let matches = |regex: &Regex| regex.is_match(&line.text);
        line.place.number > self.recipe.skip
            && (self.keep.is_empty() || self.keep.iter().any(matches))
            && !self.drop.iter().any(matches)
            && self
                .recipe
                .filters
                .iter()
                .all(|(column, filter)| self.others[filter.as_str()].is_match(&self.cell(column, &line.text)))
    }

    fn cell(&self, column: &Column, text: &str) -> String {
        let offset = |position: usize| {
            if text.is_ascii() {
                position.min(text.len())
            } else {
                text.char_indices().nth(position).map_or(text.len(), |(at, _)| at)
            }
        };
        let piece = |piece: &Piece| {
            let raw = match piece {
                Piece::Slice { start, length } => {
                    &text[offset(*start)..length.map_or(text.len(), |length| offset(start + length))]
                }
                Piece::Extract(regex) => self.others[regex.as_str()]
                    .captures(text)
                    .and_then(|groups| groups.get(1))
                    .map_or("", |group| group.as_str()),
            };
            if self.recipe.trim { raw.trim_matches(|c| BLANKS.contains(c)) } else { raw }
        };
        column
            .pieces
            .iter()
            .map(piece)
            .filter(|piece| !piece.is_empty())
            .collect::<Vec<_>>()
            .join(&column.glue)
    }
}

struct Gatherer<'a>(Follower<'a>);

impl Gatherer<'_> {
    fn line(&mut self, line: &Line, role: Role) {
        if matches!(role, Role::Row | Role::Continuation | Role::Filtered)
            || self.0.drop.len() >= MOST_PATTERNS
            || !self.0.keeps(line)
        {
            return;
        }
        let varies = matches!(role, Role::Furniture | Role::Title | Role::Footer)
            && line.text.contains(char::is_alphabetic);
        let text = match varies {
            true => escaped(&likeness(&line.text)).replace('0', "[0-9]+"),
            false => escaped(
                &line.text.split([' ', '\t']).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" "),
            ),
        };
        self.0.drop.extend(pattern(&format!(r"^[ \t\f]*{}[ \t\f]*$", text.replace(' ', r"[ \t]+"))));
    }
}

struct Comparer<'a> {
    follower: Follower<'a>,
    plan: &'a Plan,
    target: Target,
    differences: BTreeMap<&'static str, Difference>,
    longest: usize,
    endings: BTreeSet<&'static str>,
}

impl Comparer<'_> {
    fn line(&mut self, batch: &Batch, outcome: &BatchLine, row: Option<usize>) {
        let line = &batch.source_line(outcome);
        self.longest = self.longest.max(line.length);
        self.endings.insert(line.ending);
        let encoding = self.follower.recipe.encoding;
        let theirs =
            self.follower.recipe.columns.iter().map(|(_, column)| self.follower.cell(column, &line.text));
        let (same, kept) = (row.map(|row| theirs.eq(batch.row_text(row))), self.follower.keeps(line));
        let part = match outcome.flag.as_ref().map(|flag| flag.trouble) {
            _ if line.undecodable => "bytes that are not valid in the encoding",
            _ if may_differ(&line.text, encoding, self.target) => "some rare characters of this encoding",
            _ if line.cleaned && kept => "the removal of a terminal's or printer's codes",
            _ if self.target == Target::Csvkit && kept && has_late_mark(line, encoding) => {
                "a byte-order mark after the first line"
            }
            _ if same.unwrap_or(!kept) && kept == same.is_some() => return,
            _ if kept != same.is_some() => "which lines are left out",
            Some(Trouble::Repaired | Trouble::Guessed | Trouble::Misfit | Trouble::CutsWord) => {
                "overflow repair"
            }
            _ if !self.plan.layout.split.is_positional() => "quoted cells and unusual white space",
            _ if line.text.contains('\t') => "tab stops",
            _ if matches!(self.plan.measure.unit, Unit::Bytes | Unit::Utf8Bytes) => "positions in bytes",
            _ if line.text.is_ascii() => "overflow repair",
            _ => "positions in display cells",
        };
        self.differences
            .entry(part)
            .or_insert(Difference { part, lines: 0, first: line.place.number })
            .lines += 1;
    }
}

/// Joined files have such marks. They are all that a sound line of UTF-8 loses without counting as cleaned.
fn has_late_mark(line: &Line, encoding: Encoding) -> bool {
    encoding == Encoding::UTF_8 && line.place.offset > 0 && line.text.len() + line.ending.len() < line.length
}
