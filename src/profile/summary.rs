//! The profile of one column, as it is shown.

use super::kind::{Kind, Reader, shape_of};
use super::sum::rounded;
use crate::message::{grouped, listed};

#[derive(Clone, Debug, Default)]
pub struct ColumnSummary {
    pub kind: Kind,
    pub filled: u64,
    pub empty: u64,
    /// Cells of another kind than the column's.
    pub odd: u64,
    pub distinct: u64,
    /// Whether `distinct` and the counts of `commonest` are exact.
    pub counts_exact: bool,
    pub commonest: Vec<(String, u64)>,
    pub shapes: Vec<(String, u64)>,
    pub shapes_exact: bool,
    pub missing_codes: Vec<(String, u64)>,
    /// Like the figures below, without the missing codes.
    pub range: Option<[String; 2]>,
    /// As text, since an exact sum may have more digits than a float; and whether it is exact.
    pub sum: Option<(String, bool)>,
    pub mean: Option<f64>,
    pub histogram: Vec<u64>,
    pub histogram_exact: bool,
    pub(super) reader: Reader,
}

impl ColumnSummary {
    /// Whether a cell is of another kind than the column, a likely missing value, or off a shape that most share.
    pub fn is_odd(&self, cell: &str) -> bool {
        let (kind, shape) = (self.reader.kind(cell), shape_of(cell));
        let usual_shape =
            self.shapes.first().filter(|(_, count)| !self.kind.is_number() && count * 10 >= self.filled * 8);
        match kind {
            Kind::Empty => self.empty * 10 <= self.filled,
            _ => {
                !self.kind.admits(kind)
                    || usual_shape.is_some_and(|(usual, _)| *usual != shape)
                    || self.missing_codes.iter().any(|(code, _)| code == cell)
            }
        }
    }

    /// Labelled lines for a person. `~` marks an estimate.
    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let about = |exact: bool| if exact { "" } else { "~" };
        let counts = |values: &[(String, u64)], exact| {
            listed(
                values.iter().map(|(value, count)| format!("{value} ({}{})", about(exact), grouped(*count))),
                ", ",
            )
        };
        let tallest = self.histogram.iter().copied().max().unwrap_or(0).max(1);
        let bars: String =
            self.histogram.iter().map(|&count| crate::text::bar(count as f32 / tallest as f32)).collect();
        let odd = if self.odd > 0 {
            format!(", {} not {}", grouped(self.odd), self.kind.name())
        } else {
            String::new()
        };
        let facts = [
            ("cells", format!("{} filled, {} empty{odd}", grouped(self.filled), grouped(self.empty))),
            (
                "range",
                self.range
                    .as_ref()
                    .map_or(String::new(), |[least, greatest]| format!("{least} to {greatest}")),
            ),
            ("missing?", counts(&self.missing_codes, true)),
            ("spread", if bars.is_empty() { bars } else { format!("{}{bars}", about(self.histogram_exact)) }),
            ("distinct", format!("{}{}", about(self.counts_exact), grouped(self.distinct))),
            (
                "common",
                counts(
                    &self.commonest[..self.commonest.partition_point(|(_, count)| *count > 1)],
                    self.counts_exact,
                ),
            ),
            ("shapes", counts(&self.shapes, self.shapes_exact)),
            (
                "sum",
                self.sum.as_ref().map_or(String::new(), |(sum, exact)| format!("{}{sum}", about(*exact))),
            ),
            ("mean", self.mean.map_or(String::new(), rounded)),
        ];
        facts.into_iter().filter(|(_, text)| !text.is_empty()).collect()
    }
}
