//! Proposals for text that is divided by separators: CSV and its like, bars, white space, settings.

use super::Proposal;
use super::grid::{Entry, Kind};
use super::model::shape;
use super::positional::table_of;
use crate::finding::{Doubt, Finding};
use crate::layout::{Method, Positions, Separated, Separator, Split, Splitter, Table};
use crate::split::{Cells, Class, Quoting, Separators, csv_quoting};
use crate::text::number::looks_numeric;
use crate::text::{Span, has_wide_gap};
use std::collections::HashMap;

/// The text lines that start a record, each with its cells.
type Records = Vec<(usize, Cells)>;

fn records(entries: &[Entry], split: &Split) -> Records {
    let mut uncounted = split.clone();
    uncounted.set_fields(None);
    let Ok(separators) = Separators::new(&uncounted) else { return Vec::new() };
    let (mut records, mut index) = (Vec::new(), 0);
    while index < entries.len() {
        let (first, mut text) = (index, entries[index].line.text.clone());
        let mut open = separators.leaves_quote_open(&text, false);
        index += 1;
        while open && index < entries.len().min(first + 100) {
            open = separators.leaves_quote_open(&entries[index].line.text, true);
            text = format!("{text}\n{}", entries[index].line.text).into();
            index += 1;
        }
        if entries[first].is_text() {
            let mut cells = Cells::default();
            separators.split(&text, &mut cells, &mut Vec::new());
            records.push((first, cells));
        }
    }
    records
}

/// The commonest number of cells above one, and how many records have it.
fn usual_count(entries: &[Entry], records: &Records) -> (usize, usize) {
    let mut counts: HashMap<usize, usize> = HashMap::new();
    let uncommented = records.iter().filter(|(index, _)| entries[*index].comment_mark().is_none());
    let all_commented = uncommented.clone().next().is_none();
    for (_, cells) in records.iter().filter(|(index, cells)| {
        cells.len() > 1 && (all_commented || entries[*index].comment_mark().is_none())
    }) {
        *counts.entry(cells.len()).or_default() += 1;
    }
    counts.into_iter().max_by_key(|&(cells, records)| (records, cells)).unwrap_or((1, 0))
}

/// The split of a really delimited file.
pub fn delimited(entries: &[Entry]) -> Option<Split> {
    let text: Vec<&Entry> = entries.iter().filter(|entry| entry.is_uncommented_text()).collect();
    let candidate = |(method, delimiter): (Method, &str)| {
        let holding = text.iter().filter(|entry| entry.line.text.contains(delimiter)).count();
        if holding * 3 < text.len().max(1) {
            return None;
        }
        let split = Split::of(if method == Method::Bars {
            Separator::Bars
        } else {
            Separator::Csv(delimiter.as_bytes()[0])
        });
        let records = records(entries, &split);
        let (count, agreeing) = usual_count(entries, &records);
        let first = records.iter().position(|(_, cells)| cells.len() == count)?;
        let body: Vec<&(usize, Cells)> =
            records[first..].iter().filter(|(index, _)| entries[*index].comment_mark().is_none()).collect();
        let divided = body.iter().filter(|(_, cells)| cells.len() > 1).count();
        let is_wordy =
            body.iter().filter(|(_, cells)| cells.get(0).split(' ').count() > 3).count() * 2 > body.len();
        let is_steady = agreeing * 10 >= body.len() * if is_wordy { 9 } else { 8 }
            || (!is_wordy && agreeing * 2 >= body.len() && divided * 10 >= body.len() * 8 && count > 2);
        // Some writers leave off the empty cells at a row's end.
        let width = records[0].1.len();
        let is_ragged = !is_wordy
            && width > 2
            && records.len() > 2
            && records.iter().all(|(_, cells)| (2..=width).contains(&cells.len()));
        let is_most = first <= 2 * agreeing || agreeing >= 5;
        ((is_steady || is_ragged)
            && is_most
            && !body.is_empty()
            && agreeing > 0
            && !is_aligned_instead(entries, &body, delimiter, method))
        .then_some((agreeing * (count.min(4) + 4), split))
    };
    let framed = text.iter().filter(|entry| entry.sketch.trim_ascii_start().starts_with(b"|")).count() * 2
        > text.len();
    let is_drawn = framed
        || entries
            .iter()
            .any(|entry| entry.kind == Kind::Rule && entry.sketch.iter().any(|byte| b"|+".contains(byte)));
    let candidates = [
        (Method::Csv, ","),
        (Method::Csv, ";"),
        (if is_drawn { Method::Bars } else { Method::Csv }, "|"),
        (Method::Csv, "\t"),
    ];
    let (_, mut split) = candidates.into_iter().filter_map(candidate).max_by_key(|(score, _)| *score)?;
    let &Separator::Csv(delimiter) = &split.separated()?.at else { return Some(split) };
    let is_malformed =
        |entry: &&Entry| csv_quoting(&entry.line.text, delimiter, false, &mut |_| {}) == Quoting::Malformed;
    if delimiter != b',' && text.iter().any(is_malformed) {
        // Quotes are only text in this file.
        split = Split::of(Separator::Texts(vec![char::from(delimiter).into()]));
    }
    Some(split)
}

