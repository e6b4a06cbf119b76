//! Writes out the fields that a table leaves to dots, as between `VALUE2` and `VALUE31`.

use crate::layout::published::record::Field;
use crate::limits;

fn numbered(name: &str) -> Option<(&str, usize)> {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    Some((stem, name[stem.len()..].parse::<u32>().ok()? as usize))
}

/// The fields left out before `next`. The last group of `before` must fill the gap exactly by repeating.
pub fn between(before: &[Field], next: &Field) -> Option<Vec<Field>> {
    const LARGEST_GROUP: usize = 20;
    let (stem, last) = numbered(&next.name)?;
    let has_stem = |field: &Field| numbered(&field.name).is_some_and(|(other, _)| other == stem);
    let group =
        &before[before.iter().rposition(has_stem).filter(|at| before.len() - at <= LARGEST_GROUP)?..];
    let (_, first) = numbered(&group[0].name)?;
    let (steps, distance) = (last.checked_sub(first)?, next.start.checked_sub(group[0].start)?);
    let period = distance.checked_div(steps).filter(|period| period * steps == distance)?;
    let end = group[group.len() - 1].end;
    // The repeats follow each other with a blank or two between them at most, unless an earlier one shows more.
    let earlier = before.iter().rev().skip(group.len()).take(LARGEST_GROUP).find(|field| has_stem(field));
    let is_regular =
        earlier.map_or(end + 2 >= group[0].start + period, |it| it.start + period == group[0].start);
    if !is_regular || end > group[0].start + period || steps * group.len() > limits::COLUMNS {
        return None;
    }
    let repeat = |step: usize, field: &Field| {
        let (stem, number) = numbered(&field.name).filter(|&(_, number)| number == first)?;
        let name = format!("{stem}{:0digits$}", number + step, digits = field.name.len() - stem.len());
        Some(Field {
            name,
            start: field.start + step * period,
            end: field.end + step * period,
            ..field.clone()
        })
    };
    (1..steps).flat_map(|step| group.iter().map(move |field| repeat(step, field))).collect()
}
