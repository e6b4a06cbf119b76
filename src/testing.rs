//! Helpers that the unit tests share.

use crate::cli::{Args, requested, settled};
use crate::detect::Settled;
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
