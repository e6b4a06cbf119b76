//! The byte-by-byte description of a CDS ReadMe, and of an AAS machine-readable table.

use super::choice::{Part, choose, keep_named};
use super::data::Data;
use super::description::Description;
use super::record::Record;
use super::tokens::Format;
use crate::message::{Message, listed};
use anyhow::{Context, Result, ensure};
use regex::Regex;
use std::sync::LazyLock;

/// Beyond this indent a line goes on with the explanation above it.
const DEEPEST_FIELD: usize = 11;
/// The list of files and the table's headings take no more lines than this.
const LONGEST_OPENING: usize = 30;

static OPENING: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?i-u)^[ \t]*bytes?[- ](?:by|per)[- ]bytes? +description(?: +of)?(?: +(?:the +)?(?:files?|table)\b)? *:?")
        .expect("a fixed pattern")
});

static FIELD: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?i-u)^\s*(\d{1,9})(?:\s*-\s*(\d{1,9}))?\s+(?:\dp)?(\d{0,5})\(?([a-z](?:\d[!-~]*)?)(?:\s|$)")
        .expect("a fixed pattern")
});

fn files_described(line: &str) -> Option<&str> {
    let opens = line.trim_start().get(..4)?.eq_ignore_ascii_case("byte");
    opens.then(|| OPENING.find(line)).flatten().map(|opening| &line[opening.end()..])
}

fn is_rule(line: &str) -> bool {
    let line = line.trim();
    line.len() >= 5 && line.bytes().all(|byte| matches!(byte, b'-' | b'=' | b'_'))
}

fn is_column_heading(line: &str) -> bool {
    let mut words = line.split_whitespace().map(str::to_ascii_lowercase);
    words.next().is_some_and(|word| word.starts_with("byte")) && words.any(|word| word.starts_with("form"))
}

fn indent(line: &str) -> usize {
    line.chars().take_while(|c| c.is_whitespace()).map(|c| if c == '\t' { 8 } else { 1 }).sum()
}

/// The description of one file, or of several alike.
struct Block<'a> {
    opening: usize,
    files: Vec<&'a str>,
    has_units: bool,
    /// The lines of its fields.
    rows: std::ops::Range<usize>,
}

impl<'a> Block<'a> {
    fn at(lines: &[&'a str], opening: usize) -> Option<Self> {
        files_described(lines[opening])?;
        let first =
            (opening..lines.len()).take(LONGEST_OPENING).find(|&index| FIELD.is_match(lines[index]))?;
        let above = &lines[opening..first];
        let heading = above.iter().rposition(|line| is_column_heading(line));
        // A long list of files goes on in the lines below, with or without the opening words.
        let listing = above.iter().take_while(|line| !is_rule(line) && !is_column_heading(line));
        let files =
            listing.flat_map(|line| files_described(line).unwrap_or(line).split([' ', '\t', ',', ';']));
        let ends = |line: &str| is_rule(line) || files_described(line).is_some() || line.starts_with("Note");
        let top =
            above.iter().rposition(|line| is_rule(line)).max(heading).map_or(first, |at| opening + at + 1);
        Some(Self {
            opening,
            files: files.map(|file| file.trim_matches(['"', ':'])).filter(|file| !file.is_empty()).collect(),
            has_units: heading.is_none_or(|at| above[at].to_ascii_lowercase().contains("unit")),
            rows: top..(first..lines.len()).find(|&index| ends(lines[index])).unwrap_or(lines.len()),
        })
    }

    fn read(&self, lines: &[&str], data: &Data) -> Result<Description> {
        let mut description = Description::default();
        let deepest = indent(lines[self.opening]) + DEEPEST_FIELD;
        for index in self.rows.clone().filter(|&index| indent(lines[index]) <= deepest) {
            self.add(lines[index], &mut description.record).with_context(|| format!("line {}", index + 1))?;
        }
        if data.follows {
            description.skip = data_start(lines, self.rows.end) as u64;
        }
        Ok(description)
    }

    fn add(&self, line: &str, record: &mut Record) -> Result<()> {
        const EXPECTED: &str = "expected bytes, a format, a unit and a label";
        let Some(parts) = FIELD.captures(line) else {
            ensure!(!line.trim_start().starts_with(|c: char| c.is_ascii_digit()), EXPECTED);
            return Ok(());
        };
        let number = |group: usize| parts.get(group)?.as_str().parse::<usize>().ok();
        let format = Format::parse(&parts[4]).unwrap_or_default();
        if format.letters.ends_with('X') {
            return Ok(());
        }
        let label = line[parts[0].len()..].split_whitespace().nth(self.has_units.into()).context(EXPECTED)?;
        let (first, count) = (number(1).unwrap_or(0), number(3).unwrap_or(1).max(1));
        // Some give only the first byte, and leave the width to the format.
        let width = format.width.unwrap_or(1).max(1).saturating_mul(count);
        let last = number(2).unwrap_or(first + width - 1);
        if count > 1 {
            let names: Vec<String> = (1..=count).map(|index| format!("{label}_{index}")).collect();
            return record.share_columns(&names, first, last, 0);
        }
        record.add_columns(label, first, last)?.numeric = ["I", "F"].contains(&format.letters.as_str());
        Ok(())
    }
}

fn blocks<'a>(lines: &[&'a str]) -> Vec<Block<'a>> {
    let mut blocks: Vec<Block> = Vec::new();
    for index in 0..lines.len() {
        if blocks.last().is_none_or(|last| index >= last.rows.end) {
            blocks.extend(Block::at(lines, index));
        }
    }
    blocks
}

