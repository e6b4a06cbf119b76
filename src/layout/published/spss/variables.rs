//! The variables of an SPSS `DATA LIST`, in column or Fortran style, and those of `GET DATA`.

use crate::layout::published::fortran::edits;
use crate::layout::published::record::{Edit, Record, small};
use crate::layout::published::tokens::{Format, Token, Tokens};
use crate::limits;
use anyhow::{Result, bail, ensure};

const BINARY_FORMATS: &[&str] = &["P", "PK", "IB", "PIB", "RB"];

fn ensure_text(letters: &str) -> Result<()> {
    ensure!(!BINARY_FORMATS.contains(&letters), "the format {letters} is binary, not text");
    Ok(())
}

/// Reads to the end of the command. Each `/` begins a line, and may give its number.
pub fn lines(
    tokens: &mut Tokens,
    record: &mut Record,
    group: fn(&mut Tokens, &mut Record) -> Result<()>,
) -> Result<()> {
    let mut is_first = true;
    while tokens.peek().is_some() {
        if !tokens.eat("/") {
            group(tokens, record)?;
        } else if let Some(line) = tokens.try_number() {
            record.go(Edit::ToLine(line))?;
        } else if matches!(tokens.rest(), [_, equals, ..] if equals.is("=")) {
            // A subcommand after the variables.
            break;
        } else if !is_first && tokens.peek().is_some() {
            record.go(Edit::Down(1))?;
        }
        is_first = false;
    }
    Ok(())
}

fn names(tokens: &mut Tokens) -> Result<Vec<String>> {
    let mut names = tokens.names("to")?;
    while tokens.eat(",") || tokens.peek().is_some_and(|token| token.is_name()) {
        if tokens.peek().is_some_and(|token| token.is_name()) {
            names.extend(tokens.names("to")?);
        }
        ensure!(
            names.len() <= limits::COLUMNS,
            "there are more variables than the limit of {}",
            limits::COLUMNS
        );
    }
    Ok(names)
}

/// Some names of a `DATA LIST`, with their columns or formats.
pub fn listed(tokens: &mut Tokens, record: &mut Record) -> Result<()> {
    let names = names(tokens)?;
    if let Some(first) = tokens.try_number() {
        let last = tokens.last_column(first)?;
        let decimals = if tokens.eat("(") { decimals(&bracketed(tokens)?)? } else { 0 };
        record.share_columns(&names, first, last, decimals)?;
    } else if tokens.eat("(") {
        let formats = bracketed(tokens)?;
        formats.split(|c: char| !c.is_ascii_alphabetic()).try_for_each(ensure_text)?;
        let mut names = names.into_iter();
        record.follow_all(&edits(&formats, &|letters| !letters.is_empty())?, &mut names)?;
        ensure!(names.len() == 0, "there are more variables than formats");
    } else {
        return Err(tokens.unexpected("columns or a format"));
    }
    tokens.eat(",");
    Ok(())
}

/// The implied decimals of `A`, `2`, `COMMA,2` or `F8.2`.
fn decimals(format: &str) -> Result<i32> {
    let parts: Vec<Format> = format.split(',').filter_map(Format::parse).collect();
    parts.iter().try_for_each(|part| ensure_text(&part.letters))?;
    let count =
        |part: &Format| if part.letters.is_empty() { part.width.map_or(0, small) } else { part.decimals };
    Ok(parts.last().map_or(0, count))
}

/// The text up to the bracket that closes one just taken, in upper case and with commas between formats.
fn bracketed(tokens: &mut Tokens) -> Result<String> {
    let (mut text, mut depth) = (String::new(), 0);
    loop {
        let Some(token) = tokens.take() else { bail!("a `(` is not closed") };
        // A bare number is a repeat count, and belongs to what follows it.
        let last_item = text.rsplit([',', '(']).next().unwrap_or_default();
        match token.text {
            ")" if depth == 0 => return Ok(text.to_ascii_uppercase()),
            ")" => depth -= 1,
            "," => {}
            _ if last_item.contains(char::is_alphabetic) => text.push(','),
            _ => {}
        }
        depth += usize::from(token.is("("));
        text.push_str(token.text);
    }
}

/// A variable of `GET DATA`: its columns count from 0, and its format implies no decimals.
pub fn got(tokens: &mut Tokens, record: &mut Record) -> Result<()> {
    let names = names(tokens)?;
    let first = tokens.number()?;
    let last = tokens.last_column(first)?;
    let is_name = |rest: &[Token]| matches!(rest, [_, next, ..] if next.number().is_some());
    let format = if is_name(tokens.rest()) { None } else { tokens.take_if(|token| !token.is("/")) };
    let letters = format.and_then(|token| Format::parse(token.text)).unwrap_or_default().letters;
    ensure_text(&letters)?;
    // The import wizard writes `15X` for columns that are passed over.
    if letters.trim_start_matches(|c: char| c.is_ascii_digit()) == "X" {
        return Ok(());
    }
    record.share_columns(&names, first + 1, last + 1, 0)
}