/// Whether the delimiter is only a character of an aligned table: a decimal comma, a padding tab, a box's bar.
fn is_aligned_instead(entries: &[Entry], body: &[&(usize, Cells)], delimiter: &str, method: Method) -> bool {
    let share = |test: &dyn Fn(&Entry, &Cells) -> bool| {
        body.iter().filter(|(index, cells)| test(&entries[*index], cells)).count() as f32 / body.len() as f32
    };
    let is_padded_cell = |cell: &str| {
        has_wide_gap(cell.trim().as_bytes()) || (delimiter != "\t" && cell.trim().contains('\t'))
    };
    let has_padding = share(&|entry, _| {
        let unquoted = entry.line.text.split('"').step_by(2);
        unquoted.flat_map(|part| part.split(delimiter)).any(is_padded_cell)
    }) > 0.3;
    if delimiter == "|" {
        let rows: Vec<&[u8]> = body.iter().map(|(index, _)| &entries[*index].sketch[..]).collect();
        let is_padded =
            share(&|entry, _| entry.sketch.windows(2).any(|pair| pair == b" |" || pair == b"| ")) > 0.5;
        let borders = super::labels::borders(&rows);
        let is_in_line = |entry: &Entry, _: &Cells| {
            !borders.is_empty() && borders.iter().all(|&at| entry.sketch.get(at) == Some(&b'|'))
        };
        let has_further_bar = |entry: &Entry, _: &Cells| {
            memchr::memmem::find_iter(&entry.sketch, " | ").any(|at| !borders.contains(&(at + 1)))
        };
        // Where no cell is padded, values of equal length put bars in line by chance.
        let bars = |row| memchr::memchr_iter(b'|', row);
        let is_only_joined = !rows.iter().any(|row| has_wide_gap(row.trim_ascii()))
            && rows.iter().any(|row| row.contains(&b'|') && !bars(row).eq(bars(rows[0])));
        return (has_padding && method != Method::Bars)
            || ((is_padded || method == Method::Bars)
                && !is_only_joined
                && share(&is_in_line) >= 0.7
                && share(&has_further_bar) < 0.9);
    }
    let is_spaced_numbers = share(&|entry, _| {
        entry.words.len() > 1
            && entry.word_texts().filter(|word| word.contains(&delimiter.as_bytes()[0])).all(looks_numeric)
    }) > 0.5;
    let is_prose =
        share(&|entry, cells| cells.len() == 2 && entry.line.text.contains(", ") && entry.words.len() > 3)
            > 0.5;
    // Tabs that pad leave a column empty in all rows but the longest.
    let columns = body[0].1.len();
    let has_empty_column = (0..columns).any(|column| share(&|_, cells| cells.get(column).is_empty()) == 1.0);
    let is_uneven = share(&|_, cells| cells.len() == columns) < 0.97
        && share(&|entry, _| entry.line.text.contains("\t\t")) > 0.0;
    has_padding
        || if delimiter == "\t" {
            (has_empty_column
                && body.len() > 1
                && share(&|_, cells| !cells.get(columns - 1).is_empty()) > 0.0)
                || is_uneven
        } else {
            is_spaced_numbers || is_prose
        }
}

/// Words as cells, with the last taking the rest of the line if the heading line has fewer words than some rows.
pub fn by_whitespace(entries: &[Entry]) -> Split {
    let split = Split::of(Separator::Whitespace);
    let counts: Vec<usize> =
        entries.iter().filter(|entry| entry.is_text()).map(|entry| entry.words.len()).collect();
    let has_tail = counts.first().is_some_and(|&first| {
        first > 2 && counts.iter().all(|&count| count >= first) && counts.iter().any(|&count| count > first)
    });
    Split { max_fields: counts.first().copied().filter(|_| has_tail), ..split }
}

