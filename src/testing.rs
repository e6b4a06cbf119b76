//! Helpers that the unit tests share.

use crate::cli::{Args, requested, settled};
use crate::detect::Settled;
use crate::editor::{Editor, Key};
use crate::layout::Layout;
use crate::message::Message;
use crate::scan::Control;
use crate::source::{Input, Source};
use crate::split::Plan;
use proptest::test_runner::{Config, RngSeed};

/// A repeatable run of `cases`, times GUTTER_TEST_SCALE for a longer one.
pub fn seeded(cases: u32) -> Config {
    let scale = std::env::var("GUTTER_TEST_SCALE").ok().and_then(|scale| scale.parse().ok()).unwrap_or(1);
    Config {
        cases: cases * scale,
        rng_seed: RngSeed::Fixed(14),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Opens `bytes` as the command line `options` would.
pub fn open(bytes: &[u8], options: &[&str]) -> anyhow::Result<(Source, Settled, Layout)> {
    let (layout, notes) = requested(&Args::read(["gutter"].iter().chain(options))?, &Default::default())?;
    let (source, settled) = settled(Input::of_bytes(bytes)?, layout.clone(), notes)?;
    Ok((source, settled, layout))
}

/// The output and the messages of a batch run.
pub fn convert_with(
    bytes: &[u8],
    options: &[&str],
    control: &Control,
) -> anyhow::Result<(String, Vec<Message>)> {
    let (source, settled, _) = open(bytes, options)?;
    let (plan, mut out) = (Plan::new(&settled.layout, &settled.sample, source.encoding)?, Vec::new());
    let report = crate::scan::convert(&source, &plan, &mut out, None, control)?;
    Ok((String::from_utf8(out)?, [settled.messages(), report.messages(&plan.layout)].concat()))
}

pub fn convert(text: &str, options: &[&str]) -> String {
    convert_with(text.as_bytes(), options, &Control::default()).unwrap().0
}

pub fn read_csv(text: &str) -> Vec<Vec<String>> {
    let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
    reader.into_deserialize().map(Result::unwrap).collect()
}

/// An editor on `text`, with nothing remembered or recovered.
pub fn editor(text: &str, options: &[&str]) -> Editor {
    let (source, settled, requested) = open(text.as_bytes(), options).unwrap();
    Editor::new(source, settled, requested, Default::default(), Default::default()).unwrap()
}

/// Characters are themselves; other keys are named in braces, as `{Enter}` or `{Ctrl-r}`. `{{}` is a brace.
pub fn press(editor: &mut Editor, mut keys: &'static str) {
    while let Some(c) = keys.chars().next() {
        let name = keys.strip_prefix('{').and_then(|rest| Some(&rest[..1 + rest.get(1..)?.find('}')?]));
        editor.key(match name {
            Some("{") | None => Key::Char(c),
            Some(name) => name
                .strip_prefix("Ctrl-")
                .and_then(|rest| rest.parse().ok())
                .map_or(Key::Named(name), Key::Ctrl),
        });
        keys = &keys[name.map_or(c.len_utf8(), |name| name.len() + 2)..];
        finish(editor);
    }
}

/// Waits for the background work.
pub fn finish(editor: &mut Editor) {
    while editor.is_busy() {
        std::thread::sleep(std::time::Duration::from_micros(200));
        editor.tick();
    }
}

/// What the output pane shows.
pub fn preview(editor: &Editor) -> String {
    let rows =
        editor.header_row().into_iter().chain(editor.shown.iter().filter_map(|shown| shown.row.clone()));
    rows.map(|row| row.written.unwrap_or_else(|error| error)).collect()
}
