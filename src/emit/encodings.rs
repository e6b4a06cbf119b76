//! gutter's encodings in Python and R. gutter decodes as browsers do, and their codecs of the same names know less.

use super::Target;
use crate::source::Encoding;
use crate::text::ByteWidth;
use std::ops::RangeInclusive;

/// For an encoding of single bytes: the Latin-1 characters that stand for others, and those others.
/// Code that reads Latin-1 and swaps them needs no codec, and so agrees on every byte.
pub fn changes_from_latin_1(encoding: Encoding) -> Option<(String, String)> {
    let pair = |byte: u8| Some((char::from(byte), encoding.decode(&[byte]).0.chars().next()?));
    let changes = (0x80..=0xff).filter_map(pair).filter(|(latin, own)| latin != own);
    (encoding.byte_width() == ByteWidth::One).then(|| changes.unzip())
}

pub fn python_name(encoding: Encoding) -> String {
    match encoding.name().as_str() {
        "utf-8" => "utf-8-sig",
        "shift_jis" => "cp932",
        "gbk" => "gb18030",
        "euc-kr" => "cp949",
        "big5" => "cp950",
        "windows-874" => "cp874",
        "x-mac-cyrillic" => "mac-cyrillic",
        "iso-8859-8-i" => "iso-8859-8",
        name => name,
    }
    .to_owned()
}

pub fn iconv_name(encoding: Encoding) -> String {
    match encoding.name().as_str() {
        "utf-8" => "UTF-8".into(),
        "euc-jp" => "EUC-JP-MS".into(),
        "big5" => "BIG5".into(),
        _ => python_name(encoding).to_uppercase(),
    }
}

/// The codes, as numbers, that CPython 3 or glibc's iconv lacks or gives another character for.
fn unsure_codes(name: &str, target: Target) -> &'static [RangeInclusive<u32>] {
    match (name, target) {
        ("euc-jp", Target::Readr) => &[0xf9a1..=0xfcfe],
        ("euc-jp", _) => &[
            0xa1c1..=0xa1c2,
            0xa1dd..=0xa1dd,
            0xa1f1..=0xa1f2,
            0xa2cc..=0xa2cc,
            0xada1..=0xadfe,
            0xf9a1..=0xfcfe,
        ],
        ("gbk" | "gb18030", _) => &[0x80..=0x80, 0xa6d9..=0xa6f3, 0xa8bc..=0xa8bc, 0xfe50..=0xfea0],
        ("big5", _) => &[0x8740..=0xa0fe, 0xa3c0..=0xa3e0, 0xc6a1..=0xc8fe, 0xf9fe..=0xfefe],
        ("koi8-u", Target::Csvkit) => &[0xae..=0xae, 0xbe..=0xbe],
        ("windows-1255", Target::Csvkit) => &[0xca..=0xca],
        _ => &[],
    }
}

/// Whether the target may fail on a line with this text, or decode it to another.
pub fn may_differ(text: &str, encoding: Encoding, target: Target) -> bool {
    let Encoding::Web(web) = encoding else { return false };
    if encoding == Encoding::UTF_8 || text.is_ascii() || (web.is_single_byte() && target != Target::Csvkit) {
        return false;
    }
    let name = encoding.name();
    let is_unsure = |c: char| {
        let text = c.to_string();
        let (bytes, _, is_rare) = web.encode(&text);
        let code = bytes.iter().fold(0, |code: u32, &byte| code << 8 | u32::from(byte));
        // Browsers give a control character for a byte that a code page leaves undefined.
        let is_undefined = c.is_control() && !name.starts_with("iso");
        let is_refused = is_rare && web != encoding_rs::SHIFT_JIS;
        is_undefined || is_refused || unsure_codes(&name, target).iter().any(|codes| codes.contains(&code))
    };
    text.chars().filter(|c| !c.is_ascii()).any(is_unsure)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_a_codec_lacks_is_doubted() {
        let differs = |text, name, target| may_differ(text, Encoding::named(name).unwrap(), target);
        assert!(differs("①", "euc-jp", Target::Pandas) && differs("\u{81}", "cp1252", Target::Csvkit));
        assert!(!differs("東京", "euc-jp", Target::Pandas) && !differs("\u{81}", "cp1252", Target::Pandas));
    }
}
