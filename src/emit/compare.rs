//! Follows a recipe over the whole input, beside the layout that it stands for.

use super::Target;
use super::recipe::{BLANKS, Column, Piece, Recipe};
use crate::batch::{Batch, BatchLine};
use crate::layout::pattern;
use crate::message::{Message, counted};
use crate::profile::groups::escaped;
use crate::scan::{Control, Pass};
use crate::source::{Line, Source};
use crate::split::{Plan, Role, Trouble, likeness};
use crate::text::Unit;
use anyhow::Result;
use regex::Regex;
use std::collections::{BTreeMap, HashMap};

const MOST_PATTERNS: usize = 400;

/// Adds a pattern for each line left out that the recipe would keep, then says what still differs.
pub fn complete_and_compare(
    recipe: &mut Recipe,
    target: Target,
    source: &Source,
    plan: &Plan,
    control: &Control,
) -> Result<Vec<Message>> {
    if target == Target::Csvkit {
        (recipe.keep, recipe.drop) = (Vec::new(), Vec::new());
        super::csvkit::start_at_zero(recipe, plan);
    } else {
        let mut gatherer = Gatherer(Follower::new(recipe)?);
        Pass::new(source, plan, control).each_batch(|batch| {
            batch.lines.iter().for_each(|line| gatherer.line(&batch.source_line(line), line.role));
            Ok(())
        })?;
        recipe.drop = gatherer.0.drop.iter().map(|regex| regex.as_str().to_owned()).collect();
    }
    let mut comparer =
        Comparer { follower: Follower::new(recipe)?, plan, differences: BTreeMap::new(), longest: 0 };
    Pass::new(source, plan, control).each_batch(|batch| {
        batch.lines_with_rows().for_each(|(line, row)| comparer.line(batch, line, row));
        Ok(())
    })?;
    let (differences, longest) = (comparer.differences, comparer.longest);
    recipe.longest_line = longest;
    let warning = |(part, (count, first))| {
        let (name, count) = (target.name(), counted(count, "line"));
        Message::warning(format!(
            "{name} cannot express {part}: its table differs from gutter's in {count}, the first being line {first}"
        ))
    };
    Ok(differences.into_iter().map(warning).collect())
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
    /// For each cause: how many lines, and the first.
    differences: BTreeMap<&'static str, (u64, u64)>,
    longest: usize,
}

impl Comparer<'_> {
    fn line(&mut self, batch: &Batch, outcome: &BatchLine, row: Option<usize>) {
        let line = &batch.source_line(outcome);
        self.longest = self.longest.max(line.length);
        let theirs =
            self.follower.recipe.columns.iter().map(|(_, column)| self.follower.cell(column, &line.text));
        let (same, kept) = (row.map(|row| theirs.eq(batch.row_text(row))), self.follower.keeps(line));
        let part = match outcome.flag.as_ref().map(|flag| flag.trouble) {
            _ if line.ending == "\r" => "lines that end in a lone CR",
            _ if line.undecodable => "bytes that are not valid in the encoding",
            _ if line.cleaned && kept => "the removal of colour codes and form feeds",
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
        self.differences.entry(part).or_insert((0, line.place.number)).0 += 1;
    }
}
