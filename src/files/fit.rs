//! From a later file's path to the plans that make it a part of the table, or the reason that there are none.

use super::columns::Columns;
use crate::detect::Settled;
use crate::finding::What;
use crate::layout::Layout;
use crate::source::{Input, Line, Place, Sample, Source, Spooling};
use crate::split::Plan;
use anyhow::{Context, Result};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub struct Fitted {
    pub source: Source,
    pub settled: Settled,
}

impl Fitted {
    pub fn new(input: Arc<Input>, layout: &Layout) -> Result<Self> {
        let source = Source::new(input, &layout.reading.framing())?;
        let mut settled = crate::structure::settle(layout.clone(), &source)?;
        settled.notes.splice(0..0, source.notes.iter().cloned());
        Ok(Self { source, settled })
    }
}

/// Whether an input has no text at all, as opposed to none that the options leave.
pub fn is_empty(source: &Source, sample: &Sample) -> Result<bool> {
    Ok(sample.whole && sample.lines.iter().chain(&source.lines_from(Place::START, 64)?).all(Line::is_blank))
}

/// A plan for each list of record types to write. With no types, that is one empty list.
pub fn plans_of<'a>(
    source: &Source,
    settled: &Settled,
    types: impl IntoIterator<Item = &'a [String]>,
) -> Result<Vec<Plan>> {
    let plan = |codes: &[String]| {
        let mut layout = settled.layout.clone();
        let is_asked = layout.records.r#type == codes;
        layout.records.r#type = codes.to_vec();
        let plan = Plan::new(&layout, &settled.sample, source.encoding);
        if is_asked { plan } else { plan.with_context(|| format!("type {}", codes.concat())) }
    };
    types.into_iter().map(plan).collect()
}

/// The first sign that a stored layout does not suit its input.
pub fn misfit(settled: &Settled) -> Option<String> {
    settled.doubts.iter().find(|doubt| matches!(doubt.what, What::Misfit(_))).map(|doubt| doubt.text())
}

pub enum Outcome {
    Fits(Box<Fitted>, Vec<Plan>),
    Empty,
    Misfit(String),
}

pub enum Later {
    File(PathBuf),
    /// It cannot be opened twice, so it is kept.
    Stream(Arc<Input>),
}

impl Later {
    /// `-` is standard input.
    pub fn at(path: &Path) -> Result<Self> {
        let named = Some(path).filter(|path| *path != Path::new("-"));
        if named.is_some_and(|path| path.is_file() && std::fs::File::open(path).is_ok()) {
            return Ok(Self::File(path.to_owned()));
        }
        Ok(Self::Stream(Input::open(named, Spooling { keep_all: true, ..Spooling::default() })?))
    }

    pub fn name(&self) -> String {
        match self {
            Self::File(path) => path.display().to_string(),
            Self::Stream(input) => input.name.clone(),
        }
    }

    pub fn open(&self) -> Result<Arc<Input>> {
        match self {
            Self::File(path) => Input::open(Some(path), Spooling::default()),
            Self::Stream(input) => Ok(input.clone()),
        }
    }

    /// `first`, `plans` and `columns` are the first file's.
    pub fn fit(
        &self,
        requested: &Layout,
        first: &Settled,
        plans: &[Plan],
        columns: &Columns,
    ) -> Result<Outcome> {
        let input = self.open()?;
        let under = |layout: &Layout| {
            let fitted = Fitted::new(input.clone(), layout).with_context(|| self.name())?;
            outcome(fitted, plans, columns)
        };
        let own = under(requested)?;
        // A short file may show too little to be fitted alone. The same headings in the same places vouch for it.
        if matches!(own, Outcome::Misfit(_))
            && !first.layout.headings().is_empty()
            && let Ok(Outcome::Fits(fitted, plans)) = under(&first.layout)
            && misfit(&fitted.settled).is_none()
        {
            return Ok(Outcome::Fits(fitted, plans));
        }
        Ok(own)
    }
}

fn outcome(fitted: Fitted, first: &[Plan], columns: &Columns) -> Result<Outcome> {
    let Fitted { source, settled } = &fitted;
    if is_empty(source, &settled.sample)? {
        return Ok(Outcome::Empty);
    }
    // The options suited the first file, so what they cannot find here is a difference between the two.
    let plans = match plans_of(source, settled, first.iter().map(|plan| &plan.layout.records.r#type[..])) {
        Ok(plans) => plans,
        Err(error) => return Ok(Outcome::Misfit(format!("{error:#}"))),
    };
    let is_written_alike = plans.iter().zip(first).all(|(own, first)| own.shape.output == first.shape.output);
    let difference = Columns::of(&plans[0], &settled.sample).difference(columns);
    Ok(
        match difference
            .or_else(|| (!is_written_alike).then(|| "other columns of it would be written".into()))
        {
            Some(why) => Outcome::Misfit(why),
            None => Outcome::Fits(Box::new(fitted), plans),
        },
    )
}
