//! Cells that a spreadsheet would run instead of show.

use crate::text::number::looks_numeric;

/// A cell holds one of these if [`runs_as_formula`] is true of it.
pub const TELLTALES: &[u8] = b"=@(|!+*^&";

/// Whether a cell would compute or call something. Signed numbers, dashes and command options do not.
#[inline]
pub fn runs_as_formula(cell: &[u8]) -> bool {
    let has_operand =
        |rest: &[u8]| rest.iter().any(|&byte| crate::text::is_letter(byte) || byte.is_ascii_digit());
    match cell.trim_ascii_start() {
        [b'=' | b'@', rest @ ..] => has_operand(rest),
        signed @ [b'+' | b'-', rest @ ..] if !looks_numeric(signed) => {
            let calls = |pair: &[u8]| pair[0].is_ascii_alphabetic() && matches!(pair[1], b'(' | b'|' | b'!');
            let computes = |run: &[u8]| {
                let operand = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'(' | b')');
                operand(run[0]) && b"+*^&".contains(&run[1]) && operand(run[2])
            };
            rest.windows(2).any(calls) || (!rest.starts_with(b"-") && rest.windows(3).any(computes))
        }
        _ => false,
    }
}

/// Whether a cell needs a mark to open as text. That is wider: `-bash` runs nothing, but shows as an error.
pub fn needs_text_mark(cell: &[u8]) -> bool {
    match cell.trim_ascii_start() {
        [b'=' | b'@', _, ..] => true,
        // Dashes alone are a placeholder, and compute nothing.
        signed @ [b'+' | b'-', _, ..] => !looks_numeric(signed) && signed.iter().any(|&byte| byte != b'-'),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_are_told_from_signs_and_options() {
        for cell in ["=SUM(A1)", "@cmd(x)", "+cmd|' /C calc'!A0", "-2+3", " =1", "--cmd|x"] {
            assert!(runs_as_formula(cell.as_bytes()) && needs_text_mark(cell.as_bytes()), "{cell}");
        }
        for cell in ["-2.5", "-", "+0110", "-1.5E+03", "a=b", "---"] {
            assert!(!runs_as_formula(cell.as_bytes()) && !needs_text_mark(cell.as_bytes()), "{cell}");
        }
        for cell in ["-rw-r--r--", "--verbose", "--1+1"] {
            assert!(!runs_as_formula(cell.as_bytes()) && needs_text_mark(cell.as_bytes()), "{cell}");
        }
    }
}
