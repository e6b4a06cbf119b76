//! The command line.

use crate::emit::Target;
use crate::layout::{Format, Layout, Setting};
use anyhow::Result;
use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgGroup, ArgMatches, CommandFactory, FromArgMatches, Parser, ValueEnum};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  gutter readings.txt                        inspect, correct and save
  ps aux | gutter > ps.csv                   convert a command's output
  gutter -b --cuts 8,17,21 log.R14 -o log.csv
  gutter -b --keep '^D' --select 2,4 batch.dat
  gutter -b --layout survey.sas survey.dat -o survey.xlsx
  gutter -b --clean --file-column file *.txt -o all.csv
  gutter --describe unknown.dat";

/// Turn aligned text into CSV: see the proposed columns, correct them, save.
///
/// The inspector opens when standard output is a terminal; otherwise the CSV goes to standard output.
/// What the options leave open is detected.
#[derive(Debug, Parser)]
#[command(version, after_help = EXAMPLES, max_term_width = 110, args_override_self = true)]
pub struct Args {
    /// The input; standard input when it is - or absent. Several files make one table
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Never open the inspector
    #[arg(short, long)]
    pub batch: bool,
    /// Open the inspector even in a pipeline; saving then writes to standard output and quits
    #[arg(short, long, conflicts_with_all = ["batch", "describe", "emit"])]
    pub interactive: bool,
    /// Where the result goes; in the inspector, the path that Save offers. {type} gives a file for each record type
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Print no notes
    #[arg(short, long)]
    pub quiet: bool,
    /// Exit with 3 if there was a warning
    #[arg(long)]
    pub strict: bool,
    /// Write every line left out or flagged, with its number and the reason
    #[arg(long, value_name = "FILE", conflicts_with_all = ["describe", "emit"])]
    pub rejects: Option<PathBuf>,
    /// Print what was detected, and each column's profile, in place of the data
    #[arg(long)]
    pub describe: bool,
    /// Print a completion script for a shell
    #[arg(long, value_name = "SHELL", exclusive = true)]
    pub completions: Option<clap_complete::Shell>,
    /// Print the man page
    #[arg(long, exclusive = true)]
    pub man: bool,

    /// Read a layout file of gutter's, or a published description
    #[arg(long, value_name = "FILE", help_heading = "Layouts")]
    pub layout: Option<PathBuf>,
    /// Write the layout as a file that --layout replays
    #[arg(long, value_name = "FILE", help_heading = "Layouts")]
    pub save_layout: Option<PathBuf>,
    /// Print the layout as code for another tool, in place of the data
    #[arg(long, value_name = "TOOL", conflicts_with = "describe", help_heading = "Layouts")]
    pub emit: Option<Target>,
    /// Use this layout from now on for files whose names match, such as '*.R14'
    #[arg(long, value_name = "PATTERN", help_heading = "Layouts")]
    pub remember: Option<String>,
    /// List the remembered patterns
    #[arg(long, exclusive = true, help_heading = "Layouts")]
    pub remembered: bool,
    /// Do not use a remembered layout this time
    #[arg(long, help_heading = "Layouts")]
    pub no_remembered: bool,
    /// Forget the layout remembered for a pattern
    #[arg(long, value_name = "PATTERN", exclusive = true, help_heading = "Layouts")]
    pub forget: Option<String>,

    #[arg(skip)]
    pub settings: Vec<(Setting, Vec<String>)>,
}

impl Args {
    pub fn command_line() -> clap::Command {
        let settings = Setting::value_variants().iter().copied();
        let splitting = settings.clone().filter(|setting| setting.method().is_some()).map(Setting::name);
        Self::command()
            .args(settings.map(option))
            .group(ArgGroup::new("splitting").args(splitting))
            .mut_arg("header", |header| header.conflicts_with_all(["no-header", "all-lines"]))
    }

    pub fn read(words: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> Result<Self, clap::Error> {
        let matches = Self::command_line().try_get_matches_from(words)?;
        let given = Setting::value_variants()
            .iter()
            .filter_map(|&setting| Some((setting, values(&matches, setting)?)));
        Ok(Self { settings: given.collect(), ..Self::from_arg_matches(&matches)? })
    }

    /// That of the first input.
    pub fn path(&self) -> Option<&Path> {
        self.path_at(0)
    }

    /// `None` stands for standard input.
    pub fn path_at(&self, index: usize) -> Option<&Path> {
        self.files.get(index).map(PathBuf::as_path).filter(|path| *path != Path::new("-"))
    }

    pub fn writes_data(&self) -> bool {
        !self.describe && self.emit.is_none()
    }

    /// Lays the options over a layout.
    pub fn apply(&self, layout: &mut Layout) -> Result<()> {
        if let Some(format) = self.output.as_deref().and_then(Format::of_path).filter(|_| self.emit.is_none())
        {
            layout.writing.to = Some(format);
        }
        layout.chosen.rejects = self.rejects.is_some();
        for (setting, values) in &self.settings {
            setting.apply(values, layout)?;
            if *setting == Setting::Table {
                layout.table = None;
            }
        }
        Ok(())
    }

    pub fn value_of(&self, wanted: Setting) -> Option<&str> {
        self.settings.iter().find(|(setting, _)| *setting == wanted)?.1.last().map(String::as_str)
    }
}

fn values(matches: &ArgMatches, setting: Setting) -> Option<Vec<String>> {
    if setting.is_switch() {
        matches.get_flag(&setting.name()).then(|| vec![String::new()])
    } else {
        Some(matches.get_many::<String>(&setting.name())?.cloned().collect())
    }
}

fn option(setting: Setting) -> Arg {
    use Setting::*;
    let groups = [
        (Encoding, "Reading"),
        (Header, "Lines"),
        (Flatten, "Records"),
        (Cuts, "Splitting"),
        (SplitColumn, "Columns"),
        (Clean, "Values"),
        (To, "Writing"),
    ];
    let heading = groups
        .into_iter()
        .rfind(|(first, _)| *first as usize <= setting as usize)
        .map(|(_, heading)| heading);
    let arg = Arg::new(setting.name())
        .long(setting.name())
        .short((setting == Delimiter).then_some('d'))
        .help(setting.help())
        .help_heading(heading);
    let value_name = match setting {
        _ if setting.is_switch() => return arg.action(ArgAction::SetTrue),
        TabWidth | RecordLength | Skip | SkipLast | Table | RecordLines | MaxFields => "N",
        TypeAt => "FROM[-TO]",
        Type => "CODE,...",
        Keep | Drop | Section | Group | Total | SeparatorRegex => "RE",
        LeaveOut | PutBack | Cuts | Widths => "N,N,...",
        Fortran | Template | To => "FORMAT",
        FillDown | Select | Exclude => "COLUMNS",
        Separator => "TEXT",
        SplitColumn => "COLUMN:TEXT",
        Join => "FIRST-LAST[:GLUE]",
        Names => "A,B,...",
        Where => "COLUMN:RE",
        As => "COLUMNS:KIND",
        Missing => "CODE",
        Delimiter => "CHAR",
        _ => "NAME",
    };
    let arg = arg.value_name(value_name).action(ArgAction::Append).allow_hyphen_values(true);
    if setting.choices().is_empty() {
        arg
    } else {
        arg.value_parser(PossibleValuesParser::new(setting.choices()))
    }
}
