//! Fills in what a layout needs to know of the rows once its boundaries or separators are set.

use super::columns::splits_cleanly;
use crate::layout::{Layout, find_column};
use crate::source::{Encoding, Sample};
use crate::split::{Cells, Field, Plan, Role, Roles, Scratch, row_sketches};
use crate::text::{cuts_word, span_at, spans_between};
use anyhow::Result;

/// Notes the exact cuts at which fields touch as a matter of course, and the fields that hold numbers.
pub fn survey_cuts(layout: &mut Layout, sample: &Sample, encoding: Encoding) -> Result<()> {
    let sketches =
        row_sketches(sample, &Roles::new(layout)?, layout.reading.measure(encoding), layout.split.borders());
    let rows: Vec<&[u8]> = sketches.iter().map(Vec::as_slice).collect();
    let Some(split) = layout.split.positions_mut() else { return Ok(()) };
    let is_usual = |index: usize| {
        let (left, right) = (span_at(&split.cuts, index), span_at(&split.cuts, index + 1));
        let touching = rows.iter().filter(|row| cuts_word(row, right.start)).count();
        let filled = || rows.iter().filter(|row| left.ink(row).is_some() && right.ink(row).is_some()).count();
        let touches_in_all = || rows.iter().filter(|row| left.ink(row).is_some()).count() * 2 <= touching * 3;
        // Flags of one character each touch whenever both are set.
        let parts_flags = left.end - left.start == 1 && right.end - right.start == 1;
        let parts_value_and_flag = || {
            let is_flag = |row: &&[u8]| !row.get(right.start).is_some_and(u8::is_ascii_digit);
            right.end - right.start == 1
                && rows.iter().all(is_flag)
                && Field::learn(&rows, left).holds_numbers()
        };
        parts_flags
            || parts_value_and_flag()
            || touching > 0
                && ((touching * 2 > filled() && (touching > 2 || touches_in_all()))
                    || splits_cleanly(&rows, left, right))
    };
    let is_touching = |&index: &usize| {
        if split.flexible.contains(&split.cuts[index]) {
            split.is_touching(split.cuts[index])
        } else {
            is_usual(index)
        }
    };
    split.touching = Some((0..split.cuts.len()).filter(is_touching).map(|index| split.cuts[index]).collect());
    let holds_numbers = |(span, number)| Field::learn(&rows, span).holds_numbers().then_some(number);
    split.numbers = spans_between(&split.cuts).zip(1..).filter_map(holds_numbers).collect();
    Ok(())
}

/// Moves each flexible cut that falls inside a heading's word to the nearer end of that word.
pub fn keep_headings_whole(layout: &mut Layout) {
    let measure = layout.reading.measure(Encoding::UTF_8);
    let sketches: Vec<Vec<u8>> = layout.headings().iter().map(|heading| measure.sketched(heading)).collect();
    let Some(positions) = layout.split.positions_mut() else { return };
    let clear_of_word = |sketch: &Vec<u8>, cut: usize| {
        let word = crate::text::words(sketch)
            .find(|word| word.start < cut && cut < word.end)
            .filter(|_| sketch[cut] != b'|');
        word.map_or(cut, |word| if cut - word.start >= word.end - cut { word.end } else { word.start })
    };
    let is_cut = |cut: &&usize| {
        sketches.iter().any(|sketch| cuts_word(sketch, **cut)) && !positions.is_touching(**cut)
    };
    let entry = |&cut: &usize| {
        [cut].into_iter().chain(sketches.iter().map(|sketch| clear_of_word(sketch, cut))).collect()
    };
    positions.heading_cuts = positions.flexible.iter().filter(is_cut).map(entry).collect();
}

/// A last cut at the lines' end adds no column.
pub fn drop_closing_cut(layout: &mut Layout, sample: &Sample, encoding: Encoding) -> Result<()> {
    let (roles, measure) = (Roles::new(layout)?, layout.reading.measure(encoding));
    let in_table = || sample.lines.iter().filter(|line| matches!(roles.of(line), Role::Row | Role::Header));
    let longest = in_table().map(|line| measure.length(line.text.trim_end())).max();
    // A column that is only blank so far has its padding, or a cut of its own after it.
    let longest_padded = in_table().map(|line| measure.length(&line.text)).max();
    if let Some(positions) = layout.split.positions_mut()
        && let Some(&last) = positions
            .cuts
            .last()
            .filter(|&&last| longest.is_some_and(|longest| last >= longest) && longest_padded <= Some(last))
        && layout.columns.names.len() <= positions.cuts.len()
    {
        positions.remove_cut(last);
    }
    Ok(())
}

/// Counts the fields that separators make, and the parts of each column that is divided further.
pub fn survey_counts(layout: &mut Layout, sample: &Sample, encoding: Encoding) -> Result<()> {
    let counts_fields = !layout.split.is_positional() && layout.split.fields().is_none();
    if !counts_fields && layout.columns.split.iter().all(|subsplit| subsplit.parts.is_some()) {
        return Ok(());
    }
    let rows_of = |plan: &Plan| {
        let mut scratch = Scratch::default();
        let rows = sample.lines.iter().filter(|line| plan.roles.of(line) == Role::Row);
        let cut = |line: &crate::source::Line| {
            let mut cells = Cells::from_iter(std::iter::repeat_n("", plan.leading()));
            plan.cut(&line.text, &mut scratch, &mut cells);
            cells
        };
        rows.map(cut).collect::<Vec<_>>()
    };
    if counts_fields {
        let plan = Plan::for_fields(layout, sample, encoding)?;
        let mut counts: Vec<usize> =
            rows_of(&plan).iter().map(|cells| cells.len() - plan.leading()).collect();
        counts.sort_unstable();
        let headed = layout
            .headings()
            .last()
            .filter(|_| !layout.lines.all)
            .map(|line| plan.cut_heading(line, 0, &mut Scratch::default()).len());
        let usual = counts.get(counts.len() / 3).copied().unwrap_or(1);
        layout.split.set_fields(Some(
            headed.map_or(counts.last().copied().unwrap_or(1), |headed| headed.max(usual)).max(1),
        ));
    }
    let plan = Plan::for_fields(layout, sample, encoding)?;
    let (rows, headings) = (rows_of(&plan), plan.field_headings());
    for subsplit in layout.columns.split.iter_mut().filter(|subsplit| subsplit.parts.is_none()) {
        let field = find_column(&subsplit.column, &headings)?;
        subsplit.parts = Some(
            rows.iter()
                .map(|cells| cells.get(field).split(subsplit.separator.as_str()).count())
                .max()
                .unwrap_or(1),
        );
    }
    Ok(())
}

/// Brings the surveyed parts of a layout up to date after an edit.
pub fn survey(layout: &mut Layout, sample: &Sample, encoding: Encoding) -> Result<()> {
    if layout.split.positions().is_some() {
        survey_cuts(layout, sample, encoding)?;
    }
    survey_counts(layout, sample, encoding)
}
