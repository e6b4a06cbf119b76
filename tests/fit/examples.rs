//! What `tests/fit/run` fits the weights to. Each line of a job is an input, and each line written holds
//! the features that one stage measures in it, with what is needed to tell the right answers.

use super::columns::body::{Body, heading_marks};
use super::columns::{self, gaps, packed::Records, pieces::pieces};
use super::forest::{self, Features};
use super::lines::members::{self, Members};
use super::lines::survey::{Chances, Survey};
use super::lines::{self, Frame, Given};
use super::propose::Proposal;
use super::sheet::{Sheet, choose_unit, spread};
use super::{choice, propose, rank};
use crate::layout::Layout;
use crate::message::Level;
use crate::scan::Control;
use crate::source::{Input, Sample, Source};
use crate::split::Plan;
use crate::testing::convert_with;
use crate::text::Span;
use serde::Deserialize;
use serde_json::{Value, json};
use std::collections::HashMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

static MODELS: [&forest::Model; 5] =
    [&forest::LINES, &forest::MEMBERS, &forest::GAPS, &forest::PACKED, &forest::TABLES];

/// The folder with the job, the weights to try, and the answers.
fn folder() -> Option<PathBuf> {
    std::env::var_os("GUTTER_FITTING").map(PathBuf::from)
}

pub fn trial_weights(model: &str) -> Option<&'static [u8]> {
    static WEIGHTS: LazyLock<Option<HashMap<&str, Vec<u8>>>> = LazyLock::new(|| {
        let folder = folder()?;
        let read = |name| Some((name, std::fs::read(folder.join(format!("{name}.bin"))).ok()?));
        Some(MODELS.iter().filter_map(|model| read(model.name)).collect())
    });
    Some(WEIGHTS.as_ref()?.get(model).expect("earlier stages are fitted first"))
}

#[derive(Deserialize)]
struct Job {
    stage: String,
    input: PathBuf,
    header: Vec<u64>,
    rows: Vec<u64>,
}

/// The features of something, and what tells its answer.
type Example = (Features, Value);

struct Case {
    source: Source,
    sample: Sample,
    layout: Layout,
}

impl Case {
    fn new(bytes: &[u8]) -> Self {
        let mut layout = Layout::default();
        let source = Source::new(Input::of_bytes(bytes).unwrap(), &layout.reading.framing()).unwrap();
        let sample = super::sample(&layout, &source, Sample::USUAL).unwrap();
        layout.reading.unit = Some(choose_unit(&sample.lines, layout.reading.measure(source.encoding)));
        Self { source, sample, layout }
    }

    fn examples(&self, stage: &str, header: &[u64], rows: &[u64]) -> Vec<Example> {
        let sheet = Sheet::new(&self.sample.lines, self.layout.reading.measure(self.source.encoding), false);
        let find = |numbers: &[u64]| -> Vec<usize> {
            (0..sheet.entries.len())
                .filter(|&at| numbers.binary_search(&sheet.entries[at].number()).is_ok())
                .collect()
        };
        let header = find(header);
        let header = header.first().map_or(0..0, |&first| first..header[header.len() - 1] + 1);
        let frame = Frame { header, rows: find(rows), ..Frame::default() };
        match stage {
            _ if frame.rows.is_empty() => Vec::new(),
            "lines" => of_lines(&sheet),
            "members" => of_members(&sheet),
            "gaps" => self.of_gaps(&sheet, &frame),
            "packed" => of_packed(&sheet, &frame),
            _ => self.of_tables(&sheet),
        }
    }

    /// Each gap, with some rows and the headings on its two sides.
    fn of_gaps(&self, sheet: &Sheet, frame: &Frame) -> Vec<Example> {
        let mark = heading_marks(sheet, frame)[0];
        let body = Body::new(sheet, frame, propose::first_page(sheet, frame), mark);
        let (rows, mut examples) = (body.rows(), Vec::new());
        for clean in columns::clean_rows(&rows, &body.labels) {
            let pieces = pieces(&clean, &body.labels);
            let edges: Vec<usize> =
                pieces.iter().flat_map(|piece| [piece.span.start, piece.span.end]).collect();
            let is_clean =
                |row: &usize| !body.borders.is_empty() || clean.contains(&&sheet.entries[*row].sketch[..]);
            let shown = spread(&frame.rows.iter().copied().filter(is_clean).collect::<Vec<_>>(), 400);
            let cells = |&row: &usize| self.cut(&sheet.entries[row].text, &edges);
            let heading = |span: Span| -> Vec<String> {
                frame
                    .header
                    .clone()
                    .map(|line| self.cut(&sheet.entries[line].text, &[span.start, span.end]).remove(1))
                    .collect()
            };
            let headings: Vec<_> = pieces.iter().map(|piece| piece.heading().map(heading)).collect();
            let mut table =
                json!({"rows": shown.iter().map(cells).collect::<Vec<_>>(), "headings": headings});
            examples.extend(
                gaps::describe(&clean, &pieces, &body.labels).into_iter().map(|it| (it, table.take())),
            );
        }
        examples
    }

