//! SPSS syntax that reads fixed data: `DATA LIST`, `GET DATA` and `FILE TYPE`.

mod commands;
mod variables;

use super::choice::{Part, choose, gather};
use super::data::Data;
use super::description::Description;
use super::record::{Field, Record};
use super::tokens::{Token, Tokens, value_of};
use anyhow::{Context, Result, bail, ensure};
use commands::{Command, Kind, commands};

const NO_POSITIONS: &str = "data has no positions; use --whitespace or --separator";

/// `None` if the text is no such syntax.
pub fn read(text: &str, data: &Data) -> Option<Result<Description>> {
    let commands = commands(text);
    let of_kind = |kind: Kind| commands.iter().filter(move |command| command.kind == kind);
    let part = |command: &Command, read: Result<Description>| {
        let file = value_of(&command.tokens, "file");
        let names_it = |handle: &&Command| {
            handle.tokens.first().zip(file).is_some_and(|(name, file)| name.is(file.text))
        };
        let handle = of_kind(Kind::FileHandle).find(names_it);
        let path = handle.map_or(file, |handle| value_of(&handle.tokens, "name"));
        let read = read.and_then(|read| handle.into_iter().try_fold(read, framed));
        Part {
            line: command.line,
            files: path.iter().filter_map(Token::quoted).map(str::to_owned).collect(),
            read,
        }
    };
    let is_programmed = of_kind(Kind::InputProgram).next().is_some() && of_kind(Kind::DataList).count() > 1;
    if let Some(command) =
        of_kind(Kind::RepeatingData).chain(of_kind(Kind::InputProgram).filter(|_| is_programmed)).next()
    {
        let line = command.line;
        return Some(Err(anyhow::anyhow!(
            "line {line}: a program that decides how each line is read is not supported"
        )));
    }
    let parts: Vec<Part> = match of_kind(Kind::FileType).next() {
        Some(file_type) => vec![part(file_type, record_types(file_type, &commands))],
        None => {
            let lists = of_kind(Kind::DataList).map(|command| part(command, data_list(command)));
            gather(lists.chain(of_kind(Kind::GetData).map(|command| part(command, get_data(command)))))?
        }
    };
    let mut description = choose(parts, data);
    if let (Ok(description), Some(start)) =
        (&mut description, of_kind(Kind::BeginData).find(|_| data.follows))
    {
        description
            .take_lines_between(text, start.line, |line| line.to_ascii_lowercase().starts_with("end data"));
    }
    Some(description)
}

/// Adds what a `FILE HANDLE` says about records and tabs.
fn framed(mut description: Description, handle: &Command) -> Result<Description> {
    let value = |key| value_of(&handle.tokens, key);
    let is = |key, words: &[&str]| value(key).is_some_and(|token| token.is_any(words));
    let is_binary =
        is("mode", &["binary", "multipunch"]) || (is("mode", &["360"]) && !is("recform", &["f", "fixed"]));
    ensure!(!is_binary, "line {}: a file of this mode is binary, not text", handle.line);
    if is("mode", &["image", "360"]) {
        description.record_length = value("lrecl").and_then(|token| token.number());
    }
    description.tab_width = value("tabwidth").and_then(|token| token.number());
    Ok(description)
}

fn data_list(command: &Command) -> Result<Description> {
    let mut description = Description::default();
    Tokens::read(&command.tokens, |tokens| {
        subcommands(tokens, &mut description)?;
        variables::lines(tokens, &mut description.record, variables::listed)
    })?;
    ensure!(!description.record.fields.is_empty(), "line {}: DATA LIST has no variables", command.line);
    Ok(description)
}