/// The lines of a table found by positions, split into one word for each heading.
/// That reads a table in which most rows overflow, as long as no cell is empty.
pub fn word_for_each_heading(found: &Proposal, headings: &[Span]) -> Proposal {
    let cuts: Vec<usize> = headings.iter().skip(1).map(|heading| heading.start).collect();
    let count = Some(headings.len());
    let headings = Some(Positions { flexible: cuts.iter().copied().collect(), cuts, ..Positions::default() });
    let by = Splitter::Separated(Separated { at: Separator::Whitespace, fields: count, headings });
    let split = Split { max_fields: count, ..Split::of(by) };
    Proposal { table: Table { wrap: Default::default(), ..found.table.clone() }, split, doubts: Vec::new() }
}

/// Finds the header and rows under a given split.
pub fn propose(entries: &[Entry], mut split: Split, header: Option<bool>, whole: bool) -> Proposal {
    let records = records(entries, &split);
    let (count, agreeing) = usual_count(entries, &records);
    let is_comment = |(index, cells): &(usize, Cells)| {
        entries[*index].comment_mark().is_some()
            && (cells.len() != count || split.method() == Method::Whitespace)
    };
    let uncommented = records.iter().filter(|record| !is_comment(record)).count();
    let is_steady = agreeing * 10 >= uncommented * 6 && agreeing >= 2;
    // Only among lines of one width does a narrow line at an end stand out as a title or footer.
    let filled = |cells: &Cells| cells.iter().filter(|cell| !cell.is_empty()).count();
    let is_wordy = |cells: &Cells| {
        split.method() == Method::Whitespace
            && cells.len() != count
            && cells.iter().filter(|cell| Class::of(cell.as_bytes()) == Class::Word).count() * 2 > cells.len()
    };
    let is_parted = |index: usize| entries.get(index + 1).is_some_and(|below| below.kind == Kind::Blank);
    let is_title = |record @ (index, cells): &(usize, Cells)| {
        is_comment(record)
            || (is_steady
                && (cells.len() * 2 <= count
                    || (filled(cells) <= 1 && count > 2)
                    || (cells.len() != count && is_parted(*index))
                    || (is_wordy(cells) && cells.len() + 1 != count)))
    };
    let start = records.iter().position(|record| !is_title(record)).unwrap_or(0);
    let is_footer = |record @ (index, cells): &(usize, Cells)| {
        is_comment(record)
            || (is_steady
                && cells.len() * 2 <= count
                && (!entries[index - 1].is_text()
                    || cells.get(0).contains(' ')
                    || Class::of(cells.get(0).as_bytes()) == Class::Mark))
    };
    let end = (start + 1..records.len())
        .rfind(|&at| !is_footer(&records[at]))
        .map_or(records.len().min(start + 1), |last| last + 1);
    let mut body: Vec<&(usize, Cells)> =
        records[start..end].iter().filter(|record| uncommented == 0 || !is_comment(record)).collect();

    let marked = start.checked_sub(1).map(|above| &records[above]).filter(|(index, cells)| {
        let is_lone = entries[*index].comment_mark().is_some_and(|mark| cells.get(0) == mark);
        is_comment(&records[start - 1]) && cells.len() - usize::from(is_lone) == count
    });
    let is_header = |cells: &Cells, rows: &[&(usize, Cells)]| contrast(cells, rows) >= 1.0;
    let is_underlined = body.len() > 1 && entries[body[0].0 + 1].kind == Kind::Rule;
    let heading = match header {
        Some(false) => None,
        _ if body.is_empty() => None,
        _ if is_underlined || is_header(&body[0].1, &body[1..]) => Some(body.remove(0)),
        _ if marked.is_some_and(|(_, cells)| cells.iter().all(|cell| !looks_numeric(cell.as_bytes()))) => {
            marked
        }
        Some(true) => Some(body.remove(0)),
        // A real CSV file usually has one.
        None => (split.method() == Method::Csv && body.len() > 1 && contrast(&body[0].1, &body[1..]) >= 0.0)
            .then(|| body.remove(0)),
    };
    // A heading with a line break in it is not one line, so it is left to be the first row.
    let heading = heading.filter(|heading| {
        let is_one_line = !heading.1.iter().any(|cell| cell.contains('\n'));
        body.splice(0..0, (!is_one_line).then_some(*heading));
        is_one_line
    });
    let starts: std::collections::HashSet<usize> = records.iter().map(|(index, _)| *index).collect();
    let continued = |&(index, _): &&(usize, Cells)| {
        (*index..entries.len())
            .take_while(|at| at == index || (!starts.contains(at) && entries[*at].is_text()))
            .collect::<Vec<_>>()
    };
    let rows: Vec<usize> = body.iter().flat_map(continued).collect();
    let mut table = table_of(entries, heading.map(|(index, _)| *index).as_slice(), &rows, whole);
    table.heading_mark = heading
        .and_then(|(index, _)| entries[*index].comment_mark())
        .filter(|&mark| mark == "#" && split.method() == Method::Whitespace)
        .map(str::to_owned);
    let headed = heading
        .map(|(_, cells)| cells.len() - usize::from(table.heading_mark.is_some() && cells.get(0) == "#"));
    let widest = body.iter().map(|(_, cells)| cells.len()).max().unwrap_or(1);
    split.set_fields(Some(
        split
            .fields()
            .unwrap_or(headed.map_or(widest, |headed| if is_steady { headed.max(count) } else { headed }))
            .max(1),
    ));
    let uneven = headed
        .filter(|&headed| is_steady && headed != count)
        .map(|headings| Finding::new(Doubt::HeadingCount { headings, cells: count }, [table.first_line]));
    Proposal { table, split, doubts: uneven.into_iter().collect() }
}

