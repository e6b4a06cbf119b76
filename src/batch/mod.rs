//! Some lines of the input and the rows that they give. Cells are byte spans of one text, so that
//! cutting, reordering and filling copy none of it.

mod buffer;
mod cells;
mod marks;
mod role;

pub use crate::simd::{ByteRange, ByteSet};
pub use buffer::{Buffer, COPY, Slice};
pub use cells::Cells;
pub use marks::{Bits, BitsView, WINDOW, low_bits, mark};
pub use role::Role;

use crate::finding::Flag;
use crate::source::{Line, Place};

/// What a line holds besides printable ASCII.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Holds {
    pub tabs: bool,
    pub controls: bool,
    pub non_ascii: bool,
}

/// How a line stands to its neighbours in a record of several lines, judged from the line alone.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Tie {
    #[default]
    None,
    /// It needs the line below.
    Opens,
    /// It needs the line above.
    Follows,
    /// It starts with the key of this field.
    Key(u16),
}

#[derive(Clone, Debug)]
pub struct BatchLine {
    pub place: Place,
    /// Decoded, and without its ending.
    pub text: Slice,
    /// In bytes of the input, with the ending.
    pub length: u32,
    /// The record that it is part of, if its role is that of a row.
    pub record: u32,
    /// Which of the plan's parts cuts it, or which level of headings it is.
    pub part: u16,
    pub role: Role,
    pub tie: Tie,
    pub holds: Holds,
    pub ending: &'static str,
    pub undecodable: bool,
    pub cleaned: bool,
    /// It is a total that equals the rows above it.
    pub adds_up: bool,
    pub flag: Option<Box<Flag>>,
}

impl BatchLine {
    /// An empty row, for a reader to fill in.
    pub const ROW: Self = Self {
        place: Place::START,
        text: Slice { start: 0, len: 0 },
        length: 0,
        record: 0,
        part: 0,
        role: Role::Row,
        tie: Tie::None,
        holds: Holds { tabs: false, controls: false, non_ascii: false },
        ending: "",
        undecodable: false,
        cleaned: false,
        adds_up: false,
        flag: None,
    };

    /// A line keeps its first flag, unless a graver one comes.
    pub fn flag(&mut self, flag: Flag) {
        if self.flag.as_ref().is_none_or(|first| first.trouble.level() < flag.trouble.level()) {
            self.flag = Some(Box::new(flag));
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Batch {
    /// The lines as read, then all text that had to be written anew. Every slice of it is UTF-8.
    pub text: Buffer,
    /// How much of `text` is the lines as read. No cell in that part holds a line end.
    pub read: usize,
    pub lines: Vec<BatchLine>,
    /// For each row, the index of its first line.
    pub rows: Vec<u32>,
    pub width: usize,
    /// Row after row. It never shrinks, so that it need not be zeroed again.
    cells: Vec<Slice>,
}

impl Batch {
    /// A single row that comes from no line, such as a header.
    pub fn of_row<'a>(cells: impl IntoIterator<Item = &'a str>) -> Self {
        let mut batch = Self::default();
        batch.cells = cells.into_iter().map(|cell| batch.text.push(cell.as_bytes())).collect();
        batch.push_line(&Line::first_of(b"", Place::START, crate::source::Encoding::UTF_8), Role::Row);
        Self { width: batch.cells.len(), rows: vec![0], ..batch }
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.lines.clear();
        self.rows.clear();
        self.read = 0;
    }

    pub fn push_line(&mut self, line: &Line, role: Role) {
        let bytes = line.text.as_bytes();
        let holds = Holds {
            tabs: bytes.contains(&b'\t'),
            controls: bytes.iter().any(|&byte| byte < b' ' && byte != b'\t'),
            non_ascii: !bytes.is_ascii(),
        };
        self.lines.push(BatchLine {
            place: line.place,
            text: self.text.push(bytes),
            length: line.length as u32,
            role,
            holds,
            ending: line.ending,
            undecodable: line.undecodable,
            cleaned: line.cleaned,
            ..BatchLine::ROW
        });
    }

    /// A line as its source gave it.
    pub fn source_line(&self, line: &BatchLine) -> Line<'_> {
        let &BatchLine { place, ending, undecodable, cleaned, .. } = line;
        let (text, length) = (self.text.str(line.text).into(), line.length as usize);
        Line { place, text, ending, length, undecodable, cleaned, has_stray_code: false, in_tail: false }
    }

    pub fn cells(&self) -> &[Slice] {
        &self.cells[..self.rows.len() * self.width]
    }

    /// The cells, with the text and the lines beside them, so that all three can be changed at once.
    pub fn parts_mut(&mut self) -> (&mut [Slice], &mut Buffer, &mut [BatchLine]) {
        (&mut self.cells[..self.rows.len() * self.width], &mut self.text, &mut self.lines)
    }

    /// The cells, the text and the lines, with the index of each row's line.
    pub fn rows_mut(&mut self) -> (&mut [Slice], &mut Buffer, &mut [BatchLine], &[u32]) {
        (&mut self.cells[..self.rows.len() * self.width], &mut self.text, &mut self.lines, &self.rows)
    }

    pub fn row(&self, row: usize) -> &[Slice] {
        &self.cells[row * self.width..][..self.width]
    }

    pub fn row_text(&self, row: usize) -> impl Iterator<Item = &str> {
        self.row(row).iter().map(|&cell| self.text.str(cell))
    }

    /// A column's cells, from the first row to the last.
    pub fn column(&self, column: usize) -> impl Iterator<Item = &[u8]> {
        self.cells().iter().skip(column).step_by(self.width).map(|&cell| self.text.get(cell))
    }

    pub fn line_of(&self, row: usize) -> &BatchLine {
        &self.lines[self.rows[row] as usize]
    }

    pub fn flag_row(&mut self, row: usize, flag: Flag) {
        self.lines[self.rows[row] as usize].flag(flag);
    }

    /// Every line, with the row that starts on it.
    pub fn lines_with_rows(&self) -> impl Iterator<Item = (&BatchLine, Option<usize>)> {
        let mut rows = self.rows.iter().enumerate().peekable();
        let lines = self.lines.iter().zip(0..);
        lines
            .map(move |(line, index)| (line, rows.next_if(|(_, first)| **first == index).map(|(row, _)| row)))
    }

    /// Makes room for rows of `width` cells, whose values are left to be set.
    pub fn set_width(&mut self, width: usize) {
        self.width = width;
        self.cells.resize(self.cells.len().max(self.rows.len() * width), Slice::default());
    }

    /// Makes each row anew with `width` cells. `spare` lends the room, and gets the old cells' in return.
    #[inline]
    pub fn rebuild(
        &mut self,
        width: usize,
        spare: &mut Vec<Slice>,
        mut build: impl FnMut(&[Slice], &mut [Slice], &mut Buffer, &mut BatchLine),
    ) {
        let old_width = self.width;
        std::mem::swap(&mut self.cells, spare);
        self.set_width(width);
        let rows = spare.chunks_exact(old_width).zip(self.cells.chunks_exact_mut(width)).zip(&self.rows);
        for ((old, new), &line) in rows {
            build(old, new, &mut self.text, &mut self.lines[line as usize]);
        }
    }

    /// Keeps the rows for which `kept` is true.
    pub fn retain_rows(&mut self, kept: &[bool]) {
        let mut count = 0;
        for row in (0..kept.len()).filter(|&row| kept[row]) {
            self.cells.copy_within(row * self.width..(row + 1) * self.width, count * self.width);
            self.rows[count] = self.rows[row];
            count += 1;
        }
        self.rows.truncate(count);
    }
}
