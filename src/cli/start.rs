//! From the command line to a source and its settled layout.

use super::args::Args;
use crate::detect::Settled;
use crate::layout::stored::Shelf;
use crate::layout::{Layout, Setting, published};
use crate::message::Message;
use crate::source::{Input, Source};
use anyhow::Result;
use std::sync::Arc;

/// The layout that the options ask for, before detection, and what is to be said of it.
pub fn requested(args: &Args, shelf: &Shelf) -> Result<(Layout, Vec<Message>)> {
    let name = args.path().and_then(|path| path.file_name()).map(|name| name.to_string_lossy());
    let remembered =
        |name: &str| shelf.remembered_for(name).or_else(|| shelf.remembered_for(name.strip_suffix(".gz")?));
    let remembered =
        name.filter(|_| args.layout.is_none() && !args.no_remembered).and_then(|name| remembered(&name));
    let path = args.layout.as_ref().or(remembered.as_ref().map(|(_, path)| path));
    let (mut layout, mut messages) =
        path.map(|path| published::load(path, args.path())).transpose()?.unwrap_or_default();
    if let Some((pattern, _)) = remembered {
        messages.push(Message::note(format!(
            "using the layout remembered for {pattern}; --no-remembered does without it"
        )));
    }
    args.apply(&mut layout)?;
    let written = args.output.as_ref().filter(|_| layout.writing.template.is_none() && !args.describe);
    messages.extend(written.and_then(|path| layout.writing.format().mismatch(path)).map(Message::note));
    if let Some(format) = args.value_of(Setting::Fortran) {
        messages.extend(published::fortran(format)?.remarks);
    }
    messages.extend(layout.implied_note());
    Ok((layout, messages))
}

pub fn settled(input: Arc<Input>, layout: Layout, earlier: Vec<Message>) -> Result<(Source, Settled)> {
    let source = Source::new(input, &layout.reading.framing())?;
    let is_open = !layout.chosen.split && layout.table.is_none();
    let offer = || is_open.then(|| published::Offer::of(&source)).flatten().map(|offer| offer.note(&source));
    let (offer, settled) = crate::parallel::both(offer, || crate::structure::settle(layout, &source));
    let mut settled = settled?;
    settled.notes.splice(0..0, earlier.into_iter().chain(source.notes.iter().cloned()));
    settled.notes.extend(offer);
    let split = &settled.layout.split;
    if split.is_positional() && (split.omit_empty || split.unquote || split.max_fields.is_some()) {
        settled.notes.push(Message::note("--omit-empty, --unquote and --max-fields do nothing at positions; add --whitespace or --separator"));
    }
    Ok((source, settled))
}
