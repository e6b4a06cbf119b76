//! A SAS DATA step: its file, its `INPUT` statements, and the conditions that make record types of them.

use super::informats::Informats;
use super::input;
use crate::layout::published::description::{Description, MOST_TYPES};
use crate::layout::published::record::{Edit, Record};
use crate::layout::published::tokens::{Token, Tokens, value_of};
use anyhow::{Context, Result, bail, ensure};

/// When a statement runs.
#[derive(Clone, PartialEq)]
enum Guard<'a> {
    Always,
    /// When a variable has one of these values.
    Codes(&'a str, Vec<&'a str>),
    /// In a loop, or on some other condition.
    Unknown,
    /// As a `WHEN` on this variable will say.
    Select(&'a str),
}

/// A record in the making.
#[derive(Clone)]
struct Reading {
    record: Record,
    /// Whether the next `INPUT` goes on in the same line.
    holds: bool,
}

impl Reading {
    fn input(&mut self, tokens: &mut Tokens, informats: &Informats) -> Result<()> {
        if !self.holds {
            self.record.go(Edit::ToLine(self.record.lines() + 1))?;
        }
        self.holds = input::read(tokens, informats, &mut self.record)?;
        Ok(())
    }
}

struct Step<'a> {
    description: Description,
    length: Option<usize>,
    common: Reading,
    types: Vec<(Guard<'a>, Reading)>,
    /// The open `DO` and `SELECT` blocks.
    blocks: Vec<Guard<'a>>,
    /// What an `IF` that drops records has left.
    subset: Guard<'a>,
}

pub fn read<'a>(statements: &[&'a [Token<'a>]], informats: &Informats) -> Result<Description> {
    let mut step = Step {
        description: Description::default(),
        length: None,
        common: Reading { record: Record::default(), holds: true },
        types: Vec::new(),
        blocks: Vec::new(),
        subset: Guard::Always,
    };
    for statement in statements {
        Tokens::read(statement, |tokens| step.statement(tokens, informats))?;
    }
    let line = statements.iter().rfind(|statement| reads_input(statement)).map_or(1, |input| input[0].line);
    step.finish().with_context(|| format!("line {line}"))
}

/// `INPUT` as a statement, and not as the function or a variable of that name.
pub fn reads_input(statement: &[Token]) -> bool {
    let opens = |at: usize| {
        at == 0 || statement[at - 1].is_any(&["then", "else", "otherwise"]) || is_chosen(at, statement)
    };
    let is_assigned = |at: usize| statement.get(at + 1).is_some_and(|next| next.is("="));
    (0..statement.len()).any(|at| statement[at].is("input") && opens(at) && !is_assigned(at))
}

fn is_chosen(at: usize, statement: &[Token]) -> bool {
    statement[0].is("when") && statement[at - 1].is(")")
}

impl<'a> Step<'a> {
    fn statement(&mut self, tokens: &mut Tokens<'a>, informats: &Informats) -> Result<()> {
        const MOST_DEPTH: usize = 100;
        ensure!(self.blocks.len() <= MOST_DEPTH, "blocks are nested deeper than the limit of {MOST_DEPTH}");
        let guard = self.guard(tokens);
        let Some(keyword) = tokens.take() else { return Ok(()) };
        match (keyword.text.to_ascii_lowercase().as_str(), tokens.rest()) {
            (_, [next, ..]) if next.is("=") => {}
            ("infile", options) => {
                ensure!(
                    self.common.record.fields.is_empty() || self.common.holds,
                    "a step that reads two files is not supported"
                );
                self.infile(options);
            }
            // What a macro chooses is not known, so no INPUT may follow another.
            ("%", [word, ..]) if word.is_any(&["if", "else"]) && !self.common.record.fields.is_empty() => {
                self.subset = Guard::Unknown;
            }
            ("input", _) => self.input(guard, tokens, informats)?,
            ("do", []) => self.blocks.push(guard),
            ("select", [_, variable, _]) => self.blocks.push(Guard::Select(variable.text)),
            ("do" | "select", _) => self.blocks.push(Guard::Unknown),
            ("end", _) => drop(self.blocks.pop()),
            _ => {}
        }
        Ok(())
    }

