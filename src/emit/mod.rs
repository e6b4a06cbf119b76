//! A layout as code for other tools.
//!
//! The layout is first reduced to a [`Recipe`] that they can all follow. Gutter follows it too, over the
//! whole input, and says wherever it gives another table than the layout does. For Spark there is then a job
//! that ships gutter.

mod compare;
mod csvkit;
mod duckdb;
mod encodings;
mod patterns;
mod python;
mod readr;
mod recipe;
mod spark;

use crate::message::{Message, counted};
use crate::scan::Control;
use crate::source::{Encoding, Source};
use crate::split::Plan;
use anyhow::{Result, bail};
use compare::Difference;
use recipe::{Obstacle, Recipe};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Target {
    Duckdb,
    Spark,
    Polars,
    Pandas,
    Readr,
    Csvkit,
}

impl Target {
    pub fn name(self) -> String {
        crate::layout::choice_name(self)
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Duckdb => "sql",
            Self::Spark | Self::Polars | Self::Pandas => "py",
            Self::Readr => "R",
            Self::Csvkit => "schema.csv",
        }
    }

    /// Why it cannot read this source as it is.
    fn obstacle(self, source: &Source) -> Option<Obstacle> {
        let is_utf8 = source.encoding == Encoding::UTF_8;
        let reads_encoding =
            is_utf8 || (source.encoding.keeps_ascii() && !matches!(self, Self::Duckdb | Self::Spark));
        let is_named_gzip =
            source.input.path.as_ref().is_some_and(|path| path.extension().is_some_and(|it| it == "gz"));
        let encoding = format!("the encoding {}", source.encoding.name());
        let obstacles = [
            (
                source.record_length.is_some(),
                "records without line ends",
                "add line ends first, with `fold -b`",
            ),
            (source.has_printer_codes, "a printer's codes", "convert with gutter and read its CSV"),
            (!reads_encoding, &encoding, "convert the file to UTF-8 first, with `iconv`"),
            (source.input.compressed && !(is_named_gzip && is_utf8), "this gzip input", "unpack it first"),
        ];
        obstacles
            .into_iter()
            .find(|(present, ..)| *present)
            .map(|(_, part, advice)| Obstacle::new(part, advice))
    }
}

pub fn emit(
    target: Target,
    source: &Source,
    plan: &Plan,
    control: &Control,
) -> Result<(String, Vec<Message>)> {
    let name = target.name();
    let mut recipe = match target.obstacle(source).map_or_else(|| Recipe::of(plan, source, target), Err) {
        Ok(recipe) => recipe,
        Err(obstacle) if target == Target::Spark => return shipping(plan, &obstacle.part),
        Err(Obstacle { part, advice }) => bail!("code for {name} cannot express {part}; {advice}"),
    };
    let foreign = recipe.patterns().filter(|pattern| patterns::is_foreign(pattern, target));
    let foreign: Vec<String> = foreign.map(|pattern| format!("the pattern {pattern}")).collect();
    source.spool_whole()?;
    let differences = compare::complete_and_compare(&mut recipe, target, source, plan, control)?;
    let mut unexpressed = differences.iter().map(|it| it.part).chain(foreign.iter().map(String::as_str));
    if let Some(part) = unexpressed.next().filter(|_| target == Target::Spark) {
        return shipping(plan, part);
    }
    if target == Target::Duckdb && recipe.compressed && recipe.has_mixed_ends {
        bail!("code for {name} cannot express mixed line ends in gzip input; unpack it first");
    }
    let doubt = |pattern| format!("{name} may read {pattern} differently; check the rows that it gives");
    let difference = |&Difference { part, lines, first }| {
        let lines = counted(lines, "line");
        format!(
            "{name} cannot express {part}: its table differs from gutter's in {lines}, the first being line {first}"
        )
    };
    let warnings = foreign.iter().map(doubt).chain(differences.iter().map(difference)).map(Message::warning);
    let messages = recipe::renaming(plan, target).into_iter().chain(warnings).collect();
    code(target, &recipe.with_patterns(|pattern| patterns::written(pattern, target)), messages)
}

fn code(target: Target, recipe: &Recipe, messages: Vec<Message>) -> Result<(String, Vec<Message>)> {
    Ok(match target {
        Target::Duckdb => commented("--", duckdb::code(recipe), messages),
        Target::Spark => commented("#", spark::native(recipe), messages),
        Target::Polars => commented("#", python::polars(recipe), messages),
        Target::Pandas => commented("#", python::pandas(recipe), messages),
        Target::Readr => commented("#", readr::code(recipe), messages),
        Target::Csvkit => csvkit::schema(recipe, messages)?,
    })
}

fn shipping(plan: &Plan, part: &str) -> Result<(String, Vec<Message>)> {
    let reason = Message::note(format!(
        "Spark's own functions cannot express {part}, so this job ships gutter to the executors"
    ));
    let messages = std::iter::once(reason).chain(recipe::renaming(plan, Target::Spark)).collect();
    Ok(commented("#", spark::shipping(plan)?, messages))
}

/// Code outlives the terminal, so it carries what was said of it.
fn commented(mark: &str, code: String, messages: Vec<Message>) -> (String, Vec<Message>) {
    let comments: String = messages.iter().map(|message| format!("{mark} {message}\n")).collect();
    (comments + &code, messages)
}

/// A string literal as Python and R both read it.
fn quoted(text: &str) -> String {
    let escaped = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        '\t' => "\\t".into(),
        '\n' => "\\n".into(),
        ' '..='~' => c.to_string(),
        '\0'..='\u{ffff}' => format!("\\u{:04x}", c as u32),
        _ => format!("\\U{:08x}", c as u32),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}
