//! Options as edits to a Layout. The command line and the inspector's prompts both go through here.

mod parse;

pub use parse::{list_text, pattern};

use super::columns::{conversion_parts, list};
use super::{Layout, Method, Positions, Separator, Split, choice_name};
use crate::limits;
use crate::message::{Usage, listed, usage};
use crate::source::Encoding;
use anyhow::Result;
use clap::ValueEnum;
use parse::{
    choice, code_positions, cuts, cuts_of_widths, delimiter, line_numbers, subsplit, unescaped, whole_number,
};

/// An option that edits the layout. Its name in kebab case is the option's, and its comment the help.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Setting {
    /// The input's encoding, such as utf-16le, windows-1252, shift_jis, cp437 or cp037
    Encoding,
    /// The distance between tab stops (default 8)
    TabWidth,
    /// The length of a record in a file without line ends
    RecordLength,
    /// Whether the first position of each line steers a printer, and is no text
    CarriageControl,
    /// What a position counts
    Unit,
    /// The table starts with headings
    Header,
    /// The table has no headings
    NoHeader,
    /// Every line that is not blank is a row, and there is no header
    AllLines,
    /// Leave out the first N lines
    Skip,
    /// Leave out the last N lines
    SkipLast,
    /// Only lines that match may be rows; repeats
    Keep,
    /// Lines that match are not rows; repeats
    Drop,
    /// A matching line is no row; its first group fills a leading column in the rows below
    Section,
    /// Which table of several, from 1
    Table,
    /// Leave out the lines with these numbers
    LeaveOut,
    /// Take the lines with these numbers as rows
    PutBack,
    /// How a record goes on over several lines
    Wrap,
    /// Find groups, totals and records of several lines, and give one flat row a record
    Flatten,
    /// A matching line heads a group, and each capture is a leading column; repeats, outermost first
    Group,
    /// A matching line is no row, and is checked against the rows above it; repeats
    Total,
    /// A record has N lines; --cuts and --widths then give each line's own, divided by /
    RecordLines,
    /// The positions, from 1, of the code that tells record types apart
    TypeAt,
    /// Rows are of the last type, and each type before it is a parent whose fields go in front
    Type,
    /// Cut exactly here; each number is how many positions lie left of a boundary
    Cuts,
    /// Cut at these widths; the last column runs to the line's end
    Widths,
    /// Cut as a Fortran format says, such as (3(I4),1X,2F11.6)
    Fortran,
    /// Split at this text, or \t for a tab; repeats
    Separator,
    /// Split at this pattern
    SeparatorRegex,
    /// Split at runs of white space
    Whitespace,
    /// Separators make no empty fields
    OmitEmpty,
    /// Honour double quotes and backslash escapes between separators
    Unquote,
    /// Separators make at most N fields; the last takes the rest
    MaxFields,
    /// Keep the blanks around cells
    NoTrim,
    /// Divide one column further at a separator; repeats
    SplitColumn,
    /// Make one column of neighbours, glued by a space unless given; repeats
    Join,
    /// Name the columns; an empty name keeps the heading
    Names,
    /// Fill empty cells from the row above
    FillDown,
    /// Keep only rows whose cell matches; repeats
    Where,
    /// Write these columns, in this order
    Select,
    /// Do not write these columns
    Exclude,
    /// Convert numbers, dates and missing codes wherever the whole column leaves no doubt
    Clean,
    /// Convert columns: number, date, date=FORMAT, implied=N, missing=CODE, leaders, or text for none; repeats
    As,
    /// A cell with just this text becomes empty; repeats
    Missing,
    /// The output format (default: by the extension of -o, else csv)
    To,
    /// The output delimiter, or \t for a tab
    Delimiter,
    /// When to quote a cell
    Quote,
    /// How to write a quote inside quotes
    Escape,
    /// End lines with CRLF
    Crlf,
    /// Start with a byte-order mark
    Bom,
    /// CSV for a spreadsheet: BOM, CRLF, and no cell runs as a formula
    Spreadsheet,
    /// Write one line a row from a printf-style format
    Template,
    /// Write each row's file, as given, in a leading column of this name
    FileColumn,
}

