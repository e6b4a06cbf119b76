//! Finding the next line of some kind: a match, a flagged line, an odd cell.

use super::job::{Job, Shared};
use super::prompt::Prompt;
use super::{Editor, MOMENT};
use crate::layout::pattern;
use crate::rows::{Carry, Rows};
use crate::scan::{Control, find_line};
use crate::source::{Line, Place, Source};
use anyhow::{Context, Result, bail};
use regex::Regex;

type Found = Option<(Place, usize)>;

pub(super) struct Seeking {
    pub job: Job<Found>,
    /// What to say if nothing is found.
    missing: String,
}

/// The text itself, or a pattern if it is one. Letter case counts only if it has a capital.
fn text_or_pattern(text: &str) -> Option<Regex> {
    let case = if text.contains(char::is_uppercase) { "" } else { "(?i)" };
    let literal = format!("{case}{}", regex::escape(text));
    pattern(text).and_then(|_| pattern(&format!("{literal}|{text}"))).or_else(|_| pattern(&literal)).ok()
}

/// The last line before `from` that passes `test`.
fn find_line_before(
    source: &Source,
    mut from: Place,
    control: &Control,
    test: impl Fn(&Line) -> bool,
) -> Result<Option<Line<'static>>> {
    const LINES_AT_ONCE: isize = 2_000;
    while from.offset > 0 {
        control.reach(from.offset)?;
        let start = source.step(from, -LINES_AT_ONCE)?;
        let bytes = source.bytes_from(start, (from.offset - start.offset) as usize + 2)?;
        let lines = crate::source::lines_in(&bytes, start, source.encoding)
            .take_while(|line| line.place.offset < from.offset);
        if let Some(line) = lines.filter(&test).last() {
            return Ok(Some(line.into_owned()));
        }
        from = start;
    }
    Ok(None)
}

impl Editor {
    fn start_seeking(
        &mut self,
        missing: String,
        seek: impl FnOnce(&Source, &Control) -> Result<Found> + Send + 'static,
    ) {
        let source = self.document.source.clone();
        let job = Job::start(move |job: &Shared<Found>| {
            // A live pipe has no end to search to.
            let arrived = (!source.is_complete()).then(|| source.so_far()).transpose()?;
            let found = seek(arrived.as_ref().unwrap_or(&source), &job.control)?;
            *job.found() = found;
            Ok(())
        });
        job.wait(MOMENT / 3);
        self.seeking = Some(Seeking { job, missing });
        if let Err(error) = self.finish_seeking() {
            self.complain(error.to_string());
        }
    }

    /// `test` gives the position to go to in a line that will do.
    pub(super) fn seek_from(
        &mut self,
        from: Place,
        missing: String,
        test: impl Fn(&Line) -> Option<usize> + Send + 'static,
    ) {
        self.start_seeking(missing, move |source, control| {
            Ok(find_line(source, from, control, |line| test(line).is_some())?
                .and_then(|line| Some((line.place, test(&line)?))))
        });
    }

    /// Looks through the other lines, going round at the end.
    fn seek_around(
        &mut self,
        forward: bool,
        missing: String,
        test: impl Fn(&Line) -> Option<usize> + Send + 'static,
    ) {
        let cursor = self.view.cursor;
        self.start_seeking(missing, move |source, control| {
            let passes = |line: &Line| test(line).is_some();
            let ahead = match forward {
                true => find_line(source, cursor, control, |line| {
                    line.place.offset > cursor.offset && passes(line)
                })?,
                false => find_line_before(source, cursor, control, passes)?,
            };
            let line = match ahead {
                None if forward => find_line(source, Place::START, control, |line| {
                    line.place.offset > cursor.offset || passes(line)
                })?,
                None => find_line_before(source, Place::unnumbered(source.len()), control, |line| {
                    line.place.offset < cursor.offset || passes(line)
                })?,
                found => found,
            };
            Ok(line.and_then(|line| Some((line.place, test(&line)?))))
        });
    }

    pub(super) fn finish_seeking(&mut self) -> Result<()> {
        let Some(Seeking { job, missing }) = self.seeking.take_if(|seeking| !seeking.job.is_running()) else {
            return Ok(());
        };
        job.outcome().transpose().map_err(anyhow::Error::msg)?;
        let (place, position) = (*job.found()).context(missing)?;
        self.view.position = position;
        self.jump_to(place)
    }

