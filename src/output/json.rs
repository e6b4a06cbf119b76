//! JSON Lines: an object a row.

use super::encoded::Encoded;
use super::types::ColumnType;
use crate::batch::{Batch, Buffer, ByteSet, COPY, Slice, low_bits, mark};
use crate::simd;
use crate::text::number::Number;

#[derive(Clone, Debug)]
pub struct Json {
    /// What stands before each value: a brace or comma, the key and a colon.
    keys: Buffer,
    /// For each column, its key and its type.
    columns: Vec<(Slice, ColumnType)>,
    ending: String,
}

impl Json {
    pub fn new(names: Vec<String>, types: &[ColumnType], line_end: &str) -> Self {
        let mut keys = Buffer::default();
        let column = |(index, name): (usize, String)| {
            let key = format!("{}{}:", if index == 0 { '{' } else { ',' }, serde_json::Value::from(name));
            (keys.push(key.as_bytes()), types.get(index).copied().unwrap_or_default())
        };
        let columns = names.into_iter().enumerate().map(column).collect();
        Self { keys, columns, ending: format!("}}{line_end}") }
    }

    pub fn rows(&self, batch: &Batch, out: &mut Encoded) {
        let escaped = ByteSet::of((0..b' ').chain(*b"\"\\"));
        mark(&batch.text, [escaped], [&mut out.special]);
        simd::with_bit_instructions(
            #[inline(always)]
            || {
                for row in 0..batch.rows.len() {
                    for (&cell, &(key, column)) in batch.row(row).iter().zip(&self.columns) {
                        out.bytes.push_from(&self.keys, key);
                        value(&batch.text, cell, column, out);
                    }
                    out.bytes.push(self.ending.as_bytes());
                }
            },
        );
    }
}

#[inline(always)]
fn value(text: &Buffer, cell: Slice, column: ColumnType, Encoded { bytes: out, special }: &mut Encoded) {
    let len = cell.len as usize;
    let is_number = || Number::parse(text.get(cell)).is_some_and(Number::is_plain);
    if column != ColumnType::Text && cell.is_empty() {
        out.push(b"null");
    } else if column == ColumnType::Numbers || (column == ColumnType::ConvertedNumbers && is_number()) {
        out.push_from(text, cell);
    } else if len <= COPY && special.from(cell.start as usize) & low_bits(len) == 0 {
        out.push(b"\"");
        out.push_from(text, cell);
        out.push(b"\"");
    } else {
        serde_json::to_writer(out, text.str(cell)).expect("a buffer takes any text");
    }
}
