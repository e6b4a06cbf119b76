//! Options in; messages and an exit status out.

mod args;
mod batch;
mod inspect;
mod progress;
mod reproduce;
mod start;
mod tables;

#[cfg(test)]
pub use {
    args::Args,
    start::{requested, settled},
};

use crate::layout::stored::Shelf;
use crate::message::{Level, Message, Usage};
use crate::text::visible;
use anyhow::Result;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

const FAILED: u8 = 1;
const WRONG_USAGE: u8 = 2;
const WARNED: u8 = 3;

const SHORT_HELP: &str = "\
gutter turns aligned text into CSV.

Usage: gutter [OPTIONS] [FILE]...

  gutter readings.txt          see the columns, correct them, save
  gutter -b readings.txt       print the CSV
  ps aux | gutter              inspect a command's output

`gutter --help` lists the options.
";

pub fn main() -> ExitCode {
    let args = match args::Args::read(std::env::args_os()) {
        Ok(args) => args,
        Err(error) if error.use_stderr() => {
            error.to_string().lines().for_each(|line| tell(&visible(line)));
            return WRONG_USAGE.into();
        }
        Err(help) => {
            let _ = help.print();
            return ExitCode::SUCCESS;
        }
    };
    // A file size limit should fail a write, not end the process.
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Default::default());
    match run(&args) {
        Ok(messages) if args.strict && messages.iter().any(|message| message.level == Level::Warning) => {
            WARNED.into()
        }
        Ok(_) => ExitCode::SUCCESS,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            tell(&format!("error: {}", visible(&format!("{error:#}"))));
            if error.is::<Usage>() { WRONG_USAGE } else { FAILED }.into()
        }
    }
}

fn run(args: &args::Args) -> Result<Vec<Message>> {
    let (shelf, mut printed) = (Shelf::of_user(), Vec::new());
    let only_prints = args.batch || !args.writes_data();
    if let Some(shell) = args.completions {
        clap_complete::generate(shell, &mut args::Args::command_line(), "gutter", &mut printed);
    } else if args.man {
        clap_mangen::Man::new(args::Args::command_line()).render(&mut printed)?;
    } else if args.remembered {
        for (pattern, path) in shelf.remembered() {
            writeln!(printed, "{}\t{}", visible(&pattern), visible(&path.to_string_lossy()))?;
        }
    } else if let Some(pattern) = &args.forget {
        shelf.forget(pattern)?;
    } else if args.files.is_empty() && io::stdin().is_terminal() {
        printed.extend_from_slice(SHORT_HELP.as_bytes());
    } else if args.interactive || (io::stdout().is_terminal() && !only_prints) {
        return inspect::run(args, shelf);
    } else {
        return batch::run(args, &shelf);
    }
    io::stdout().write_all(&printed)?;
    Ok(Vec::new())
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<io::Error>())
        .any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}

fn say(message: &Message, quiet: bool) {
    if !(quiet && message.level == Level::Note) {
        tell(&message.to_string());
    }
}

/// With standard error closed there is nobody to tell, which is no reason to fail.
fn tell(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}