    pub(super) fn ask_search(&mut self) -> Result<()> {
        let prompt = Prompt::finishing("Search", String::new(), |editor, text| {
            if !text.is_empty() {
                editor.search = Some(text_or_pattern(text).context("that is too long to search for")?);
            }
            editor.search_on(true, true)
        });
        self.ask(
            prompt
                .highlighting(text_or_pattern)
                .explained("Text or a pattern; a capital letter makes case count"),
        );
        Ok(())
    }

    /// With `here`, a match under the cursor will do.
    pub(super) fn search_on(&mut self, forward: bool, here: bool) -> Result<()> {
        let (regex, measure) = (
            self.search.clone().context("nothing to search for yet; / starts a search")?,
            self.document.plan.measure,
        );
        let matches = move |line: &Line| {
            regex
                .find_iter(&line.text)
                .take(1_000)
                .map(|found| measure.length(&line.text[..found.start()]))
                .collect::<Vec<_>>()
        };
        let (in_line, position) =
            (self.cursor_line().map_or(Vec::new(), |shown| matches(&shown.line)), self.view.position);
        let next = if forward {
            in_line.into_iter().find(|&at| at > position || (here && at == position))
        } else {
            in_line.into_iter().rfind(|&at| at < position)
        };
        match next {
            Some(next) => self.view.position = next,
            None => {
                self.seek_around(forward, "no match; / searches for something else".into(), move |line| {
                    if forward { matches(line).first().copied() } else { matches(line).pop() }
                })
            }
        }
        Ok(())
    }

    pub(super) fn ask_line_number(&mut self) -> Result<()> {
        self.ask(Prompt::finishing("Go to line", String::new(), |editor, text| {
            editor.go_to_number(
                text.trim().replace(',', "").parse().ok().context("give a line number, from 1")?,
            )
        }));
        Ok(())
    }

    pub(super) fn next_flagged(&mut self, forward: bool) -> Result<()> {
        if matches!(self.check.outcome(), Some(Err(_))) {
            self.restart_background(false);
        }
        let offset = self.view.cursor.offset;
        let next = |flagged: &[Place], wraps: bool| {
            let ahead = if forward {
                flagged.get(flagged.partition_point(|place| place.offset <= offset))
            } else {
                flagged[..flagged.partition_point(|place| place.offset < offset)].last()
            };
            ahead.or(if forward { flagged.first() } else { flagged.last() }.filter(|_| wraps)).copied()
        };
        if next(&self.check.found().flagged, false).is_none() {
            self.check.wait(MOMENT);
        }
        let is_done = self.check.succeeded() || self.document.source.is_trickling();
        let Some(place) = next(&self.check.found().flagged, is_done) else {
            if let Some(Err(error)) = self.check.outcome() {
                bail!(error);
            }
            self.tell(if is_done {
                "no line is flagged"
            } else {
                "no flagged line so far; the check goes on"
            });
            return Ok(());
        };
        self.act(|editor| editor.jump_to(place));
        self.view.position =
            self.cursor_line().and_then(|shown| shown.flag.as_ref()?.cut).unwrap_or(self.view.position);
        Ok(())
    }

    pub(super) fn next_left_out(&mut self) -> Result<()> {
        let (roles, position) = (self.document.plan.roles.clone(), self.view.position);
        let test = move |line: &Line| super::background::is_left_out(roles.of(line)).then_some(position);
        self.seek_around(true, "no line is left out".into(), test);
        Ok(())
    }

    pub(super) fn next_odd_cell(&mut self, forward: bool) -> Result<()> {
        self.profile.wait(MOMENT);
        let column = self.cursor_column();
        let summary = self
            .profile
            .found()
            .columns
            .get(column)
            .cloned()
            .context("the column is still being profiled; try again in a moment")?;
        let (plan, position) = (self.document.plan.with_all_columns(), self.view.position);
        let rows = std::sync::Mutex::new(Rows::new(&plan));
        self.seek_around(
            forward,
            format!("no cell of column {} breaks its pattern", column + 1),
            move |line| {
                let batch = rows.lock().ok()?.of_lines([line], true, &mut Carry::default());
                let cell = batch.text.str(*batch.cells().get(column)?).trim();
                // One line alone does not show what is carried down from above.
                let is_carried = cell.is_empty() && plan.carries_state();
                (!is_carried && summary.is_odd(cell)).then_some(position)
            },
        );
        Ok(())
    }
}