pub fn is_cds(text: &str) -> bool {
    !blocks(&text.lines().collect::<Vec<_>>()).is_empty()
}

/// Whether a text is one description with data after it, as opposed to a ReadMe by itself.
pub fn has_data(text: &str) -> bool {
    let lines: Vec<&str> = text.lines().collect();
    let [block] = &blocks(&lines)[..] else { return false };
    let has_end = lines.iter().any(|line| line.starts_with("(End)"));
    !has_end || lines.iter().skip(data_start(&lines, block.rows.end)).any(|line| !line.trim().is_empty())
}

pub fn read(text: &str, data: &Data) -> Result<Description> {
    let lines: Vec<&str> = text.lines().collect();
    let part = |block: &Block| Part {
        line: block.opening + 1,
        files: block.files.iter().map(|&file| file.to_owned()).collect(),
        read: block.read(&lines, data),
    };
    let mut parts: Vec<Part> = blocks(&lines).iter().map(part).collect();
    if keep_named(&mut parts, data) || (data.follows && parts.len() == 1) {
        return choose(parts, data);
    }
    let (line, name) = (parts.first().map_or(1, |part| part.line), data.name());
    let files = listed(parts.iter().take(20).flat_map(|part| &part.files), ", ");
    let mismatch = format!("describes {files}, but not {}", name.as_deref().unwrap_or("standard input"));
    let refusal = format!("line {line}: it {mismatch}; if the data is one of those files, give it that name");
    ensure!(parts.len() == 1, refusal);
    let mut description = choose(parts, data)?;
    let fit = data.fit(&description.record, 0);
    // A file that the summary lists is no renamed copy, though the block's heading may have a slip.
    let is_listed =
        lines.iter().any(|line| name.is_some() && line.split_whitespace().next() == name.as_deref());
    ensure!(!is_listed || fit.is_exact(), refusal);
    if is_listed || !(fit.lines.is_empty() || files.is_empty() || fit.is_exact()) {
        description
            .remarks
            .push(Message::warning(format!("the layout {mismatch}; check that the fields are right")));
    }
    Ok(description)
}

/// Data follows the table of fields, the rule that closes the notes below it, or a ReadMe's last line.
fn data_start(lines: &[&str], mut bottom: usize) -> usize {
    let is_note = |line: &&str| line.starts_with("Note") || line.starts_with("References");
    if let Some(end) = (bottom..lines.len()).find(|&index| lines[index].starts_with("(End)")) {
        return end + 1 + lines[end + 1..].iter().take_while(|line| is_rule(line)).count();
    }
    while lines.iter().skip(bottom).take(2).any(is_note)
        && let Some(closing) = (bottom + 1..lines.len()).find(|&index| is_rule(lines[index]))
    {
        bottom = closing;
    }
    bottom + 1
}
