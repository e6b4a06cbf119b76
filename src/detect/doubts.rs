//! Stage 4: what to warn of, from the chance of the best table and how the next best differs from it.

use super::propose::Proposal;
use super::rank::Ranked;
use super::sheet::Sheet;
use crate::finding::{Doubt, Finding, Fix};
use crate::layout::{Layout, Method, Separator, Split};
use crate::message::listed;
use crate::text::{has_wide_gap, words};

/// A table less likely than this gets a warning. In cross-validation, about one right table in eight does.
const SURE: f32 = 0.7;
/// A runner-up with less than this share of its chance does not explain a doubt.
const RIVAL: f32 = 0.06;
/// Nor is one less likely than this offered at all.
pub const CONCEIVABLE: f32 = 0.002;

/// `layout` holds what the user has settled, and `adopted` makes a layout of a proposal.
pub fn doubts(
    sheet: &Sheet,
    ranked: &[Ranked],
    layout: &Layout,
    adopted: impl Fn(&Proposal) -> Layout,
) -> Vec<Finding> {
    let best = &ranked[0].proposal;
    let about_all = |doubt: Doubt| vec![Finding::new(doubt, [sheet.entries[best.frame.rows[0]].number()])];
    if best.origin.is_packed() {
        return about_all(Doubt::Packed);
    }
    // A line or two are no table to be unsure of, and of a plain word nothing else can be made.
    let is_tiny = sheet.entries.len() <= if layout.lines.all { 2 } else { 1 };
    let are_words = layout.lines.all
        && sheet.entries.iter().all(|entry| entry.text.trim().chars().all(char::is_alphabetic));
    if is_tiny || are_words {
        return Vec::new();
    }
    if best.split.field_count() == 1 && !layout.chosen.split && layout.columns.split.is_empty() {
        return about_all(Doubt::OneColumn);
    }
    // With no header wanted, a line that may be a heading is a row either way. Of two lines, neither is the odd one.
    let is_same = |other: &&Ranked| {
        let (own, other) = (best.frame, other.proposal.frame);
        let only_lacks_row =
            sheet.entries.len() == 2 && other.has_other_rows && other.rows.len() < own.rows.len();
        only_lacks_row
            || layout.lines.header == Some(false)
                && own.header != other.header
                && own.lines() == other.lines()
    };
    let bare = ranked.iter().find(|other| other.proposal.frame.header.is_empty());
    let bare = bare.filter(|_| layout.lines.header.is_none() && is_sentence(sheet, best));
    let chance = ranked[0].chance + ranked.iter().filter(is_same).map(|same| same.chance).sum::<f32>();
    if chance >= SURE && bare.is_none() {
        return Vec::new();
    }
    let is_rival = |other: &&Ranked| !is_same(other) && other.chance >= RIVAL * ranked[0].chance;
    let Some(rival) = bare.or_else(|| ranked[1..].iter().find(is_rival)) else {
        return about_all(Doubt::NoClearTable);
    };
    let (mut finding, name) = difference(sheet, best, &rival.proposal);
    let Layout { table, split, .. } = adopted(&rival.proposal);
    finding.fix.get_or_insert(Fix::Adopt {
        name,
        table: Box::new(table.unwrap_or_default()),
        split: Box::new(split),
    });
    vec![finding]
}

/// A title may have as many words as the padded rows below it have columns.
fn is_sentence(sheet: &Sheet, proposal: &Proposal) -> bool {
    let ([heading], row) =
        (&sheet.entries[proposal.frame.header.clone()], &sheet.entries[proposal.frame.rows[0]])
    else {
        return false;
    };
    let is_prose = |rest: &[u8]| {
        rest.iter().all(|&byte| byte == b' ' || byte.is_ascii_lowercase()) && !has_wide_gap(rest)
    };
    matches!(&heading.sketch[..], [b'A'..=b'Z', rest @ ..] if is_prose(rest) && words(rest).count() > 3)
        && has_wide_gap(row.sketch.trim_ascii())
}

pub fn overlong_rows(sheet: &Sheet, layout: &Layout) -> Option<Finding> {
    let table = layout.table.as_ref().filter(|_| !layout.lines.all)?;
    let rows = table.first_row..=table.last_line.unwrap_or(u64::MAX);
    let numbers = sheet.overlong.iter().filter_map(|line| line.place.known_number());
    let is_open =
        |number: &u64| !layout.lines.put_back.contains(number) && !layout.lines.leave_out.contains(number);
    let numbers: Vec<u64> = numbers.filter(|number| rows.contains(number) && is_open(number)).collect();
    (!numbers.is_empty())
        .then(|| Finding::new(Doubt::MayBeNoRows, numbers.clone()).fixed_by(Fix::LeaveOut(numbers)))
}

