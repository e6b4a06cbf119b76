//! What a line is to the table.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Row,
    /// A later line of a record.
    Continuation,
    Header,
    Section,
    Group,
    /// A record whose fields go in front of the rows below it.
    Parent,
    Total,
    OtherType,
    Blank,
    Rule,
    RepeatedHeader,
    Title,
    Furniture,
    Comment,
    Footer,
    Skipped,
    Dropped,
    LeftOut,
    Filtered,
}

impl Role {
    pub fn label(self) -> &'static str {
        match self {
            Self::Row | Self::Blank => "",
            Self::Continuation => "more",
            Self::Header => "head",
            Self::Section => "sect",
            Self::Group => "group",
            Self::Parent => "over",
            Self::Total => "total",
            Self::OtherType => "type",
            Self::Rule => "rule",
            Self::RepeatedHeader => "again",
            Self::Title => "title",
            Self::Furniture => "page",
            Self::Comment => "note",
            Self::Footer => "foot",
            Self::Skipped => "skip",
            Self::Dropped => "drop",
            Self::LeftOut => "out",
            Self::Filtered => "where",
        }
    }

    /// Why the line is not in the output, if it is not.
    pub fn reason(self) -> Option<&'static str> {
        Some(match self {
            Self::Row | Self::Continuation | Self::Header | Self::Section | Self::Group | Self::Parent => {
                return None;
            }
            Self::Total => "total",
            Self::OtherType => "record of another type",
            Self::Blank => "blank line",
            Self::Rule => "rule or border",
            Self::RepeatedHeader => "repeated header",
            Self::Title => "title or other text above the table",
            Self::Furniture => "page title or other text between rows",
            Self::Comment => "comment",
            Self::Footer => "footer or other text below the table",
            Self::Skipped => "skipped by --skip or --skip-last",
            Self::Dropped => "dropped by --keep or --drop",
            Self::LeftOut => "left out by its number",
            Self::Filtered => "filtered out by --where",
        })
    }

    pub fn is_in_row(self) -> bool {
        matches!(self, Self::Row | Self::Continuation)
    }

    /// Whether it holds text that detection, not the user, left out.
    pub fn is_detected_text(self) -> bool {
        matches!(self, Self::Title | Self::Furniture | Self::Comment | Self::Footer)
    }
}
