//! What a published description says, whatever its language, and the Layout that follows from it.

use super::data::Data;
use super::record::{Field, Record};
use crate::layout::{Layout, RecordType, Records, Split, Splitter};
use crate::limits;
use crate::message::Message;
use crate::text::{Span, Unit};
use anyhow::{Result, ensure};

pub const MOST_TYPES: usize = 200;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Description {
    /// Empty if there are types.
    pub(super) record: Record,
    pub(super) types: Vec<CodedRecord>,
    /// Lines before and after the data.
    pub(super) skip: u64,
    pub(super) skip_last: usize,
    pub(super) record_length: Option<usize>,
    /// One position unless the description says otherwise.
    pub(super) tab_width: Option<usize>,
    /// Bytes unless the format says otherwise.
    pub(super) unit: Option<Unit>,
    /// What was assumed in reading it.
    pub remarks: Vec<Message>,
}

/// The lines that have `code` at `at`.
#[derive(Clone, Debug, PartialEq)]
pub struct CodedRecord {
    pub at: Span,
    pub code: String,
    pub record: Record,
}

impl Description {
    /// The fields of all types.
    pub(super) fn fields(&self) -> impl Iterator<Item = &Field> {
        self.record.fields.iter().chain(self.types.iter().flat_map(|it| &it.record.fields))
    }

    /// Adds `record` as the type of the lines whose `key` holds one of `codes`.
    pub(super) fn add_type(&mut self, key: &Field, codes: &[&str], mut record: Record) -> Result<()> {
        let at = Span::new(key.start, key.end);
        // A program may read the code once to choose, and again with the type's other fields.
        let is_key = |field: &Field| field.name.eq_ignore_ascii_case(&key.name) && field.start == key.start;
        if record.fields.iter().filter(|field| is_key(field)).count() > 1 {
            record.fields.remove(record.fields.iter().position(is_key).unwrap_or(0));
        }
        for code in codes.iter().map(|code| code.trim()) {
            ensure!(
                self.types.iter().all(|it| it.at == at),
                "the codes of the record types are in different columns"
            );
            ensure!(self.types.iter().all(|it| it.code != code), "the record type {code} is described twice");
            ensure!(
                self.types.len() < MOST_TYPES,
                "there are more record types than the limit of {MOST_TYPES}"
            );
            let fields = self.fields().count() + record.fields.len();
            ensure!(fields <= limits::COLUMNS, "there are more fields than the limit of {}", limits::COLUMNS);
            self.types.push(CodedRecord { at, code: code.to_owned(), record: record.clone() });
        }
        Ok(())
    }

    /// Makes the data the lines of `text` after line `opening`, up to the one that `closes` them.
    pub(super) fn take_lines_between(&mut self, text: &str, opening: usize, closes: impl Fn(&str) -> bool) {
        self.skip += opening as u64;
        self.skip_last =
            text.lines().skip(opening).skip_while(|line| !closes(line)).count().min(limits::SKIP_LAST);
    }

    /// A program compares a numeric code as a number, so it may say 1 where the data has 01.
    pub(super) fn spell_codes_as_in(&mut self, data: &Data) {
        for CodedRecord { at, code, .. } in &mut self.types {
            let padded = format!("{code:0>width$}", width = at.len().min(20));
            let is_used =
                |code: &str| data.lines().iter().any(|line| at.of(line).trim_ascii() == code.as_bytes());
            if code.parse::<u32>().is_ok() && !is_used(code) && is_used(&padded) {
                *code = padded;
            }
        }
    }

    fn place_types(&self, records: &mut Records) -> Result<()> {
        for CodedRecord { at, code, record } in &self.types {
            ensure!(record.lines() == 1, "the record type {code} has several lines, which is not supported");
            ensure!(!record.fields.is_empty(), "the record type {code} has no field");
            let (names, implied, split) = (names(record), implied(record), Split::of(ranges(record, 0)));
            records.types.push(RecordType { code: code.clone(), names, implied, split });
            records.type_at = Some((at.start + 1, at.end));
        }
        Ok(())
    }

    /// Says where the fields are, and leaves the columns' names and the lines as they are.
    pub fn place_fields(&self, layout: &mut Layout) -> Result<()> {
        self.place_types(&mut layout.records)?;
        let record = self.types.first().map_or(&self.record, |first| &first.record);
        ensure!(!record.fields.is_empty(), "it describes no field");
        let lines = record.lines();
        layout.split.choose(ranges(record, 0));
        layout.chosen.split = true;
        layout.records.lines = (lines > 1).then_some(lines);
        layout.records.later_lines = (1..lines).map(|line| Split::of(ranges(record, line))).collect();
        layout.values.implied = implied(&self.record);
        let reading = &mut layout.reading;
        reading.unit = reading.unit.or(self.unit).or(Some(Unit::Bytes));
        reading.tab_width =
            reading.tab_width.or(Some(self.tab_width.unwrap_or(1).clamp(1, limits::TAB_WIDTH)));
        Ok(())
    }

    /// Puts all of it into a layout. With a description, every line of data is a row.
    pub fn apply(&self, layout: &mut Layout) -> Result<()> {
        self.place_fields(layout)?;
        let record_length = self.record_length.map(|length| length.clamp(1, limits::LINE_BYTES));
        layout.reading.record_length = layout.reading.record_length.or(record_length);
        layout.lines.all = true;
        layout.lines.skip = self.skip;
        layout.lines.skip_last = layout.lines.skip_last.max(self.skip_last);
        layout.columns.names = names(&self.record);
        Ok(())
    }

    pub(super) fn layout(&self) -> Result<(Layout, Vec<Message>)> {
        let mut layout = Layout::default();
        self.apply(&mut layout)?;
        Ok((layout, self.remarks.clone()))
    }
}

/// The fields in the order of the table's columns: line by line.
fn columns(record: &Record) -> Vec<&Field> {
    let mut fields: Vec<&Field> = record.fields.iter().collect();
    fields.sort_by_key(|field| field.line);
    fields
}

fn ranges(record: &Record, line: usize) -> Splitter {
    let fields = record.fields.iter().filter(|field| field.line == line);
    Splitter::Ranges(fields.map(|field| Span::new(field.start, field.end)).collect())
}

/// Empty if no field has one, so that there is no header.
fn names(record: &Record) -> Vec<String> {
    let is_named = record.fields.iter().any(|field| !field.name.is_empty());
    columns(record).into_iter().filter(|_| is_named).map(|field| field.name.clone()).collect()
}

fn implied(record: &Record) -> Vec<(usize, i32)> {
    let scaled = (1..).zip(columns(record)).filter(|(_, field)| field.decimals != 0);
    scaled.map(|(number, field)| (number, field.decimals)).collect()
}
