//! The words of SAS, SPSS and Stata programs, which are alike enough to share a reader.

use crate::limits;
use anyhow::{Result, anyhow, bail, ensure};

/// How the languages' words differ.
#[derive(Clone, Copy)]
pub struct Dialect {
    /// What a word may hold beside letters and digits.
    in_words: &'static str,
    quotes: &'static str,
}

pub const SAS: Dialect = Dialect { in_words: "_.", quotes: "\"'" };
pub const SPSS: Dialect = Dialect { in_words: "_.$#@", quotes: "\"'" };
pub const STATA: Dialect = Dialect { in_words: "_.", quotes: "\"" };

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub text: &'a str,
    pub line: usize,
}

impl<'a> Token<'a> {
    pub fn is(&self, text: &str) -> bool {
        self.text.eq_ignore_ascii_case(text)
    }

    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.is(text))
    }

    /// Whether it is `word`, or at least `shortest` of its first letters.
    pub fn abbreviates(&self, word: &str, shortest: usize) -> bool {
        self.text.len() >= shortest && word.get(..self.text.len()).is_some_and(|start| self.is(start))
    }

    pub fn is_name(&self) -> bool {
        let is_marked = self.text.len() > 1 && self.text.starts_with(['$', '#', '@']);
        is_marked || self.text.starts_with(|c: char| c.is_alphabetic() || c == '_')
    }

    pub fn number(&self) -> Option<usize> {
        self.text.parse::<u32>().ok().map(|number| number as usize)
    }

    /// What stands between its quotes, if it has any.
    pub fn quoted(&self) -> Option<&'a str> {
        ['"', '\''].into_iter().find_map(|quote| self.text.strip_prefix(quote)?.strip_suffix(quote))
    }

    /// The text of a string or a whole number.
    pub fn constant(&self) -> Option<&'a str> {
        self.quoted().or(self.number().map(|_| self.text))
    }
}

/// Splits off the first token: a quoted text, a word, or one other character.
fn split_token(text: &str, dialect: Dialect) -> Option<(&str, &str)> {
    let in_word = |c: char| c.is_alphanumeric() || dialect.in_words.contains(c);
    let length = match text.chars().next()? {
        // A quote that its line does not close is only a character.
        quote if dialect.quotes.contains(quote) => text[1..]
            .find([quote, '\n'])
            .filter(|&at| !text[1 + at..].starts_with('\n'))
            .map_or(1, |at| at + 2),
        first if in_word(first) => text.find(|c| !in_word(c)).unwrap_or(text.len()),
        other => other.len_utf8(),
    };
    Some(text.split_at(length))
}

/// The tokens of `text`, whose first line is `line`, without `/* */` comments. One left open ends with its line.
pub fn tokenize(mut text: &str, mut line: usize, dialect: Dialect) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut any_closes = true;
    loop {
        let skipped = if let Some(comment) = text.strip_prefix("/*") {
            // Once one is left open all later ones are, and need not search the rest again.
            let end = if any_closes { comment.find("*/").map(|at| at + 4) } else { None };
            any_closes = end.is_some();
            end.or_else(|| text.find('\n')).unwrap_or(text.len())
        } else {
            text.len() - text.trim_start().len()
        };
        line += text[..skipped].matches('\n').count();
        text = &text[skipped..];
        if skipped == 0 {
            let Some((token, rest)) = split_token(text, dialect) else { return tokens };
            tokens.push(Token { text: token, line });
            text = rest;
        }
    }
}

pub struct Tokens<'a> {
    tokens: &'a [Token<'a>],
    next: usize,
}