/// Reads up to the variables of a `DATA LIST`.
fn subcommands(tokens: &mut Tokens, description: &mut Description) -> Result<()> {
    let is_setting =
        |word: &Token| word.is_any(&["file", "skip", "encoding", "end"]) || word.abbreviates("records", 3);
    loop {
        match tokens.rest() {
            [slash, _, equals, ..] if slash.is("/") && equals.is("=") => {}
            [word, ..] if word.is_any(&["free", "list"]) => {
                tokens.take();
                bail!("{} {NO_POSITIONS}", word.text)
            }
            [word, ..] if is_setting(word) => {
                tokens.take();
                tokens.take_if(|token| token.is_any(&["=", "("]));
                match word.text.to_ascii_lowercase().as_str() {
                    "skip" => description.skip = tokens.number()? as u64,
                    "file" | "encoding" | "end" => drop(tokens.take()),
                    _ => description.record.has_lines(tokens.number()?)?,
                }
                continue;
            }
            [word, ..] if word.is_any(&["fixed", "table", "notable"]) => {}
            [slash, ..] if slash.is("/") => return Ok(()),
            // Without a `/`, the variables begin at the first names that have columns or a format.
            rest @ [name, ..] if name.is_name() && has_place(rest) => return Ok(()),
            [] => return Ok(()),
            _ => {}
        }
        tokens.take();
    }
}

fn has_place(names: &[Token]) -> bool {
    names.iter().find(|token| !token.is_name()).is_some_and(|next| next.is("(") || next.number().is_some())
}

fn get_data(command: &Command) -> Result<Description> {
    let value = |key| value_of(&command.tokens, key);
    let number = |key| value(key).and_then(|token| token.number());
    let skip = number("firstcase").map_or(0, |first| first.saturating_sub(1) as u64);
    let mut description = Description { skip, ..Description::default() };
    let is_fixed = value("arrangement").is_some_and(|token| token.abbreviates("fixed", 3));
    ensure!(is_fixed, "line {}: without /ARRANGEMENT=FIXED, {NO_POSITIONS}", command.line);
    Tokens::read(&command.tokens, |tokens| {
        while tokens.take_if(|token| !token.abbreviates("variables", 3)).is_some() {}
        ensure!(tokens.take().is_some(), "GET DATA has no /VARIABLES");
        tokens.eat("=");
        description.record.has_lines(number("fixcase").unwrap_or(1))?;
        variables::lines(tokens, &mut description.record, variables::got)
    })?;
    Ok(description)
}

/// The field that `RECORD=` or `CASE=` gives in `FILE TYPE`. It may have no name.
fn key_field(file_type: &Command, key: &str) -> Result<Option<Field>> {
    Tokens::read(&file_type.tokens, |tokens| {
        while tokens.take_if(|token| !token.is(key)).is_some() {}
        if !tokens.eat(key) {
            return Ok(None);
        }
        tokens.eat("=");
        let name = tokens.take_if(|token| token.is_name()).map_or("", |token| token.text);
        let first = tokens.number()?;
        Ok(Some(Record::default().add_columns(name, first, tokens.last_column(first)?)?.clone()))
    })
}

fn record_types(file_type: &Command, commands: &[Command]) -> Result<Description> {
    let code = key_field(file_type, "record")?;
    let code = code.with_context(|| format!("line {}: FILE TYPE has no RECORD", file_type.line))?;
    let keys: Vec<Field> = key_field(file_type, "case")?.into_iter().chain([code.clone()]).collect();
    let mut description = Description::default();
    for pair in commands.windows(2).filter(|pair| pair[1].kind == Kind::DataList) {
        let (opening, list) = (&pair[0], &pair[1]);
        let codes = opening.tokens.iter().filter(|token| !token.is(",")).map_while(Token::constant);
        let codes: Vec<&str> = codes.filter(|_| opening.kind == Kind::RecordType).collect();
        ensure!(
            !codes.is_empty(),
            "line {}: no RECORD TYPE with a code comes before this DATA LIST",
            list.line
        );
        let mut record = data_list(list)?.record;
        let is_kept = |key: &&Field| !key.name.is_empty() && !key.name.starts_with('#');
        record.fields.splice(0..0, keys.iter().filter(is_kept).cloned());
        description.add_type(&code, &codes, record).with_context(|| format!("line {}", list.line))?;
    }
    Ok(description)
}