/// Positive as far as a line's cells are unlike those below it.
fn contrast(cells: &Cells, rows: &[&(usize, Cells)]) -> f32 {
    let of_column = |(column, heading): (usize, &str)| {
        let values: Vec<&str> = rows
            .iter()
            .take(60)
            .map(|(_, cells)| cells.get(column))
            .filter(|cell| !cell.is_empty())
            .collect();
        let is_numeric = |cell: &str| Class::of(cell.as_bytes()).is_numeric();
        let numeric = values.iter().filter(|cell| is_numeric(cell)).count() * 2 > values.len();
        match () {
            _ if heading.is_empty() || values.is_empty() => 0.0,
            _ if values.contains(&heading) => -2.0,
            _ if is_numeric(heading) => -1.0,
            _ if numeric => 2.0,
            _ if values.len() < 3
                || values.iter().any(|value| shape(value.as_bytes()) == shape(heading.as_bytes())) =>
            {
                0.0
            }
            _ => 0.5,
        }
    };
    cells.iter().enumerate().map(of_column).sum()
}

pub const SECTION_PATTERN: &str = r"^\s*\[([^\]]*)\]\s*(?:[;#].*)?$";

/// A file of `key=value` lines under `[section]` lines.
pub fn settings(entries: &[Entry]) -> Option<Proposal> {
    let lines = entries
        .iter()
        .filter(|entry| entry.is_text())
        .map(|entry| entry.line.text.trim())
        .filter(|text| !text.starts_with([';', '#']));
    let (mut sections, mut pairs, mut others, mut padded) = (0, 0, 0, 0);
    for text in lines {
        let value = text.split_once('=').and_then(|(_, rest)| rest.split([';', '#']).next());
        padded += usize::from(value.is_some_and(|value| has_wide_gap(value.trim().as_bytes())));
        let is_section = text.starts_with('[')
            && text
                .split_once(']')
                .is_some_and(|(_, rest)| rest.trim_start().chars().next().is_none_or(|c| ";#".contains(c)));
        let is_pair = text
            .split_once('=')
            .is_some_and(|(key, _)| !key.is_empty() && !has_wide_gap(key.trim().as_bytes()));
        *(if is_section {
            &mut sections
        } else if is_pair {
            &mut pairs
        } else {
            &mut others
        }) += 1;
    }
    // Where most values have padding inside, they are several columns of a table.
    (sections > 0 && padded * 2 < pairs && others * 3 <= pairs + sections).then(|| Proposal {
        table: Table { comments: vec![";".into(), "#".into()], ..Table::default() },
        split: Split {
            by: Splitter::Separated(Separated {
                at: Separator::Texts(vec!["=".into()]),
                fields: Some(2),
                headings: None,
            }),
            max_fields: Some(2),
            ..Split::default()
        },
        doubts: Vec::new(),
    })
}
