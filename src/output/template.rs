//! One line a row from a printf-style format.

use crate::batch::{Buffer, Cells};
use crate::finding::{Flag, Trouble};
use crate::limits;
use crate::message::{counted, usage};
use crate::text::number::Number;
use crate::text::{Measure, width};
use anyhow::Result;

#[derive(Clone, Debug)]
pub struct Template {
    /// Each specification with the text before it.
    parts: Vec<(String, Spec)>,
    ending: String,
}

#[derive(Clone, Debug)]
struct Spec {
    field: usize,
    flags: String,
    width: usize,
    precision: Option<usize>,
    conversion: char,
}

impl Template {
    pub fn parse(text: &str, fields: usize) -> Result<Self> {
        let (mut parts, mut literal, mut rest, mut next_field) = (Vec::new(), String::new(), text, 1);
        while let Some((before, after)) = rest.split_once('%') {
            literal.push_str(before);
            if let Some(after) = after.strip_prefix('%') {
                literal.push('%');
                rest = after;
                continue;
            }
            let spec;
            (spec, rest) = Spec::parse(after, next_field, fields)?;
            next_field = spec.field + 2;
            parts.push((std::mem::take(&mut literal), spec));
        }
        Ok(Self { parts, ending: literal + rest })
    }

    pub fn row(&self, cells: &Cells, out: &mut Buffer) -> Option<Flag> {
        let mut flag = None;
        for (literal, spec) in &self.parts {
            let cell = cells.get(spec.field);
            let text = spec.format(cell).unwrap_or_else(|| {
                flag.get_or_insert_with(|| Flag::new(Trouble::NotNumber, cell));
                spec.padded(cell)
            });
            out.push(literal.as_bytes());
            out.push(text.as_bytes());
        }
        out.push(self.ending.as_bytes());
        flag
    }
}

fn take(text: &str, test: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|c| !test(c)).unwrap_or(text.len()))
}

impl Spec {
    /// Reads what follows a `%`, and returns the text after it too.
    fn parse(text: &str, next_field: usize, fields: usize) -> Result<(Self, &str)> {
        let digits = |text| take(text, |c| c.is_ascii_digit());
        let size = |digits: &str| match format!("0{digits}").parse() {
            Ok(size) if size <= limits::TEMPLATE_WIDTH => Ok(size),
            _ => usage!(
                "--template: {digits} is past the limit of {} for a width or precision",
                limits::TEMPLATE_WIDTH
            ),
        };
        let (number, rest) = match digits(text) {
            (number, rest) if !number.is_empty() && rest.starts_with('$') => {
                (number.parse().unwrap_or(usize::MAX), &rest[1..])
            }
            _ => (next_field, text),
        };
        let (flags, rest) = take(rest, |c| "-0+ ".contains(c));
        let (width, rest) = digits(rest);
        let (precision, rest) =
            rest.strip_prefix('.').map(digits).map_or((None, rest), |(digits, rest)| (Some(digits), rest));
        let conversion = match rest.chars().next() {
            Some(conversion @ ('s' | 'd' | 'f' | 'e')) => conversion,
            Some('%') => usage!("--template: %% takes no field number, flag or width"),
            _ => usage!(
                "--template: \"%{text}\" starts with none of %s, %d, %f, %e and %%; a field number comes first, as in %2$7s"
            ),
        };
        if !(1..=fields).contains(&number) {
            usage!(
                "--template: there is no field {number}; they count from 1, and a row has {}",
                counted(fields as u64, "field")
            );
        }
        let precision: Option<Result<usize>> = precision.map(size);
        let (width, precision) = (size(width)?, precision.transpose()?);
        Ok((Self { field: number - 1, flags: flags.to_owned(), width, precision, conversion }, &rest[1..]))
    }

