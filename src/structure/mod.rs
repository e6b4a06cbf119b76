//! What lies above a flat table: groups, totals, records of several lines and record types.
//! docs/records.md explains the method.

mod alike;
mod blanks;
pub mod by_hand;
mod folded;
mod groups;
mod page;
mod pairs;
mod period;
mod plausible;
mod report;
mod template;
mod totals;
mod types;

use crate::detect::{self, Settled};
use crate::finding::{Finding, Fix, Remark, Structure};
use crate::layout::{Columns, Layout, Method, Records, Setting, Wrap};
use crate::message::usage;
use crate::source::{Sample, Source};
use anyhow::{Result, bail};
use page::Page;
use period::Shapes;
use plausible::{head_under, takes_whole_rows};

/// Unasked, structure is only looked for in this many lines, so that a file still opens at once.
const LINES_FOR_AN_OFFER: usize = 400;
const BYTES_FOR_AN_OFFER: u64 = 64 << 10;

/// Decides everything that `layout` leaves open. Structure that was not asked for is only offered, as a finding.
pub fn settle(mut layout: Layout, source: &Source) -> Result<Settled> {
    let flattens = std::mem::take(&mut layout.records.flatten);
    if flattens {
        layout.table = None;
    }
    if let Some(span) = layout.records.code_span() {
        return types::settle(&page_of(&layout, source, Sample::THOROUGH)?, span);
    }
    if !layout.records.r#type.is_empty() {
        usage!("--type needs --type-at, which says where the code stands");
    }
    if let Some(settled) = of_several_lines(&layout, source)? {
        return Ok(settled);
    }
    if layout.records.lines.is_none() && !layout.records.later_lines.is_empty() {
        usage!("cuts for several lines need --record-lines, or --type-at and --type");
    }
    let is_open = layout.table.is_none();
    let mut flat = detect::settle(layout.clone(), source)?;
    if !is_open || flat.layout.lines.all || flat.layout.split.method() == Method::Ranges {
        return Ok(flat);
    }
    (layout.reading.unit, layout.lines.section) =
        (flat.layout.reading.unit, flat.layout.lines.section.clone());
    if flattens || layout.lines.wrap == Some(Wrap::Continued) {
        return flattened(&page_of(&layout, source, Sample::THOROUGH)?, flat, flattens);
    }
    if layout.records == Records::default() && layout.lines.wrap.is_none() {
        let offer = offer(layout, &flat, source);
        flat.doubts.splice(0..0, offer);
    }
    Ok(flat)
}

/// The lines that the user's rules leave, with those of groups and totals among them.
fn page_of(layout: &Layout, source: &Source, whole_up_to: u64) -> Result<Page> {
    let plain = Layout { records: Records::default(), table: None, ..layout.clone() };
    let sample = detect::sample(&plain, source, whole_up_to)?;
    let mut layout = Layout { table: None, ..layout.clone() };
    if layout.reading.unit.is_none() {
        let head =
            Sample { lines: sample.lines.iter().take(LINES_FOR_AN_OFFER).cloned().collect(), whole: false };
        let is_ascii = head.lines.iter().all(|line| line.text.is_ascii());
        let plain = Layout { columns: Columns::default(), ..plain };
        layout.reading.unit = if is_ascii {
            Some(Default::default())
        } else {
            detect::in_sample(plain, head, source.encoding)?.layout.reading.unit
        };
    }
    Ok(Page { layout, sample, encoding: source.encoding })
}

/// The table, if the user said that records have several lines and something of them is still to be found.
fn of_several_lines(layout: &Layout, source: &Source) -> Result<Option<Settled>> {
    let is_described = layout.split.method() == Method::Ranges;
    let page = || page_of(layout, source, Sample::THOROUGH);
    Ok(Some(match (layout.records.lines, layout.wrap()) {
        (Some(lines), _) if layout.table.is_none() && !is_described => {
            if layout.records.later_lines.len() >= lines {
                usage!(
                    "there are cuts for {} lines, but a record has {lines}",
                    layout.records.later_lines.len() + 1
                );
            }
            let page = page()?;
            period::settle(&page, &Shapes::new(&page), lines)?
        }
        (None, Wrap::Pairs) if layout.records.labels.is_empty() => match pairs::find(&page()?, true) {
            Some(settled) => settled,
            None => bail!("--wrap pairs: no line starts like `key: value` or `key = value`"),
        },
        // The blocks of another file lie elsewhere, so they are always found anew.
        (None, Wrap::Folded) => {
            match folded::find(&page().and_then(|page| require_whole(&page).map(|()| page))?) {
                Some(settled) => settled,
                None => bail!(
                    "--wrap folded: there are no blocks that each repeat the first column under other headings"
                ),
            }
        }
        _ => return Ok(None),
    }))
}

