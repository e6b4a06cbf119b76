//! The values of options, from the text that the user gave.

use crate::layout::{Subsplit, choice_name};
use crate::limits;
use crate::message::{listed, usage};
use anyhow::Result;
use clap::ValueEnum;
use regex::{Regex, RegexBuilder};

/// Compiles a user's regular expression, within the limits.
pub fn pattern(text: &str) -> Result<Regex> {
    if text.len() > limits::PATTERN_BYTES {
        usage!("the pattern is longer than the limit of {} bytes", limits::PATTERN_BYTES);
    }
    match RegexBuilder::new(text).size_limit(limits::COMPILED_PATTERN_BYTES).build() {
        Ok(regex) => Ok(regex),
        Err(regex::Error::Syntax(lines)) => {
            let cause = lines.lines().last().unwrap_or_default().trim_start_matches("error: ");
            usage!("bad pattern \"{text}\": {cause}")
        }
        Err(_) => usage!(
            "the pattern \"{text}\" compiles to more than the size limit; use fewer or smaller repeats"
        ),
    }
}

pub fn whole_number(text: &str, low: usize, high: usize) -> Result<usize> {
    match text.trim().parse() {
        Ok(number) if (low..=high).contains(&number) => Ok(number),
        _ => usage!("\"{text}\" is not a whole number from {low} to the limit of {high}"),
    }
}

pub fn choice<T: ValueEnum>(value: Option<&str>) -> Result<Option<T>> {
    let Some(text) = value else { return Ok(None) };
    match T::from_str(text.trim(), true) {
        Ok(choice) => Ok(Some(choice)),
        Err(_) => usage!(
            "\"{text}\" is none of {}",
            listed(T::value_variants().iter().cloned().map(choice_name), ", ")
        ),
    }
}

fn positions(text: &str, low: usize) -> Result<Vec<usize>> {
    let items = text.split([',', ' ']).filter(|item| !item.is_empty());
    items.map(|item| whole_number(item, low, limits::POSITION)).collect()
}

pub fn cuts(text: &str) -> Result<Vec<usize>> {
    let cuts = positions(text, 0)?;
    if let Some(pair) = cuts.windows(2).find(|pair| pair[0] >= pair[1]) {
        usage!("cuts must rise, but {} follows {}; for widths, use --widths", pair[1], pair[0]);
    }
    Ok(cuts)
}

/// The last width makes no cut, since the last column runs to the line's end.
pub fn cuts_of_widths(text: &str) -> Result<Vec<usize>> {
    let mut cuts = positions(text, 1)?;
    for index in 1..cuts.len() {
        cuts[index] += cuts[index - 1];
    }
    cuts.pop();
    Ok(cuts)
}

/// `FROM` or `FROM-TO`, counted from 1.
pub fn code_positions(text: &str) -> Result<(usize, usize)> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let first = whole_number(first, 1, limits::POSITION)?;
    Ok((first, whole_number(last, first, limits::POSITION)?))
}

pub fn line_numbers(items: &[String]) -> Result<std::collections::BTreeSet<u64>> {
    items.iter().map(|item| Ok(whole_number(item, 1, usize::MAX >> 2)? as u64)).collect()
}

pub fn subsplit(text: &str) -> Result<Subsplit> {
    match text.split_once(':') {
        Some((column, separator)) if !separator.is_empty() => {
            Ok(Subsplit { column: column.to_owned(), separator: unescaped(separator), parts: None })
        }
        _ => usage!("give COLUMN:SEPARATOR, such as 3:/, not \"{text}\""),
    }
}

/// A tab is hard to type in a shell and in a prompt.
pub fn unescaped(text: &str) -> String {
    if text == "\\t" { "\t" } else { text }.to_owned()
}

pub fn delimiter(text: &str) -> Result<char> {
    match unescaped(if text == "tab" { "\t" } else { text }).parse() {
        Ok(delimiter) => Ok(delimiter),
        Err(_) => usage!("give one character, or \\t for a tab, not \"{text}\""),
    }
}

pub fn list_text(items: &[String]) -> String {
    let quoted = |item: &String| match item.contains([',', '"', '\n', '\r']) {
        true => format!("\"{}\"", item.replace('"', "\"\"")),
        false => item.clone(),
    };
    listed(items.iter().map(quoted), ",")
}
