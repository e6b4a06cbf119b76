//! The fields of one record, laid out by a pointer that moves as it does in the describing language.

use crate::limits;
use anyhow::{Result, bail, ensure};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Field {
    pub name: String,
    /// The line of its record, from 0.
    pub line: usize,
    /// From 0.
    pub start: usize,
    pub end: usize,
    /// The decimals of a value that has no point. A scale factor can make them negative.
    pub decimals: i32,
    /// Whether it is said to hold numbers. Only the readers that check their fields against the data say.
    pub numeric: bool,
}

/// A count of decimals, kept within what any number could have.
pub fn small(count: usize) -> i32 {
    count.min(u8::MAX.into()) as i32
}

/// One step of a format.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    Field {
        width: usize,
        decimals: i32,
    },
    /// A field that runs up to the next one.
    Open,
    Right(usize),
    Left(usize),
    /// To a column, counted from 1.
    To(usize),
    Down(usize),
    /// To the start of a line, counted from 1.
    ToLine(usize),
}

impl Edit {
    pub fn is_field(&self) -> bool {
        matches!(self, Self::Field { .. } | Self::Open)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Record {
    pub fields: Vec<Field>,
    last_line: usize,
    line: usize,
    position: usize,
    /// The field whose end the next move to a column gives.
    open: Option<String>,
}

impl Record {
    pub fn lines(&self) -> usize {
        self.last_line + 1
    }

    /// Makes the record at least this long, whichever of its lines have fields.
    pub fn has_lines(&mut self, lines: usize) -> Result<()> {
        const MOST_LINES: usize = 10_000;
        ensure!((1..=MOST_LINES).contains(&lines), "a record has from 1 to {MOST_LINES} lines, not {lines}");
        self.last_line = self.last_line.max(lines - 1);
        Ok(())
    }

    pub fn field(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.name.eq_ignore_ascii_case(name))
    }

    /// Where its longest line ends.
    pub fn end(&self) -> usize {
        self.fields.iter().map(|field| field.end).max().unwrap_or(0)
    }

    /// Adds a field at `start`, counted from 0, and leaves the pointer after it.
    pub fn add(&mut self, name: &str, start: usize, width: usize) -> Result<&mut Field> {
        self.close_at(start)?;
        let (end, index) = (start.saturating_add(width), self.fields.len());
        ensure!(width > 0, "the field {name} ends before it starts");
        ensure!(
            end <= limits::POSITION,
            "the field {name} lies past the limit of position {}",
            limits::POSITION
        );
        ensure!(index < limits::COLUMNS, "there are more fields than the limit of {}", limits::COLUMNS);
        self.position = end;
        self.fields.push(Field { name: name.to_owned(), line: self.line, start, end, ..Field::default() });
        Ok(&mut self.fields[index])
    }

    /// Adds a field by its first and last column, counted from 1.
    pub fn add_columns(&mut self, name: &str, first: usize, last: usize) -> Result<&mut Field> {
        ensure!(first > 0, "columns count from 1, but the field {name} starts at 0");
        self.add(name, first - 1, (last + 1).saturating_sub(first))
    }

    /// Divides the columns from `first` to `last` evenly among `names`.
    pub fn share_columns(
        &mut self,
        names: &[String],
        first: usize,
        last: usize,
        decimals: i32,
    ) -> Result<()> {
        let (columns, count) = ((last + 1).saturating_sub(first), names.len());
        ensure!(
            columns.is_multiple_of(count),
            "columns {first}-{last} do not divide among {count} variables"
        );
        for (index, name) in names.iter().enumerate() {
            let start = first + index * (columns / count);
            self.add_columns(name, start, (start + columns / count).saturating_sub(1))?.decimals = decimals;
        }
        Ok(())
    }

    /// Takes one step. A field gets `name`.
    pub fn follow(&mut self, edit: Edit, name: &str) -> Result<()> {
        if let Edit::To(column) = edit {
            ensure!(column > 0, "columns count from 1");
            self.close_at(column - 1)?;
        }
        self.ensure_closed()?;
        match edit {
            Edit::Field { width, decimals } => self.add(name, self.position, width)?.decimals = decimals,
            Edit::Open => self.open = Some(name.to_owned()),
            Edit::Right(by) => self.position = self.position.saturating_add(by),
            Edit::Left(by) => self.position = self.position.saturating_sub(by),
            Edit::To(column) => self.position = column - 1,
            Edit::Down(by) => {
                self.follow(Edit::ToLine(self.line.saturating_add(by).saturating_add(1)), name)?
            }
            Edit::ToLine(line) => {
                self.has_lines(line)?;
                (self.line, self.position) = (line - 1, 0);
            }
        }
        Ok(())
    }

    pub fn go(&mut self, edit: Edit) -> Result<()> {
        self.follow(edit, "")
    }

    /// Follows `edits`, giving each field the next of `names`.
    pub fn follow_all(&mut self, edits: &[Edit], names: &mut impl Iterator<Item = String>) -> Result<()> {
        for &edit in edits {
            match edit.is_field().then(|| names.next()) {
                Some(None) => bail!("there are more formats than variables"),
                name => self.follow(edit, &name.flatten().unwrap_or_default())?,
            }
        }
        Ok(())
    }

    /// Ends the record. A last field without a width runs to `length`.
    pub fn finish(&mut self, length: Option<usize>) -> Result<()> {
        self.close_at(length.unwrap_or(0))?;
        self.ensure_closed()
    }

    fn close_at(&mut self, end: usize) -> Result<()> {
        if let Some(name) = self.open.take_if(|_| end > self.position) {
            self.add(&name, self.position, end - self.position)?;
        }
        Ok(())
    }

    fn ensure_closed(&self) -> Result<()> {
        match &self.open {
            Some(name) => bail!("{name} has no format with a width, and no column after it shows its end"),
            None => Ok(()),
        }
    }
}
