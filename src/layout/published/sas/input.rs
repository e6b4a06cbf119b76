//! One SAS `INPUT` statement, in column or formatted style.

use super::informats::Informats;
use crate::layout::published::record::{Edit, Record};
use crate::layout::published::tokens::{Format, Tokens};
use crate::limits;
use anyhow::{Result, bail, ensure};

/// Reads what follows `INPUT`, and says whether a trailing `@` holds the line for the next statement.
pub fn read(tokens: &mut Tokens, informats: &Informats, record: &mut Record) -> Result<bool> {
    loop {
        match tokens.rest() {
            [] => return Ok(false),
            [last] if last.is("@") => return Ok(true),
            [one, two] if one.is("@") && two.is("@") => {
                bail!(
                    "a trailing @@ reads several records from a line, which is not supported; try --record-length"
                )
            }
            _ => {}
        }
        if let Some(edit) = pointer(tokens)? {
            record.go(edit)?;
        } else if tokens.eat("(") {
            grouped(tokens, informats, record)?;
        } else {
            variable(tokens, informats, record)?;
        }
    }
}

fn pointer(tokens: &mut Tokens) -> Result<Option<Edit>> {
    if tokens.eat("/") {
        return Ok(Some(Edit::Down(1)));
    }
    let Some(mark) = tokens.take_if(|token| token.is_any(&["@", "+", "#"])) else { return Ok(None) };
    let bracketed = tokens.eat("(");
    let backwards = mark.is("+") && tokens.eat("-");
    let number = tokens.number()?;
    bracketed.then(|| tokens.expect(")")).transpose()?;
    Ok(Some(match mark.text {
        "@" => Edit::To(number.max(1)),
        "#" => Edit::ToLine(number),
        _ if backwards => Edit::Left(number),
        _ => Edit::Right(number),
    }))
}

fn variable(tokens: &mut Tokens, informats: &Informats, record: &mut Record) -> Result<()> {
    let name = match tokens.take_if(|token| token.quoted().is_some()) {
        Some(literal) => tokens.expect("n").map(|()| literal.quoted().unwrap_or_default())?,
        None => tokens.name()?,
    };
    while tokens.take_if(|token| token.is_any(&["$", "?"])).is_some() {}
    let Some(first) = tokens.try_number() else {
        return record.follow(informat(tokens, informats, name)?, name);
    };
    // Decimals follow the columns as `.2`, with or without the blank, or as a bare number.
    let joined = matches!(tokens.rest(), [dash, last, ..] if dash.is("-") && last.text.contains('.'));
    let (last, decimals) = if joined {
        tokens.expect("-")?;
        let format =
            tokens.take().and_then(|token| Format::parse(token.text)).filter(|it| it.letters.is_empty());
        format.map_or((0, 0), |format| (format.width.unwrap_or(0), format.decimals))
    } else {
        let last = tokens.last_column(first)?;
        let decimals = tokens.take_if(|token| token.text.trim_start_matches('.').parse::<u8>().is_ok());
        (last, decimals.and_then(|token| token.text.trim_start_matches('.').parse().ok()).unwrap_or(0))
    };
    record.add_columns(name, first, last)?.decimals = decimals;
    Ok(())
}

fn informat(tokens: &mut Tokens, informats: &Informats, name: &str) -> Result<Edit> {
    while tokens.take_if(|token| token.is_any(&["$", "?"])).is_some() {}
    match tokens.take_if(|token| token.text.contains('.')).and_then(|token| Format::parse(token.text)) {
        Some(format) => informats.edit(&format, name),
        None => bail!(
            "{name} has no columns and no informat with a width; list input is not supported, but --whitespace or --separator reads such data"
        ),
    }
}

/// `(names) (informats)`, after the first bracket. The informats repeat until the names run out.
fn grouped(tokens: &mut Tokens, informats: &Informats, record: &mut Record) -> Result<()> {
    let mut names = Vec::new();
    while !tokens.eat(")") {
        names.extend(tokens.names("-")?);
        ensure!(
            names.len() <= limits::COLUMNS,
            "there are more variables than the limit of {}",
            limits::COLUMNS
        );
    }
    tokens.expect("(")?;
    let mut edits = Vec::new();
    while !tokens.eat(")") {
        if let Some(edit) = pointer(tokens)? {
            edits.push(edit);
        } else if !tokens.eat(",") {
            let count = tokens.try_number().map(|count| tokens.expect("*").map(|()| count)).transpose()?;
            let edit = informat(tokens, informats, "a group")?;
            edits.extend(std::iter::repeat_n(edit, count.unwrap_or(1).min(names.len())));
        }
        ensure!(edits.len() <= 4 * limits::COLUMNS, "the list of informats is longer than the limit");
    }
    ensure!(edits.iter().any(Edit::is_field), "a group of variables has no informat");
    let mut names = names.into_iter();
    for &edit in edits.iter().cycle().take(8 * limits::COLUMNS) {
        if names.len() == 0 {
            return Ok(());
        }
        record.follow_all(&[edit], &mut names)?;
    }
    bail!("the list of informats is longer than the limit")
}
