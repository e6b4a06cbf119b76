//! The quoting of real CSV. A parser's reader would hide what is needed here: where each field lies in
//! its line, and which quotes are out of place.

use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quoting {
    Closed,
    Open,
    /// Text follows a closing quote.
    Malformed,
}

/// Follows the quotes of a CSV line and reports its delimiters.
pub fn csv_quoting(text: &str, delimiter: u8, mut open: bool, found: &mut dyn FnMut(usize)) -> Quoting {
    let (bytes, mut at, mut field_start, mut malformed) = (text.as_bytes(), 0, 0, false);
    while let Some(next) = memchr::memchr2(b'"', delimiter, &bytes[at..]) {
        at += next;
        match (bytes[at], open, bytes.get(at + 1)) {
            (b'"', true, Some(b'"')) => at += 1,
            (b'"', true, after) => {
                (open, malformed) = (false, malformed || after.is_some_and(|&b| b != delimiter))
            }
            (b'"', false, _) => open = at == field_start,
            (_, true, _) => {}
            (_, false, _) => {
                found(at);
                field_start = at + 1;
            }
        }
        at += 1;
    }
    if open {
        Quoting::Open
    } else if malformed {
        Quoting::Malformed
    } else {
        Quoting::Closed
    }
}

/// Whether a line ends inside a quoted cell. `open` says that it starts inside one.
pub fn leaves_quote_open(line: &[u8], delimiter: u8, mut open: bool) -> bool {
    let mut just_closed = None;
    for at in memchr::memchr_iter(b'"', line) {
        if open {
            just_closed = Some(at + 1);
        }
        open = !open && (at == 0 || line[at - 1] == delimiter || just_closed == Some(at));
    }
    open
}

/// The value of a field. It stays as it is if reading it would drop a stray quote, or it is several fields.
pub fn csv_value(raw: &str) -> Cow<'_, str> {
    let Some(inner) = raw.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) else {
        return raw.into();
    };
    if !inner.contains('"') {
        inner.into()
    } else if inner.split("\"\"").any(|part| part.contains('"')) {
        raw.into()
    } else {
        inner.replace("\"\"", "\"").into()
    }
}