fn require_whole(page: &Page) -> Result<()> {
    if !page.sample.whole {
        bail!(
            "a folded table is held in memory, and this one is over the limit of {} MiB",
            Sample::THOROUGH >> 20
        );
    }
    Ok(())
}

/// The first kind of structure that the page has.
fn find(page: &Page, flat: &Settled) -> Result<Option<Settled>> {
    let is_plain = page.layout.records == Records::default() && flat.layout.lines.section.is_none();
    if let Some(found) = is_plain.then(|| pairs::find(page, false).or_else(|| folded::find(page))).flatten() {
        return Ok(Some(found));
    }
    if is_plain && flat.layout.split.method() != Method::Csv {
        let shapes = Shapes::new(page);
        if let Some(period) = shapes.period().filter(|_| flat.layout.wrap() == Wrap::None) {
            let found = period::settle(page, &shapes, period)?;
            if !takes_whole_rows(page, flat, &found) {
                return Ok(Some(found));
            }
        }
    }
    Ok(report::find(page, flat)?.filter(|found| !takes_whole_rows(page, flat, found)))
}

fn flattened(page: &Page, flat: Settled, finds_all: bool) -> Result<Settled> {
    let found = if finds_all { find(page, &flat)? } else { Some(report::continued(page, &flat)?) };
    let Some(mut found) = found else { return Ok(flat) };
    if found.layout.wrap() == Wrap::Folded {
        require_whole(page)?;
    }
    let note = Finding::new(Remark::Flattened(Structure::all_of(&found.layout)), []).message(&found.layout);
    found.notes = flat
        .notes
        .into_iter()
        .chain((finds_all && !Structure::all_of(&found.layout).is_empty()).then_some(note))
        .collect();
    Ok(found)
}

/// A finding that names the structure, if flattening would give another table.
fn offer(layout: Layout, flat: &Settled, source: &Source) -> Option<Finding> {
    let head = flat.sample.lines.iter().take(LINES_FOR_AN_OFFER);
    let lines: Vec<_> = head
        .take_while(|line| line.place.offset + line.length as u64 <= BYTES_FOR_AN_OFFER)
        .cloned()
        .collect();
    let sample = Sample { whole: flat.sample.whole && lines.len() == flat.sample.lines.len(), lines };
    let page = Page { layout, sample, encoding: source.encoding };
    let found = find(&page, flat).ok()??;
    let rows = |settled: &Settled| {
        let batch = head_under(&page, settled)?;
        Some((0..batch.rows.len()).map(|row| batch.line_of(row).place.number).collect::<Vec<_>>())
    };
    let (before, after, kinds) = (rows(flat)?, rows(&found)?, Structure::all_of(&found.layout));
    let lost_text = matches!(found.layout.wrap(), Wrap::Continued | Wrap::Pairs | Wrap::Folded)
        || found.layout.records.lines.is_some();
    let has_wrong_rows = before != after || lost_text;
    if kinds.is_empty() {
        return found.doubts.into_iter().next_back();
    }
    if !has_wrong_rows && kinds == [Structure::Totals] {
        return None;
    }
    let differing = before
        .iter()
        .filter(|line| !after.contains(line))
        .chain(after.iter().filter(|line| !before.contains(line)));
    let lines = differing.min().or(after.first()).copied();
    Some(
        Finding::new(Remark::NotFlat { kinds, has_wrong_rows }, lines)
            .fixed_by(Fix::Set(Setting::Flatten, vec![String::new()])),
    )
}

#[cfg(test)]
mod generator;
#[cfg(test)]
mod tests;
