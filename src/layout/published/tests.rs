use super::*;
use crate::message::{Level, listed};
use proptest::prelude::*;
use record::{Field, Record};

mod programs;
mod tables;

fn fields(record: &Record) -> String {
    let field = |it: &Field| {
        let line = if it.line > 0 { format!("{}:", it.line + 1) } else { String::new() };
        let decimals = if it.decimals != 0 { format!("d{}", it.decimals) } else { String::new() };
        format!("{} {line}{}-{}{decimals}", it.name, it.start + 1, it.end)
    };
    listed(record.fields.iter().map(field), "|")
}

/// The fields with their columns from 1, then whatever else is said.
fn summary(description: &Description) -> String {
    let types =
        description.types.iter().map(|it| format!("{}@{}[{}]", it.code, it.at.start + 1, fields(&it.record)));
    let others = [
        (description.record.lines() > 1).then(|| format!(" lines={}", description.record.lines())),
        (description.skip > 0).then(|| format!(" skip={}", description.skip)),
        description.record_length.map(|length| format!(" length={length}")),
        description.remarks.iter().any(|remark| remark.level == Level::Warning).then(|| " warns".into()),
    ];
    fields(&description.record) + &listed(types, " ") + &listed(others.into_iter().flatten(), "")
}

fn read_for(text: &str, name: &str, lines: &str) -> String {
    describe(text, &Data::named(name, lines)).map_or_else(|error| format!("{error:#}"), |read| summary(&read))
}

/// Each text gives its summary, or an error that starts so.
#[track_caller]
fn assert_all(cases: &[(&str, &str)]) {
    let is_wrong = |read: &str, expected: &str| {
        if expected.starts_with("line ") { !read.starts_with(expected) } else { read != expected }
    };
    let results = cases.iter().map(|&(text, expected)| (text, read_for(text, "b2.dat.gz", ""), expected));
    let wrong = results.filter(|(_, read, expected)| is_wrong(read, expected));
    let wrong: Vec<String> = wrong
        .map(|(text, read, expected)| format!("{text}\n   gives {read}\n     not {expected}\n"))
        .collect();
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

proptest! {
    #![proptest_config(crate::testing::seeded(1500))]

    #[test]
    fn mutated_descriptions_give_sound_fields_or_an_error(
        (text, _) in prop::sample::select([programs::ALL, tables::ALL].concat().concat()),
        follows in any::<bool>(),
        mutations in prop::collection::vec((any::<prop::sample::Index>(), 0..4usize, "[ -~é–\t\n]{0,2}|0|9999|4294967295|99999999999999999999"), 1..5),
    ) {
        let mut chars: Vec<char> = text.chars().collect();
        for (index, removed, inserted) in mutations {
            let at = index.index(chars.len() + 1);
            chars.splice(at..(at + removed).min(chars.len()), inserted.chars());
        }
        let text: String = chars.into_iter().collect();
        let mut data = Data::named("c.dat", &text);
        data.follows = follows;
        for description in [describe(&text, &data), fortran(&text)].into_iter().flatten() {
            prop_assert!(description.fields().all(|field| field.start < field.end && field.end <= limits::POSITION));
            drop(description.layout());
        }
    }
}
