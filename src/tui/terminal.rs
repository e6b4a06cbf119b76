//! Taking the terminal and giving it back, however the process ends.
//! Everything goes to /dev/tty, since standard output may be the user's pipe.

use anyhow::{Context, Result, ensure};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
use std::fs::File;
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Mutex, MutexGuard};

/// Alternate screen, bracketed paste, and mouse buttons with drags. Plain movement is not asked for.
const ENTER: &str = "\x1b[?1049h\x1b[?2004h\x1b[?1000h\x1b[?1002h\x1b[?1006h";
const LEAVE: &str = "\x1b[?1006l\x1b[?1002l\x1b[?1000l\x1b[?2004l\x1b[0m\x1b[?25h\x1b[?1049l";

static TAKEN: AtomicBool = AtomicBool::new(false);
static NEEDS_REPAINT: AtomicBool = AtomicBool::new(false);
/// Held while drawing, so that a signal does not restore the terminal in the middle of a frame.
static DRAWING: Mutex<()> = Mutex::new(());

pub fn open() -> std::io::Result<File> {
    File::options().read(true).write(true).open("/dev/tty")
}

fn enter() -> Result<()> {
    crossterm::terminal::enable_raw_mode()?;
    TAKEN.store(true, SeqCst);
    NEEDS_REPAINT.store(true, SeqCst);
    Ok(open()?.write_all(ENTER.as_bytes())?)
}

fn leave() {
    if TAKEN.swap(false, SeqCst) {
        let _ = open().and_then(|mut tty| tty.write_all(LEAVE.as_bytes()));
        let _ = crossterm::terminal::disable_raw_mode();
    }
}

/// The terminal in raw mode, until this is dropped.
pub struct Session(());

impl Session {
    pub fn start() -> Result<Self> {
        let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
        ensure!(
            !is_dumb,
            "the inspector needs a terminal that can move its cursor, but TERM is dumb; use --batch"
        );
        let tty = open().context("the inspector needs a terminal; use --batch")?;
        let report_panic = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            leave();
            report_panic(panic);
            std::process::exit(101);
        }));
        let mut signals =
            signal_hook::iterator::Signals::new([SIGTERM, SIGHUP, SIGINT, SIGQUIT, SIGTSTP, SIGCONT])?;
        std::thread::spawn(move || signals.forever().for_each(obey));
        std::thread::spawn(move || end_with(&tty));
        let session = Self(());
        enter()?;
        Ok(session)
    }

    pub fn drawing(&self) -> MutexGuard<'static, ()> {
        DRAWING.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    /// Whether the screen's content was lost since this was last asked.
    pub fn needs_repaint(&self) -> bool {
        NEEDS_REPAINT.swap(false, SeqCst)
    }

    /// What Ctrl-Z does outside raw mode.
    pub fn suspend(&self) {
        let _ = rustix::process::kill_current_process_group(rustix::process::Signal::TSTP);
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        leave();
    }
}

fn obey(signal: i32) {
    if signal == SIGCONT {
        return NEEDS_REPAINT.store(true, SeqCst);
    }
    // A frame that cannot be written must not hold up the end.
    let pause =
        |_| DRAWING.try_lock().inspect_err(|_| std::thread::sleep(std::time::Duration::from_millis(5))).ok();
    let _drawing = (0..100).find_map(pause);
    let was_taken = TAKEN.load(SeqCst);
    leave();
    let _ = signal_hook::low_level::emulate_default_handler(signal);
    if was_taken {
        let _ = enter();
    }
}

/// Ends the process when the terminal closes, even if no SIGHUP comes: reading keys would spin for ever.
fn end_with(tty: &File) {
    use rustix::event::{PollFd, PollFlags, poll};
    let mut watched = [PollFd::new(tty, PollFlags::empty())];
    while poll(&mut watched, None) == Err(rustix::io::Errno::INTR) {}
    if watched[0].revents().contains(PollFlags::HUP) && TAKEN.load(SeqCst) {
        obey(SIGHUP);
    }
}