impl Setting {
    pub fn name(self) -> String {
        choice_name(self)
    }

    /// Its key in a layout file.
    pub fn key(self) -> String {
        match self {
            Self::Separator => "separators".into(),
            Self::SeparatorRegex => "pattern".into(),
            Self::Group | Self::Total => self.name() + "s",
            Self::RecordLines => "lines".into(),
            _ => self.name().replace('-', "_"),
        }
    }

    pub fn help(self) -> String {
        self.to_possible_value()
            .and_then(|value| value.get_help().map(ToString::to_string))
            .unwrap_or_default()
    }

    /// The words that it takes, if it is a choice.
    pub fn choices(self) -> Vec<String> {
        fn all<T: ValueEnum>() -> Vec<String> {
            T::value_variants().iter().cloned().map(choice_name).collect()
        }
        match self {
            Self::CarriageControl => all::<crate::source::CarriageControl>(),
            Self::Unit => all::<crate::text::Unit>(),
            Self::Wrap => all::<super::Wrap>(),
            Self::To => all::<super::Format>(),
            Self::Quote => all::<super::Quote>(),
            Self::Escape => all::<super::Escape>(),
            _ => Vec::new(),
        }
    }

    pub fn repeats(self) -> bool {
        use Setting::*;
        matches!(self, Keep | Drop | Group | Total | Separator | SplitColumn | Join | Where | As | Missing)
    }

    /// Sets this option to `values`: one for each time it was given, and none to unset it.
    pub fn apply(self, values: &[String], layout: &mut Layout) -> Result<()> {
        self.set(values, layout).map_err(|error| Usage(format!("--{}: {error}", self.name())).into())
    }

