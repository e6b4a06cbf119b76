//! The batch command that gives what the inspector shows.

use super::args::Args;
use super::start;
use crate::editor::Editor;
use crate::layout::stored::Shelf;
use crate::layout::{Format, Layout, Method, Setting};
use crate::scan::{Control, convert};
use crate::source::{Sample, Source};
use crate::split::Plan;
use anyhow::Result;
use clap::ValueEnum;
use std::path::Path;

/// Plain options if they are seen to give the same table, and otherwise a layout file.
pub fn command(editor: &Editor, shelf: &Shelf) -> Result<String> {
    let input = &editor.document.source.input;
    let is_remembered = input.file_name().is_some_and(|name| shelf.remembered_for(&name).is_some());
    let with_split = |with_split: bool| {
        options(editor.layout(), with_split)
            .into_iter()
            .chain(is_remembered.then(|| "--no-remembered".into()))
            .collect()
    };
    let plain = [false, true]
        .map(with_split)
        .into_iter()
        // Options are only seen to suit the first file, and would let the others be detected afresh.
        .filter(|_| editor.paths().is_empty())
        .find(|options: &Vec<String>| gives_the_same(options, editor).unwrap_or(false));
    let mut words = match plain {
        Some(options) => options,
        None => vec!["--layout".into(), word(&shelf.keep_for_command(editor.layout())?)],
    };
    words.extend(input.path.as_deref().map(word));
    words.extend(editor.paths().iter().skip(1).map(|path| word(path)));
    // Edits that were thrown away must not overwrite what was saved.
    if let Some(path) = editor.outputs.table.as_ref().filter(|_| !editor.has_unsaved_edits()) {
        let format = editor.layout().writing.format();
        words.extend(["-o".into(), word(path)]);
        if Format::of_path(path).is_some_and(|implied| implied != format) {
            words.extend(["--to".into(), crate::layout::choice_name(format)]);
        }
    }
    let is_bare = |word: &str| {
        !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || ",-./:_".contains(c))
    };
    let quoted = words
        .iter()
        .map(|word| if is_bare(word) { word.clone() } else { format!("'{}'", word.replace('\'', r"'\''")) });
    Ok(format!("gutter --batch {}", crate::message::listed(quoted, " ")))
}

fn word(path: &Path) -> String {
    let text = path.to_string_lossy();
    if text.starts_with('-') { format!("./{text}") } else { text.into_owned() }
}

fn options(layout: &Layout, with_split: bool) -> Vec<String> {
    let is_wanted = |setting: &&Setting| match setting {
        Setting::Widths => false,
        Setting::Unit => layout.chosen.unit,
        Setting::MaxFields => with_split,
        _ => setting
            .method()
            .is_none_or(|method| with_split && method == layout.split.method() && method != Method::Ranges),
    };
    let words = |&setting: &Setting| {
        let name = format!("--{}", setting.name());
        setting
            .values(layout)
            .into_iter()
            .flat_map(move |value| [name.clone()].into_iter().chain((!setting.is_switch()).then_some(value)))
    };
    Setting::value_variants().iter().filter(is_wanted).flat_map(words).collect()
}

/// A small input is converted both ways. For a large one, the two layouts must cut every line alike.
fn gives_the_same(options: &[String], editor: &Editor) -> Result<bool> {
    let (shown, source) = (editor.layout(), &editor.document.source);
    let mut layout = Layout::default();
    Args::read(["gutter".to_owned()].iter().chain(options))?.apply(&mut layout)?;
    // What would not survive being printed cannot be typed again.
    if options.iter().any(|word| crate::text::visible(word) != *word) {
        return Ok(false);
    }
    let (again, settled) = start::settled(source.input.clone(), layout, Vec::new())?;
    if source.is_complete() && source.len() <= Sample::THOROUGH {
        let written = |source: &Source, layout: &Layout, sample: &Sample| {
            let mut layout = layout.clone();
            layout.writing.to = layout.writing.to.filter(|&format| format != Format::Xlsx);
            let mut out = Vec::new();
            convert(
                source,
                &Plan::new(&layout, sample, source.encoding)?,
                &mut out,
                None,
                &Control::default(),
            )
            .map(|_| out)
        };
        return Ok(written(source, shown, &editor.document.sample)?
            == written(&again, &settled.layout, &settled.sample)?);
    }
    let (old, new) = (&shown.split, &settled.layout.split);
    let nothing_gave_way = editor.check.succeeded() && editor.check.found().report.flagged() == 0;
    let same_cuts = old.positions().zip(new.positions()).is_some_and(|(old, new)| {
        (&old.cuts, &old.borders) == (&new.cuts, &new.borders)
            && old.heading_cuts.is_empty()
            && new.flexible.is_empty()
    });
    let same_split = crate::layout::Split { earlier: new.earlier.clone(), ..old.clone() } == *new
        || (same_cuts && nothing_gave_way);
    Ok(same_split
        && (&shown.records, &shown.values) == (&settled.layout.records, &settled.layout.values)
        && (&shown.reading, &shown.table, &shown.columns)
            == (&settled.layout.reading, &settled.layout.table, &settled.layout.columns))
}
