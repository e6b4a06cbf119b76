//! Record types: the codes at a position, each with the columns of its own lines.

use super::page::{Page, share};
use crate::detect::Settled;
use crate::layout::{Layout, OTHER_CODES, RecordType, Split, Table};
use crate::limits;
use crate::message::{listed, usage};
use crate::source::Line;
use crate::split::{code_at, kind_of};
use crate::text::{Measure, Span};
use anyhow::Result;

/// Each code with its lines, in the order in which they first come.
fn by_code<'a>(
    lines: &[&'a Line<'static>],
    span: Span,
    measure: Measure,
) -> Vec<(&'a str, Vec<&'a Line<'static>>)> {
    let mut found: Vec<(&str, Vec<&Line>)> = Vec::new();
    let mut places = std::collections::HashMap::new();
    for &line in lines {
        let code = code_at(&line.text, span, measure);
        let place = *places.entry(code).or_insert(found.len());
        found.extend((place == found.len()).then(|| (code, Vec::new())));
        found[place].1.push(line);
    }
    found
}

/// Gives each type that has no columns yet those of its lines. Cuts that the user gave are those of the types named.
pub fn settle(page: &Page, span: Span) -> Result<Settled> {
    let mut layout = Layout { table: Some(Table::default()), ..page.layout.clone() };
    let mut settled = Settled { sample: page.sample.clone(), ..Settled::default() };
    let has = |code: &str| page.layout.records.types.iter().any(|known| known.code == code);
    let adds_others = !has(OTHER_CODES) && layout.records.r#type.iter().any(|code| code == OTHER_CODES);
    if layout.records.types.is_empty() || adds_others {
        layout.records.types.retain(|known| page.layout.records.r#type.contains(&known.code));
        for (code, lines) in codes(page, span)?.into_iter().filter(|(code, _)| !has(code)) {
            let named = layout.records.r#type.iter().position(|named| *named == code);
            let found = page.columns_of(&lines, given(&page.layout, named))?;
            let is_written = named.is_some() || layout.records.r#type.is_empty();
            settled.doubts.extend(found.doubts.into_iter().filter(|_| is_written));
            let split =
                with_own_field(found.layout.split, span, &lines, given(&page.layout, named).is_some());
            layout.records.types.push(RecordType { code, split, ..RecordType::default() });
        }
        layout.records.later_lines.clear();
    }
    let known = || layout.records.types.iter().map(|known| &known.code);
    if let Some(code) = layout.records.r#type.iter().find(|code| !known().any(|known| known == *code)) {
        usage!(
            "--type: no line has the code \"{code}\" there; the codes are {}",
            listed(known().take(20), ", ")
        );
    }
    Ok(Settled { layout, ..settled })
}

fn codes(page: &Page, span: Span) -> Result<Vec<(String, Vec<&Line<'static>>)>> {
    let (named, found) = (
        &page.layout.records.r#type,
        by_code(&page.texts(), span, page.layout.reading.measure(page.encoding)),
    );
    // Where lines have this very code, it is they that are meant.
    let takes_others =
        named.iter().any(|code| code == OTHER_CODES) && found.iter().all(|(code, _)| *code != OTHER_CODES);
    let (own, others): (Vec<_>, Vec<_>) =
        found.into_iter().partition(|(code, _)| !takes_others || named.iter().any(|named| named == code));
    if own.len() > limits::TYPES {
        usage!(
            "--type-at: there are more than the limit of {} codes there; is it the right position?",
            limits::TYPES
        );
    }
    let mut others: Vec<&Line> = others.into_iter().flat_map(|(_, lines)| lines).collect();
    others.sort_by_key(|line| line.place.offset);
    let own = own.into_iter().map(|(code, lines)| (code.to_owned(), lines));
    Ok(own.chain(takes_others.then(|| (OTHER_CODES.to_owned(), others))).collect())
}

/// The split that the user gave for the type that is `named` so early: a separator is for all, and cuts are each
/// type's own, the last being those of the rows.
fn given(layout: &Layout, named: Option<usize>) -> Option<&Split> {
    if !layout.split.is_positional() {
        return Some(&layout.split).filter(|_| layout.chosen.split);
    }
    let named = named.filter(|_| layout.chosen.split)?;
    let from_last = layout.records.r#type.len() - 1 - named;
    [&layout.split].into_iter().chain(&layout.records.later_lines).rev().nth(from_last)
}

