//! A run without the inspector.

use super::args::Args;
use super::progress::{self, Progress};
use super::{say, start, tables};
use crate::destination::Destinations;
use crate::detect::Settled;
use crate::files::{self, Files, in_file};
use crate::layout::stored::Shelf;
use crate::layout::{Format, Layout, file};
use crate::message::{Message, counted, usage};
use crate::scan::{self, Control, Inputs, Outputs};
use crate::source::{Input, Source, Spooling};
use crate::{emit, profile};
use anyhow::Result;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// How long a slow pipe is waited for, when something downstream is waiting too.
const PATIENCE: Duration = Duration::from_secs(3);

/// The input that gives the table its columns, and the files after it.
struct Reading<'a> {
    source: &'a Source,
    settled: &'a Settled,
    later: &'a [PathBuf],
    /// What is asked of those files.
    requested: &'a Layout,
}

/// Returns what was said.
pub fn run(args: &Args, shelf: &Shelf) -> Result<Vec<Message>> {
    if args.files.len() > 1 && !args.writes_data() {
        usage!("--describe and --emit take one file; name one that is like the others");
    }
    let (requested, earlier) = start::requested(args, shelf)?;
    let is_streamed = args.output.is_none() && !Path::new("/dev/stdout").is_file() && args.writes_data();
    let spooling = Spooling { patience: is_streamed.then_some(PATIENCE), ..Spooling::default() };
    let input = Input::open(args.path_at(0), spooling)?;
    let destinations = open(args, &input)?;
    let (mut source, mut settled) = start::settled(input, requested.clone(), earlier.clone())?;
    let mut next = args.files.len().min(1);
    while next < args.files.len() && files::is_empty(&source, &settled.sample)? {
        say(&in_file(Some(&source.input.name), Message::note("the file is empty")), args.quiet);
        let input = Input::open(args.path_at(next), spooling)?;
        (source, settled) = start::settled(input, requested.clone(), earlier.clone())?;
        next += 1;
    }
    if source.is_trickling() {
        let lines = counted(settled.sample.lines.len() as u64, "line");
        settled.notes.push(Message::note(format!(
            "the input is still arriving, so the columns come from its first {lines}"
        )));
    }
    let reading =
        Reading { source: &source, settled: &settled, later: &args.files[next..], requested: &requested };
    carry_out(args, shelf, &reading, destinations)
}

pub fn open(args: &Args, input: &Input) -> Result<Destinations> {
    let destinations = Destinations::open(
        args.output.as_deref(),
        args.rejects.as_deref(),
        args.save_layout.as_deref(),
        input,
    )?;
    spare_what_is_read(args, &destinations)?;
    Ok(destinations)
}

fn spare_what_is_read(args: &Args, destinations: &Destinations) -> Result<()> {
    if let Some(path) = args.layout.as_deref().filter(|path| path.is_file()) {
        destinations.spare_layout(path, file::read_text(path).is_ok_and(|text| file::is_ours(&text)))?;
    }
    destinations
        .spare_inputs((0..args.files.len()).map(|index| args.path_at(index).unwrap_or("/dev/stdin".as_ref())))
}

/// Writes `source`, the first of the files, and the others under its layout.
pub fn write(
    args: &Args,
    shelf: &Shelf,
    source: &Source,
    settled: &Settled,
    destinations: Destinations,
) -> Result<Vec<Message>> {
    let later = args.files.get(1..).unwrap_or_default();
    carry_out(args, shelf, &Reading { source, settled, later, requested: &settled.layout }, destinations)
}

fn carry_out(
    args: &Args,
    shelf: &Shelf,
    reading: &Reading,
    mut destinations: Destinations,
) -> Result<Vec<Message>> {
    let &Reading { source, settled, later, requested } = reading;
    let mut messages = settled.messages();
    let plans = if files::is_empty(source, &settled.sample)? {
        messages.push(Message::note("the input is empty"));
        vec![tables::plan_of_nothing(source, settled)?]
    } else {
        tables::plans(args, source, settled)?
    };
    if let Some(paths) = tables::paths(args, &plans) {
        destinations.divide_table(&paths, &source.input)?;
        spare_what_is_read(args, &destinations)?;
    }
    let is_terminal = destinations.table.is_terminal();
    if is_terminal && settled.layout.writing.format() == Format::Xlsx && !args.describe {
        usage!("xlsx is not text; name a file with -o");
    }
    let mut files = Files::new(source, settled, plans).followed_by(later, requested)?;
    let name = (args.files.len() > 1).then_some(source.input.name.as_str());
    messages.iter().for_each(|message| say(&in_file(name, message.clone()), args.quiet));

    let (control, done) = (Control::default(), files.done.clone());
    let progress = match later.len() {
        0 => Progress::Bytes(source, &control),
        later => Progress::Files(&done, later as u64 + 1),
    };
    let mut found = progress::show(progress, !args.quiet && !is_terminal, || {
        let decided = files.decide(&control)?;
        anyhow::Ok([produce(args, reading, &files, &mut destinations, &control)?, decided].concat())
    })?;
    let layout = files.layout();
    destinations.commit(&file::to_text(&layout)?)?;
    if let Some(pattern) = &args.remember {
        shelf.remember(pattern, &layout)?;
        found.push(Message::note(format!("remembered this layout for {pattern}")));
    }
    found.iter().for_each(|message| say(message, args.quiet));
    messages.extend(found);
    Ok(messages)
}

/// Writes the code, the description or the data.
fn produce(
    args: &Args,
    &Reading { source, settled, .. }: &Reading,
    files: &Files,
    destinations: &mut Destinations,
    control: &Control,
) -> Result<Vec<Message>> {
    let plan = &files.plans()[0];
    let (text, messages) = if let Some(target) = args.emit {
        emit::emit(target, source, plan, control)?
    } else if args.describe {
        let (profile, report) = profile::profile(source, plan, &settled.sample, control, |_| {})?;
        let as_json = settled.layout.writing.format() == Format::Jsonl;
        (profile::describe(source, plan, settled, &profile, as_json), report.messages(&plan.layout))
    } else {
        let Destinations { table, later_tables, rejects, .. } = destinations;
        let tables = [table].into_iter().chain(later_tables).map(|out| out as _).collect();
        return scan::write(
            files,
            Outputs { tables, rejects: rejects.as_mut().map(|out| out as _) },
            control,
        );
    };
    destinations.table.write_all(text.as_bytes())?;
    Ok(messages)
}
