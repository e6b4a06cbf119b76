//! The list of the lines that were left out or flagged.

use super::delimited::Delimited;
use crate::batch::{Batch, Buffer};
use crate::layout::Writing;
use anyhow::Result;

pub struct Rejects(Delimited);

impl Rejects {
    pub fn header(has_files: bool) -> &'static [u8] {
        if has_files { b"file,line,reason,text\n" } else { b"line,reason,text\n" }
    }

    /// Plain CSV whatever the table is written as, but as safe for a spreadsheet.
    pub fn new(writing: &Writing) -> Self {
        Self(Delimited::new(&Writing { spreadsheet: writing.spreadsheet, ..Writing::default() }, "\n"))
    }

    /// Replaces what `out` holds. `file` is the name of the input, if there are several.
    pub fn list(&self, batch: &Batch, file: Option<&str>, out: &mut Buffer) -> Result<()> {
        out.clear();
        for line in &batch.lines {
            let flagged = || line.flag.as_ref().map(|flag| flag.reason());
            let Some(reason) = line.role.reason().map(str::to_owned).or_else(flagged) else { continue };
            if let Some(file) = file {
                self.0.cell(file.as_bytes(), false, out)?;
                out.push(b",");
            }
            out.push(format!("{},", line.place.number).as_bytes());
            self.0.cell(reason.as_bytes(), false, out)?;
            out.push(b",");
            self.0.cell(batch.text.get(line.text), false, out)?;
            out.push(b"\n");
        }
        Ok(())
    }
}
