//! What is done to the text of cells, apart from the conversions of single columns.

use super::{Layout, section};
use crate::message::{Message, counted, listed};

section! {
    Values {
        // Asks for every conversion that a whole column supports. Once they are in `columns.as`, it is false.
        clean: bool,
        // In any column, a cell with just one of these texts becomes empty.
        missing: Vec<String>,
        // From a description: a field, from 1, and the decimals that it has where no point is written.
        implied: Vec<(usize, i32)>,
    }
}

impl Layout {
    /// Says so if fields have implied decimals and nothing was asked of the values.
    pub fn implied_note(&self) -> Option<Message> {
        const SHOWN: usize = 5;
        let of_types = self.records.types.iter().map(|it| (&it.implied, &it.names));
        let scaled =
            of_types.chain([(&self.values.implied, &self.columns.names)]).flat_map(|(implied, names)| {
                let name = |field: usize| names.get(field.wrapping_sub(1)).filter(|name| !name.is_empty());
                implied.iter().map(move |&(field, _)| name(field).cloned().unwrap_or(field.to_string()))
            });
        let names: Vec<String> = scaled.collect();
        (!names.is_empty() && !self.values.clean && self.columns.r#as.is_empty()).then(|| {
            let (count, shown) = (counted(names.len() as u64, "field"), listed(names.iter().take(SHOWN), ", "));
            let more = if names.len() > SHOWN { ", …" } else { "" };
            Message::note(format!(
                "implied decimals are not applied without --clean: a value without a point stays as written in {count} ({shown}{more})"
            ))
        })
    }
}
