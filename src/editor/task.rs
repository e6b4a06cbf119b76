//! Writing in the background, one thing at a time.

use super::job::{Job, Shared};
use super::{Editor, MOMENT};
use crate::layout::Layout;
use crate::message::{Level, Message, counted};
use crate::scan::Control;
use anyhow::Result;

#[derive(Default)]
pub(super) struct Written {
    pub said: String,
    pub messages: Vec<Message>,
    pub copied: Option<String>,
}

impl Written {
    pub fn new(said: String, messages: Vec<Message>) -> Self {
        Self { said, messages, copied: None }
    }
}

pub(super) struct Task {
    pub job: Job<Written>,
    pub quits: bool,
    /// The layout that counts as saved if this succeeds.
    saves: Option<Layout>,
}

impl Editor {
    pub(super) fn start_task(
        &mut self,
        saves: Option<Layout>,
        work: impl FnOnce(&Control) -> Result<Written> + Send + 'static,
    ) {
        if self.task.is_some() {
            return self.complain("a save is under way; Esc cancels it");
        }
        let job =
            Job::start(|job: &Shared<Written>| work(&job.control).map(|written| *job.found() = written));
        job.wait(MOMENT);
        self.task = Some(Task { job, quits: std::mem::take(&mut self.quits_after_save), saves });
        self.finish_task();
    }

    pub(super) fn finish_task(&mut self) {
        let Some(Task { job, quits, saves }) = self.task.take_if(|task| !task.job.is_running()) else {
            return;
        };
        if let Some(Err(error)) = job.outcome() {
            return self.complain(format!("not written: {}", super::in_keys(&error)));
        }
        let Written { said, messages, copied } = std::mem::take(&mut *job.found());
        let warning = messages.iter().find(|message| message.level == Level::Warning);
        self.gather_findings();
        match (warning, self.findings.len() as u64) {
            (Some(warning), _) if saves.is_none() || !self.paths().is_empty() || !self.tally.is_whole => self
                .complain(format!(
                    "{said}; but {}",
                    super::in_keys(warning.text.split("; ").next().unwrap_or_default())
                )),
            (Some(_), open @ 1..) => {
                self.complain(format!("{said}, with {} left; ! reviews", counted(open, "finding")))
            }
            _ => self.tell(said),
        }
        self.copied = copied;
        if let Some(layout) = saves {
            (self.saved, self.save_messages) = (layout, messages);
        }
        if quits {
            self.quit();
        }
    }
}
