//! A profile in words, or as JSON Lines.

use super::{ColumnSummary, Profile};
use crate::detect::Settled;
use crate::layout::{Method, Setting, choice_name};
use crate::message::{counted, grouped, listed};
use crate::source::Source;
use crate::split::{Align, Plan};
use crate::text::{clipped, visible};
use serde_json::{Value, json};

fn splitting(plan: &Plan) -> String {
    let split = &plan.layout.split;
    let separators =
        || listed(Setting::Separator.values(&plan.layout).iter().map(|text| format!("\"{text}\"")), " or ");
    match split.method() {
        Method::Positions if split.cuts().is_empty() => "no cuts".into(),
        Method::Positions => format!("cuts at {}", listed(split.cuts(), ",")),
        Method::Ranges => counted(split.field_count() as u64, "described field"),
        Method::Separators => format!("at {}", separators()),
        Method::Csv => format!("CSV, at {}", separators()),
        Method::Pattern => {
            format!("at the pattern {}", Setting::SeparatorRegex.values(&plan.layout).concat())
        }
        Method::Whitespace => "at white space".into(),
        Method::Bars => "at bars".into(),
    }
}

fn header_lines(plan: &Plan) -> Option<(u64, u64)> {
    let table =
        plan.layout.table.as_ref().filter(|table| !table.headings.is_empty() && !plan.layout.lines.all)?;
    Some((table.first_line, table.first_row - 1))
}

/// Labelled lines about the file as a whole.
pub fn file_facts(
    source: &Source,
    plan: &Plan,
    tables: &[(u64, u64)],
    profile: &Profile,
) -> Vec<(&'static str, String)> {
    let (lengths, exact) = &profile.lengths;
    let about = if *exact { "" } else { "~" };
    let records = source.record_length.map(|length| format!("none: records of {length}"));
    let endings =
        listed(profile.endings.iter().map(|(name, count)| format!("{name} ({})", grouped(*count))), ", ");
    let header = header_lines(plan).map(|(first, last)| {
        if first == last { format!("line {first}") } else { format!("lines {first}-{last}") }
    });
    let facts = [
        ("encoding", source.encoding.name() + if source.input.compressed { ", gzip" } else { "" }),
        ("line ends", records.unwrap_or(endings)),
        ("lines", format!("{}, giving {}", grouped(profile.lines), counted(profile.rows, "row"))),
        (
            "lengths",
            listed(
                lengths.iter().map(|(length, count)| format!("{length} ({about}{})", grouped(*count))),
                ", ",
            ),
        ),
        ("unit", choice_name(plan.measure.unit)),
        ("header", header.unwrap_or("none".into())),
        ("split", splitting(plan)),
        (
            "tables",
            if tables.len() > 1 {
                listed(tables.iter().zip(1..).map(|((a, b), n)| format!("{n}: lines {a}-{b}")), ", ")
            } else {
                String::new()
            },
        ),
    ];
    facts.into_iter().filter(|(_, text)| !text.is_empty()).collect()
}

fn alignment(plan: &Plan, column: usize) -> Option<&'static str> {
    let field = &plan.geometry()?.fields[plan.fields_of(column).filter(|fields| fields.len() == 1)?.start];
    Some(match field.align {
        Align::Left => "left",
        Align::Right => "right",
        Align::Both => "full",
        Align::Neither => return None,
    })
}

/// Such as `integer, right-aligned, positions 17-23`. Positions count from 0, and the last is included.
pub fn headline(plan: &Plan, column: usize, summary: &ColumnSummary) -> String {
    let aligned = alignment(plan, column)
        .map(|side| if side == "full" { "one width".into() } else { format!("{side}-aligned") });
    let positions = plan.span_of(column).map(|span| match span.end {
        usize::MAX => format!("positions {}-end", span.start),
        end => format!("positions {}-{}", span.start, end - 1),
    });
    listed([Some(summary.kind.name()), aligned, positions].into_iter().flatten(), ", ")
}

