//! Walking through the findings: each is brought into view with its fix previewed, and taken or dismissed.

use super::document::Document;
use super::{Editor, Key, MOMENT, Mode, in_keys, words};
use crate::finding::{Doubt, Finding, Fix, Remark, Trouble, What};
use crate::layout::{Layout, Setting, published};
use crate::message::Level;
use crate::source::Source;
use anyhow::{Context, Result};
use std::cmp::Reverse;
use std::time::Duration;

/// An input up to this size is checked between a key and its frame, so that the title does not flicker.
const SMALL_INPUT: u64 = 64 << 10;
const BLINK: Duration = Duration::from_millis(3);

pub struct Review {
    pub finding: Finding,
    /// Its place among the findings.
    pub index: usize,
    /// What may be wrong, and what can be done, as sentences.
    pub text: String,
    pub remedy: String,
    /// The document that its fix gives.
    pub(super) fixed: Option<Document>,
    /// It opened by itself, so the first `!` is meant for it.
    is_unasked: bool,
}

impl Review {
    pub fn has_fix(&self) -> bool {
        self.fixed.is_some()
    }

    /// A repair is mostly right, so what is offered for it is no fix but its rejection.
    pub fn is_of_repair(&self) -> bool {
        self.has_fix() && is_repair(&self.finding)
    }
}

/// A table of positions in the input's own preamble, unless the columns were asked for.
pub(super) fn listed_positions(requested: &Layout, source: &Source) -> Option<Finding> {
    let is_open = !requested.chosen.split && requested.table.is_none();
    let published::Offer { lines: (first, last), layout, notes } =
        is_open.then(|| published::Offer::of(source))??;
    Some(
        Finding::new(Remark::ListsPositions, first as u64..=last as u64)
            .fixed_by(Fix::Describe(layout.into(), notes)),
    )
}

/// Whether it proposes a better table, where the others question this one.
fn is_offer(finding: &Finding) -> bool {
    matches!(finding.fix, Some(Fix::Set(Setting::Flatten, _) | Fix::Describe(..)))
}

fn trouble(finding: &Finding) -> Option<Trouble> {
    if let What::Flagged(flag) = &finding.what { Some(flag.trouble) } else { None }
}

fn is_repair(finding: &Finding) -> bool {
    finding.fix.is_none() && matches!(trouble(finding), Some(Trouble::Repaired | Trouble::Guessed))
}

/// A finding stays the same one while a pass adds lines to it.
fn is_same(a: &Finding, b: &Finding) -> bool {
    let is_alike = if trouble(a).is_some() { trouble(a) == trouble(b) } else { a.what == b.what };
    is_alike && (a.lines.first(), a.cut) == (b.lines.first(), b.cut)
}

/// What spoils the whole table comes before what spoils a line, and mending it often mends those too.
/// A doubt that can name no place and no fix helps least, so it comes after those that can.
fn gravity(finding: &Finding) -> impl Ord + use<> {
    let is_of_whole = trouble(finding).is_none_or(|trouble| trouble == Trouble::Undecodable);
    let is_vague = matches!(finding.what, What::Doubt(_)) && finding.fix.is_none() && finding.cut.is_none();
    (is_offer(finding), finding.level(), !is_vague, is_of_whole)
}

/// The commands that may help where gutter has no fix to offer.
fn advice(finding: &Finding) -> &'static str {
    match trouble(finding) {
        Some(Trouble::Undecodable) => "E sets the encoding.",
        Some(Trouble::PrintCode) => ":carriage-control follows such codes.",
        Some(Trouble::JoinedByQuote | Trouble::BadQuote) => {
            "e splits at a text, and takes quotes as they are."
        }
        Some(Trouble::CutsWord) => {
            "To mend this line alone, right-click the word that starts the cell. Delete removes the boundary."
        }
        Some(_) => "x leaves this line out, X all like it, and ] goes to the next.",
        None if finding.what == What::Doubt(Doubt::Headings) => "r renames a column, and R all of them.",
        None => "a lists other layouts, and Space adds or removes a boundary.",
    }
}

impl Editor {
    pub(super) fn gather_findings(&mut self) {
        if !self.tally.is_whole {
            if self.document.source.len() <= SMALL_INPUT && self.document.source.is_complete() {
                self.check.wait(BLINK);
            }
            self.tally = self.check.tally().unwrap_or_else(|| std::mem::take(&mut self.tally));
        }
        let is_open = |finding: &&Finding| {
            // The title tells of these.
            !matches!(finding.what, What::Remark(Remark::TextLeftOut(_) | Remark::Totals { .. }))
                && !finding.fix.as_ref().is_some_and(|fix| fix.is_decided(self.layout()))
                && !self.dismissed.iter().any(|dismissed| is_same(dismissed, finding))
        };
        let crowded = self.crowded_heading();
        let all = self.document.version.doubts.iter().chain(&self.tally.findings).chain(&crowded);
        let mut findings: Vec<Finding> = all.filter(is_open).cloned().collect();
        findings.sort_by_key(|finding| Reverse(gravity(finding)));
        self.findings = findings;
    }

