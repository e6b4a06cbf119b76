//! JSON Lines: an object a row.

use super::encoded::Encoded;
use crate::batch::{Batch, Buffer, ByteSet, COPY, Slice, low_bits, mark, simd};

#[derive(Clone, Debug)]
pub struct Json {
    /// What stands before each value: a brace or comma, the key and a colon.
    keys: Buffer,
    /// For each column, its key and whether it is written as numbers.
    columns: Vec<(Slice, bool)>,
    ending: String,
}

impl Json {
    pub fn new(names: Vec<String>, numeric: &[bool], line_end: &str) -> Self {
        let mut keys = Buffer::default();
        let column = |(index, name): (usize, String)| {
            let key = format!("{}{}:", if index == 0 { '{' } else { ',' }, serde_json::Value::from(name));
            (keys.push(key.as_bytes()), numeric.get(index) == Some(&true))
        };
        let columns = names.into_iter().enumerate().map(column).collect();
        Self { keys, columns, ending: format!("}}{line_end}") }
    }

    pub fn rows(&self, batch: &Batch, out: &mut Encoded) {
        let escaped = ByteSet::of((0..b' ').chain(*b"\"\\"));
        mark(&batch.text, [escaped], [&mut out.marks.special]);
        simd::with_bit_instructions(
            #[inline(always)]
            || {
                for row in 0..batch.rows.len() {
                    for (&cell, &(key, is_numeric)) in batch.row(row).iter().zip(&self.columns) {
                        out.bytes.push_from(&self.keys, key);
                        value(&batch.text, cell, is_numeric, out);
                    }
                    out.bytes.push(self.ending.as_bytes());
                }
            },
        );
    }
}

#[inline(always)]
fn value(text: &Buffer, cell: Slice, is_numeric: bool, Encoded { bytes: out, marks }: &mut Encoded) {
    let len = cell.len as usize;
    if is_numeric && cell.is_empty() {
        out.push(b"null");
    } else if is_numeric {
        out.push_from(text, cell);
    } else if len <= COPY && marks.special.from(cell.start as usize) & low_bits(len) == 0 {
        out.push(b"\"");
        out.push_from(text, cell);
        out.push(b"\"");
    } else {
        serde_json::to_writer(out, text.str(cell)).expect("a buffer takes any text");
    }
}