/// Where the code touches other text, nothing in a type's own lines shows that it is a field.
fn with_own_field(mut split: Split, span: Span, lines: &[&Line], is_given: bool) -> Split {
    let touches = |cut: usize| lines.iter().any(|line| crate::text::cuts_word(line.text.as_bytes(), cut));
    if let Some(positions) = split.positions_mut().filter(|_| !is_given) {
        for cut in [span.start, span.end].into_iter().filter(|&cut| touches(cut)) {
            positions.add_cut(cut);
            positions.touching.get_or_insert_default().insert(cut);
            positions.numbers.clear();
        }
    }
    split
}

/// Positions at which a code may stand.
#[derive(Clone, Debug)]
pub struct Suggestion {
    /// The first and last, from 1, as `--type-at` takes them.
    pub at: (usize, usize),
    /// Each code with the number of its lines.
    pub codes: Vec<(String, usize)>,
    /// The share of the variety in the lines' shapes that the code explains.
    pub merit: f32,
}

/// How many characters are not of the commonest kind at their position.
fn variety(lines: &[&Line], skipped: Span) -> usize {
    const POSITIONS_COMPARED: usize = 120;
    let mut counts = [[0; 9]; POSITIONS_COMPARED];
    for line in lines {
        let bytes = line.text.bytes().chain(std::iter::repeat(b' '));
        counts.iter_mut().zip(bytes).for_each(|(counts, byte)| counts[usize::from(kind_of(byte))] += 1);
    }
    let others = counts.iter().enumerate().filter(|(at, _)| !(skipped.start..skipped.end).contains(at));
    others.map(|(_, counts)| lines.len() - counts.iter().max().unwrap_or(&0)).sum()
}

/// Each type more explains something by chance. A code is mostly short and starts the line, and is seldom blank or half a word.
fn unlikeliness(span: Span, types: &[(&str, Vec<&Line>)]) -> f32 {
    let lines = || types.iter().flat_map(|(_, lines)| lines);
    let ends_in_word = |line: &&&Line| {
        let around = line.text.as_bytes().get(span.end - 1..=span.end);
        around.is_some_and(|around| around.iter().all(u8::is_ascii_alphabetic))
    };
    let (count, has_blank) = (lines().count(), types.iter().any(|(code, _)| code.is_empty()));
    share(types.len() - 1, count) / 2.0
        + 0.03 * (types.len() as f32).log2()
        + 0.02 * span.len() as f32
        + 0.004 * span.start as f32
        + 0.15 * (f32::from(span.start > 0) + f32::from(has_blank))
        + 0.3 * share(lines().filter(ends_in_word).count(), count)
}

/// The likeliest first. One position predicts the shape of many a flat table's lines too, so these are never applied unasked.
pub fn suggestions(page: &Page) -> Vec<Suggestion> {
    const LAST_START: usize = 20;
    const LONGEST_CODE: usize = 6;
    const MOST_CODES: usize = 40;
    const LINES_COMPARED: usize = 400;
    const MOST_LISTED: usize = 4;
    let (all, measure) = (page.texts(), page.layout.reading.measure(page.encoding));
    let lines: Vec<&Line> =
        all.chunks(8).step_by(all.len().div_ceil(LINES_COMPARED).max(1)).flatten().copied().collect();
    let suggestion = |span: Span| {
        let types =
            Some(by_code(&lines, span, measure)).filter(|types| (2..=MOST_CODES).contains(&types.len()))?;
        let (within, total) =
            (types.iter().map(|(_, lines)| variety(lines, span)).sum::<usize>(), variety(&lines, span));
        let codes = types.iter().map(|(code, lines)| (code.to_string(), lines.len())).collect();
        Some(Suggestion {
            at: (span.start + 1, span.end),
            codes,
            merit: share(total - within, total) - unlikeliness(span, &types),
        })
    };
    let spans = (0..LAST_START)
        .flat_map(|start| (1..=LONGEST_CODE).map(move |length| Span::new(start, start + length)));
    let mut found: Vec<Suggestion> = spans.filter_map(suggestion).filter(|found| found.merit > 0.0).collect();
    found.sort_by(|a, b| b.merit.total_cmp(&a.merit));
    let mut listed: Vec<Suggestion> = Vec::new();
    for next in found {
        // Of the spans that overlap, a second is only worth showing if it tells other types apart.
        let mut near = listed.iter().filter(|it| it.at.0 <= next.at.1 && next.at.0 <= it.at.1);
        if listed.len() < MOST_LISTED
            && near.next().is_none_or(|it| it.codes.len() != next.codes.len())
            && near.next().is_none()
        {
            listed.push(next);
        }
    }
    listed
}
