//! The passes that write the tables.

use super::control::Control;
use super::inputs::{Inputs, One};
use super::pass::Pass;
use super::report::Report;
use super::survey::Survey;
use super::writer::{Out, Outputs, Writer};
use crate::output::{Types, is_typed};
use crate::source::Source;
use crate::split::Plan;
use anyhow::Result;

/// Writes one input's table to `out`, and every line left out or flagged to `rejects`.
pub fn convert<'a>(
    source: &Source,
    plan: &Plan,
    out: Out<'a>,
    rejects: Option<Out<'a>>,
    control: &Control,
) -> Result<Report> {
    let mut plan = std::borrow::Cow::Borrowed(plan);
    if Survey::is_needed(&plan) {
        Survey::of(source, &plan, control)?.decide(&plan).apply_to_plan(plan.to_mut());
    }
    write(&One(source, &plan), Outputs { tables: vec![out], rejects }, control)
}

/// Writes the tables of inputs whose conversions are decided.
pub fn write<I: Inputs>(inputs: &I, outputs: Outputs, control: &Control) -> Result<I::Told> {
    let plans = inputs.plans();
    let mut types = vec![Types::default(); plans.len()];
    if is_typed(&plans[0].layout.writing) {
        inputs.each(&mut |source, plans| survey_types(source, plans, &mut types, control))?;
    }
    let mut writer = Writer::new(plans, &types, outputs, inputs.are_several())?;
    let told = inputs.each(&mut |source, plans| writer.add(source, plans, control))?;
    writer.finish()?;
    Ok(told)
}

/// Reads a whole input for the types of each table's columns.
fn survey_types(source: &Source, plans: &[Plan], all: &mut [Types], control: &Control) -> Result<Report> {
    source.spool_whole()?;
    Pass::of_plans(source, plans, control).run_each(
        |index, batch, types: &mut Vec<Types>| {
            types.resize(plans.len(), Types::default());
            types[index].add(batch);
            Ok(())
        },
        |worked, _| {
            all.iter_mut().zip(&mut worked.made).for_each(|(all, later)| all.take_in(later));
            Ok(())
        },
    )
}