    /// Takes the condition that a statement begins with.
    fn guard(&mut self, tokens: &mut Tokens<'a>) -> Guard<'a> {
        let is_rest = tokens.take_if(|token| token.is_any(&["else", "otherwise"])).is_some();
        let mut until = |end: &str, first: &str| {
            tokens
                .eat(first)
                .then(|| std::iter::from_fn(|| tokens.take().filter(|token| !token.is(end))).collect())
        };
        let (condition, choices): (Option<Vec<Token>>, _) = (until("then", "if"), until(")", "when"));
        match (condition, choices, self.blocks.last()) {
            (Some(condition), ..) if tokens.peek().is_none_or(|next| next.is_any(&["delete", "return"])) => {
                self.subset = match (tokens.peek(), &condition[..]) {
                    (None, _) => tested(&condition),
                    (_, [variable, test @ .., code]) if is_unequal(test) => codes(variable.text, &[*code]),
                    _ => Guard::Unknown,
                };
                Guard::Always
            }
            (Some(condition), ..) => tested(&condition),
            (_, Some(choices), Some(Guard::Select(variable))) => codes(variable, &choices),
            (_, Some(choices), _) => tested(&choices),
            _ if is_rest => Guard::Unknown,
            _ => Guard::Always,
        }
    }

    fn infile(&mut self, options: &[Token]) {
        let number = |key| value_of(options, key)?.number();
        let is_fixed = value_of(options, "recfm").is_some_and(|format| format.is_any(&["f", "fb"]));
        self.length = number("lrecl");
        self.description.record_length = self.length.filter(|_| is_fixed);
        self.description.skip = number("firstobs").map_or(0, |first| first.saturating_sub(1) as u64);
        self.description.tab_width = options.iter().any(|option| option.is("expandtabs")).then_some(8);
    }

    fn input(&mut self, guard: Guard<'a>, tokens: &mut Tokens, informats: &Informats) -> Result<()> {
        // `WHEN` has already named the variable of its `SELECT`.
        let mut guards = self
            .blocks
            .iter()
            .chain([&self.subset, &guard])
            .filter(|guard| !matches!(guard, Guard::Always | Guard::Select(_)));
        let guard = match (guards.next(), guards.next()) {
            (None, _) if self.types.is_empty() => return self.common.input(tokens, informats),
            (Some(guard @ Guard::Codes(..)), None) if self.common.holds => guard,
            // An empty statement only lets go of a line that is not wanted.
            _ if tokens.peek().is_none() && self.common.holds && !self.common.record.fields.is_empty() => {
                return Ok(());
            }
            _ => bail!(
                "an INPUT in a loop or on a condition is supported only where a code in the same line chooses it"
            ),
        };
        let known = self.types.iter().position(|(known, _)| known == guard);
        let index = known.unwrap_or(self.types.len());
        if known.is_none() {
            ensure!(index < MOST_TYPES, "there are more record types than the limit of {MOST_TYPES}");
            self.types.push((guard.clone(), self.common.clone()));
        }
        self.types[index].1.input(tokens, informats)
    }

    fn finish(mut self) -> Result<Description> {
        self.common.record.finish(self.length)?;
        for (guard, Reading { mut record, .. }) in self.types {
            let Guard::Codes(variable, codes) = guard else { continue };
            record.finish(self.length)?;
            let field =
                self.common.record.field(variable).with_context(|| format!("no INPUT reads {variable}"))?;
            ensure!(field.line == 0, "the code of a record's type must be in its first line");
            self.description.add_type(field, &codes, record)?;
        }
        if self.description.types.is_empty() {
            self.description.record = self.common.record;
        }
        Ok(self.description)
    }
}

fn is_unequal(test: &[Token]) -> bool {
    matches!(test, [word] if word.is("ne"))
        || matches!(test, [not, is] if not.is_any(&["^", "~", "¬"]) && is.is("="))
}

/// The guard of `kind = 'H'` or `kind in (1, 2)`.
fn tested<'a>(condition: &[Token<'a>]) -> Guard<'a> {
    let words: Vec<Token> = condition.iter().copied().filter(|token| !token.is_any(&["(", ")"])).collect();
    match &words[..] {
        [variable, test, values @ ..] if test.is_any(&["=", "eq", "in"]) && !variable.is("_n_") => {
            codes(variable.text, values)
        }
        _ => Guard::Unknown,
    }
}

fn codes<'a>(variable: &'a str, values: &[Token<'a>]) -> Guard<'a> {
    let values = values.iter().filter(|token| !token.is_any(&["(", ","])).map(Token::constant);
    values.collect::<Option<_>>().map_or(Guard::Unknown, |codes| Guard::Codes(variable, codes))
}
