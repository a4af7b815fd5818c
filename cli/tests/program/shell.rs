//! A scratch folder to run the program in.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub(crate) struct Shell(TempDir);

/// The program in `folder`, with the words of `line` as its arguments.
pub(crate) fn command(folder: &Path, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hypertide"));
    command.current_dir(folder).args(line.split_whitespace()).stdin(Stdio::null());
    command
}

/// Standard output and standard error of a run that must end with `status`.
pub(crate) fn outputs(mut command: Command, status: i32) -> (String, String) {
    let output = command.output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(status), "{command:?}\n{out}{err}");
    (out, err)
}

impl Shell {
    /// A folder with these files, each a name and its text.
    pub(crate) fn with(files: &[(&str, &str)]) -> Self {
        let shell = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| fs::write(shell.path(name), text).unwrap());
        shell
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn command(&self, line: &str) -> Command {
        command(self.0.path(), line)
    }

    /// Standard output and standard error of a run that succeeds.
    pub(crate) fn run(&self, line: &str) -> (String, String) {
        outputs(self.command(line), 0)
    }

    /// The lines of a run with `--json`.
    pub(crate) fn json(&self, line: &str) -> Vec<Value> {
        self.run(&format!("{line} --json")).0.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// One field of each line.
    pub(crate) fn column(&self, line: &str, field: &str) -> Value {
        self.json(line).into_iter().map(|line| line[field].clone()).collect()
    }

    /// Checks that a run ends with `status`, and that its message holds `words`.
    #[track_caller]
    pub(crate) fn fails(&self, line: &str, status: i32, words: &str) {
        let (_, message) = outputs(self.command(line), status);
        assert!(message.contains(words), "{line}: {message}");
    }
}
