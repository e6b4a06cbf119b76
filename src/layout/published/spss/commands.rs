//! Where the commands of SPSS syntax begin and end. Real files mix the rules of batch and interactive mode.

use crate::layout::published::tokens::{SPSS, Token, tokenize};

/// The commands that commonly follow a list of variables. Three letters of a command will do.
const FOLLOWING: &[&str] = &[
    "add",
    "begin",
    "cache",
    "comment",
    "compute",
    "data",
    "dataset",
    "descriptives",
    "display",
    "do",
    "document",
    "end",
    "execute",
    "export",
    "file",
    "finish",
    "formats",
    "frequencies",
    "get",
    "if",
    "list",
    "missing",
    "numeric",
    "print",
    "recode",
    "record",
    "rename",
    "repeating",
    "restore",
    "save",
    "select",
    "set",
    "sort",
    "string",
    "subtitle",
    "title",
    "value",
    "variable",
    "weight",
    "write",
];

/// The commands that say how data is read, each by its first two words.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    DataList,
    GetData,
    FileHandle,
    FileType,
    RecordType,
    InputProgram,
    RepeatingData,
    BeginData,
}

pub struct Command<'a> {
    pub kind: Kind,
    pub line: usize,
    /// What follows the two words.
    pub tokens: Vec<Token<'a>>,
}

fn kind(tokens: &[Token]) -> Option<Kind> {
    const KINDS: &[(&str, &str, Kind)] = &[
        ("data", "list", Kind::DataList),
        ("get", "data", Kind::GetData),
        ("file", "handle", Kind::FileHandle),
        ("file", "type", Kind::FileType),
        ("record", "type", Kind::RecordType),
        ("input", "program", Kind::InputProgram),
        ("repeating", "data", Kind::RepeatingData),
        ("begin", "data", Kind::BeginData),
    ];
    let [first, second, rest @ ..] = tokens else { return None };
    let &(.., kind) = KINDS.iter().find(|(one, two, _)| first.is(one) && second.is(two))?;
    // The comments of a setup file explain its commands, in lines that begin with their names.
    let subcommands =
        ["file", "fixed", "free", "list", "records", "notable", "table", "skip", "encoding", "end"];
    let is_command = match (kind, rest) {
        (_, []) => true,
        (Kind::DataList, [next, rest @ ..]) => {
            next.is("/")
                || subcommands.iter().any(|word| next.abbreviates(word, 3))
                || is_variable(next, rest)
        }
        (Kind::GetData, [next, ..]) => next.is_any(&["/", "type"]),
        (Kind::FileType, [next, ..]) => next.is_any(&["mixed", "nested", "grouped"]),
        (Kind::FileHandle, [next, ..]) => next.is_name(),
        (Kind::RecordType, [next, ..]) => next.constant().is_some() || next.is_any(&["other", "skip"]),
        (Kind::RepeatingData, _) => rest.iter().any(|token| token.is("=")),
        (Kind::InputProgram | Kind::BeginData, _) => false,
    };
    is_command.then_some(kind)
}

/// Whether a word is directly followed by columns or a format, as no command is.
fn is_variable(word: &Token, rest: &[Token]) -> bool {
    let is_format = |token: &Token| token.text.contains(|c: char| c.is_ascii_digit());
    match rest {
        [bracket, format, ..] if bracket.is("(") => !word.is("if") && is_format(format),
        [next, ..] => next.number().is_some() || next.is("to"),
        [] => false,
    }
}

/// Whether a line begins another command, although no full stop has ended the one before.
fn begins_command(tokens: &[Token], after_blank: bool) -> bool {
    let [first, rest @ ..] = tokens else { return false };
    let is_known = FOLLOWING.iter().any(|word| first.abbreviates(word, word.len().min(3)));
    let has_columns =
        rest.iter().find(|token| !token.is_name()).is_some_and(|token| token.number().is_some());
    let is_unknown =
        after_blank && first.is_name() && !has_columns && !rest.iter().any(|token| token.is("="));
    (is_known || is_unknown) && !is_variable(first, rest)
}

/// A line's tokens without the full stop that ends a command, and whether there was one.
fn line_tokens(line: &str, number: usize) -> (Vec<Token<'_>>, bool) {
    // In batch mode a sign in the first column marks an indented command.
    let code = line.strip_prefix(['+', '-', '.']).filter(|rest| rest.contains(char::is_alphabetic));
    let mut tokens = tokenize(code.unwrap_or(line), number, SPSS);
    let last = tokens.pop_if(|last| last.text.ends_with('.'));
    let word = last.map(|last| Token { text: last.text.trim_end_matches('.'), ..last });
    tokens.extend(word.filter(|word| !word.text.is_empty()));
    (tokens, last.is_some())
}

pub fn commands(text: &str) -> Vec<Command<'_>> {
    let (mut commands, mut is_open, mut after_blank): (Vec<Command>, _, _) = (Vec::new(), false, false);
    for (line, number) in text.lines().zip(1..) {
        let (mut tokens, ends) = line_tokens(line, number);
        if let Some(kind) = kind(&tokens) {
            commands.push(Command { kind, line: number, tokens: tokens.split_off(2) });
            is_open = true;
        } else if begins_command(&tokens, after_blank) && !is_subcommand(&tokens) {
            is_open = false;
        } else if let Some(command) =
            commands.last_mut().filter(|_| is_open && !line.trim_start().starts_with('*'))
        {
            command.tokens.append(&mut tokens);
        }
        is_open &= !ends;
        after_blank = line.trim().is_empty();
    }
    commands
}

/// `FILE=…` or `RECORD=…` on a line of its own.
fn is_subcommand(tokens: &[Token]) -> bool {
    tokens.get(1).is_some_and(|second| second.is("="))
}
