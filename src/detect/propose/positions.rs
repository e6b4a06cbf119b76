//! Proposals that cut at positions: in the gaps, under or apart from the headings, or inside packed records.

use super::{Origin, Proposal, Subject, heading_cuts};
use crate::detect::columns::body::Body;
use crate::detect::columns::{
    self, Division, headings,
    packed::{self, Packing},
};
use crate::detect::forest::share;
use crate::layout::{Positions, Split};
use crate::text::Span;

/// How many gaps are also decided the other way, and how likely that must be.
const OTHER_GAPS: usize = 4;
const LEAST_CHANCE: f32 = 0.03;
/// Gaps that look alike are doubted alike, so all that are less sure than this are also turned together.
const SURE: f32 = 0.85;

pub fn proposals<'a>(subject: Subject<'a>, exact_cuts: &[usize]) -> Vec<Proposal<'a>> {
    let body = Body::new(subject.sheet, subject.frame, subject.rows, subject.heading_mark);
    let rows = body.rows();
    let mut found = Vec::new();
    for clean in columns::clean_rows(&rows, &body.labels) {
        let origin = Origin { set_aside: 1.0 - share(clean.len(), rows.len()), ..Origin::default() };
        if let Some(division) = Division::new(&clean, &body.labels, &body.borders) {
            let choices = choices(&division, if subject.frame.cost == 0.0 { OTHER_GAPS } else { 0 });
            found.extend(choices.iter().flat_map(|choice| cut(&body, &division, choice, origin)));
        }
        let is_headed = !body.headings.is_empty() && body.borders.is_empty();
        if let Some(division) = is_headed.then(|| Division::new(&clean, &[], &[])).flatten() {
            let origin = Origin { headings_in_order: true, ..origin };
            let as_headed = headings::counts(&body.headings).map(|count| division.for_columns(count));
            let choices = as_headed.into_iter().flatten().chain([division.likeliest()]);
            found.extend(choices.flat_map(|choice| cut(&body, &division, &choice, origin)));
        }
    }
    if body.headings.is_empty() && !subject.frame.has_other_rows {
        found.extend(packed::packing(&rows).map(|Packing { cuts, touching, touching_share }| {
            let positions =
                Positions { touching: Some(cuts.iter().copied().collect()), ..Positions::exact(cuts) };
            (positions, Origin { packing: Some([touching, touching_share]), ..Origin::default() })
        }));
    }
    let mut seen = Vec::new();
    found.retain(|(positions, origin)| {
        let key = (positions.clone(), origin.headings_in_order);
        (!seen.contains(&key)).then(|| seen.push(key)).is_some()
    });
    if found.is_empty() {
        found.push(Default::default());
    }
    let proposal =
        |(positions, origin)| subject.proposal(Split::of(with_cuts(positions, exact_cuts, &rows)), origin);
    found.into_iter().map(proposal).collect()
}

/// The likeliest decisions at the gaps, then those with some of the most doubtful turned round.
fn choices(division: &Division, others: usize) -> Vec<Vec<bool>> {
    let likeliest = division.likeliest();
    let risk = |gap: usize| (division.chances[gap] - f32::from(likeliest[gap])).abs();
    let mut doubtful: Vec<usize> = (0..likeliest.len()).filter(|&gap| risk(gap) >= LEAST_CHANCE).collect();
    doubtful.sort_by(|&a, &b| risk(b).total_cmp(&risk(a)));
    doubtful.truncate(others);
    let turned =
        |gaps: &[usize]| (0..likeliest.len()).map(|gap| likeliest[gap] != gaps.contains(&gap)).collect();
    let above = |least: f32| division.chances.iter().map(|&chance| chance > least).collect();
    let mut choices = vec![likeliest.clone()];
    choices.extend(doubtful.chunks(1).chain(doubtful.get(..2)).map(turned));
    choices.extend([SURE, 1.0 - SURE].into_iter().take(others).map(above));
    choices
}

fn cut(
    body: &Body,
    division: &Division,
    is_boundary: &[bool],
    origin: Origin,
) -> Option<(Positions, Origin)> {
    let columns = division.columns(is_boundary);
    let mut positions = division.positions(&columns);
    let spans: Vec<Span> = columns.iter().map(|column| column.span).collect();
    let in_heading = |line: &Vec<u8>| match origin.headings_in_order {
        true => headings::cuts_in_order(line, &spans),
        false => Some(headings::cuts_in_place(line, &positions.cuts, &columns)),
    };
    let in_headings: Vec<Vec<usize>> = body.headings.iter().map(in_heading).collect::<Option<_>>()?;
    positions.heading_cuts = heading_cuts(&positions.cuts, &in_headings);
    let starred = positions.cuts.iter().filter(|cut| body.starred.contains(cut));
    positions.touching.get_or_insert_default().extend(starred);
    let risks =
        || division.chances.iter().zip(is_boundary).map(|(chance, &is)| (chance - f32::from(is)).abs());
    let least_gap = Some(1.0 - risks().fold(0.0, f32::max));
    Some((positions, Origin { least_gap, gap_risk: Some(risks().sum()), ..origin }))
}

/// Each of the user's cuts takes the place of any that divides the rows alike.
fn with_cuts(mut positions: Positions, exact_cuts: &[usize], rows: &[&[u8]]) -> Positions {
    for &exact in exact_cuts {
        let is_same = |&cut: &usize| {
            let between = Span::new(cut.min(exact), cut.max(exact));
            !exact_cuts.contains(&cut) && rows.iter().all(|row| between.ink(row).is_none())
        };
        for cut in positions.cuts.iter().copied().filter(is_same).collect::<Vec<_>>() {
            positions.remove_cut(cut);
        }
        positions.add_cut(exact);
        positions.flexible.remove(&exact);
    }
    positions
}
