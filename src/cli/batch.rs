//! A run without the inspector.

use super::args::Args;
use super::{progress, say, start};
use crate::destination::Destinations;
use crate::detect::Settled;
use crate::layout::stored::Shelf;
use crate::layout::{Format, Layout, Writing, file};
use crate::message::{Message, counted, usage};
use crate::scan::{self, Control};
use crate::source::{Input, Line, Place, Source, Spooling};
use crate::split::Plan;
use crate::{emit, profile};
use anyhow::Result;
use std::io::Write;
use std::path::Path;
use std::time::Duration;

/// How long a slow pipe is waited for, when something downstream is waiting too.
const PATIENCE: Duration = Duration::from_secs(3);

/// Returns what was said.
pub fn run(args: &Args, shelf: &Shelf) -> Result<Vec<Message>> {
    let (layout, earlier) = start::requested(args, shelf)?;
    let is_streamed =
        args.output.is_none() && !Path::new("/dev/stdout").is_file() && !args.describe && args.emit.is_none();
    let input = Input::open(
        args.path(),
        Spooling { patience: is_streamed.then_some(PATIENCE), ..Spooling::default() },
    )?;
    let destinations = open(args, &input)?;
    let (source, mut settled) = start::settled(input, layout, earlier)?;
    if source.is_trickling() {
        let lines = counted(settled.sample.lines.len() as u64, "line");
        settled.notes.push(Message::note(format!(
            "the input is still arriving, so the columns come from its first {lines}"
        )));
    }
    write(args, shelf, &source, &settled, destinations)
}

pub fn open(args: &Args, input: &Input) -> Result<Destinations> {
    let destinations = Destinations::open(
        args.output.as_deref(),
        args.rejects.as_deref(),
        args.save_layout.as_deref(),
        input,
    )?;
    if let Some(path) = args.layout.as_deref().filter(|path| path.is_file()) {
        destinations.spare_layout(path, file::is_ours(&file::read_text(path)?))?;
    }
    Ok(destinations)
}

pub fn write(
    args: &Args,
    shelf: &Shelf,
    source: &Source,
    settled: &Settled,
    mut destinations: Destinations,
) -> Result<Vec<Message>> {
    let (mut messages, format) = (settled.messages(), settled.layout.writing.format());
    let is_empty = settled.sample.whole
        && settled.sample.lines.iter().chain(&source.lines_from(Place::START, 64)?).all(Line::is_blank);
    let plan = if is_empty {
        messages.push(Message::note("the input is empty"));
        let writing =
            Writing { to: Some(format).filter(|&format| format == Format::Xlsx), ..Writing::default() };
        Plan::new(&Layout { writing, ..Layout::default() }, &settled.sample, source.encoding)?
    } else {
        Plan::new(&settled.layout, &settled.sample, source.encoding)?
    };
    let Destinations { table: out, rejects, .. } = &mut destinations;
    if out.is_terminal() && format == Format::Xlsx && !args.describe {
        usage!("xlsx is not text; name a file with -o");
    }
    messages.iter().for_each(|message| say(message, args.quiet));
    let control = Control::default();
    let mut found = progress::show(source, &control, !args.quiet && !out.is_terminal(), || {
        if let Some(target) = args.emit {
            let (code, messages) = emit::emit(target, source, &plan, &control)?;
            out.write_all(code.as_bytes())?;
            Ok(messages)
        } else if args.describe {
            let (profile, report) = profile::profile(source, &plan, &settled.sample, &control, |_| {})?;
            out.write_all(
                profile::describe(source, &plan, settled, &profile, format == Format::Jsonl).as_bytes(),
            )?;
            Ok(report.messages(&plan.layout))
        } else {
            let report = scan::convert(source, &plan, out, rejects.as_mut().map(|it| it as _), &control)?;
            let no_rows = (report.rows == 0 && !is_empty).then(|| Message::note("no line is a row"));
            anyhow::Ok(report.messages(&plan.layout).into_iter().chain(no_rows).collect())
        }
    })?;
    destinations.commit(&file::to_text(&settled.layout)?)?;
    if let Some(pattern) = &args.remember {
        shelf.remember(pattern, &settled.layout)?;
        found.push(Message::note(format!("remembered this layout for {pattern}")));
    }
    found.iter().for_each(|message| say(message, args.quiet));
    messages.extend(found);
    Ok(messages)
}
