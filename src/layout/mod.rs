//! The Layout: a plain value that says how text becomes a table.
//! The fields of its sections are also the keys of a layout file, so they are promised to stay.

mod columns;
pub mod file;
mod positions;
pub mod published;
mod records;
mod setting;
mod split;
pub mod stored;
mod values;

pub use columns::{Columns, Shape, Subsplit, find_column};
pub use positions::Positions;
pub use records::{OTHER_CODES, Origin, RecordType, Records};
pub use setting::{Setting, list_text, pattern};
pub use split::{Method, Separated, Separator, Split, Splitter};
pub use values::Values;

use crate::source::{CarriageControl, Encoding, Framing};
use crate::text::{Measure, Unit};
use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::collections::BTreeSet;

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Declares a part of the layout, of which a file shows only the keys that differ from the default.
macro_rules! section {
    ($(#[$doc:meta])* $name:ident { $($(#[$meta:meta])* $field:ident: $type:ty,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
        #[serde(default, deny_unknown_fields)]
        pub struct $name {
            $($(#[$meta])* #[serde(skip_serializing_if = "crate::layout::is_default")] pub $field: $type,)*
        }
    };
}
use section;

section! {
    Layout {
        version: u32,
        reading: Reading,
        lines: Lines,
        // `None` until detection has found it.
        table: Option<Table>,
        split: Split,
        records: Records,
        columns: Columns,
        values: Values,
        writing: Writing,
        #[serde(skip)]
        chosen: Chosen,
    }
}

/// What the user settled, so that detecting again leaves it and no warning questions it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Chosen {
    pub unit: bool,
    pub split: bool,
    /// A separator was named in this run, so a row with fewer fields is what was asked for.
    pub separator: bool,
    /// The lines to leave out were named for this input, and not for an earlier one.
    pub line_numbers: bool,
    /// The rejects are being listed.
    pub rejects: bool,
}

section! {
    Reading {
        encoding: Option<String>,
        tab_width: Option<usize>,
        record_length: Option<usize>,
        unit: Option<Unit>,
        carriage_control: Option<CarriageControl>,
    }
}

impl Reading {
    pub fn framing(&self) -> Framing {
        let Self { encoding, record_length, carriage_control, .. } = self.clone();
        Framing { encoding, record_length, carriage_control }
    }

    pub fn measure(&self, encoding: Encoding) -> Measure {
        let tab_width = self.tab_width.unwrap_or(8);
        Measure { unit: self.unit.unwrap_or_default(), tab_width, bytes: encoding.byte_width() }
    }
}

section! {
    /// What the user said about lines.
    Lines {
        header: Option<bool>,
        all: bool,
        skip: u64,
        skip_last: usize,
        keep: Vec<String>,
        drop: Vec<String>,
        section: Option<String>,
        table: Option<usize>,
        leave_out: BTreeSet<u64>,
        put_back: BTreeSet<u64>,
        wrap: Option<Wrap>,
    }
}

section! {
    /// Where the table lies. The texts find it again in another file; the numbers hold for this one.
    Table {
        first_line: u64,
        first_row: u64,
        headings: Vec<String>,
        // A comment mark before the first heading.
        heading_mark: Option<String>,
        last_line: Option<u64>,
        ends_before: Option<String>,
        // Lines to leave out wherever they stand, whatever their digits and spacing.
        furniture: Vec<String>,
        // What a comment line starts with.
        comments: Vec<String>,
        wrap: Wrap,
        pieces: Vec<Piece>,
    }
}

section! {
    /// A later part of the table, whose columns stand elsewhere. It has as many fields as the first.
    Piece {
        // Its first line, which is mostly a heading, and the text by which that is known again.
        first_line: u64,
        heading: String,
        positions: Positions,
    }
}

impl Piece {
    pub fn starting_at(line: &crate::source::Line, positions: Positions) -> Self {
        Self { first_line: line.place.number, heading: line.text.to_string(), positions }
    }
}

/// How a record goes on over several lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Wrap {
    #[default]
    None,
    /// An over-long first cell stands alone, and the rest follows below.
    LongKey,
    /// The lines between two rules are one row.
    Ruled,
    /// A cell goes on in a line whose other cells are blank.
    Continued,
    /// A record is a block of `key: value` lines.
    Pairs,
    /// A wide table is printed in blocks, each with the first column again.
    Folded,
}

impl Wrap {
    fn is_in_version_1(self) -> bool {
        matches!(self, Self::None | Self::LongKey | Self::Ruled)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Format {
    #[default]
    Csv,
    Tsv,
    Jsonl,
    Markdown,
    Xlsx,
}

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Tsv => "tsv",
            Self::Jsonl => "jsonl",
            Self::Markdown => "md",
            Self::Xlsx => "xlsx",
        }
    }

    /// Advice for a path whose extension promises a format that gutter does not write.
    pub fn mismatch(self, path: &std::path::Path) -> Option<String> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        let is_foreign = ["json", "xls", "xlsm", "ods", "parquet", "xml", "html", "gz", "zip"]
            .contains(&extension.as_str());
        (is_foreign && self == Self::Csv).then(|| {
            format!("the output is CSV, not .{extension}; the other formats are .tsv, .jsonl, .md and .xlsx")
        })
    }

    pub fn of_path(path: &std::path::Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "ndjson" => Some(Self::Jsonl),
            "markdown" => Some(Self::Markdown),
            extension => {
                Self::value_variants().iter().copied().find(|format| format.extension() == extension)
            }
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Quote {
    #[default]
    Necessary,
    Always,
    NonNumeric,
    Never,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Escape {
    #[default]
    Double,
    Backslash,
}

section! {
    Writing {
        to: Option<Format>,
        delimiter: Option<char>,
        quote: Quote,
        escape: Escape,
        crlf: bool,
        bom: bool,
        spreadsheet: bool,
        template: Option<String>,
        file_column: Option<String>,
    }
}

impl Writing {
    pub fn format(&self) -> Format {
        self.to.unwrap_or_default()
    }

    pub fn delimiter(&self) -> char {
        self.delimiter.unwrap_or(if self.format() == Format::Tsv { '\t' } else { ',' })
    }
}

impl Layout {
    pub fn wrap(&self) -> Wrap {
        self.lines.wrap.or(self.table.as_ref().map(|table| table.wrap)).unwrap_or_default()
    }

    /// The later pieces of the table, if they have as many cuts as the first or are its folded blocks.
    pub fn pieces(&self) -> &[Piece] {
        let pieces = self.table.as_ref().map_or(&[][..], |table| &table.pieces);
        let fits = |piece: &Piece| {
            self.wrap() == Wrap::Folded || piece.positions.cuts.len() == self.split.cuts().len()
        };
        if self.split.positions().is_some() && !self.lines.all && pieces.iter().all(fits) {
            pieces
        } else {
            &[]
        }
    }

    /// A later line of a record that has no split of its own is one field.
    pub fn split_of(&self, origin: Origin) -> Cow<'_, Split> {
        let own = match origin {
            Origin::First => return Cow::Borrowed(&self.split),
            Origin::Piece(index) => self.pieces().get(index).map(|piece| Split::of(piece.positions.clone())),
            Origin::LaterLine(index) => self.records.later_lines.get(index).cloned(),
            Origin::Type(index) => self.records.types.get(index).map(|it| it.split.clone()),
        };
        Cow::Owned(Split { no_trim: self.split.no_trim, ..own.unwrap_or_default() })
    }

    /// The cuts of one kind of line, to be edited. Described fields become cuts at their starts.
    pub fn positions_mut(&mut self, origin: Origin) -> Option<&mut Positions> {
        if let Origin::Piece(index) = origin {
            return Some(&mut self.table.as_mut()?.pieces.get_mut(index)?.positions);
        }
        let split = self.split_mut(origin)?;
        if split.method() == Method::Ranges {
            split.by = Positions::exact(split.boundaries()).into();
        }
        split.positions_mut()
    }

    /// A piece has only cuts of its own, and is split in the way of the first.
    pub fn split_mut(&mut self, origin: Origin) -> Option<&mut Split> {
        match origin {
            Origin::First | Origin::Piece(_) => Some(&mut self.split),
            Origin::LaterLine(index) => {
                let later = &mut self.records.later_lines;
                later.resize(later.len().max(index + 1), Split::default());
                later.get_mut(index)
            }
            Origin::Type(index) => self.records.types.get_mut(index).map(|own| &mut own.split),
        }
    }

    pub fn headings(&self) -> &[String] {
        self.table.as_ref().map_or(&[], |table| &table.headings)
    }
}

/// The word by which options and layout files name a choice.
pub fn choice_name(choice: impl ValueEnum) -> String {
    choice.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}
