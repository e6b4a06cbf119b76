//! Groups of lines that look alike, each as a pattern that `--keep`, `--drop` or `--section` can take.

use crate::layout::pattern;
use crate::source::Sample;
use crate::split::{Role, Roles, likeness};
use regex::Regex;
use std::collections::HashSet;

const MOST_GROUPS: usize = 12;

#[derive(Clone, Debug)]
pub struct Group {
    pub pattern: Regex,
    pub example: String,
    pub lines: u64,
}

/// How much of a line's start names its group, from most to least.
#[derive(Clone, Copy, PartialEq)]
enum Detail {
    Letters,
    Character,
    Class,
}

/// Escapes only what must be, so that a proposed pattern is easy to read and edit.
pub fn escaped(text: &str) -> String {
    text.chars().flat_map(|c| r"\.+*?()|[]{}^$".contains(c).then_some('\\').into_iter().chain([c])).collect()
}

fn by_start(text: &str, detail: Detail) -> String {
    let start = text.trim_start();
    let margin = if start.len() < text.len() { r"^\s+" } else { "^" };
    let letters: String = start.chars().take_while(|c| c.is_alphabetic()).take(16).collect();
    match start.chars().next() {
        None => r"^\s*$".into(),
        Some(c) if c.is_ascii_digit() && detail != Detail::Character => r"^\s*\d".into(),
        Some(c) if c.is_alphabetic() && detail == Detail::Letters => format!("{margin}{letters}"),
        Some(c) if c.is_alphabetic() && detail == Detail::Class => format!(r"{margin}\p{{L}}"),
        Some(c) => format!("{margin}{}", escaped(&c.to_string())),
    }
}

/// A pattern for the whole line, whatever its digits and spacing.
pub fn by_whole(text: &str) -> String {
    let even: String = likeness(text).chars().take(200).collect();
    format!(r"^\s*{}", escaped(&even).replace('0', r"\d+").replace(' ', r"\s+"))
        + if even.chars().count() < 200 { r"\s*$" } else { "" }
}

/// The groups in a sample, with no lines counted yet. A line belongs to the first that matches it.
pub fn of(sample: &Sample, roles: &Roles) -> Vec<Group> {
    let is_furniture = |role: Role| matches!(role, Role::Furniture | Role::Header | Role::RepeatedHeader);
    let (furniture, others): (Vec<_>, Vec<_>) =
        sample.lines.iter().partition(|line| is_furniture(roles.of(line)));
    let is_few = |&detail: &Detail| {
        let starts: HashSet<String> = others
            .iter()
            .filter(|line| roles.of(line) == Role::Row)
            .map(|line| by_start(&line.text, detail))
            .collect();
        let is_one_digit_class = detail == Detail::Letters && starts.len() == 1 && starts.contains(r"^\s*\d");
        starts.len() <= MOST_GROUPS / 2 && starts.len() * 2 <= others.len().max(6) && !is_one_digit_class
    };
    let detail = [Detail::Letters, Detail::Character].into_iter().find(is_few).unwrap_or(Detail::Class);
    let mut patterns: Vec<(String, &str)> =
        furniture.iter().map(|line| (by_whole(&line.text), &*line.text)).collect();
    let mut seen = HashSet::new();
    patterns.retain(|(pattern, _)| seen.len() < MOST_GROUPS / 2 && seen.insert(pattern.clone()));
    let mut starts: Vec<(String, &str)> = Vec::new();
    for is_row in [true, false] {
        let lines = others.iter().filter(|line| (roles.of(line) == Role::Row) == is_row);
        starts.extend(
            lines
                .map(|line| (by_start(&line.text, detail), &*line.text))
                .filter(|(pattern, _)| seen.insert(pattern.clone())),
        );
    }
    starts.truncate(2 * MOST_GROUPS);
    // `^D` must not take the lines of `^DX`.
    starts.sort_by_key(|(pattern, _)| std::cmp::Reverse(pattern.len()));
    let group = |(text, example): (String, &str)| {
        Some(Group {
            pattern: pattern(&text).ok()?,
            example: crate::text::clipped(example, 200).into_owned(),
            lines: 0,
        })
    };
    patterns.into_iter().chain(starts).filter_map(group).collect()
}

/// The first candidate that matches `text` and under half of the sample, or else the last.
fn rarest_enough(mut candidates: Vec<String>, text: &str, sample: &Sample) -> String {
    let is_selective = |candidate: &&String| {
        pattern(candidate).is_ok_and(|regex| {
            regex.is_match(text)
                && sample.lines.iter().filter(|line| regex.is_match(&line.text)).count() * 2
                    <= sample.lines.len()
        })
    };
    candidates.iter().find(is_selective).cloned().or(candidates.pop()).unwrap_or_default()
}

pub fn lines_like(text: &str, sample: &Sample) -> String {
    let first_word = text.split_whitespace().next().unwrap_or_default();
    let by_word = format!(r"^\s*{}(\s|$)", escaped(first_word));
    let by_start = by_start(text, Detail::Letters);
    rarest_enough(
        if first_word.contains(char::is_numeric) {
            vec![by_start, by_whole(text), by_word]
        } else {
            vec![by_start, by_word, by_whole(text)]
        },
        text,
        sample,
    )
}

/// A pattern whose group is the part of a heading line that changes from section to section.
pub fn sections_like(text: &str, sample: &Sample) -> String {
    let line = text.trim();
    let name = line.trim_matches(|c: char| !c.is_alphanumeric());
    let mut candidates = Vec::new();
    if let Some((label, _)) = line.split_once(':').filter(|(_, value)| !value.trim().is_empty()) {
        candidates.push(format!(r"^\s*{}:\s*(.*)", escaped(label)));
    }
    if let Some((before, after)) =
        line.split_once(name).filter(|(before, after)| !name.is_empty() && before.len() + after.len() > 0)
    {
        candidates.push(format!(r"^\s*{}(.*){}\s*$", escaped(before), escaped(after)));
    }
    let first_word = line.split_whitespace().next().unwrap_or_default();
    if sample.lines.iter().filter(|other| other.text.split_whitespace().next() == Some(first_word)).count()
        > 1
        && first_word != line
    {
        candidates.push(format!(r"^\s*{}\s+(.*)", escaped(first_word)));
    }
    let margin = &text[..text.len() - text.trim_start().len()];
    candidates.extend([
        format!(r"^{margin}(\S+(?: \S+)*)\s*$"),
        format!(r"^{margin}(\S.*)"),
        format!(r"^\s*({})", escaped(line)),
    ]);
    rarest_enough(candidates, text, sample)
}
