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