    pub(super) fn set(self, values: &[String], layout: &mut Layout) -> Result<()> {
        let Layout { reading, lines, split, records, columns, writing, .. } = layout;
        let (value, on) = (values.last().map(String::as_str), !values.is_empty());
        let number = |low: usize, high: usize| value.map(|text| whole_number(text, low, high)).transpose();
        let patterns =
            || values.iter().map(|text| pattern(text).map(|_| text.clone())).collect::<Result<Vec<_>>>();
        let items = || values.iter().flat_map(|text| list(text)).collect::<Vec<_>>();
        match self {
            Self::Encoding => reading.encoding = value.map(Encoding::named).transpose()?.map(Encoding::name),
            Self::TabWidth => reading.tab_width = number(1, limits::TAB_WIDTH)?,
            Self::RecordLength => reading.record_length = number(1, limits::LINE_BYTES)?,
            Self::CarriageControl => reading.carriage_control = choice(value)?,
            Self::Unit => (reading.unit, layout.chosen.unit) = (choice(value)?, on),
            Self::Header => (lines.header, lines.all) = (on.then_some(true), lines.all && !on),
            Self::NoHeader => lines.header = on.then_some(false),
            Self::AllLines => lines.all = on,
            Self::Skip => lines.skip = number(0, u32::MAX as usize)?.unwrap_or(0) as u64,
            Self::SkipLast => lines.skip_last = number(0, limits::SKIP_LAST)?.unwrap_or(0),
            Self::Keep => lines.keep = patterns()?,
            Self::Drop => lines.drop = patterns()?,
            Self::Section => lines.section = patterns()?.pop(),
            Self::Table => lines.table = number(1, u32::MAX as usize)?,
            Self::LeaveOut => lines.leave_out = line_numbers(&items())?,
            Self::PutBack => lines.put_back = line_numbers(&items())?,
            Self::Wrap => lines.wrap = choice(value)?,
            Self::Flatten => records.flatten = on,
            Self::Group => records.groups = patterns()?,
            Self::Total => records.totals = patterns()?,
            Self::RecordLines => {
                records.lines = number(1, limits::LINES_IN_RECORD)?.filter(|&lines| lines > 1)
            }
            Self::TypeAt => {
                (records.type_at, records.types) = (value.map(code_positions).transpose()?, Vec::new())
            }
            Self::Type => records.r#type = items(),
            Self::Cuts | Self::Widths => {
                let mut lines = value.unwrap_or_default().split('/').map(if self == Self::Cuts {
                    cuts
                } else {
                    cuts_of_widths
                });
                split.set_cuts(lines.next().transpose()?.unwrap_or_default());
                records.later_lines =
                    lines.map(|cuts| Ok(Split::of(Positions::exact(cuts?)))).collect::<Result<_>>()?;
            }
            Self::Fortran => super::published::fortran(value.unwrap_or_default())?.place_fields(layout)?,
            Self::Separator if !on || values.iter().any(String::is_empty) => {
                usage!("give the text that separates")
            }
            Self::Separator => {
                split.separate_at(Separator::Texts(values.iter().map(|text| unescaped(text)).collect()))
            }
            Self::SeparatorRegex => {
                split.separate_at(Separator::Pattern(patterns()?.pop().unwrap_or_default()))
            }
            Self::Whitespace => split.separate_at(Separator::Whitespace),
            Self::OmitEmpty => split.omit_empty = on,
            Self::Unquote => split.unquote = on,
            Self::MaxFields => split.max_fields = number(1, limits::COLUMNS)?,
            Self::NoTrim => split.no_trim = on,
            Self::SplitColumn => {
                columns.split = values.iter().map(|text| subsplit(text)).collect::<Result<_>>()?
            }
            Self::Join => columns.join = values.to_vec(),
            Self::Names => columns.names = value.map(list).unwrap_or_default(),
            Self::FillDown => columns.fill_down = items(),
            Self::Where => columns.r#where = values.to_vec(),
            Self::Select => columns.select = items(),
            Self::Exclude => columns.exclude = items(),
            Self::Clean => layout.values.clean = on,
            Self::As => {
                values.iter().try_for_each(|text| conversion_parts(text).map(drop))?;
                columns.r#as = values.to_vec();
            }
            Self::Missing => {
                layout.values.missing = values.iter().map(|code| code.trim().to_owned()).collect()
            }
            Self::To => writing.to = choice(value)?,
            Self::Delimiter => writing.delimiter = value.map(delimiter).transpose()?,
            Self::Quote => writing.quote = choice(value)?.unwrap_or_default(),
            Self::Escape => writing.escape = choice(value)?.unwrap_or_default(),
            Self::Crlf => writing.crlf = on,
            Self::Bom => writing.bom = on,
            Self::Spreadsheet => writing.spreadsheet = on,
            Self::FileColumn => writing.file_column = value.map(str::to_owned),
            Self::Template => writing.template = value.map(str::to_owned),
        }
        layout.chosen.split |= self.method().is_some();
        layout.chosen.separator |= matches!(self, Self::Separator | Self::SeparatorRegex | Self::Whitespace);
        layout.chosen.line_numbers |= self == Self::LeaveOut;
        if matches!(self, Self::OmitEmpty | Self::Unquote | Self::MaxFields) {
            layout.split.set_fields(None);
        }
        Ok(())
    }

    /// The way of splitting that this option chooses.
    pub fn method(self) -> Option<Method> {
        match self {
            Self::Cuts | Self::Widths => Some(Method::Positions),
            Self::Fortran => Some(Method::Ranges),
            Self::Separator => Some(Method::Separators),
            Self::SeparatorRegex => Some(Method::Pattern),
            Self::Whitespace => Some(Method::Whitespace),
            _ => None,
        }
    }

    /// Whether it changes the lines that detection sees, or how they are measured.
    pub fn steers_detection(self) -> bool {
        use Setting::*;
        matches!(
            self,
            Encoding | TabWidth | RecordLength | CarriageControl | Unit | Header | NoHeader | AllLines
        ) || matches!(self, Skip | SkipLast | Keep | Drop | Section | Table)
            || matches!(self, Flatten | Group | Total | RecordLines | TypeAt | Type)
    }

    pub fn is_switch(self) -> bool {
        use Setting::*;
        matches!(self, Header | NoHeader | AllLines | Whitespace | OmitEmpty | Unquote | NoTrim)
            || matches!(self, Flatten | Clean | Crlf | Bom | Spreadsheet)
    }

