//! The other layouts that the inspector offers.

use super::choice;
use super::columns::Ink;
use super::survey::survey;
use crate::layout::{Layout, Separator};
use crate::source::{Encoding, Sample};
use crate::split::{Roles, row_sketches};

/// Detection's likely layouts, and then the plainest ways to split, each with what is different about it.
pub fn runners_up(layout: &Layout, sample: &Sample, encoding: Encoding) -> Vec<(String, Layout)> {
    let mut open = Layout { columns: Default::default(), ..layout.clone() };
    open.chosen.split = false;
    let likely = choice::likely(&open, sample, encoding).into_iter().flatten();
    let mut offered: Vec<(String, Layout)> = Vec::new();
    for (name, mut other) in likely.chain(plain(&open, sample, encoding)) {
        let is_same = |known: &Layout| {
            let in_headings =
                |it: &Layout| it.split.positions().map(|positions| positions.heading_cuts.clone());
            (known.split.method(), known.split.cuts(), &known.table)
                == (other.split.method(), other.split.cuts(), &other.table)
                && (known.split.field_count(), in_headings(known))
                    == (other.split.field_count(), in_headings(&other))
        };
        let is_known = is_same(layout) || offered.iter().any(|(_, known)| is_same(known));
        if !is_known && survey(&mut other, sample, encoding).is_ok() {
            other.chosen.split = true;
            offered.push((name, other));
        }
    }
    offered
}

fn plain(layout: &Layout, sample: &Sample, encoding: Encoding) -> Vec<(String, Layout)> {
    let Ok(roles) = Roles::new(layout) else { return Vec::new() };
    let rows = row_sketches(sample, &roles, layout.reading.measure(encoding), &[]);
    let strips = Ink::of(&rows.iter().map(Vec::as_slice).collect::<Vec<_>>()).strips();
    let in_gaps = |least: usize| {
        let mut other = layout.clone();
        other.split.set_cuts(
            strips.windows(2).filter(|pair| pair[1].start >= pair[0].end + least).map(|pair| pair[0].end),
        );
        other
    };
    let mut by_words = layout.clone();
    by_words.split.separate_at(Separator::Whitespace);
    by_words.split.max_fields =
        layout.headings().last().map(|heading| heading.split_whitespace().count().max(1));
    vec![
        ("a boundary in every blank stretch".into(), in_gaps(1)),
        ("boundaries only in wide gaps".into(), in_gaps(2)),
        ("by white space".into(), by_words),
    ]
}
