//! Runs the real binary in a folder of its own.

// Each test file uses some of this.
#![allow(dead_code)]

use assert_cmd::Command;
use std::path::PathBuf;

pub const GUTTER: &str = env!("CARGO_BIN_EXE_gutter");
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub const TOOLS: &str = "\
tool      shelf  bought
hand saw      2  2021-04-09
mallet       10  2019-11-30
clamp, G    007  NA
";
pub const TOOLS_CSV: &str =
    "tool,shelf,bought\nhand saw,2,2021-04-09\nmallet,10,2019-11-30\n\"clamp, G\",007,NA\n";

#[derive(Debug)]
pub struct Run {
    pub out: String,
    pub said: String,
    pub status: i32,
}

impl Run {
    /// The output of a run that had nothing to say.
    pub fn clean(self) -> String {
        assert_eq!((self.said.as_str(), self.status), ("", 0), "{}", self.out);
        self.out
    }

    pub fn assert_said(&self, status: i32, text: &str) {
        assert!(
            self.status == status && self.said.contains(text),
            "expected {status} and {text:?}, got {self:?}"
        );
    }
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write(name, content);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// One part of a workbook.
    pub fn unzipped(&self, name: &str, part: &str) -> String {
        let mut archive = zip::ZipArchive::new(std::fs::File::open(self.path(name)).unwrap()).unwrap();
        std::io::read_to_string(archive.by_name(part).unwrap()).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<String> = self
            .0
            .path()
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().file_name().to_string_lossy().into())
            .collect();
        names.sort();
        names
    }

    /// Keeps the user's own layouts out of reach, and puts gutter on the path.
    pub fn environment(&self) -> [(&'static str, PathBuf); 3] {
        let binaries = PathBuf::from(GUTTER).with_file_name("");
        let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
        [
            ("XDG_CONFIG_HOME", self.path("config")),
            ("XDG_STATE_HOME", self.path("state")),
            ("PATH", path.into()),
        ]
    }

    fn run_with(&self, program: &str, arguments: &[&str], input: &[u8]) -> Run {
        let output = Command::new(program)
            .args(arguments)
            .current_dir(self.0.path())
            .envs(self.environment())
            .write_stdin(input)
            .output()
            .unwrap();
        let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into_owned();
        Run {
            status: output.status.code().unwrap_or(-1),
            out: text(output.stdout),
            said: text(output.stderr),
        }
    }

    pub fn gutter(&self, arguments: &[&str]) -> Run {
        self.run_with(GUTTER, arguments, b"")
    }

    pub fn shell(&self, script: &str) -> Run {
        self.run_with("bash", &["-c", script], b"")
    }
}

/// Pipes `input` through gutter.
pub fn gutter(input: impl AsRef<[u8]>, arguments: &[&str]) -> Run {
    Folder::new().run_with(GUTTER, arguments, input.as_ref())
}

pub fn asset(name: &str) -> String {
    std::fs::read_to_string(format!("{ROOT}/assets/{name}")).unwrap()
}
