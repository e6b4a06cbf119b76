//! The items of a Stata dictionary for `infile`, and the specifications of `infix`.

use crate::layout::published::description::Description;
use crate::layout::published::record::Edit;
use crate::layout::published::tokens::{Format, Token, Tokens};
use anyhow::{Result, bail};

fn is_type(token: &Token) -> bool {
    let is_string = token
        .text
        .strip_prefix("str")
        .is_some_and(|rest| ["L", "ing"].contains(&rest) || rest.bytes().all(|byte| byte.is_ascii_digit()));
    is_string || ["byte", "int", "long", "float", "double", "numeric"].contains(&token.text)
}

/// Takes a storage type, unless it is the variable's own name.
fn storage<'a>(tokens: &mut Tokens<'a>) -> Option<Token<'a>> {
    let name_follows = tokens.rest().get(1).is_some_and(Token::is_name);
    tokens.take_if(|token| is_type(token) && name_follows)
}

/// The full name of a directive such as `_col`.
fn directive(token: &Token) -> Option<&'static str> {
    const DIRECTIVES: &[(&str, usize)] = &[
        ("_column", 4),
        ("_skip", 5),
        ("_lrecl", 6),
        ("_firstlineoffile", 6),
        ("_line", 5),
        ("_lines", 6),
        ("_newline", 4),
    ];
    DIRECTIVES.iter().find(|(name, shortest)| token.abbreviates(name, *shortest)).map(|(name, _)| *name)
}

pub fn infile_item(tokens: &mut Tokens, description: &mut Description) -> Result<()> {
    let Some(name) = tokens.take_if(|token| directive(token).is_some()).as_ref().and_then(directive) else {
        return variable(tokens, description);
    };
    let bracketed = tokens.eat("(");
    let number = if bracketed { tokens.number()? } else { 1 };
    bracketed.then(|| tokens.expect(")")).transpose()?;
    match name {
        "_column" => description.record.go(Edit::To(number))?,
        "_skip" => description.record.go(Edit::Right(number))?,
        "_line" => description.record.go(Edit::ToLine(number))?,
        "_newline" => description.record.go(Edit::Down(number))?,
        "_lines" => description.record.has_lines(number)?,
        "_lrecl" => description.record_length = Some(number),
        _ => description.skip = number.saturating_sub(1) as u64,
    }
    Ok(())
}

fn variable(tokens: &mut Tokens, description: &mut Description) -> Result<()> {
    let storage = storage(tokens);
    let name = tokens.name()?;
    tokens.eat(":").then(|| tokens.name()).transpose()?;
    let format = tokens.eat("%").then(|| {
        tokens.eat("-");
        tokens.take().and_then(|token| Format::parse(token.text.trim_end_matches(char::is_alphabetic)))
    });
    let format = format.flatten().filter(|format| format.letters.is_empty()).unwrap_or_default();
    skip_label(tokens);
    // A variable without a width is free-format, but among columns it is meant to fill its place.
    let next = tokens.peek();
    let length = storage.and_then(|storage| storage.text.strip_prefix("str")?.parse::<u16>().ok());
    let is_last_of_several = next.is_none_or(|next| next.is("}")) && !description.record.fields.is_empty();
    let edit = match (format.width.filter(|&width| width > 0), length) {
        (Some(width), _) => Edit::Field { width, decimals: format.decimals },
        _ if next.as_ref().and_then(directive) == Some("_column") => Edit::Open,
        (_, Some(length)) if is_last_of_several => Edit::Field { width: length.into(), decimals: 0 },
        _ => bail!("{name} has no format with a width, such as %5f; for free-format data use --whitespace"),
    };
    description.record.follow(edit, name)
}

/// Publishers leave quotes inside labels, so a label runs to the end of its line unless an item plainly follows.
fn skip_label(tokens: &mut Tokens) {
    let Some(mut last) = tokens.take_if(|token| token.text.starts_with(['"', '`', '\'', '“'])) else {
        return;
    };
    loop {
        let item_follows = match tokens.rest() {
            [next, ..] if next.line != last.line => return,
            [brace, rest @ ..] if brace.is("}") => rest.first().is_none_or(|next| next.line != brace.line),
            [word, ..] if directive(word).is_some() => true,
            [storage, _, percent, ..] if is_type(storage) => percent.is("%"),
            [_, percent, format, ..] => {
                percent.is("%") && format.text.starts_with(|c: char| c.is_ascii_digit())
            }
            _ => false,
        };
        match tokens.take_if(|_| !(item_follows && last.text.ends_with(['"', '\'']))) {
            Some(token) => last = token,
            None => return,
        }
    }
}

pub fn infix_item(tokens: &mut Tokens, description: &mut Description) -> Result<()> {
    let record = &mut description.record;
    if tokens.eat("/") {
        return record.go(Edit::Down(1));
    }
    if let Some(number) = tokens.try_number() {
        if tokens.take_if(|token| token.abbreviates("firstlineoffile", 5)).is_some() {
            description.skip = number.saturating_sub(1) as u64;
        } else if tokens.take_if(|token| token.abbreviates("lines", 4)).is_some() {
            record.has_lines(number)?;
        } else if tokens.eat(":") {
            record.go(Edit::ToLine(number))?;
        } else {
            return Err(tokens.unexpected("`lines`, `firstlineoffile` or `:`"));
        }
        return Ok(());
    }
    storage(tokens);
    let names = tokens.names("-")?;
    let mut first = tokens.number()?;
    if tokens.eat(":") {
        record.go(Edit::ToLine(first))?;
        first = tokens.number()?;
    }
    // With several names the columns are those of the first, and the others follow it.
    let width = (tokens.last_column(first)? + 1).saturating_sub(first);
    record.share_columns(&names, first, (first + width * names.len()).saturating_sub(1), 0)?;
    skip_label(tokens);
    Ok(())
}
