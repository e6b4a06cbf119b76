//! gutter's patterns in the targets' dialects, whose `\w`, `\d`, `\s` and `\b` mean other things.

use super::Target;
use regex_syntax::ast::{self, AssertionKind, Ast, ClassPerl, ClassPerlKind, ClassSetItem};
use std::ops::Range;

/// A place where dialects differ.
enum Shorthand {
    Class { kind: ClassPerlKind, negated: bool, in_brackets: bool },
    Boundary,
}

#[derive(Default)]
struct Shorthands(Vec<(Range<usize>, Shorthand)>);

impl Shorthands {
    fn add(&mut self, span: &ast::Span, shorthand: Shorthand) {
        self.0.push((span.start.offset..span.end.offset, shorthand));
    }

    fn add_class(&mut self, class: &ClassPerl, in_brackets: bool) {
        self.add(
            &class.span,
            Shorthand::Class { kind: class.kind.clone(), negated: class.negated, in_brackets },
        );
    }
}

impl ast::Visitor for Shorthands {
    type Output = Self;
    type Err = ();

    fn finish(self) -> Result<Self, ()> {
        Ok(self)
    }

    fn visit_pre(&mut self, node: &Ast) -> Result<(), ()> {
        match node {
            Ast::ClassPerl(class) => self.add_class(class, false),
            Ast::Assertion(it)
                if matches!(it.kind, AssertionKind::WordBoundary | AssertionKind::NotWordBoundary) =>
            {
                self.add(&it.span, Shorthand::Boundary);
            }
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), ()> {
        if let ClassSetItem::Perl(class) = item {
            self.add_class(class, true);
        }
        Ok(())
    }
}

/// The pattern with each shorthand that `rewrite` gives another text for.
fn rewritten(pattern: &str, rewrite: impl Fn(&Shorthand, &str) -> Option<String>) -> String {
    let tree = ast::parse::Parser::new().parse(pattern).ok();
    let found = tree.and_then(|tree| ast::visit(&tree, Shorthands::default()).ok()).unwrap_or_default();
    let mut text = pattern.to_owned();
    for (at, shorthand) in found.0.into_iter().rev() {
        if let Some(new) = rewrite(&shorthand, &pattern[at.clone()]) {
            text.replace_range(at, &new);
        }
    }
    text
}

fn bracketed(members: &str, negated: bool) -> String {
    format!("[{}{members}]", if negated { "^" } else { "" })
}

/// A class by Unicode's categories, for RE2 and PCRE. They cannot negate one within brackets.
fn spelled_out(shorthand: &Shorthand) -> Option<String> {
    let Shorthand::Class { kind, negated, in_brackets } = shorthand else { return None };
    let members = match kind {
        ClassPerlKind::Digit => return Some(if *negated { r"\P{Nd}" } else { r"\p{Nd}" }.into()),
        ClassPerlKind::Space => r"\t-\r\x85\p{Z}",
        ClassPerlKind::Word => r"\p{L}\p{M}\p{Nd}\p{Nl}\p{Pc}",
    };
    if *in_brackets { (!negated).then(|| members.into()) } else { Some(bracketed(members, *negated)) }
}

/// The pattern as the target's code should have it.
pub fn written(pattern: &str, target: Target) -> String {
    match target {
        Target::Duckdb | Target::Readr => rewritten(pattern, |shorthand, _| spelled_out(shorthand)),
        // Java's flags for Unicode classes, and for no line end but LF.
        Target::Spark => format!("(?Ud){pattern}"),
        Target::Polars | Target::Pandas | Target::Csvkit => pattern.to_owned(),
    }
}

/// A pattern of gutter's that matches what the target makes of [`written`].
pub fn as_read(pattern: &str, target: Target) -> String {
    let in_ascii = |shorthand: &Shorthand, text: &str| match shorthand {
        Shorthand::Boundary => format!("(?-u:{text})"),
        Shorthand::Class { kind: ClassPerlKind::Word, .. } => "[:^word:]".into(),
        Shorthand::Class { .. } => "[:^space:]".into(),
    };
    let in_python = |shorthand: &Shorthand, _: &str| match shorthand {
        Shorthand::Class { kind: ClassPerlKind::Word, negated, .. } => {
            Some(bracketed(r"\p{L}\p{N}_", *negated))
        }
        Shorthand::Class { kind: ClassPerlKind::Space, negated, .. } => {
            Some(bracketed(r"\s\x1c-\x1f", *negated))
        }
        _ => None,
    };
    match target {
        Target::Duckdb | Target::Readr => rewritten(pattern, |shorthand, text| {
            spelled_out(shorthand).or_else(|| Some(in_ascii(shorthand, text)))
        }),
        Target::Pandas => rewritten(pattern, in_python),
        Target::Spark | Target::Polars | Target::Csvkit => pattern.to_owned(),
    }
}

/// Whether it has syntax that the target may not know, or may read in another way.
pub fn is_foreign(pattern: &str, target: Target) -> bool {
    const MARKS: &[&str] =
        &[r"\p", r"\P", "[:", r"\z", r"\<", r"\>", r"\b{", r"\u", r"\x{", "(?P<", "(?<", "&&", "(?x"];
    // polars matches with the same library as gutter.
    target != Target::Polars && MARKS.iter().any(|mark| pattern.contains(mark))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn classes_are_spelled_out_where_they_would_be_ascii() {
        assert_eq!(written(r"\d\\d[\s.]\b", Target::Duckdb), r"\p{Nd}\\d[\t-\r\x85\p{Z}.]\b");
    }

    #[test]
    fn what_still_differs_is_modelled() {
        let matches =
            |pattern, target, text| regex::Regex::new(&as_read(pattern, target)).unwrap().is_match(text);
        assert!(matches(r"^\w+$", Target::Duckdb, "Åse"));
        assert!(matches(r"\bse", Target::Duckdb, "Åse"));
        assert!(matches(r"^[\W]", Target::Readr, "Åse"));
        assert!(!matches(r"^\w+$", Target::Pandas, "A\u{30a}se"));
    }
}
