//! Stage 3: one score for the table that each proposal gives.

mod places;
mod trial;

use super::columns::{body::unmarked, headings};
use super::forest::{self, Features, commonest, difference, mean, share, share_of};
use super::lines::Frame;
use super::marks;
use super::propose::Proposal;
use super::sheet::{Entry, Sheet};
use crate::layout::Separator;
use crate::parallel;
use crate::text::{has_wide_gap, words};
use anyhow::Result;
use trial::Trial;

/// A proposal with the chance that its table is the right one.
pub struct Ranked<'a> {
    pub proposal: Proposal<'a>,
    pub chance: f32,
}

pub struct Candidate<'a> {
    pub proposal: Proposal<'a>,
    pub features: Features,
    /// Equal for those that give the same table.
    pub digest: (usize, u64),
    troubled: f32,
}

/// One proposal for each different table, the likeliest first.
pub fn ranked(candidates: Vec<Candidate>) -> Vec<Ranked> {
    /// With more repairs than this, another way to the same table is better.
    const FEW: f32 = 0.2;
    let odds: Vec<f32> =
        candidates.iter().map(|candidate| forest::TABLES.odds(&candidate.features)).collect();
    let total = 1.0 + odds.iter().sum::<f32>();
    let mut ranked = Vec::new();
    for (index, candidate) in candidates.iter().enumerate() {
        let same = || (0..candidates.len()).filter(|&other| candidates[other].digest == candidate.digest);
        if same().min_by_key(|&other| candidates[other].troubled > FEW) == Some(index) {
            let chance = same().map(|other| odds[other]).sum::<f32>() / total;
            ranked.push(Ranked { proposal: candidate.proposal.clone(), chance });
        }
    }
    ranked.sort_by(|a, b| b.chance.total_cmp(&a.chance));
    ranked
}

/// For proposals that differ only in their lines, as under a split that the user chose.
pub fn by_lines(proposals: Vec<Proposal>) -> Vec<Ranked> {
    let odds = |proposal: &Proposal| (-proposal.frame.cost).exp();
    let total: f32 = proposals.iter().map(odds).sum();
    let mut ranked: Vec<Ranked> =
        proposals.into_iter().map(|proposal| Ranked { chance: odds(&proposal) / total, proposal }).collect();
    ranked.sort_by(|a, b| b.chance.total_cmp(&a.chance));
    ranked
}

pub fn candidates<'a>(sheet: &Sheet, proposals: Vec<Proposal<'a>>) -> Result<Vec<Candidate<'a>>> {
    let mut jobs = Vec::new();
    for (frame, group) in proposals.chunk_by(|a, b| std::ptr::eq(a.frame, b.frame)).enumerate() {
        let tried = trial::tried_rows(sheet, group[0].frame);
        let of_frame = describe_frame(sheet, group[0].frame, &tried);
        jobs.extend(group.iter().map(|proposal| (frame, proposal, tried.clone(), of_frame.clone())));
    }
    let candidates = parallel::map(&jobs, |&(frame, proposal, ref tried, ref of_frame)| {
        let (trial, mut features) = (Trial::new(sheet, proposal, tried)?, of_frame.clone());
        describe_origin(proposal, features.of("proposal"));
        describe_counts(sheet, proposal, tried, features.of("width against"));
        describe_surroundings(sheet, proposal, features.of("around"));
        trial.describe(!proposal.frame.header.is_empty(), &mut features);
        let (digest, troubled) = ((frame, trial.digest()), trial.troubled());
        Ok(Candidate { proposal: proposal.clone(), features, digest, troubled })
    });
    let mut candidates = candidates.into_iter().collect::<Result<Vec<_>>>()?;
    compare(&mut candidates);
    Ok(candidates)
}

/// What the lines are like, however they are split.
fn describe_frame(sheet: &Sheet, frame: &Frame, tried: &[usize]) -> Features {
    let mut features = Features::default();
    let rows = || tried.iter().map(|&row| &sheet.entries[row]);
    let (word_count, agreeing) = commonest(rows().map(|row| words(&row.sketch).count()));
    let usage = marks::usages(rows().map(|row| &row.marks)).first().copied();
    let heading = sheet.entries[frame.header.clone()].last();
    features.of("frame").add("-cost", frame.cost);
    features.add("other rows", frame.has_other_rows);
    features.add("+header margin", frame.header_margin);
    features.add("+row margin", frame.row_margin);
    features.add("heading lines", frame.header.len());
    features.add("rows", frame.rows.len().min(30));
    features.add("lines between rows", (frame.lines().len() - frame.header.len() - frame.rows.len()).min(5));
    features.add("steady words", share(agreeing, tried.len()));
    features.add("words", word_count.min(30));
    features.add("padded", share_of(rows(), |row| has_wide_gap(row.sketch.trim_ascii())));
    features.add("steady length", share(commonest(rows().map(|row| row.sketch.len())).1, tried.len()));
    let digit_runs = |row: &Entry| -> Vec<usize> {
        row.sketch
            .split(|byte| !byte.is_ascii_digit())
            .take(100)
            .map(<[u8]>::len)
            .filter(|&length| length > 0)
            .collect()
    };
    let long_words =
        |row: &Entry| words(&row.sketch).map(|word| word.len()).filter(|&length| length > 12).sum::<usize>();
    features.add(
        "longest digits",
        mean(rows().take(8).map(|row| digit_runs(row).into_iter().max().unwrap_or(0) as f32)),
    );
    features.add(
        "long words",
        mean(
            rows()
                .take(8)
                .map(|row| share(long_words(row), row.sketch.iter().filter(|&&byte| byte != b' ').count())),
        ),
    );
    features.add(
        "wide gaps",
        mean(
            rows().take(8).map(|row| {
                row.sketch.windows(3).filter(|it| it[0] != b' ' && it[1..] == *b"  ").count() as f32
            }),
        ),
    );
    features.add("steady mark", usage.map(|usage| usage.steady));
    features.add(
        "heading's marks",
        usage.zip(heading).map(|(it, heading)| difference(it.count_in(&heading.marks), it.usual)),
    );
    features.add(
        "heading's words",
        heading.map(|heading| difference(words(&heading.sketch).count(), word_count)),
    );
    features
}