    /// An edit may leave two headings over one column, and so the later ones over the wrong columns.
    fn crowded_heading(&self) -> Option<Finding> {
        let table = self.layout().table.as_ref().filter(|_| self.layout().chosen.split)?;
        let mut columns = self.document.plan.shape.columns.iter();
        let column = columns.position(|it| it.rename.is_none() && it.name().contains("   "))?;
        (columns.len() > 0).then(|| Finding::new(Doubt::Headings, [table.first_line]).in_column(column))
    }

    /// Whether lines with this trouble still call for a look.
    pub fn questions(&self, kind: Trouble) -> bool {
        !self.tally.is_whole || self.findings.iter().any(|finding| trouble(finding) == Some(kind))
    }

    /// An offer is shown at once, with the cursor left where it is. Any key that does not answer it does what it always does.
    pub(super) fn announce_findings(&mut self) -> Result<()> {
        match self.findings.first() {
            Some(first) if is_offer(first) => {
                let view = self.view.clone();
                self.review(0)?;
                self.view = view;
                if let Mode::Review(review) = &mut self.mode {
                    review.is_unasked = true;
                }
            }
            Some(first) if first.level() == Level::Warning => {
                self.complain(format!("{}; ! reviews it", first.text()));
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn start_review(&mut self) -> Result<()> {
        if matches!(self.check.outcome(), Some(Err(_))) {
            self.restart_background(false);
        }
        self.review(0)?;
        if self.findings.is_empty() {
            let so_far = if self.tally.is_whole { "" } else { " so far" };
            self.tell(format!("there is no finding{so_far}; if the table is wrong, a lists other layouts"));
        }
        Ok(())
    }

    /// Goes round at the end. With no finding left, the review is over.
    fn review(&mut self, index: usize) -> Result<()> {
        self.check.wait(MOMENT);
        self.gather_findings();
        let Some(index) = index.checked_rem(self.findings.len()) else { return Ok(()) };
        let finding = self.findings[index].clone();
        let fix = finding.fix.clone().filter(|_| !self.spares_boundary(&finding));
        let fix = fix.or(is_repair(&finding).then_some(Fix::RejectRepairs));
        let fixed = fix.and_then(|fix| Some((fix.text(self.layout()), self.document.fixed(&fix).ok()?)));
        let remedy = match &fixed {
            Some((text, fixed)) => format!("{}: {}.", words::capitalised(text), fixed.size()),
            None => advice(&finding).into(),
        };
        self.bring_into_view(&finding)?;
        let (text, fixed) =
            (words::capitalised(&in_keys(&finding.text())) + ".", fixed.map(|(_, fixed)| fixed));
        self.mode = Mode::Review(Box::new(Review { finding, index, text, remedy, fixed, is_unasked: false }));
        Ok(())
    }

    /// A detected boundary that cuts words in few rows is right, and those rows are out of line.
    fn spares_boundary(&self, finding: &Finding) -> bool {
        let Some(cut) = finding.cut.filter(|_| trouble(finding) == Some(Trouble::CutsWord)) else {
            return false;
        };
        let layout = self.layout();
        let is_placed =
            layout.chosen.split && layout.split.positions().is_some_and(|it| it.exact_cuts().contains(&cut));
        !layout.split.cuts().contains(&cut) || (!is_placed && finding.lines.count() * 2 < self.tally.rows)
    }

    fn bring_into_view(&mut self, finding: &Finding) -> Result<()> {
        finding.lines.first().map(|number| self.go_to_number(number)).transpose()?;
        self.follow_cursor().and_then(|()| self.preview())?;
        let position = finding.cut.or_else(|| self.start_of_column(finding.column?));
        self.view.position = position.unwrap_or(self.view.position);
        Ok(())
    }

    pub(super) fn review_key(&mut self, review: Review, key: Key) -> Result<()> {
        match key {
            Key::Char('y') | Key::ENTER if review.has_fix() => {
                if review.is_of_repair() {
                    self.tell("rejected the repairs");
                } else if matches!(review.finding.fix, Some(Fix::Describe(..))) {
                    self.tell("took the names and positions that the file lists");
                }
                self.commit(review.fixed.context("there is no fix")?);
                if let Some(Fix::Describe(_, notes)) = &review.finding.fix {
                    self.add_gravest(notes);
                }
                self.review(0)?;
                // One press too many must not cost rows.
                if matches!(&self.mode, Mode::Review(next) if matches!(next.finding.fix, Some(Fix::LeaveOut(_))))
                {
                    self.mode = Mode::Normal;
                }
                Ok(())
            }
            Key::Char('n') => {
                let said = format!("dismissed: {}", review.finding.text());
                self.push_step(self.document.version.clone(), said.clone());
                self.dismissed.push(review.finding);
                self.tell(said);
                self.review(review.index)
            }
            Key::Char('!') if review.is_unasked => self.review(review.index),
            Key::Char('!' | 'y') | Key::ENTER => self.review(review.index + 1),
            Key::ESC => Ok(()),
            _ => self.command_key(key),
        }
    }
}
