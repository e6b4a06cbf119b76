//! A DDI Codebook (versions 1 and 2) in XML. The parser expands no entity that a document declares.

use super::choice::{Part, choose, gather};
use super::data::Data;
use super::description::Description;
use super::record::{Edit, Record, small};
use crate::message::{Message, counted};
use anyhow::{Context, Result, anyhow, ensure};
use quick_xml::events::{BytesStart, Event};
use std::collections::{BTreeSet, HashMap};

/// An element's attributes, by their names in lower case.
#[derive(Default)]
struct Element {
    line: usize,
    attributes: HashMap<String, String>,
}

impl Element {
    fn of(tag: &BytesStart, line: usize) -> Result<Self> {
        let mut attributes = HashMap::new();
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute?;
            let value =
                quick_xml::escape::unescape(&attribute.value).unwrap_or(attribute.value.as_ref().into());
            attributes
                .insert(attribute.key.local_name().as_ref().to_ascii_lowercase(), value.trim().to_owned());
        }
        Ok(Self { line, attributes })
    }

    fn text(&self, key: &str) -> &str {
        self.attributes.get(key).map_or("", String::as_str)
    }

    fn number(&self, key: &str) -> Result<Option<usize>> {
        let parsed =
            |text: &str| text.parse::<u32>().with_context(|| format!("\"{text}\" is not a whole number"));
        Some(self.text(key))
            .filter(|text| !text.is_empty())
            .map(|text| Ok(parsed(text)? as usize))
            .transpose()
    }

    /// Whether a list of identifiers holds `wanted`, or is empty and so holds for all.
    fn lists(&self, key: &str, wanted: &str) -> bool {
        self.text(key).is_empty() || self.text(key).split_whitespace().any(|item| item == wanted)
    }
}

#[derive(Default)]
struct File {
    element: Element,
    name: String,
    /// Its `recGrp` elements: one for each record type.
    groups: Vec<Element>,
}

struct Variable {
    element: Element,
    locations: Vec<Element>,
}

pub fn is_xml(text: &str) -> bool {
    let opening = text.trim_start().strip_prefix('<').unwrap_or_default();
    opening.starts_with("?xml") || (!opening.is_empty() && text.contains("codeBook"))
}

fn parse(text: &str) -> Result<(Vec<File>, Vec<Variable>)> {
    let (mut files, mut variables): (Vec<File>, Vec<Variable>) = (Vec::new(), Vec::new());
    let (mut reader, mut line, mut counted_to) = (quick_xml::Reader::from_str(text), 1, 0);
    loop {
        let event = reader.read_event();
        let reached = (reader.buffer_position() as usize).clamp(counted_to, text.len());
        line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted_to..reached]).count();
        counted_to = reached;
        let faulty = |error: &dyn std::fmt::Display| anyhow!("line {line}: the XML is faulty: {error}");
        let (tag, has_content) = match event.map_err(|error| faulty(&error))? {
            Event::Start(tag) => (tag, true),
            Event::Empty(tag) => (tag, false),
            Event::Eof => return Ok((files, variables)),
            _ => continue,
        };
        let element = || Element::of(&tag, line).map_err(|error| faulty(&error));
        match (tag.local_name().as_ref(), files.last_mut(), variables.last_mut()) {
            ("fileDscr", ..) => files.push(File { element: element()?, ..File::default() }),
            ("fileName", Some(file), _) if has_content => {
                file.name = reader.read_text(tag.name()).map_err(|error| faulty(&error))?.trim().to_owned();
            }
            ("recGrp", Some(file), _) => file.groups.push(element()?),
            ("var", ..) => variables.push(Variable { element: element()?, locations: Vec::new() }),
            ("location", _, Some(variable)) => variable.locations.push(element()?),
            _ => {}
        }
    }
}