impl<'a> Tokens<'a> {
    /// Runs `read`, and gives any error the line at which it stopped.
    pub fn read<T>(tokens: &'a [Token<'a>], read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mut cursor = Self { tokens, next: 0 };
        read(&mut cursor).map_err(|error| {
            anyhow!(
                "line {}: {error}",
                tokens.get(cursor.next.saturating_sub(1)).map_or(1, |token| token.line)
            )
        })
    }

    pub fn peek(&self) -> Option<Token<'a>> {
        self.rest().first().copied()
    }

    pub fn rest(&self) -> &'a [Token<'a>] {
        &self.tokens[self.next..]
    }

    pub fn take(&mut self) -> Option<Token<'a>> {
        self.peek().inspect(|_| self.next += 1)
    }

    pub fn take_if(&mut self, test: impl Fn(&Token) -> bool) -> Option<Token<'a>> {
        self.peek().filter(test).and_then(|_| self.take())
    }

    pub fn eat(&mut self, text: &str) -> bool {
        self.take_if(|token| token.is(text)).is_some()
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    pub fn unexpected(&mut self, wanted: &str) -> anyhow::Error {
        match self.take() {
            Some(token) => anyhow!("`{}` is not supported here; expected {wanted}", token.text),
            None => anyhow!("the description ends where {wanted} should follow"),
        }
    }

    pub fn try_number(&mut self) -> Option<usize> {
        self.take_if(|token| token.number().is_some())?.number()
    }

    pub fn number(&mut self) -> Result<usize> {
        self.try_number().ok_or_else(|| self.unexpected("a whole number"))
    }

    pub fn name(&mut self) -> Result<&'a str> {
        self.take_if(|token| token.is_name())
            .map(|token| token.text)
            .ok_or_else(|| self.unexpected("a variable name"))
    }

    /// One name, or those of a range such as `q1-q9`, in which `joiner` is the `-`.
    pub fn names(&mut self, joiner: &str) -> Result<Vec<String>> {
        let first = self.name()?;
        if self.eat(joiner) { numbered_names(first, self.name()?) } else { Ok(vec![first.to_owned()]) }
    }

    /// `first-last` or one column, given its first number.
    pub fn last_column(&mut self, first: usize) -> Result<usize> {
        if self.eat("-") { self.number() } else { Ok(first) }
    }
}

/// The names from `q1` to `q12`, or from `q01` to `q12`.
fn numbered_names(first: &str, last: &str) -> Result<Vec<String>> {
    fn parts(name: &str) -> Option<(&str, usize, usize)> {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        Some((stem, name[stem.len()..].parse().ok()?, name.len() - stem.len()))
    }
    match (parts(first), parts(last)) {
        (Some((stem, from, digits)), Some((other, to, _)))
            if stem.eq_ignore_ascii_case(other) && from <= to && digits < 20 =>
        {
            ensure!(
                to - from < limits::COLUMNS,
                "{first} to {last} are more names than the limit of {}",
                limits::COLUMNS
            );
            Ok((from..=to).map(|number| format!("{stem}{number:0digits$}")).collect())
        }
        _ => bail!("{first} to {last} is not a range of numbered names"),
    }
}

/// The token after `key`, past any `=` or bracket.
pub fn value_of<'a>(tokens: &[Token<'a>], key: &str) -> Option<Token<'a>> {
    tokens.iter().skip_while(|token| !token.is(key)).skip(1).find(|token| !token.is_any(&["=", "("])).copied()
}

/// A format such as `COMMA8.2`.
#[derive(Clone, Debug, Default)]
pub struct Format {
    /// In upper case.
    pub letters: String,
    pub width: Option<usize>,
    pub decimals: i32,
}

impl Format {
    pub fn parse(text: &str) -> Option<Self> {
        let (head, decimals) = text.split_once('.').unwrap_or((text, ""));
        let letters = head.trim_end_matches(|c: char| c.is_ascii_digit());
        Some(Self {
            letters: letters.to_ascii_uppercase(),
            width: head[letters.len()..].parse::<u32>().ok().map(|width| width as usize),
            decimals: if decimals.is_empty() { 0 } else { decimals.parse::<u8>().ok()?.into() },
        })
    }
}
