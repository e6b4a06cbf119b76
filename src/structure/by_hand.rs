//! From what the user says of one line to the option that says it of all such lines.

use super::page::Page;
use super::period::Shapes;
use super::types::{self, Suggestion};
use super::{folded, groups, pairs, report, totals};
use crate::detect::Settled;
use crate::layout::{Layout, Setting, Wrap, choice_name, pattern};
use crate::source::{Line, Source};
use anyhow::{Context, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Said {
    GroupHeading,
    Total,
    Continuation,
    RecordStart,
}

/// An option, all the values that it is to have, and which of them is new.
pub struct Proposal {
    pub setting: Setting,
    pub values: Vec<String>,
    pub new: usize,
}

/// The layout must be settled again, without its table, once the proposal is applied.
pub fn propose(said: Said, line: &Line, layout: &Layout, source: &Source) -> Result<Proposal> {
    let page = super::page_of(layout, source, crate::source::Sample::USUAL)?;
    let only = |setting: Setting, value: String| Proposal { setting, values: vec![value], new: 0 };
    Ok(match said {
        Said::GroupHeading => group(&page, line)?,
        Said::Total => {
            let plan = report::plan_of(
                &Settled { layout: layout.clone(), sample: page.sample.clone(), ..Settled::default() },
                &page,
            )?;
            let values = layout
                .records
                .totals
                .iter()
                .cloned()
                .chain([totals::pattern_for(&page, &plan, line)])
                .collect();
            Proposal { setting: Setting::Total, values, new: layout.records.totals.len() }
        }
        Said::Continuation => only(Setting::Wrap, choice_name(Wrap::Continued)),
        Said::RecordStart if folded::find(&page).is_some() => only(Setting::Wrap, choice_name(Wrap::Folded)),
        Said::RecordStart if pairs::find(&page, false).is_some() => {
            only(Setting::Wrap, choice_name(Wrap::Pairs))
        }
        Said::RecordStart => {
            let period = Shapes::new(&page).period_from(line.place.number);
            only(
                Setting::RecordLines,
                period.context("no later line is like this one; point at an earlier record")?.to_string(),
            )
        }
    })
}

/// An outer level's first heading comes before an inner one's.
fn group(page: &Page, line: &Line) -> Result<Proposal> {
    let fallback = || crate::profile::groups::sections_like(&line.text, &page.sample);
    let proposed = groups::pattern_for(page, line.place.number).unwrap_or_else(fallback);
    let first_line = |text: &String| {
        let regex = pattern(text).ok()?;
        page.sample.lines.iter().position(|line| regex.is_match(&line.text))
    };
    let mut values = page.layout.records.groups.clone();
    let new = values.iter().take_while(|known| first_line(known) <= first_line(&proposed)).count();
    values.insert(new, proposed);
    Ok(Proposal { setting: Setting::Group, values, new })
}

/// Where the code of a record type may stand, the likeliest first.
pub fn type_suggestions(layout: &Layout, source: &Source) -> Result<Vec<Suggestion>> {
    Ok(types::suggestions(&super::page_of(layout, source, crate::source::Sample::USUAL)?))
}
