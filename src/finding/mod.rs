//! What may be wrong, as values. Batch words a finding with an option, and the inspector with a key.

mod cleaning;
mod doubt;
mod fix;
mod lines;
mod misfit;
mod remark;
mod trouble;

pub use cleaning::Cleaning;
pub use doubt::Doubt;
pub use fix::Fix;
pub use lines::LineRuns;
pub use misfit::Misfit;
pub use remark::{Remark, Structure};
pub use trouble::{Flag, Trouble};

use crate::layout::Layout;
use crate::message::{Level, Message};

#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub what: What,
    pub lines: LineRuns,
    /// The position in question.
    pub cut: Option<usize>,
    /// The column in question, from 0 and among all columns, written or not.
    pub column: Option<usize>,
    /// The edit that would mend it.
    pub fix: Option<Fix>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum What {
    /// Detection is unsure.
    Doubt(Doubt),
    /// A stored layout does not suit this input.
    Misfit(Misfit),
    /// Lines with the same trouble, by the flag of the first.
    Flagged(Flag),
    Remark(Remark),
    Cleaning(Cleaning),
}

/// How one family of findings is put into words.
trait Wording {
    fn level(&self) -> Level {
        Level::Warning
    }

    /// What may be wrong, naming no option and no key.
    fn text(&self, lines: &LineRuns) -> String;

    /// What to do about it at the command line. It never advises what `layout` shows to have been given.
    fn advice(&self, layout: &Layout) -> Option<String>;
}

impl From<Doubt> for What {
    fn from(doubt: Doubt) -> Self {
        Self::Doubt(doubt)
    }
}

impl From<Misfit> for What {
    fn from(misfit: Misfit) -> Self {
        Self::Misfit(misfit)
    }
}

impl From<Flag> for What {
    fn from(flag: Flag) -> Self {
        Self::Flagged(flag)
    }
}

impl From<Remark> for What {
    fn from(remark: Remark) -> Self {
        Self::Remark(remark)
    }
}

impl From<Cleaning> for What {
    fn from(cleaning: Cleaning) -> Self {
        Self::Cleaning(cleaning)
    }
}

impl Finding {
    /// `lines` are line numbers in rising order.
    pub fn new(what: impl Into<What>, lines: impl IntoIterator<Item = u64>) -> Self {
        Self { what: what.into(), lines: lines.into_iter().collect(), cut: None, column: None, fix: None }
    }

    pub fn at_cut(self, cut: usize) -> Self {
        Self { cut: Some(cut), ..self }
    }

    pub fn in_column(self, column: usize) -> Self {
        Self { column: Some(column), ..self }
    }

    pub fn fixed_by(self, fix: Fix) -> Self {
        Self { fix: Some(fix), ..self }
    }

    fn wording(&self) -> &dyn Wording {
        match &self.what {
            What::Doubt(doubt) => doubt,
            What::Misfit(misfit) => misfit,
            What::Flagged(flag) => flag,
            What::Remark(remark) => remark,
            What::Cleaning(cleaning) => cleaning,
        }
    }

    pub fn level(&self) -> Level {
        self.wording().level()
    }

    /// What may be wrong, naming no option and no key.
    pub fn text(&self) -> String {
        self.wording().text(&self.lines)
    }

    /// The line for standard error.
    pub fn message(&self, layout: &Layout) -> Message {
        let advice = self.wording().advice(layout).map(|advice| format!("; {advice}"));
        Message { level: self.level(), text: self.text() + &advice.unwrap_or_default() }
    }
}
