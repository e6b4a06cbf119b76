//! gutter turns aligned text into CSV. docs/architecture.md is the map of these modules.

#![deny(unsafe_code)]

mod batch;
mod cli;
mod destination;
mod detect;
mod editor;
mod emit;
mod files;
mod finding;
mod layout;
mod limits;
mod message;
mod output;
mod parallel;
mod profile;
mod rows;
mod scan;
mod simd;
mod source;
mod split;
mod structure;
#[cfg(test)]
mod testing;
mod text;
mod tui;
mod value;

fn main() -> std::process::ExitCode {
    cli::main()
}