/// Whether there are as many columns as the lines have words, or runs of words.
fn describe_counts(sheet: &Sheet, proposal: &Proposal, tried: &[usize], features: &mut Features) {
    let against = |count: usize| difference(proposal.split.field_count(), count).clamp(-4.0, 4.0);
    let counts = || tried.iter().map(|&row| words(&sheet.entries[row].sketch).count());
    let heading = sheet.entries[proposal.frame.header.clone()].last();
    let in_heading = heading.map(|heading| headings::counts(&[unmarked(heading, proposal.heading_mark)]));
    features.add("usual words", against(commonest(counts()).0));
    features.add("fewest words", counts().min().map(against));
    features.add("heading words", in_heading.map(|[words, _, _]| against(words)));
    features.add("headings", in_heading.map(|[_, headings, _]| against(headings)));
    features.add("heading phrases", in_heading.map(|[_, _, phrases]| against(phrases)));
}

/// Whether the lines that are left out show as many columns.
fn describe_surroundings(sheet: &Sheet, proposal: &Proposal, features: &mut Features) {
    let (frame, fields) = (proposal.frame, proposal.split.field_count());
    let rule = sheet.above(frame.header.end).rules.first().filter(|_| !frame.header.is_empty());
    let parts =
        rule.map(|rule| rule.split(|byte| b" +|".contains(byte)).filter(|part| !part.is_empty()).count());
    let above = frame.lines().start.checked_sub(1).map(|above| &sheet.entries[above].sketch);
    let names = |sketch: &Vec<u8>| {
        sketch.split(|byte| b" +-|,;#".contains(byte)).filter(|word| !word.is_empty()).count()
    };
    features.add("rule's parts", parts.filter(|&parts| parts > 1).map(|parts| difference(parts, fields)));
    features.add("words above", above.map(|above| difference(names(above), fields).abs()));
    features.add("margin above", !sheet.above(frame.lines().start).is_empty());
}

fn describe_origin(proposal: &Proposal, features: &mut Features) {
    let (split, origin) = (&proposal.split, proposal.origin);
    let at = split.separated().map(|separated| &separated.at);
    features.add("positions", at.is_none());
    features.add("white space", at == Some(&Separator::Whitespace));
    features.add("wide gaps", matches!(at, Some(Separator::Pattern(_))));
    features.add("commas", at == Some(&Separator::Csv(b',')));
    features.add("tabs", at == Some(&Separator::Csv(b'\t')));
    features.add("rare mark", matches!(at, Some(Separator::Texts(_))));
    features.add("boxed", !split.borders().is_empty() || at == Some(&Separator::Bars));
    features.add("last takes the rest", split.max_fields.is_some());
    features.add("+packed cuts", origin.packing.map(|[count, _]| count));
    features.add("+packed share", origin.packing.map(|[_, share]| share));
    features.add("headings in order", origin.headings_in_order);
    features.add("heading mark", proposal.heading_mark.map(str::len));
    features.add("wraps", proposal.wrap != crate::layout::Wrap::None);
    features.add("set aside", origin.set_aside);
    features.add("+least gap", origin.least_gap);
    features.add("gap risk", origin.gap_risk);
}

/// How each candidate stands to the others.
fn compare(candidates: &mut [Candidate]) {
    let widths: Vec<usize> = candidates.iter().map(|it| it.proposal.split.field_count()).collect();
    let facts: Vec<_> =
        candidates.iter().map(|it| (it.digest, it.proposal.split.method(), it.proposal.origin)).collect();
    let surest = |a: &usize, b: &usize| {
        facts[*a].2.least_gap.unwrap_or(0.0).total_cmp(&facts[*b].2.least_gap.unwrap_or(0.0))
    };
    for (index, candidate) in candidates.iter_mut().enumerate() {
        let (digest, method, _) = facts[index];
        let of_frame = || (0..facts.len()).filter(|&other| facts[other].0.0 == digest.0);
        let same = || facts.iter().filter(|other| other.0 == digest);
        let in_place = of_frame().filter(|&other| !facts[other].2.headings_in_order).max_by(surest);
        let features = candidate.features.of("others");
        features.add("+agree by another method", same().any(|other| other.1 != method));
        features.add(
            "+agree without headings",
            forest::distinct(same().map(|other| other.2.headings_in_order)) > 1,
        );
        features.add(
            "wider than the widest",
            difference(widths[index], of_frame().map(|other| widths[other]).max().unwrap_or(0)),
        );
        features.add("wider than the surest", in_place.map(|other| difference(widths[index], widths[other])));
        features.add("surest gaps", in_place.and_then(|other| facts[other].2.least_gap));
        let packing = of_frame().find_map(|other| facts[other].2.packing);
        features.add("packed cuts", packing.map(|[count, _]| count));
        features.add("packed share", packing.map(|[_, share]| share));
    }
}