    /// The values that would set this option as it is in `layout`. A switch that is on has one empty value.
    pub fn values(self, layout: &Layout) -> Vec<String> {
        let Layout { reading, lines, split, records, columns, writing, .. } = layout;
        fn one(value: Option<impl ToString>) -> Vec<String> {
            value.iter().map(ToString::to_string).collect()
        }
        let switch = |on: bool| one(on.then_some(""));
        let items = |items: &[String]| one((!items.is_empty()).then(|| list_text(items)));
        let numbers = |numbers: &std::collections::BTreeSet<u64>| {
            one((!numbers.is_empty()).then(|| listed(numbers, ",")))
        };
        match self {
            Self::Encoding => one(reading.encoding.as_ref()),
            Self::TabWidth => one(reading.tab_width),
            Self::RecordLength => one(reading.record_length),
            Self::CarriageControl => one(reading.carriage_control.map(choice_name)),
            Self::Unit => one(reading.unit.map(choice_name)),
            Self::Header => switch(lines.header == Some(true)),
            Self::NoHeader => switch(lines.header == Some(false)),
            Self::AllLines => switch(lines.all),
            Self::Skip => one(Some(lines.skip).filter(|&skip| skip > 0)),
            Self::SkipLast => one(Some(lines.skip_last).filter(|&skip| skip > 0)),
            Self::Keep => lines.keep.clone(),
            Self::Drop => lines.drop.clone(),
            Self::Section => one(lines.section.as_ref()),
            Self::Table => one(lines.table),
            Self::LeaveOut => numbers(&lines.leave_out),
            Self::PutBack => numbers(&lines.put_back),
            Self::Wrap => one(lines.wrap.map(choice_name)),
            Self::Flatten => switch(records.flatten),
            Self::Group => records.groups.clone(),
            Self::Total => records.totals.clone(),
            Self::RecordLines => one(records.lines),
            Self::TypeAt => one(records.type_at.map(|(first, last)| format!("{first}-{last}"))),
            Self::Type => items(&records.r#type),
            Self::Cuts => {
                let cuts = |split: &Split| {
                    if split.cuts().is_empty() { "0".into() } else { listed(split.cuts(), ",") }
                };
                one(Some(listed([split].into_iter().chain(&records.later_lines).map(cuts), "/")))
            }
            Self::Widths => {
                let closed = crate::text::spans_between(split.cuts()).take(split.cuts().len());
                one(Some(listed(closed.map(|span| span.len()).chain([1]), ",")))
            }
            Self::Fortran => Vec::new(),
            Self::Separator => {
                let texts = split.last_separators().find_map(Separator::texts).unwrap_or_default();
                texts.iter().map(|text| text.replace('\t', "\\t")).collect()
            }
            Self::SeparatorRegex => one(split.last_separators().find_map(Separator::pattern)),
            Self::Whitespace => switch(split.method() == Method::Whitespace),
            Self::OmitEmpty => switch(split.omit_empty),
            Self::Unquote => switch(split.unquote),
            Self::MaxFields => one(split.max_fields),
            Self::NoTrim => switch(split.no_trim),
            Self::SplitColumn => {
                columns.split.iter().map(|it| format!("{}:{}", it.column, it.separator)).collect()
            }
            Self::Join => columns.join.clone(),
            Self::Names => items(&columns.names),
            Self::FillDown => items(&columns.fill_down),
            Self::Where => columns.r#where.clone(),
            Self::Select => items(&columns.select),
            Self::Exclude => items(&columns.exclude),
            Self::Clean => switch(layout.values.clean),
            Self::As => columns.r#as.clone(),
            Self::Missing => layout.values.missing.clone(),
            Self::To => one(writing.to.map(choice_name)),
            Self::Delimiter => one(writing.delimiter.map(|c| c.to_string().replace('\t', "\\t"))),
            Self::Quote => one((!super::is_default(&writing.quote)).then(|| choice_name(writing.quote))),
            Self::Escape => one((!super::is_default(&writing.escape)).then(|| choice_name(writing.escape))),
            Self::Crlf => switch(writing.crlf),
            Self::Bom => switch(writing.bom),
            Self::Spreadsheet => switch(writing.spreadsheet),
            Self::FileColumn => one(writing.file_column.as_ref()),
            Self::Template => one(writing.template.as_ref()),
        }
    }
}
