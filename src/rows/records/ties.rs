//! What each line shows of its place in a record. That needs no other line, so it is done on any core.

use crate::batch::{Batch, BatchLine, Role, Tie};
use crate::split::{Assembly, Plan, leaves_quote_open};

pub fn tie_lines(plan: &Plan, batch: &mut Batch) {
    for line in &mut batch.lines {
        let bytes = batch.text.get(line.text);
        line.tie = match (plan.assembly, line.role) {
            // A rule that leaves a line out takes its record whole, but a quote in a title opens nothing.
            (Assembly::Csv(delimiter), Role::Row | Role::Dropped | Role::LeftOut)
                if leaves_quote_open(bytes, delimiter, false) =>
            {
                Tie::Opens
            }
            (Assembly::LongKey, Role::Row) => of_long_key(plan, line, batch.text.str(line.text)),
            (Assembly::Continued, Role::Row)
                if plan.continues(usize::from(line.part), batch.text.str(line.text)) =>
            {
                Tie::Follows
            }
            (Assembly::Pairs, Role::Row) => of_pair(plan, batch.text.str(line.text)),
            (Assembly::Lines(_), Role::Row) => {
                let (tie, step) = plan.steps.judge(bytes);
                line.part = step as u16;
                tie
            }
            _ => Tie::None,
        };
    }
}

fn of_long_key(plan: &Plan, line: &BatchLine, text: &str) -> Tie {
    let cutter = &plan.parts[usize::from(line.part)].cutter;
    if cutter.geometry().is_some_and(|geometry| geometry.is_long_key(&plan.measure.sketched(text))) {
        Tie::Opens
    } else if text.starts_with(char::is_whitespace) && cutter.cells(text).0.get(0).trim().is_empty() {
        Tie::Follows
    } else {
        Tie::None
    }
}

fn of_pair(plan: &Plan, text: &str) -> Tie {
    let first = plan.pairs.as_ref().and_then(|pairs| pairs.find(text).into_iter().next());
    first.map_or(Tie::Follows, |(field, _)| Tie::Key(field as u16))
}