/// How `other` differs from `best`: as a doubt about `best`, and as a name for `other`.
pub fn difference(sheet: &Sheet, best: &Proposal, other: &Proposal) -> (Finding, String) {
    let numbers = |lines: &mut dyn Iterator<Item = usize>| -> Vec<u64> {
        lines.filter_map(|index| sheet.entries[index].line.place.known_number()).collect()
    };
    let only_in = |a: &Proposal, b: &Proposal| {
        numbers(&mut a.frame.rows.iter().copied().filter(|row| b.frame.rows.binary_search(row).is_err()))
    };
    let named = |finding: Finding, form: &str| {
        let name = form.replace("{}", &finding.lines.to_string());
        (finding, name)
    };
    let (header, other_header) =
        (numbers(&mut best.frame.header.clone()), numbers(&mut other.frame.header.clone()));
    let (more, fewer) = (only_in(other, best), only_in(best, other));
    if header != other_header && other_header.is_empty() {
        named(Finding::new(Doubt::MayBeNoHeader, header), "without a header")
    } else if header != other_header {
        named(Finding::new(Doubt::MayBeHeader, other_header), "with {} as the header")
    } else if !more.is_empty() {
        named(
            Finding::new(Doubt::MayBeRows, more.clone()).fixed_by(Fix::PutBack(more)),
            "with {} among the rows",
        )
    } else if !fewer.is_empty() {
        named(Finding::new(Doubt::MayBeNoRows, fewer.clone()).fixed_by(Fix::LeaveOut(fewer)), "without {}")
    } else {
        split_difference(sheet, best, other, header)
    }
}

fn split_difference(sheet: &Sheet, best: &Proposal, other: &Proposal, header: Vec<u64>) -> (Finding, String) {
    let first_row = [sheet.entries[best.frame.rows[0]].number()];
    let (cuts, other_cuts) = (best.split.cuts(), other.split.cuts());
    let is_same_way = name_of(&best.split) == name_of(&other.split) && !other.origin.is_packed();
    let (longer, shorter) =
        if cuts.len() > other_cuts.len() { (cuts, other_cuts) } else { (other_cuts, cuts) };
    // A cut moves within its gap as the columns beside it change, so the odd one is the furthest from any other.
    let apart = |cut: &&usize| shorter.iter().map(|other| other.abs_diff(**cut)).min();
    match longer.iter().max_by_key(apart) {
        _ if best.origin.is_packed() && other.split.is_positional() && !other.origin.is_packed() => {
            let (way, columns) = ("at their gaps alone".to_owned(), other.split.field_count());
            (Finding::new(Doubt::OtherSplit { way: way.clone(), columns }, first_row), way)
        }
        _ if is_same_way && best.split.field_count() == other.split.field_count() && !header.is_empty() => {
            (Finding::new(Doubt::Headings, header), "with the headings shared out otherwise".into())
        }
        Some(&position) if is_same_way => {
            let is_cut = cuts.contains(&position);
            let more = (longer.len() - shorter.len()).checked_sub(1).filter(|&more| more > 0);
            let more = more.map_or(String::new(), |more| format!(", and {more} more"));
            let name = format!("{} a boundary at {position}{more}", if is_cut { "without" } else { "with" });
            let column = cuts.partition_point(|&cut| cut < position);
            (
                Finding::new(Doubt::Gap { position, is_cut }, first_row).at_cut(position).in_column(column),
                name,
            )
        }
        _ => {
            let way =
                if other.origin.is_packed() { "as packed records".into() } else { name_of(&other.split) };
            let doubt = Doubt::OtherSplit { way: way.clone(), columns: other.split.field_count() };
            (Finding::new(doubt, first_row), way)
        }
    }
}

fn name_of(split: &Split) -> String {
    let texts = split.separated().map(|separated| &separated.at).and_then(Separator::texts);
    match split.method() {
        Method::Positions | Method::Ranges => "by positions".into(),
        Method::Whitespace => "by white space".into(),
        Method::Pattern => "at wide gaps".into(),
        Method::Bars => "at bars".into(),
        Method::Csv | Method::Separators => {
            format!("at {}", listed(texts.iter().flatten().map(|text| format!("{text:?}")), ", "))
        }
    }
}
