//! Naming columns, one after another or many at once.

use super::{Editor, Key};
use crate::layout::Shape;
use crate::message::counted;
use anyhow::{Result, ensure};

fn rename(shape: &mut Shape, index: usize, name: &str) {
    let column = &mut shape.columns[index];
    column.rename = Some(name.to_owned()).filter(|name| !name.is_empty() && *name != column.heading);
}

/// The names in a pasted text: one a line, or else between tabs or commas. One comma may be part of a name.
fn names_in(text: &str, columns_left: usize) -> Vec<String> {
    let is_comma_list = text.matches(',').count() > 1 || columns_left == 2;
    let mark = ['\n', '\t'].into_iter().find(|&mark| text.contains(mark)).or(is_comma_list.then_some(','));
    let name = |name: &str| name.trim().trim_matches('"').to_owned();
    mark.map_or_else(|| vec![text.to_owned()], |mark| text.split(mark).map(name).collect())
}

impl Editor {
    pub(super) fn rename_column(&mut self) -> Result<()> {
        let (columns, index) = (&self.document.plan.shape.columns, self.cursor_column());
        let label = format!("Name of column {} of {}", index + 1, columns.len());
        let prompt = self.reshaping(label, columns[index].name().to_owned(), move |shape, text| {
            rename(shape, index, text);
            Ok(())
        });
        let prompt = prompt.explained("Paste a list to name this column and those after it");
        self.ask(prompt.stepping(Self::rename_neighbour).pasting(Self::paste_names));
        Ok(())
    }

    fn rename_neighbour(&mut self, by: isize) -> Result<()> {
        let count = self.document.plan.shape.columns.len();
        self.go_to_column((self.cursor_column() + count).saturating_add_signed(by) % count);
        self.rename_column()
    }

    fn paste_names(&mut self, text: &str) -> Result<()> {
        let first = self.cursor_column();
        let left = self.document.plan.shape.columns.len() - first;
        let names = names_in(text, left);
        if names.len() == 1 {
            return self.type_text(text);
        }
        ensure!(
            names.len() <= left,
            "that is {} names for the {} from here on",
            names.len(),
            counted(left as u64, "column")
        );
        self.key(Key::ESC);
        self.reshape(|shape| {
            names.iter().zip(first..).for_each(|(name, index)| rename(shape, index, name));
            Ok(())
        })
    }
}
