//! A line's record type, told by the code at a position.

use crate::batch::Role;
use crate::layout::{Layout, OTHER_CODES, Origin};
use crate::text::{Measure, Span};
use foldhash::HashMap;

#[derive(Clone, Debug)]
pub struct Types {
    span: Span,
    measure: Measure,
    /// By code: the role of such a line, and the part that cuts it.
    known: HashMap<String, (Role, usize)>,
}

/// The text at `span`, without blanks.
pub fn code_at(text: &str, span: Span, measure: Measure) -> &str {
    let mut offsets = Vec::with_capacity(2);
    measure.offsets(text, &[span.start, span.end], &mut offsets);
    text[offsets[0]..offsets[1]].trim()
}

impl Types {
    /// `origins` are those of the plan's parts.
    pub fn new(layout: &Layout, origins: &[Origin], measure: Measure) -> Option<Self> {
        let records = &layout.records;
        let (span, written) = (records.code_span().filter(|_| records.has_types())?, records.written_types());
        let entry = |(part, origin): (usize, &Origin)| {
            let &Origin::Type(index) = origin else { return None };
            let role = match part {
                0 => Role::Row,
                _ if written.contains(&index) => Role::Parent,
                _ => Role::OtherType,
            };
            Some((records.types[index].code.clone(), (role, part)))
        };
        Some(Self { span, measure, known: origins.iter().enumerate().filter_map(entry).collect() })
    }

    pub fn code<'a>(&self, text: &'a str) -> &'a str {
        code_at(text, self.span, self.measure)
    }

    pub fn of(&self, text: &str) -> Option<(Role, usize)> {
        self.known.get(self.code(text)).or_else(|| self.known.get(OTHER_CODES)).copied()
    }
}
