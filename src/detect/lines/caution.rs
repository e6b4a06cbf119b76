//! Corrections to the models' chances. To lose a row is worse than to keep a stray line, which the check
//! of every row then flags.

use super::look::Look;
use super::survey::{Chances, Survey};

/// How much likelier a row is taken to be between two others.
const BETWEEN_ROWS: f32 = 8.0;
/// So few lines are too little evidence to leave one out that lines up with another.
const FEW_LINES: usize = 4;

pub fn cautious(judged: &[Chances], survey: &Survey) -> Vec<Chances> {
    (0..judged.len()).map(|index| corrected(judged, survey, index)).collect()
}

fn corrected(judged: &[Chances], survey: &Survey, index: usize) -> Chances {
    let (own, look, sheet) = (judged[index], &survey.looks[index], survey.sheet);
    let above = index.checked_sub(1).filter(|_| sheet.above(index).is_empty());
    let below = Some(index + 1).filter(|&below| below < judged.len() && sheet.above(below).is_empty());
    let mut neighbours = above.into_iter().chain(below).map(|near| &survey.looks[near]);
    let is_alike = |near: &Look| {
        look.in_line_with(near) > 0.5 && look.words.len() > 1
            || look.lines_up_with(near)
            || look.agreement(near) > 0.8
    };
    let row_below = below.filter(|&below| judged[below].is_row()).map(|below| &survey.looks[below]);
    let is_under = |test: fn(Chances) -> bool| above.is_some_and(|above| test(judged[above]));
    let as_row = Chances { other: 0.0, row: own.row + own.other, ..own };
    if judged.len() <= FEW_LINES && look.entry.comment_mark().is_none() && neighbours.any(is_alike) {
        return match own.is_heading() {
            _ if look.has_measure() => Chances::ROW,
            true => own,
            false => as_row,
        };
    }
    if !own.is_row() && !own.is_heading() && starts_like_rows_around(judged, survey, index) {
        return as_row;
    }
    let is_like = |row: &Look| look.lines_up_with(row) || look.ends_like(row);
    match row_below {
        Some(row) if is_under(Chances::is_row) && is_like(row) && !own.is_heading() => as_row,
        Some(_) if is_under(Chances::is_row) => {
            let total = 1.0 + own.row * (BETWEEN_ROWS - 1.0);
            Chances {
                other: own.other / total,
                heading: own.heading / total,
                row: own.row * BETWEEN_ROWS / total,
            }
        }
        Some(row) if is_under(Chances::is_heading) && look.has_numbers_like(row) => Chances::ROW,
        _ if own.is_heading()
            && judged.get(index + 1).is_some_and(|next| next.is_heading())
            && is_page_title(survey, index) =>
        {
            Chances::OTHER
        }
        _ => own,
    }
}

/// Whether its paragraph has rows on both sides, and it has the first two columns of each.
fn starts_like_rows_around(judged: &[Chances], survey: &Survey, index: usize) -> bool {
    survey.paragraph_around(index).into_iter().all(|side| {
        let row = side.into_iter().find(|&line| judged[line].is_row());
        row.is_some_and(|row| survey.looks[index].starts_like(&survey.looks[row]))
    })
}

/// Whether a line comes again with another number, over the same next line.
fn is_page_title(survey: &Survey, index: usize) -> bool {
    let (own, next) = (&survey.looks[index], &survey.looks[index + 1]);
    let again = survey
        .looks
        .windows(2)
        .filter(|pair| pair[0].wording == own.wording && pair[1].entry.reads_like(next.entry));
    own.digits.count() > 0 && again.take(2).any(|pair| !pair[0].entry.reads_like(own.entry))
}
