//! A layout as code for other tools.
//!
//! The layout is first reduced to a [`Recipe`] that they can all follow. Gutter follows it too, over the
//! whole input, and says wherever it gives another table than the layout does.

mod compare;
mod csvkit;
mod duckdb;
mod python;
mod readr;
mod recipe;

use crate::message::Message;
use crate::scan::Control;
use crate::source::{Encoding, Source};
use crate::split::Plan;
use anyhow::{Result, bail};
use recipe::Recipe;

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
    fn obstacle(self, source: &Source) -> Option<String> {
        let is_utf8 = source.encoding == Encoding::UTF_8;
        let reads_encoding =
            is_utf8 || (source.encoding.keeps_ascii() && !matches!(self, Self::Duckdb | Self::Spark));
        let is_named_gzip =
            source.input.path.as_ref().is_some_and(|path| path.extension().is_some_and(|it| it == "gz"));
        match () {
            _ if source.record_length.is_some() => {
                Some("records without line ends; add line ends first, with `fold -b`".into())
            }
            _ if source.has_printer_codes => {
                Some("a printer's codes; convert with gutter and read its CSV".into())
            }
            _ if !reads_encoding => Some(format!(
                "the encoding {}; convert the file to UTF-8 first, with `iconv`",
                source.encoding.name()
            )),
            _ if source.input.compressed && !(is_named_gzip && is_utf8) => {
                Some("this gzip input; unpack it first".into())
            }
            _ => None,
        }
    }
}

pub fn emit(
    target: Target,
    source: &Source,
    plan: &Plan,
    control: &Control,
) -> Result<(String, Vec<Message>)> {
    let name = target.name();
    let recipe = target.obstacle(source).map_or_else(|| Recipe::of(plan, source, target), Err);
    let mut recipe = match recipe {
        Ok(recipe) => recipe,
        Err(part) => bail!("code for {name} cannot express {part}"),
    };
    source.spool_whole()?;
    let mut messages = recipe.messages(plan, target);
    messages.extend(compare::complete_and_compare(&mut recipe, target, source, plan, control)?);
    let (code, comment) = match target {
        Target::Duckdb => (duckdb::code(&recipe), "--"),
        Target::Spark => (python::spark(&recipe), "#"),
        Target::Polars => (python::polars(&recipe), "#"),
        Target::Pandas => (python::pandas(&recipe), "#"),
        Target::Readr => (readr::code(&recipe), "#"),
        Target::Csvkit => return csvkit::schema(&recipe, messages),
    };
    // Code outlives the terminal, so it carries its own warnings.
    let warnings: String = messages.iter().map(|message| format!("{comment} {message}\n")).collect();
    Ok((warnings + &code, messages))
}

/// A string literal as Python and R both read it.
fn quoted(text: &str) -> String {
    let escaped = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        '\t' => "\\t".into(),
        ' '..='~' => c.to_string(),
        '\0'..='\u{ffff}' => format!("\\u{:04x}", c as u32),
        _ => format!("\\U{:08x}", c as u32),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}
