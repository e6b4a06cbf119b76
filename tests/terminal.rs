//! The real binary in a pseudo-terminal.

mod support;
use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use std::io::{Read, Write};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};
use support::{Folder, TOOLS, TOOLS_CSV};

/// Only a test that is failing waits this long.
const PATIENCE: Duration = Duration::from_secs(30);
/// Prints the status, and whether the terminal echoes and edits lines again.
const THEN_REPORT: &str =
    "; echo \"status $? $(stty -a | grep -ow -e '-\\?icanon' -e '-\\?echo' | xargs).\"; read -r";

struct Terminal {
    master: Box<dyn MasterPty + Send>,
    child: Box<dyn Child + Send + Sync>,
    keys: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    parser: vt100::Parser,
    /// All that was written, with its escapes.
    raw: Vec<u8>,
}

impl Terminal {
    fn run(folder: &Folder, script: &str) -> Self {
        let pair = native_pty_system().openpty(PtySize { rows: 24, cols: 80, ..Default::default() }).unwrap();
        let mut command = CommandBuilder::new("bash");
        command.args(["-c", &format!("{script}{THEN_REPORT}")]);
        command.cwd(folder.path(""));
        command.env("TERM", "xterm");
        folder.environment().iter().for_each(|(name, value)| command.env(name, value));
        let child = pair.slave.spawn_command(command).unwrap();
        let (mut reader, (sender, output)) = (pair.master.try_clone_reader().unwrap(), channel());
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while reader
                .read(&mut bytes)
                .is_ok_and(|length| length > 0 && sender.send(bytes[..length].to_vec()).is_ok())
            {}
        });
        Self {
            keys: pair.master.take_writer().unwrap(),
            master: pair.master,
            child,
            output,
            raw: Vec::new(),
            parser: vt100::Parser::new(24.try_into().unwrap(), 80.try_into().unwrap(), 0),
        }
    }

    fn send(&mut self, keys: &str) -> &mut Self {
        self.keys.write_all(keys.as_bytes()).unwrap();
        self
    }

    fn sees(&mut self, text: &str) -> &mut Self {
        let deadline = Instant::now() + PATIENCE;
        while !self.parser.screen().contents().contains(text) {
            let Ok(bytes) = self.output.recv_timeout(deadline.saturating_duration_since(Instant::now()))
            else {
                panic!("no {text:?} in\n{}", self.parser.screen().contents());
            };
            self.parser.process(&bytes);
            self.raw.extend(bytes);
        }
        self
    }

    /// Presses and releases a button, from 0, on the last place that shows `text`.
    fn click_with(&mut self, button: u8, text: &str) -> &mut Self {
        let screen = self.sees(text).parser.screen().rows(0, 80.try_into().unwrap()).collect::<Vec<_>>();
        let (y, line) = screen.iter().enumerate().rfind(|(_, line)| line.contains(text)).unwrap();
        let place = format!("{button};{};{}", line[..line.rfind(text).unwrap()].chars().count() + 1, y + 1);
        self.send(&format!("\x1b[<{place}M\x1b[<{place}m"))
    }

    fn click(&mut self, text: &str) -> &mut Self {
        self.click_with(0, text)
    }

    fn is_restored(&mut self, status: i32) -> &mut Self {
        self.sees(&format!("status {status} icanon echo."));
        let screen = self.parser.screen();
        assert!(
            !screen.alternate_screen()
                && !screen.hide_cursor()
                && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
        );
        self
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
    }
}

