//! Lines that a printer struck more than once, for bold type or underlining.

use super::escapes::erases_line;

/// Printers strike a line two or three times. More parts than this are lines that end in a CR.
const MOST_PASSES: usize = 5;

pub fn is_underline(pass: &[u8]) -> bool {
    pass.contains(&b'_') && pass.iter().all(|byte| matches!(byte, b'_' | b' '))
}

/// Both passes as one line. `None` if they have different text in one place, so that one would be lost.
pub fn merged(under: &[u8], over: &[u8]) -> Option<Vec<u8>> {
    if is_underline(over) || over.trim_ascii().is_empty() {
        return Some(if under.trim_ascii().is_empty() { over } else { under }.to_vec());
    } else if is_underline(under) {
        return Some(over.to_vec());
    }
    let at = |pass: &[u8], index: usize| pass.get(index).copied().unwrap_or(b' ');
    let byte = |index: usize| match (at(under, index), at(over, index)) {
        (b' ', shown) | (shown, b' ') => Some(shown),
        (one, other) => (one == other).then_some(one),
    };
    (0..under.len().max(over.len())).map(byte).collect()
}

/// A line without its ending, as it shows once each CR in it has returned the carriage.
/// `None` if the CRs are better taken for line ends.
pub fn returned(line: &[u8]) -> Option<Vec<u8>> {
    let passes: Vec<&[u8]> = line.split(|&byte| byte == b'\r').filter(|pass| !pass.is_empty()).collect();
    let visible = &passes[passes.iter().rposition(|pass| erases_line(pass)).unwrap_or(0)..];
    let (first, later) =
        visible.split_first().filter(|_| passes.len() > 1 && visible.len() <= MOST_PASSES)?;
    later.iter().try_fold(first.to_vec(), |under, over| {
        // A pass that only fills the gaps of another is as likely a line of its own.
        let adds_nothing = |both: &Vec<u8>| {
            [&under[..], over].iter().any(|pass| pass.trim_ascii_end() == both.trim_ascii_end())
        };
        merged(&under, over).filter(adds_nothing)
    })
}

/// Whether the first line of `bytes`, which has `length` bytes before a CR, is struck again before an LF.
pub fn is_struck_again(bytes: &[u8], length: usize) -> bool {
    const WIDEST_PRINTER: usize = 256;
    let near = &bytes[..bytes.len().min(length + WIDEST_PRINTER.max(length) * 2)];
    memchr::memchr(b'\n', near).is_some_and(|end| returned(&near[..end]).is_some())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn passes_merge_only_if_no_text_is_lost() {
        let shown = |line: &str| returned(line.as_bytes()).map(|bytes| String::from_utf8(bytes).unwrap());
        for line in
            ["ab  c\rab  c", "ab  c\r_____", "__  _\rab  c", "ab  c\r    c\r", "12%\r50%\r\x1b[Kab  c"]
        {
            assert_eq!(shown(line).unwrap().trim_start_matches("\x1b[K"), "ab  c", "{line:?}");
        }
        assert_eq!(shown("ab  c\rab  d"), None);
        assert_eq!(shown("ab  c\r"), None);
        assert_eq!(shown("ab\r    c"), None);
    }
}
