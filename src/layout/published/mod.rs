//! Layout descriptions that publishers ship with fixed-width data, told apart by their content.

mod cds;
mod choice;
mod data;
mod ddi;
mod description;
mod fortran;
mod headings;
mod record;
mod sas;
mod schema;
mod spss;
mod stata;
mod table;
mod tokens;

pub use fortran::fortran;

use super::{Layout, file};
use crate::limits;
use crate::message::Message;
use crate::source::{CarriageControl, Source};
use anyhow::{Context, Result};
use data::Data;
use description::Description;
use schema::Sheet;
use std::path::Path;

/// Reads a layout file or a published description. `data` is the data file, which may be the same file.
pub fn load(path: &Path, data: Option<&Path>) -> Result<(Layout, Vec<Message>)> {
    let is_same = |data: &Path| data.is_file() && data.canonicalize().ok() == path.canonicalize().ok();
    let data = Data::at(data, data.is_some_and(is_same));
    let text = match data.follows {
        true => data::head(&data::open(path)?, limits::LAYOUT_FILE_BYTES)?,
        false => file::read_text(path)?,
    };
    layout(&text, &data).with_context(|| format!("the layout {}", path.display()))
}

/// Reads a text that the user has pasted, in any form that a file could have, and checks it against `source`.
pub fn pasted(text: &str, source: &Source) -> Result<(Layout, Vec<Message>)> {
    layout(text, &Data::of(source)?)
}

fn layout(text: &str, data: &Data) -> Result<(Layout, Vec<Message>)> {
    // Excel takes such a line for the name of the delimiter, and it looks like a key of a layout file.
    let text = text.strip_prefix("sep=").and_then(|rest| rest.get(1..)).unwrap_or(text);
    if file::is_ours(text) && !data.follows {
        return Ok((keeping_first_position(file::from_text(text)?), Vec::new()));
    }
    let mut description = describe(text, data)?;
    description.spell_codes_as_in(data);
    description.layout()
}

/// A layout whose headings begin with carriage control was made with that as text, and finds them only so.
fn keeping_first_position(mut layout: Layout) -> Layout {
    let has_control = |heading: &String| {
        heading
            .strip_prefix(['0', '1', '-', '+'])
            .is_some_and(|rest| rest.trim_start().starts_with(char::is_alphabetic))
    };
    if layout.headings().iter().any(has_control) {
        layout.reading.carriage_control.get_or_insert(CarriageControl::None);
    }
    layout
}

/// The description at the head of a file that carries its own, with data after it.
pub fn embedded(head: &str) -> Option<Result<Description>> {
    cds::has_data(head).then(|| cds::read(head, &Data::at(None, true)))
}

/// A table of positions that stands above the data. It may as well be about something else, so it is only offered.
pub struct Offer {
    /// The table's first and last line.
    pub lines: (usize, usize),
    pub layout: Layout,
    /// What to say once it is taken.
    pub notes: Vec<Message>,
}

impl Offer {
    /// The table in the preamble of `source`, if it has one that fits the lines below.
    pub fn of(source: &Source) -> Option<Self> {
        const PREAMBLE_LINES: usize = 150;
        const PREAMBLE_BYTES: usize = 16 << 10;
        let head = data::head(source, PREAMBLE_BYTES).ok()?;
        let preamble: String = head.split_inclusive('\n').take(PREAMBLE_LINES).collect();
        let table = table::offered(&preamble, || Data::of(source).ok())?;
        let (layout, notes) = table.description.layout().ok()?;
        Some(Self { lines: table.lines, layout, notes })
    }

    /// The offer as batch words it.
    pub fn note(&self, source: &Source) -> Message {
        let ((first, last), input) = (self.lines, &source.input);
        let advice = match input.is_regular_file() {
            true => format!("--layout {} on the same file", input.name),
            false => "saving the input, and giving that file to --layout too,".into(),
        };
        Message::note(format!(
            "lines {first}-{last} list names and positions that fit the data; {advice} uses them"
        ))
    }
}

/// The stricter a language, the sooner it is tried: nearly any of them also reads as a table of positions.
fn describe(text: &str, data: &Data) -> Result<Description> {
    let text = &text.replace("\r\n", "\n").replace('\r', "\n").replace('\u{1a}', "");
    if ddi::is_xml(text) {
        return ddi::read(text, data);
    } else if cds::is_cds(text) {
        return cds::read(text, data);
    }
    let schema = Sheet::find(text).filter(|_| !data.follows);
    if let Some(schema) = schema.as_ref().filter(|schema| schema.is_certain) {
        return schema.read();
    }
    let program = [spss::read, sas::read, stata::read].iter().find_map(|read| read(text, data));
    let program = program.or_else(|| fortran::is_fortran(text).then(|| fortran(text)));
    let table = || table::read(schema::with_tabs(text).as_ref().unwrap_or(text), data);
    let read = program.or_else(|| match schema.map(|schema| schema.read()) {
        Some(Ok(description)) => Some(Ok(description)),
        failed => table().or(failed).or_else(|| schema::aligned(text).filter(|_| !data.follows)),
    });
    read.context(
        "line 1: this is none of a gutter layout (which starts with `version = 1`), a table of names and positions, \
         a CDS ReadMe, a DDI codebook, a Fortran format, and a SAS, SPSS or Stata program that reads fixed columns",
    )?
}

#[cfg(test)]
mod tests;