fn eventually(mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !holds() {
        assert!(Instant::now() < deadline, "it never came true");
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn keys_correct_and_save_and_the_printed_command_does_the_same() {
    let folder = Folder::with("in.txt", TOOLS);
    let mut terminal = Terminal::run(&folder, "gutter in.txt 2> said");
    terminal
        .sees("hand saw,2,")
        .send("llll ")
        .sees("hand,saw,2,")
        .send("s")
        .sees("Save to: in.csv")
        .send("\r")
        .sees("saved 3 rows to in.csv");
    terminal.send("q").is_restored(0);
    let (saved, said) = (folder.read("in.csv"), folder.read("said"));
    assert!(saved.starts_with("tool,,shelf,bought\nhand,saw,2,2021-04-09\n"));
    folder.shell(&format!(
        "rm in.csv; {}",
        said.lines().last().unwrap().strip_prefix("note: to do the same again: ").unwrap()
    ));
    assert_eq!(folder.read("in.csv"), saved);
}

#[test]
fn the_printed_command_for_discarded_edits_overwrites_nothing() {
    let folder = Folder::with("in.txt", TOOLS);
    let mut terminal = Terminal::run(&folder, "gutter in.txt -o kept.csv 2> said");
    terminal.sees("hand saw,2,").send(":drop\r^\\w+,\r").send("qy").is_restored(0);
    assert_eq!(
        folder.read("said"),
        "note: to do the same again: gutter --batch --drop '^\\w+,' --to csv in.txt\n"
    );
}

#[test]
fn the_mouse_drags_a_boundary() {
    let folder = Folder::with("in.txt", TOOLS);
    let mut terminal = Terminal::run(&folder, "gutter in.txt --cuts 9,17");
    // The text starts in the screen's column 12, counted from 1.
    terminal.sees("hand saw,2,").send("\x1b[<0;21;6M\x1b[<32;18;6M").sees("hand s,aw      2,");
    terminal
        .send("\x1b[<32;16;6M\x1b[<0;16;6m")
        .sees("hand,saw      2,")
        .send("u")
        .sees("hand saw,2,")
        .send("q")
        .is_restored(0);
}

#[test]
fn the_whole_job_is_done_with_the_mouse() {
    let folder = Folder::with("in.txt", TOOLS);
    let mut terminal = Terminal::run(&folder, "gutter in.txt --cuts 6,9,17");
    terminal
        .click("1 finding")
        .sees("Remove the boundary at 6")
        .click("y Fix")
        .sees("removed the boundary at 6");
    terminal.click_with(2, "2021-04-09").sees("Column 3").click("Leave out").sees("left out column 3");
    terminal.click("tool─").click("tool─").sees("Name of column 1").send("item").click("accept");
    terminal.sees("named column 1").click("  3  ").click("Leave out  ").sees("left out line 3");
    terminal.click("q quit").click("save and quit").sees("Save to: in.csv").click("accept").is_restored(0);
    assert_eq!(folder.read("in.csv"), "item,shelf\nhand saw,2\n\"clamp, G\",007\n");
}

#[test]
fn a_pasted_list_names_the_columns_and_the_table_goes_to_the_clipboard() {
    let folder = Folder::with("in.txt", "1  2\n3  4\n");
    let mut terminal = Terminal::run(&folder, "gutter in.txt --no-header --cuts 2");
    terminal.sees("3,4").send("r\x1b[200~a\rb\r\x1b[201~").sees("named 2 columns");
    terminal.send(":copy\r").sees("sent 2 rows to the terminal's clipboard");
    // "a,b\n1,2\n3,4\n" in Base64.
    assert!(String::from_utf8_lossy(&terminal.raw).contains("\x1b]52;c;YSxiCjEsMgozLDQK"));
}

#[test]
fn a_dumb_terminal_is_refused() {
    let folder = Folder::with("in.txt", TOOLS);
    Terminal::run(&folder, "TERM=dumb gutter in.txt").sees("TERM is").is_restored(1);
}

#[test]
fn in_a_pipeline_only_the_table_goes_down_the_pipe() {
    let folder = Folder::with("in.txt", TOOLS);
    Terminal::run(&folder, "cat in.txt | gutter -i | cat > out")
        .sees("hand saw,2,")
        .send("s\r")
        .is_restored(0);
    assert_eq!(folder.read("out"), TOOLS_CSV);
}

#[test]
fn a_live_pipe_is_shown_as_it_arrives_and_can_be_saved_so_far() {
    let folder = Folder::with("in.txt", TOOLS);
    let mut terminal =
        Terminal::run(&folder, "mkfifo more; { head -n 2 in.txt; cat more; cat more; } | gutter");
    terminal.sees("hand saw");
    folder.shell("tail -n 2 in.txt > more");
    terminal.sees("\"clamp, G\",007,NA").send("s\r").sees("still arriving").send("\r").sees("saved 3 rows");
    assert_eq!(folder.read("output.csv"), TOOLS_CSV);
}

const WITH_PID: &str = "bash -c 'echo $$ > pid; exec gutter in.txt'";

#[test]
fn sigterm_restores_the_terminal_and_the_edits_are_offered_back() {
    let folder = Folder::with("in.txt", TOOLS);
    let mut terminal = Terminal::run(&folder, WITH_PID);
    terminal.sees("hand saw,2,").send("ritem\r").sees("item,shelf");
    eventually(|| folder.shell("grep -q item state/gutter/unsaved/*.toml").status == 0);
    folder.shell("kill $(cat pid)").clean();
    terminal.is_restored(143);
    Terminal::run(&folder, "gutter in.txt")
        .sees("Restore them?")
        .send("y")
        .sees("item,shelf")
        .send("qy")
        .is_restored(0);
    assert_eq!(folder.shell("ls state/gutter/unsaved").clean(), "");
}

#[test]
fn ctrl_z_gives_the_terminal_back_until_fg() {
    let folder = Folder::with("in.txt", TOOLS);
    let mut terminal = Terminal::run(&folder, &format!("set -m; gutter in.txt{THEN_REPORT}; fg"));
    terminal
        .sees("hand saw,2,")
        .send("\x1a")
        .is_restored(147)
        .send("\r")
        .sees("hand saw,2,")
        .send("q")
        .is_restored(0);
}

#[test]
fn a_closed_terminal_ends_the_process() {
    let folder = Folder::with("in.txt", TOOLS);
    let pair = native_pty_system().openpty(PtySize::default()).unwrap();
    let mut command = CommandBuilder::new(support::GUTTER);
    command.arg(folder.path("in.txt"));
    command.env("TERM", "xterm");
    folder.environment().iter().for_each(|(name, value)| command.env(name, value));
    let mut child = pair.slave.spawn_command(command).unwrap();
    pair.master.try_clone_reader().unwrap().read_exact(&mut [0; 100]).unwrap();
    drop(pair);
    eventually(|| child.try_wait().unwrap().is_some());
}

#[test]
fn a_resize_redraws_and_a_changed_file_is_loaded_again() {
    let folder = Folder::with("in.txt", TOOLS);
    let mut terminal = Terminal::run(&folder, "gutter in.txt");
    terminal.sees("Column 1");
    for (rows, cols) in [(1, 1), (0, 0), (24, 80)] {
        terminal.master.resize(PtySize { rows, cols, ..Default::default() }).unwrap();
    }
    folder.write("next", "tool      shelf\nrasp          4\n");
    folder.shell("mv next in.txt");
    terminal.sees("the file changed").sees("rasp,4").send("q").is_restored(0);
}

#[test]
fn on_a_terminal_batch_shows_stand_ins_and_no_input_shows_help() {
    let folder = Folder::with("in.txt", "a\x1b[2Jb  1\n");
    Terminal::run(&folder, "gutter -b in.txt; gutter").sees("a␛[2Jb,1").sees("Usage: gutter").is_restored(0);
}
