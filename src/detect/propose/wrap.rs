//! Whether the rows at some positions go on over several lines.

use crate::detect::columns::body::is_long_key;
use crate::detect::forest::share_of;
use crate::detect::sheet::Sheet;
use crate::layout::{Positions, Wrap};
use crate::text::{Span, spans_between};

pub fn of(sheet: &Sheet, rows: &[usize], positions: &Positions) -> Wrap {
    let lacks = |row: usize, cell: Span| {
        let text = cell.of(&sheet.entries[row].sketch).iter().zip(cell.start..);
        text.filter(|(byte, _)| **byte != b' ').all(|(_, at)| positions.borders.contains(&at))
    };
    let neighbours = || rows.windows(2).filter(|pair| pair[0] + 1 == pair[1]);
    let unparted = || neighbours().filter(|pair| sheet.below(pair[0]).is_empty());
    if !positions.borders.is_empty() && is_ruled(sheet, rows) {
        /// Cells of one row seldom all take as many lines.
        const MOSTLY: f32 = 0.9;
        let is_sparse = |&row: &usize| spans_between(&positions.cuts).any(|cell| lacks(row, cell));
        return if share_of(unparted(), |pair| pair.iter().any(is_sparse)) >= MOSTLY {
            Wrap::Ruled
        } else {
            Wrap::None
        };
    }
    let Some(&first_cut) = positions.cuts.first() else { return Wrap::None };
    let keyless = rows.iter().filter(|&&row| row > 0 && lacks(row, Span::new(0, first_cut)));
    let is_continued =
        |&row: &usize| is_long_key(sheet, row - 1) && sheet.entries[row - 1].sketch.len() >= first_cut;
    if share_of(keyless, is_continued) > 0.5 { Wrap::LongKey } else { Wrap::None }
}

/// Whether rules stand between most rows, or between wrapped ones.
fn is_ruled(sheet: &Sheet, rows: &[usize]) -> bool {
    const MOST_LINES_IN_ROW: usize = 6;
    let parted = rows[1..].iter().filter(|&&row| !sheet.above(row).rules.is_empty()).count();
    parted * MOST_LINES_IN_ROW >= rows.len()
}