    /// `None` if the cell is no number that can be written so without losing digits unasked.
    fn format(&self, cell: &str) -> Option<String> {
        if self.conversion == 's' || cell.is_empty() {
            let limit = self.precision.unwrap_or(usize::MAX);
            let past = Measure::SCREEN.glyphs(cell).find(|glyph| glyph.start + glyph.width > limit);
            return Some(self.padded(&cell[..past.map_or(cell.len(), |glyph| glyph.offset)]));
        }
        let number = Number::parse(cell.trim().as_bytes())?;
        let magnitude = || cell.trim().parse::<f64>().ok().map(f64::abs).filter(|value| value.is_finite());
        let decimals = self.precision.unwrap_or(6);
        let digits = match self.conversion {
            'd' => {
                let whole = match number.exponent {
                    Some(_) => magnitude().filter(|value| value.fract() == 0.0 && *value < 1e15)?.to_string(),
                    None if number.fraction.unwrap_or_default().iter().any(|&digit| digit != b'0') => {
                        return None;
                    }
                    None => String::from_utf8_lossy(number.whole).into_owned(),
                };
                format!("{:0>1$}", whole.trim_start_matches('0'), self.precision.unwrap_or(1).max(1))
            }
            'f' if number.exponent.is_none() && number.decimals() <= decimals => {
                // Nothing is rounded, so the digits are copied and none is lost to a float.
                let [whole, fraction] =
                    [number.whole, number.fraction.unwrap_or_default()].map(String::from_utf8_lossy);
                format!(
                    "{:0>1}{}{fraction:0<decimals$}",
                    whole.trim_start_matches('0'),
                    if decimals > 0 { "." } else { "" }
                )
            }
            'f' if number.whole.len() + decimals > 15 && !number.fits_float() => return None,
            'f' => format!("{:.decimals$}", magnitude()?),
            _ => {
                let text = format!("{:.decimals$e}", magnitude()?);
                let (mantissa, power) = text.split_once('e')?;
                format!("{mantissa}e{:+03}", power.parse::<i32>().ok()?)
            }
        };
        let negative = number.sign == Some(b'-')
            && !(self.conversion == 'd' && digits.bytes().all(|digit| digit == b'0'));
        let sign = if negative {
            "-"
        } else {
            ["+", " "].into_iter().find(|flag| self.flags.contains(flag)).unwrap_or("")
        };
        let zeros = self.flags.contains('0')
            && !self.flags.contains('-')
            && !(self.conversion == 'd' && self.precision.is_some());
        let filled = if zeros { self.width.saturating_sub(sign.len()) } else { 0 };
        Some(self.padded(&format!("{sign}{digits:0>filled$}")))
    }

    fn padded(&self, text: &str) -> String {
        let fill = " ".repeat(self.width.saturating_sub(width(text)));
        if self.flags.contains('-') { format!("{text}{fill}") } else { fill + text }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(template: &str, cells: &[&str]) -> (String, bool) {
        let mut out = Buffer::default();
        let flag = Template::parse(template, cells.len()).unwrap().row(&cells.iter().collect(), &mut out);
        (String::from_utf8(out.bytes().to_vec()).unwrap(), flag.is_some())
    }

    #[test]
    fn a_specification_takes_the_field_after_the_one_before() {
        assert_eq!(written("%2$s, then %s, then %1$s", &["1", "2", "3"]).0, "2, then 3, then 1");
    }

    #[test]
    fn flags_widths_and_precisions_act_as_in_printf() {
        let cases = [
            ("%1$7s|", "東京", "   東京|"),
            ("%-5s|%%", "ab", "ab   |%"),
            ("%.3s", "東京", "東"),
            ("%05d", "-12", "-0012"),
            ("%+d", "001", "+1"),
            ("% .3d", "7", " 007"),
            ("%d", "123456789012345678901", "123456789012345678901"),
            ("%8.2f", "-2.9254", "   -2.93"),
            ("%f", ".5", "0.500000"),
            ("%.1f", "123456789012345678", "123456789012345678.0"),
            ("%.2e", "1234.5", "1.23e+03"),
        ];
        for (template, cell, expected) in cases {
            assert_eq!(written(template, &[cell]), (expected.into(), false), "{template}");
        }
    }

    #[test]
    fn what_is_no_whole_number_is_written_as_it_is_and_flagged() {
        assert_eq!(written("%4d", &["NA"]), ("  NA".into(), true));
        assert_eq!(written("%d", &["2.5"]), ("2.5".into(), true));
    }

    #[test]
    fn bad_specifications_are_refused() {
        for template in ["%0$s", "%3$s", "%1$%", "%s%s%s", "%x", "%", "%7$2s", "%99999999999s"] {
            assert!(Template::parse(template, 2).is_err(), "{template}");
        }
    }
}
