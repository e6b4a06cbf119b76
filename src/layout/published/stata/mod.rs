//! A Stata dictionary for `infile` or `infix`, or a do-file with `infix` commands.

mod dictionary;
mod script;

use super::choice::{Part, choose};
use super::data::Data;
use super::description::Description;
use super::record::{Field, small};
use super::tokens::{STATA, Token, Tokens, tokenize};
use anyhow::{Context, Result, anyhow};
use dictionary::{infile_item, infix_item};

type Command<'a> = Vec<Token<'a>>;

/// `None` if the text is neither.
pub fn read(text: &str, data: &Data) -> Option<Result<Description>> {
    if let Some(opening) = text.lines().position(opens_dictionary) {
        return Some(read_dictionary(text, opening, data));
    }
    if !text.contains("infi") {
        return None;
    }
    let lines = script::uncommented(text);
    let commands = script::commands(&lines);
    let sections = commands.chunk_by(|_, next| !is_infix(next)).filter(|section| is_infix(&section[0]));
    let infixes: Vec<(Part, Option<Subset>)> = sections.map(infix).collect();
    if infixes.is_empty() {
        let reading = commands
            .iter()
            .find(|it| it[0].is_any(&["infile", "infix"]) && it.iter().any(|word| word.is("using")))?;
        return Some(Err(anyhow!(
            "line {}: this command has no positions; give the dictionary that it uses (a .dct file), or --whitespace if there is none",
            reading[0].line
        )));
    }
    Some(
        as_types(&infixes)
            .unwrap_or_else(|| choose(infixes.into_iter().map(|(part, _)| part).collect(), data)),
    )
}

fn opens_dictionary(line: &str) -> bool {
    let mut words = line.split(|c: char| c.is_whitespace() || c == '{').filter(|word| !word.is_empty());
    matches!(
        (words.next(), words.next()),
        (Some("infile" | "infix"), Some("dictionary")) | (Some("dictionary"), None | Some("using"))
    )
}

fn read_dictionary(text: &str, opening: usize, data: &Data) -> Result<Description> {
    let from_opening: String = text.split_inclusive('\n').skip(opening).collect();
    // The path before the brace may hold what looks like a comment, or a macro in braces.
    let mut braces = from_opening.match_indices('{').map(|(at, _)| at);
    let brace = braces.find(|&at| !from_opening[..at].ends_with('$'));
    let (head, body) =
        from_opening.split_at(brace.with_context(|| format!("line {}: no `{{` follows", opening + 1))? + 1);
    let lines = script::uncommented(&body.lines().map(without_star_comment).collect::<Vec<_>>().join("\n"));
    let numbered = lines.iter().zip(opening + head.lines().count()..);
    let tokens: Vec<Token> = numbered.flat_map(|((line, _), number)| tokenize(line, number, STATA)).collect();
    let item = if head.trim_start().starts_with("infix") { infix_item } else { infile_item };
    let mut description = Description::default();
    Tokens::read(&tokens, |tokens| {
        while tokens.peek().is_some_and(|token| !token.is("}")) {
            item(tokens, &mut description)?;
        }
        if let Some(closing) = tokens.take().filter(|_| data.follows) {
            description.skip = closing.line as u64;
        }
        description.record.finish(description.record_length)
    })?;
    Ok(description)
}

fn without_star_comment(line: &str) -> &str {
    if line.trim_start().starts_with('*') && !line.contains("*/") { "" } else { line }
}

/// Whether a command is an `infix` that has its own specifications.
fn is_infix(command: &Command) -> bool {
    let mut specifications = command.iter().take_while(|token| !token.is("using"));
    command[0].is("infix") && specifications.any(|token| token.number().is_some())
}

/// The records that a command keeps: those with this code in this field.
struct Subset {
    field: Field,
    code: String,
}

/// Reads an `infix`, and what the commands up to the next one say about its variables.
fn infix(section: &[Command]) -> (Part, Option<Subset>) {
    let (command, mut description) = (&section[0], Description::default());
    let end = command
        .iter()
        .position(|token| token.is_any(&["using", "if", "in", ",", ";"]))
        .unwrap_or(command.len());
    let read = Tokens::read(&command[1..end], |tokens| {
        while tokens.peek().is_some() {
            infix_item(tokens, &mut description)?;
        }
        Ok(())
    });
    section.iter().for_each(|command| take_scaling(command, &mut description));
    let subset = section.iter().find_map(|command| subset(command, &description));
    let path =
        &command[command.iter().position(|token| token.is("using")).map_or(command.len(), |at| at + 1)..];
    let path = path.iter().take_while(|token| !token.is_any(&[",", "if", "in"]));
    let path: String =
        path.filter(|token| !token.is_any(&["`", "'"])).map(|it| it.quoted().unwrap_or(it.text)).collect();
    (Part { line: command[0].line, files: vec![path], read: read.map(|()| description) }, subset)
}

/// `infix` has no implied decimals, so they are written as `replace x = x / 100`.
fn take_scaling(command: &Command, description: &mut Description) {
    if let [replace, name, _, same, slash, power] = command[..]
        && replace.is("replace")
        && name.text == same.text
        && slash.is("/")
        && power.text.trim_end_matches('0') == "1"
        && let Some(field) = description.record.fields.iter_mut().find(|field| field.name == name.text)
    {
        field.decimals = small(power.text.len() - 1);
    }
}

/// From `drop if kind != 1`, `keep if kind == 1`, or the `if` of the `infix` itself.
fn subset(command: &Command, description: &Description) -> Option<Subset> {
    let condition =
        command.iter().skip_while(|token| !token.is("if")).take_while(|token| !token.is_any(&[",", "using"]));
    let condition: Vec<&Token> = condition.filter(|token| !token.is_any(&["`", "'", "(", ")"])).collect();
    let [_, variable, test, _, code] = condition[..] else { return None };
    let keeps = if command[0].is("drop") {
        test.is_any(&["!", "~"])
    } else {
        command[0].is_any(&["keep", "infix"]) && test.is("=")
    };
    let field = description.record.field(variable.text).filter(|_| keeps)?.clone();
    Some(Subset { field, code: code.constant()?.to_owned() })
}

/// Several commands that each keep another code of one file describe its record types.
fn as_types(infixes: &[(Part, Option<Subset>)]) -> Option<Result<Description>> {
    let mut description = Description::default();
    for (part, subset) in infixes {
        let (subset, read) = (subset.as_ref()?, part.read.as_ref().ok()?);
        if part.files != infixes[0].0.files {
            return None;
        }
        description.add_type(&subset.field, &[&subset.code], read.record.clone()).ok()?;
    }
    (infixes.len() > 1).then_some(Ok(description))
}