    fn cut(&self, text: &str, positions: &[usize]) -> Vec<String> {
        let mut offsets = Vec::new();
        self.layout.reading.measure(self.source.encoding).offsets(text, positions, &mut offsets);
        let ends = offsets.iter().copied().chain([text.len()]);
        [0].into_iter()
            .chain(offsets.clone())
            .zip(ends)
            .map(|(start, end)| text[start..end].to_owned())
            .collect()
    }

    /// Each candidate, with its CSV.
    fn of_tables(&self, sheet: &Sheet) -> Vec<Example> {
        let (layout, encoding, given) = (&self.layout, self.source.encoding, Given::default());
        let blocks = lines::blocks(sheet, &layout.lines, &given);
        let Some(taken) = choice::take(&blocks, None) else { return Vec::new() };
        let proposals = choice::proposals(sheet, &blocks[taken], layout, &given);
        let convert = |proposal: &Proposal| {
            let (layout, mut csv) =
                (choice::adopted(layout, sheet, proposal, &self.sample, encoding), Vec::new());
            let plan = Plan::new(&layout, &self.sample, encoding).unwrap();
            crate::scan::convert(&self.source, &plan, &mut csv, None, &Control::default()).unwrap();
            String::from_utf8(csv).unwrap()
        };
        let mut tables = HashMap::new();
        let example = |rank::Candidate { proposal, features, digest, .. }| {
            let key = (digest, proposal.split.is_positional(), proposal.wrap as u8);
            let csv = tables.entry(key).or_insert_with(|| convert(&proposal));
            (features, json!({"csv": csv, "packed": proposal.origin.is_packed()}))
        };
        rank::candidates(sheet, proposals).unwrap().into_iter().map(example).collect()
    }
}

fn of_lines(sheet: &Sheet) -> Vec<Example> {
    let survey = Survey::new(sheet);
    let judged = (0..sheet.entries.len()).filter(|&index| !survey.is_routine(index));
    judged
        .map(|index| {
            (survey.features(index), json!([sheet.entries[index].number(), survey.is_between_twins(index)]))
        })
        .collect()
}

/// Each line around each of the heaviest seeds, with the middle of that seed.
fn of_members(sheet: &Sheet) -> Vec<Example> {
    const SEEDS: usize = 3;
    let (survey, mut examples) = (Survey::new(sheet), Vec::new());
    let first: Vec<Chances> = survey.chances();
    let seeds = members::seeds(&survey, &first);
    for (weight, seed) in seeds.iter().take(SEEDS) {
        let middle = sheet.entries[seed[seed.len() / 2]].number();
        Members::new(&survey, &first, seed, weight / seeds[0].0).walk(0..first.len(), |index, features| {
            examples.push((
                features.clone(),
                json!([sheet.entries[index].number(), survey.is_between_twins(index), middle]),
            ));
            first[index]
        });
    }
    examples
}

fn of_packed(sheet: &Sheet, frame: &Frame) -> Vec<Example> {
    let body = Body::new(sheet, frame, &frame.rows, None);
    let rows = body.rows();
    let records = Records::new(&rows);
    records.starts().map(|at| (records.features(at), json!(at))).collect()
}

fn names(features: &Features) -> Vec<String> {
    features.names.iter().map(|(name, subject)| format!("{name} ({subject})")).collect()
}

/// What a user would get.
fn outcome(bytes: &[u8]) -> Value {
    let (csv, messages) = convert_with(bytes, &[], &Control::default()).unwrap_or_default();
    let warnings: Vec<&str> =
        messages.iter().filter(|it| it.level != Level::Note).map(|it| &*it.text).collect();
    json!({"csv": csv, "warnings": warnings})
}

#[test]
#[ignore = "tests/fit/run gives it its job"]
fn write_examples() {
    let folder = folder().expect("GUTTER_FITTING names a folder");
    let create = |name: &str| std::io::BufWriter::new(std::fs::File::create(folder.join(name)).unwrap());
    let (mut answers, mut values) = (create("answers.jsonl"), create("features.f32"));
    for line in std::fs::read_to_string(folder.join("jobs.jsonl")).unwrap().lines() {
        let job: Job = serde_json::from_str(line).unwrap();
        let bytes = std::fs::read(Path::new(&job.input)).unwrap();
        if job.stage == "outcome" {
            writeln!(answers, "{}", outcome(&bytes)).unwrap();
            continue;
        }
        let (features, about): (Vec<_>, Vec<_>) =
            Case::new(&bytes).examples(&job.stage, &job.header, &job.rows).into_iter().unzip();
        writeln!(answers, "{}", json!({"names": features.first().map(names), "about": about})).unwrap();
        features
            .iter()
            .flat_map(|it| &it.values)
            .for_each(|value| values.write_all(&value.to_le_bytes()).unwrap());
    }
}

#[test]
fn the_weights_are_those_of_the_features_that_are_measured() {
    let case = Case::new(b"key        size\nA1234567890  12\nB2345678901   7\nC3456789012 140\n");
    for model in MODELS {
        let (features, _) = case.examples(model.name, &[1], &[2, 3, 4]).remove(0);
        let line = names(&features).join("; ") + "\n";
        assert!(model.weights.starts_with(line.as_bytes()), "run tests/fit/run for {}", model.name);
    }
}
