//! The inspector on a terminal. Drawing changes no state.

mod bars;
mod dock;
mod keyboard;
mod menu;
mod mouse;
mod output_pane;
mod page;
mod paint;
mod panes;
mod profile_pane;
mod ruler;
mod source_pane;
mod target;
mod terminal;

use crate::editor::{Editor, Mode};
use anyhow::Result;
use crossterm::clipboard::CopyToClipboard;
use crossterm::event::{self, Event, MouseEventKind};
use panes::Panes;
use ratatui::backend::CrosstermBackend;
use ratatui::layout::Rect;
use ratatui::{Frame, Terminal, TerminalOptions, Viewport};
use std::fs::File;
use std::io::BufWriter;
use std::time::{Duration, Instant};
use target::Targets;

const BUSY_TICK: Duration = Duration::from_millis(40);
const IDLE_TICK: Duration = Duration::from_millis(250);
/// Keys that have piled up are taken together, but a frame is drawn at least this often.
const LONGEST_BURST: Duration = Duration::from_millis(30);

struct Screen {
    terminal: Terminal<CrosstermBackend<BufWriter<File>>>,
    /// Dropped after the terminal, which still writes as it goes.
    session: terminal::Session,
    area: Rect,
    theme: paint::Theme,
    mouse: mouse::Mouse,
    /// Those of the last frame.
    targets: Targets,
    is_stale: bool,
}

pub fn run(editor: &mut Editor) -> Result<()> {
    let mut screen = Screen::open()?;
    let (mut was_busy, mut ticked) = (true, Instant::now());
    while editor.exit.is_none() {
        screen.refresh(editor)?;
        // A stream that has stalled keeps its jobs waiting, but needs no quick ticks.
        let pause = if was_busy && !editor.document.source.is_trickling() { BUSY_TICK } else { IDLE_TICK };
        let has_event = event::poll(pause)?;
        if has_event {
            screen.take_events(editor)?;
            was_busy = true;
            // The key's frame comes before any other work.
            screen.refresh(editor)?;
        }
        // A tick between two quick keys would hold up the second, so it waits for a lull, but not for ever.
        if (!has_event || ticked.elapsed() >= IDLE_TICK) && editor.exit.is_none() {
            let is_busy = editor.is_busy();
            if is_busy || was_busy || editor.document.source.input.is_stale() {
                editor.tick();
                screen.is_stale = true;
            }
            (was_busy, ticked) = (is_busy || editor.is_busy(), Instant::now());
        }
    }
    Ok(())
}

impl Screen {
    fn open() -> Result<Self> {
        let (session, area) = (terminal::Session::start()?, screen());
        let backend = CrosstermBackend::new(BufWriter::with_capacity(1 << 16, terminal::open()?));
        let terminal = Terminal::with_options(backend, TerminalOptions { viewport: Viewport::Fixed(area) })?;
        let (theme, mouse, targets) =
            (paint::Theme::of_environment(), Default::default(), Default::default());
        Ok(Self { terminal, session, area, theme, mouse, targets, is_stale: true })
    }

    fn refresh(&mut self, editor: &mut Editor) -> Result<()> {
        let _drawing = self.session.drawing();
        if self.session.needs_repaint() || screen() != self.area {
            (self.area, self.is_stale) = (screen(), true);
            self.terminal.resize(self.area)?;
        }
        if let Some(text) = editor.copied.take() {
            crossterm::execute!(self.terminal.backend_mut(), CopyToClipboard::to_clipboard_from(text))?;
        }
        if std::mem::take(&mut self.is_stale) {
            fit(editor, self.area);
            self.terminal.draw(|frame| self.targets = draw(frame, editor, self.theme))?;
        }
        Ok(())
    }

    /// Takes the event that is waiting, and those close behind it.
    fn take_events(&mut self, editor: &mut Editor) -> Result<()> {
        let (burst, mut is_waiting) = (Instant::now(), true);
        while is_waiting {
            self.take(editor, event::read()?)?;
            self.is_stale = true;
            if editor.exit.is_some() {
                break;
            }
            editor.attempt(Editor::keep_edits);
            // With a zero timeout, crossterm misses keys that are waiting.
            is_waiting = burst.elapsed() < LONGEST_BURST && event::poll(Duration::from_micros(50))?;
        }
        Ok(())
    }

    fn take(&mut self, editor: &mut Editor, event: Event) -> Result<()> {
        match event {
            Event::Key(key) => match keyboard::handle(editor, key) {
                keyboard::Request::Suspend => self.session.suspend(),
                keyboard::Request::None => {}
            },
            Event::Paste(text) => editor.paste(&text),
            Event::Mouse(event) => {
                // A click is on what the events before it have made of the screen.
                if matches!(event.kind, MouseEventKind::Down(_)) {
                    self.refresh(editor)?;
                }
                self.mouse.handle(editor, event, &self.targets);
            }
            _ => {}
        }
        Ok(())
    }
}

/// A terminal that reports no size gets the usual one.
fn screen() -> Rect {
    let (width, height) = crossterm::terminal::size()
        .ok()
        .filter(|&(width, height)| width > 0 && height > 0)
        .unwrap_or((80, 24));
    Rect::new(0, 0, width, height)
}

/// Tells the editor how much room its lines have.
fn fit(editor: &mut Editor, area: Rect) {
    let panes = Panes::of(area, editor);
    editor.resize(panes.text.width.into(), panes.text.height.into(), panes.output.height.into());
    let extent =
        if let Mode::Page(page) = &editor.mode { Some(page::extent(editor, page, panes.body)) } else { None };
    if let (Mode::Page(page), Some((height, furthest))) = (&mut editor.mode, extent) {
        (page.height, page.scrolled) = (height, page.scrolled.min(furthest));
    }
}

/// Returns what can be clicked in this frame.
fn draw(frame: &mut Frame, editor: &Editor, theme: paint::Theme) -> Targets {
    let panes = Panes::of(frame.area(), editor);
    let mut canvas = paint::Canvas { buffer: frame.buffer_mut(), theme, targets: Targets::default() };
    panes.draw_frame(&mut canvas);
    bars::title(&mut canvas, panes.title, panes.body, editor);
    source_pane::draw(&mut canvas, &panes, editor);
    output_pane::draw(&mut canvas, panes.output, editor);
    profile_pane::draw(&mut canvas, panes.profile, editor);
    dock::draw(&mut canvas, panes.dock, editor);
    let in_prompt = bars::status(&mut canvas, panes.status, editor);
    bars::hints(&mut canvas, panes.hints, editor);
    let cursor = match &editor.mode {
        Mode::Menu(open) => menu::draw(&mut canvas, &panes, editor, open),
        Mode::Page(open) => page::draw(&mut canvas, panes.body, panes.status, editor, open),
        _ => in_prompt,
    };
    let targets = canvas.targets;
    cursor.into_iter().for_each(|cursor| frame.set_cursor_position(cursor));
    targets
}

#[cfg(test)]
mod tests;
