//! Running the binary.

use std::process::Command;

use serde_json::Value;

pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

/// Runs `tstar` from the top of the project. Arguments are split at spaces.
pub fn tstar(arguments: &str) -> Run {
    tstar_with(&Vec::from_iter(arguments.split_whitespace()))
}

pub fn tstar_with(arguments: &[&str]) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tstar"));
    let output = command.args(arguments).current_dir(env!("CARGO_MANIFEST_DIR")).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { code: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

/// The JSON of a command that exits with `code`.
#[track_caller]
pub fn json(arguments: &str, code: i32) -> Value {
    let run = tstar(&format!("{arguments} --json"));
    assert_eq!(run.code, code, "{}", run.err);
    serde_json::from_str(&run.out).unwrap()
}

/// Asserts exit code 2, a message that says `expected`, and nothing on standard output.
#[track_caller]
pub fn assert_refused(arguments: &str, expected: &str) {
    let run = tstar(arguments);
    assert_eq!((run.code, run.out.as_str()), (2, ""), "{arguments}");
    assert!(run.err.contains(expected), "{arguments}: {}", run.err);
}

/// Asserts that a command answers alike for two tables, each with its own options, and gives its
/// JSON for the first. What it says of the files and their rows may differ.
#[track_caller]
pub fn assert_same_answer(command: &str, table: &str, plain_table: &str) -> Value {
    let answer = json(&format!("{command} {table}"), 0);
    let plain = json(&format!("{command} {plain_table}"), 0);
    let fields = plain.as_object().unwrap().keys().map(String::as_str);
    for field in fields.filter(|field| !["notes", "warnings", "rows", "model"].contains(field)) {
        assert_eq!(answer[field], plain[field], "`{field}` of {command} {table}");
    }
    answer
}

/// A folder that is removed at the end of the test.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }
}
