//! A page to read, scroll and search.

use super::{Editor, Key, Mode, prompt};
use anyhow::Result;
use tui_input::Input;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    Help,
    Details,
}

pub struct Page {
    pub topic: Topic,
    /// In rows of the screen.
    pub scrolled: usize,
    pub height: usize,
    /// The words that an entry must hold, once a search has begun.
    pub search: Option<Input>,
}

impl Editor {
    pub(super) fn open_page(&mut self, topic: Topic) {
        self.mode = Mode::Page(Page { topic, scrolled: 0, height: self.view.height, search: None });
    }

    pub(super) fn page_key(&mut self, mut page: Page, key: Key) -> Result<()> {
        if let Some((search, request)) = page.search.as_mut().zip(prompt::request(key)) {
            search.handle(request);
            page.scrolled = 0;
        } else {
            match key.to_string().as_str() {
                "/" => page.search = Some(Input::default()),
                "Down" | "j" => page.scrolled += 1,
                "Up" | "k" => page.scrolled = page.scrolled.saturating_sub(1),
                "PageDown" | "Space" | "Ctrl-d" => page.scrolled += page.height,
                "PageUp" | "Ctrl-u" => page.scrolled = page.scrolled.saturating_sub(page.height),
                _ => return Ok(()),
            }
        }
        self.mode = Mode::Page(page);
        Ok(())
    }
}