pub fn describe(source: &Source, plan: &Plan, settled: &Settled, profile: &Profile, as_json: bool) -> String {
    let columns = plan.shape.output.iter().zip(&profile.columns).zip(1..);
    let groups = || profile.groups.iter().filter(|group| group.lines > 0);
    if as_json {
        let file = json!({
            "type": "file",
            "name": source.input.name,
            "encoding": source.encoding.name(),
            "line_ends": profile.endings.iter().map(|&(name, count)| (name.to_owned(), Value::from(count))).collect::<serde_json::Map<_, _>>(),
            "record_length": source.record_length,
            "lines": profile.lines,
            "rows": profile.rows,
            "columns": profile.columns.len(),
            "line_lengths": profile.lengths.0.iter().map(|(length, count)| json!({"length": length.parse::<u64>().ok(), "count": count})).collect::<Value>(),
            "unit": plan.measure.unit,
            "header_lines": header_lines(plan),
            "split": plan.layout.split.method(),
            "cuts": plan.layout.split.boundaries(),
            "tables": settled.tables,
            "groups": groups().map(|group| json!({"pattern": group.pattern.as_str(), "lines": group.lines})).collect::<Value>(),
            "estimated": (!profile.lengths.1).then_some("line_lengths").as_slice(),
        });
        let objects = [file]
            .into_iter()
            .chain(columns.map(|((&column, summary), number)| column_json(plan, column, number, summary)));
        return objects.map(|object| escape_controls(&object.to_string()) + "\n").collect();
    }
    let fact = |(name, text): (&str, String)| format!("  {name:<10}{text}");
    let mut lines = vec![source.input.name.clone()];
    lines.extend(file_facts(source, plan, &settled.tables, profile).into_iter().map(fact));
    lines.extend(groups().map(|group| {
        fact((
            "group",
            format!(
                "{} like {}: {}",
                counted(group.lines, "line"),
                clipped(group.pattern.as_str(), 40),
                crate::text::excerpt(&group.example)
            ),
        ))
    }));
    for ((&column, summary), number) in columns {
        let name = plan.shape.columns[column].name();
        lines.extend([
            String::new(),
            format!("column {number}{}{name}", if name.is_empty() { "" } else { ": " }),
        ]);
        lines
            .extend([("kind", headline(plan, column, summary))].into_iter().chain(summary.facts()).map(fact));
    }
    lines.iter().map(|line| format!("{}\n", visible(line))).collect()
}

fn column_json(plan: &Plan, column: usize, number: usize, summary: &ColumnSummary) -> Value {
    let counts = |values: &[(String, u64)]| {
        values.iter().map(|(value, count)| json!({"value": value, "count": count})).collect::<Value>()
    };
    let span = plan.span_of(column);
    let exactness = [
        ("distinct", summary.counts_exact),
        ("most_frequent", summary.counts_exact),
        ("shapes", summary.shapes_exact),
        ("histogram", summary.histogram_exact),
        ("sum", summary.sum.as_ref().is_none_or(|(_, exact)| *exact)),
    ];
    json!({
        "type": "column",
        "number": number,
        "name": plan.shape.columns[column].name(),
        "start": span.map(|span| span.start),
        "end": span.map(|span| span.end).filter(|&end| end != usize::MAX),
        "kind": summary.kind.name(),
        "alignment": alignment(plan, column),
        "filled": summary.filled,
        "empty": summary.empty,
        "other_kind": summary.odd,
        "distinct": summary.distinct,
        "most_frequent": counts(&summary.commonest),
        "min": summary.range.as_ref().map(|range| &range[0]),
        "max": summary.range.as_ref().map(|range| &range[1]),
        "sum": summary.sum.as_ref().map(|(sum, _)| sum),
        "mean": summary.mean,
        "histogram": summary.histogram,
        "shapes": counts(&summary.shapes),
        "missing_codes": counts(&summary.missing_codes),
        "estimated": exactness.iter().filter(|(_, exact)| !exact).map(|(name, _)| *name).collect::<Value>(),
    })
}

/// JSON leaves the controls above ASCII bare, and a terminal would obey them.
fn escape_controls(json: &str) -> String {
    json.chars()
        .map(
            |c| {
                if crate::text::stand_in(c).is_some() {
                    format!("\\u{:04x}", c as u32)
                } else {
                    c.to_string()
                }
            },
        )
        .collect()
}
