//! Records that are blocks of `key: value` lines.

use super::page::{Page, indent, share, without_page_titles};
use crate::detect::Settled;
use crate::layout::{Layout, Separated, Separator, Splitter, Wrap};
use crate::source::Line;
use crate::split::leading_key;
use std::collections::{HashMap, HashSet};

/// The blocks are at least this much of the text, and this much of them is pairs or their continuations.
const MOST_OF_TEXT: f32 = 0.6;
const NEARLY_ALL: f32 = 0.85;

pub fn find(page: &Page, is_asked: bool) -> Option<Settled> {
    let lines = without_page_titles(&page.texts());
    let keyed =
        |separator: &&str| lines.iter().filter(|line| leading_key(&line.text, separator).is_some()).count();
    let separator = ["=", ":"].into_iter().max_by_key(keyed)?;
    if !is_asked && share(keyed(&separator), lines.len()) < MOST_OF_TEXT / 2.0 {
        return None;
    }
    let keys: Vec<Option<&str>> = lines.iter().map(|line| leading_key(&line.text, separator)).collect();
    let range = extent(&lines, &keys, is_asked)?;
    let (all, lines, keys) = (lines.len(), &lines[range.clone()], &keys[range]);
    let labels = labels(lines, keys, separator);
    let is_plain = share(lines.len(), all) >= MOST_OF_TEXT && are_blocks(lines, keys, &labels);
    if !(is_plain || is_asked) {
        return None;
    }
    let rows: Vec<&Line> = lines
        .iter()
        .zip(keys)
        .filter(|(line, key)| key.is_some() || is_asked || indent(&line.text) > 0)
        .map(|(line, _)| *line)
        .collect();
    let mut layout = Layout { table: Some(page.table_of(&[], &rows)), ..page.layout.clone() };
    let at = Separator::Texts(vec![separator.into()]);
    layout.split.choose(Splitter::Separated(Separated { at, fields: Some(labels.len()), headings: None }));
    (layout.lines.wrap, layout.records.labels) = (Some(Wrap::Pairs), labels);
    Some(Settled { layout, sample: page.sample.clone(), ..Settled::default() })
}

/// From the first block that has a key which recurs to the last, with the lines that adjoin them.
fn extent(lines: &[&Line], keys: &[Option<&str>], takes_one_block: bool) -> Option<std::ops::Range<usize>> {
    let mut counts: HashMap<&str, usize> = HashMap::new();
    keys.iter().flatten().for_each(|key| *counts.entry(key).or_default() += 1);
    let is_one_block = takes_one_block && counts.values().all(|&count| count == 1);
    let recurs = |key: &Option<&str>| key.is_some_and(|key| counts[key] > 1 || is_one_block);
    let (first, last) = (keys.iter().position(recurs)?, keys.iter().rposition(recurs)?);
    let adjoins = |at: usize| lines[at].place.number == lines[at - 1].place.number + 1;
    let goes_on = |&at: &usize| {
        adjoins(at) && (keys[at].is_some() || indent(&lines[at].text) > indent(&lines[last].text))
    };
    Some(first..(last + 1..lines.len()).take_while(goes_on).last().unwrap_or(last) + 1)
}

/// All keys in the order in which they first come, with those that follow a line's first.
fn labels(lines: &[&Line], keys: &[Option<&str>], separator: &str) -> Vec<String> {
    let mut by_first: HashMap<&str, Vec<Vec<&str>>> = HashMap::new();
    let keyed = || lines.iter().zip(keys).filter_map(|(line, key)| Some((&*line.text, (*key)?)));
    keyed().for_each(|(text, key)| by_first.entry(key).or_default().push(inner_keys(text, separator)));
    let (mut labels, mut seen) = (Vec::new(), HashSet::new());
    for (text, key) in keyed() {
        // Inside a line, only a key that nearly always stands there is one. Any other is text of the value.
        let others = &by_first[key];
        let is_usual = |inner: &&str| {
            others.len() > 1
                && share(
                    others.iter().take(50).filter(|own| own.contains(inner)).count(),
                    others.len().min(50),
                ) > 0.7
        };
        let inner = inner_keys(text, separator).into_iter().filter(is_usual);
        labels.extend([key].into_iter().chain(inner).filter(|label| seen.insert(*label)).map(str::to_owned));
    }
    labels
}

/// What stands between padding or a comma and each later separator.
fn inner_keys<'a>(text: &'a str, separator: &str) -> Vec<&'a str> {
    let key_before = |(at, _): (usize, &str)| {
        let before = text[..at].trim_end_matches([' ', '.']);
        let start =
            ["  ", ", ", "; ", "\t"].iter().filter_map(|gap| Some(before.rfind(gap)? + gap.len())).max();
        let start = start
            .filter(|&start| !before[start..].contains(separator))
            .or_else(|| Some(before.rfind(' ')? + 1))?;
        leading_key(&text[start..], separator)
    };
    text.match_indices(separator).skip(1).filter_map(key_before).collect()
}

/// Whether the keys come in rounds, each with most of them, as those of a log's or a table's lines do not.
fn are_blocks(lines: &[&Line], keys: &[Option<&str>], labels: &[String]) -> bool {
    let own_indent =
        lines.iter().zip(keys).filter(|(_, key)| key.is_some()).map(|(line, _)| indent(&line.text)).min();
    let belongs =
        |(line, key): &(&&Line, &Option<&str>)| key.is_some() || Some(indent(&line.text)) > own_indent;
    let first = keys.iter().flatten().next();
    let blocks = keys.iter().flatten().filter(|&key| Some(key) == first).count();
    let mut counts: HashMap<&str, usize> = HashMap::new();
    keys.iter().flatten().for_each(|key| *counts.entry(key).or_default() += 1);
    let usual = counts.values().filter(|&&count| count * 2 > blocks && count <= 2 * blocks).count();
    let repeats = keys.windows(2).filter(|pair| pair[0].is_some() && pair[0] == pair[1]).count();
    let is_row = |line: &&&Line| line.text.split("  ").filter(|phrase| !phrase.trim().is_empty()).count() > 3;
    let is_table = labels.len() == counts.len() && lines.iter().filter(is_row).count() * 2 > lines.len();
    share(lines.iter().zip(keys).filter(belongs).count(), lines.len()) >= NEARLY_ALL
        && blocks >= 2
        && usual >= 2
        && repeats * 5 <= lines.len()
        && !is_table
}
