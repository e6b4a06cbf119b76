//! A SAS program that reads fixed-width data.

mod informats;
mod input;
mod step;

use super::choice::{Part, choose, gather};
use super::data::Data;
use super::description::Description;
use super::tokens::{SAS, Token, tokenize};
use anyhow::Result;
use informats::Informats;
use step::reads_input;

type Statement<'a> = &'a [Token<'a>];

/// `None` if the text is no such program.
pub fn read(text: &str, data: &Data) -> Option<Result<Description>> {
    let mut tokens = tokenize(text, 1, SAS);
    // Some publishers ship only what follows the keyword, for `%INCLUDE`.
    if let [mark, column, ..] = tokens[..]
        && mark.is("@")
        && column.number().is_some()
    {
        tokens.insert(0, Token { text: "input", ..mark });
    }
    let statements = statements(&tokens);
    let in_program = statements.iter().any(|statement| statement[0].is("infile") || starts_data(statement));
    let is_input = |statement: &Statement| reads_input(statement) && (in_program || has_positions(statement));
    let mut informats = Informats::default();
    for statement in statements.iter().filter(|statement| statement[0].is("invalue")) {
        informats.define(&statement[1..]);
    }
    let part = |step: &[Statement]| {
        // Some procedures have an INPUT statement of their own.
        let is_procedure = step[0][0].is("proc") && !step.iter().any(|statement| statement[0].is("infile"));
        let line =
            step.iter().copied().find(is_input).filter(|input| !is_procedure || has_positions(input))?[0]
                .line;
        let mut read = step::read(step, &informats);
        if let (Ok(description), Some(start)) =
            (&mut read, step.iter().find(|it| starts_data(it) && data.follows))
        {
            description.take_lines_between(text, start[0].line, |line| line.contains(';'));
        }
        Some(Part { line, files: files(step, &statements), read })
    };
    let starts_step = |statement: &Statement| {
        statement[0].is_any(&["data", "proc", "run"]) && !statement.get(1).is_some_and(|next| next.is("="))
    };
    Some(choose(gather(statements.chunk_by(|_, next| !starts_step(next)).filter_map(part))?, data))
}

/// The statements, without comments or the data that stands among them.
fn statements<'a>(tokens: &'a [Token<'a>]) -> Vec<Statement<'a>> {
    let (mut statements, mut in_data): (Vec<Statement>, _) = (Vec::new(), false);
    for statement in tokens.split(|token| token.is(";")) {
        let is_comment =
            statement.iter().find(|token| !token.is("%")).is_none_or(|first| first.is_any(&["*", "comment"]));
        if !(std::mem::take(&mut in_data) || is_comment) {
            in_data = starts_data(statement);
            let (before, input) = statement.split_at(unannounced_input(statement).unwrap_or(0));
            statements.extend([before, input].into_iter().filter(|part| !part.is_empty()));
        }
    }
    statements
}

/// Where an `INPUT` begins a line although prose, or a statement without its semicolon, comes before it.
fn unannounced_input(statement: &[Token]) -> Option<usize> {
    let begins_line = |at: usize| statement[at - 1].line < statement[at].line;
    let found = (1..statement.len())
        .find(|&at| statement[at].is("input") && begins_line(at) && has_positions(&statement[at..]));
    found.filter(|_| !statement[0].is_any(&["if", "else", "when", "otherwise", "input"]))
}

fn starts_data(statement: &[Token]) -> bool {
    matches!(statement, [word] if word.is_any(&["cards", "datalines", "lines", "cards4", "datalines4"]))
}

/// Whether a statement starts as an `INPUT` with positions does, and not as a sentence might.
fn has_positions(statement: &[Token]) -> bool {
    let is_position = |token: &Token| token.is("$") || token.text.starts_with(|c: char| c.is_ascii_digit());
    match statement.get(1..).unwrap_or_default() {
        [mark, next, ..] if mark.is_any(&["@", "#", "+"]) => is_position(next) || next.is("("),
        [bracket, rest @ ..] if bracket.is("(") => {
            let mut after_names =
                rest.iter().skip_while(|token| token.is_name() && !token.is("input") || token.is("-"));
            after_names.next().is_some_and(|it| it.is(")")) && after_names.next().is_some_and(|it| it.is("("))
        }
        [name, next, ..] => {
            name.is_name() && (is_position(next) || next.text.ends_with('.')) && name.line == next.line
        }
        _ => false,
    }
}

/// The file of a step's `INFILE`, looked up among the `FILENAME` statements if need be.
fn files(step: &[Statement], program: &[Statement]) -> Vec<String> {
    let path = |reference: &Token| {
        let names_it = |it: &&Statement| matches!(it, [word, name, ..] if word.is("filename") && name.is(reference.text));
        let path =
            reference.quoted().or_else(|| program.iter().find(names_it)?.iter().find_map(Token::quoted));
        path.map(str::to_owned)
    };
    step.iter()
        .filter(|statement| statement[0].is("infile"))
        .filter_map(|infile| path(infile.get(1)?))
        .collect()
}
