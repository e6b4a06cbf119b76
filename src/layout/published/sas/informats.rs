//! How wide a SAS informat is, and whether it reads text.

use crate::layout::published::record::Edit;
use crate::layout::published::tokens::{Format, Token, value_of};
use anyhow::{Result, ensure};
use std::collections::HashMap;

/// The informats of packed, binary and column-binary data, beside those whose names begin with S370F.
const BINARY: &[&str] = &[
    "PD", "PK", "IB", "IBR", "PIB", "PIBR", "RB", "IEEE", "FLOAT", "VAXRB", "PDJULG", "PDJULI", "PDTIME",
    "PHEX", "BITS", "CB", "PUNCH", "ROW", "MSEC", "TU", "TODSTAMP", "RMFDUR", "RMFSTAMP", "SHRSTAMP",
    "SMFSTAMP",
];

const DEFAULT_WIDTHS: &[(&str, usize)] =
    &[("DATE", 7), ("DDMMYY", 6), ("MMDDYY", 6), ("YYMMDD", 6), ("MONYY", 5), ("JULIAN", 5), ("TIME", 8)];

fn is_binary(letters: &str) -> bool {
    // S370FF is EBCDIC digits, and S370FZD… are zoned ones.
    let on_mainframe =
        letters.strip_prefix("S370F").is_some_and(|rest| rest != "F" && !rest.starts_with("ZD"));
    on_mainframe || BINARY.contains(&letters)
}

/// The informats that a program defines for itself.
#[derive(Default)]
pub struct Informats(HashMap<String, Format>);

impl Informats {
    /// Takes what follows `INVALUE`. Its width is that of its longest text, or of an informat that it calls on.
    pub fn define(&mut self, statement: &[Token]) {
        let Some(name) = statement.iter().find(|token| token.is_name()) else { return };
        let calls = statement
            .windows(2)
            .filter(|pair| pair[0].is_any(&["|", "[", "$"]) && pair[1].text.contains('.'));
        let mut format = calls.filter_map(|pair| Format::parse(pair[1].text)).next_back().unwrap_or_default();
        let longest = statement.iter().filter_map(Token::quoted).map(str::len).max();
        let given = value_of(statement, "default").and_then(|token| token.number());
        format.width = given.or(format.width.max(longest));
        self.0.insert(name.text.to_ascii_uppercase(), format);
    }

    /// The field that `format` reads for the variable `name`.
    pub fn edit(&self, format: &Format, name: &str) -> Result<Edit> {
        let own = self.0.get(&format.letters);
        let letters = &own.unwrap_or(format).letters;
        ensure!(!is_binary(letters), "the informat {letters} of {name} is binary, not text");
        ensure!(letters != "VARYING", "the informat VARYING of {name} has no fixed width");
        let usual = DEFAULT_WIDTHS.iter().find(|(known, _)| known == letters).map(|&(_, width)| width);
        let decimals = own.unwrap_or(format).decimals;
        let width = format.width.or(own.and_then(|own| own.width)).or(usual);
        Ok(width.map_or(Edit::Open, |width| Edit::Field { width, decimals }))
    }
}