pub fn read(text: &str, data: &Data) -> Result<Description> {
    let (mut files, variables) = parse(text)?;
    ensure!(
        !variables.is_empty(),
        "line 1: this XML has no `var` element, so it is not a DDI Codebook of version 1 or 2"
    );
    if files.is_empty() {
        files.push(File::default());
    }
    let part = |file: &File| {
        let is_in = |element: &Element, key| files.len() == 1 || element.lists(key, file.element.text("id"));
        let own = variables.iter().filter(|variable| is_in(&variable.element, "files")).map(|variable| {
            (&variable.element, variable.locations.iter().find(|location| is_in(location, "fileid")))
        });
        let read = describe(file, &own.collect::<Vec<_>>());
        Part { line: file.element.line, files: vec![file.name.clone()], read }
    };
    choose(gather(files.iter().map(part)).unwrap_or_default(), data)
}

/// A variable and its location in one file.
type Located<'a> = (&'a Element, Option<&'a Element>);

fn describe(file: &File, variables: &[Located]) -> Result<Description> {
    let line = variables.first().map_or(1, |(variable, _)| variable.line);
    let has = |key| {
        variables.iter().filter(|(_, location)| location.is_some_and(|it| !it.text(key).is_empty())).count()
    };
    let (placed, mut description) = (has("startpos"), Description::default());
    ensure!(
        placed > 0 || (has("width") > 0 && has("width") == variables.len()),
        "line {line}: its variables have no positions"
    );
    if placed == 0 {
        description
            .remarks
            .push(Message::warning("the codebook gives only widths, so the fields are laid end to end"));
    } else if placed < variables.len() {
        let count = counted((variables.len() - placed) as u64, "variable");
        description
            .remarks
            .push(Message::warning(format!("the codebook gives no position for {count}, left out")));
    }
    let is_placed = |location: &&Element| placed == 0 || !location.text("startpos").is_empty();
    let record_of = |code: Option<&str>| {
        let mut record = Record::default();
        for &(variable, location) in
            variables.iter().filter(|(it, _)| code.is_none_or(|code| it.lists("rectype", code)))
        {
            if let Some(location) = location.filter(is_placed) {
                add(variable, location, &mut record).with_context(|| format!("line {}", location.line))?;
            }
        }
        anyhow::Ok(record)
    };
    let mut seen = BTreeSet::new();
    let codes = variables.iter().flat_map(|(variable, _)| variable.text("rectype").split_whitespace());
    let codes: Vec<&str> = codes.filter(|code| seen.insert(*code)).collect();
    // An extract that was made rectangular still says which record each variable came from.
    if file.groups.len() < 2 || codes.len() < 2 {
        description.record = record_of(None)?;
        return Ok(description);
    }
    let key = file.groups[0].text("recidvar");
    let key = variables.iter().find(|(it, _)| it.text("id") == key).map_or(key, |(it, _)| it.text("name"));
    for code in codes {
        let record = record_of(Some(code))?;
        let field = record.field(key).or(record.field("rectype")).cloned();
        let field =
            field.with_context(|| format!("line {line}: no variable tells the record types apart"))?;
        description.add_type(&field, &[code], record)?;
    }
    Ok(description)
}

fn add(variable: &Element, location: &Element, record: &mut Record) -> Result<()> {
    let name = Some(variable.text("name")).filter(|name| !name.is_empty()).unwrap_or(variable.text("id"));
    let first = location.number("startpos")?.unwrap_or_else(|| record.end() + 1);
    let (last, width) = (location.number("endpos")?, location.number("width")?);
    let by_width = width.map(|width| (first + width).saturating_sub(1));
    ensure!(
        last.zip(by_width).is_none_or(|(a, b)| a == b),
        "the StartPos, EndPos and width of {name} disagree"
    );
    record.go(Edit::ToLine(location.number("recsegno")?.unwrap_or(1).max(1)))?;
    record.add_columns(name, first, last.or(by_width).unwrap_or(first))?.decimals =
        variable.number("dcml")?.map_or(0, small);
    Ok(())
}
