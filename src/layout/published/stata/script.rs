//! The commands of a Stata do-file.

use crate::layout::published::tokens::{STATA, Token, tokenize};

/// A line's code, and whether a `///` continues it. `in_comment` carries a `/* */` from line to line.
fn code(line: &str, in_comment: &mut bool) -> (String, bool) {
    let (mut code, mut rest, mut in_quotes) = (String::new(), line, false);
    while let Some(c) = rest.chars().next() {
        let mut length = c.len_utf8();
        if *in_comment {
            *in_comment = !rest.starts_with("*/");
            length += usize::from(!*in_comment);
        } else if !in_quotes && rest.starts_with("/*") {
            (*in_comment, length) = (true, 2);
            code.push(' ');
        } else if !in_quotes && rest.starts_with("//") && (rest.starts_with("///") || !code.ends_with(':')) {
            return (code, rest.starts_with("///"));
        } else {
            in_quotes ^= c == '"';
            code.push(c);
        }
        rest = &rest[length..];
    }
    (code, *in_comment)
}

/// Each line without its comments, and whether it goes on in the next.
pub fn uncommented(text: &str) -> Vec<(String, bool)> {
    let mut in_comment = false;
    text.lines().map(|line| code(line, &mut in_comment)).collect()
}

/// The commands, without comments and without prefixes such as `quietly`.
pub fn commands(lines: &[(String, bool)]) -> Vec<Vec<Token<'_>>> {
    let (mut commands, mut command, mut by_semicolons) = (Vec::new(), Vec::new(), false);
    for ((line, continues), number) in lines.iter().zip(1..) {
        let tokens = tokenize(line, number, STATA);
        match &tokens[..] {
            [mark, word, rest @ ..] if mark.is("#") && word.abbreviates("delimit", 1) => {
                by_semicolons = !rest.first().is_some_and(|end| end.is("cr"));
                command.clear();
                continue;
            }
            // Strictly such a comment runs to a semicolon, but it is meant to end with its line.
            [star, ..] if star.is("*") && !line.trim_end().ends_with(';') => continue,
            _ => {}
        }
        for token in tokens {
            if by_semicolons && token.is(";") {
                commands.push(std::mem::take(&mut command));
            } else if !(command.is_empty() && is_prefix(&token)) {
                command.push(token);
            }
        }
        if !by_semicolons && !continues {
            commands.push(std::mem::take(&mut command));
        }
    }
    commands.push(command);
    commands.retain(|command| !command.is_empty());
    commands
}

fn is_prefix(token: &Token) -> bool {
    token.is(":")
        || [("quietly", 3), ("capture", 3), ("noisily", 1)]
            .iter()
            .any(|(word, least)| token.abbreviates(word, *least))
}
