//! Forging certificates, and asking the Rust and Python checkers about them.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// Sets each place, given as a JSON pointer, or removes it if the value is null.
pub fn edited(certificate: &Value, edits: Value) -> Value {
    let mut forged = certificate.clone();
    for (pointer, value) in edits.as_object().unwrap() {
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        let parent = forged
            .pointer_mut(parent)
            .unwrap_or_else(|| panic!("no {pointer} in {certificate}"))
            .as_object_mut()
            .unwrap();
        if value.is_null() {
            parent.shift_remove(key)
        } else {
            parent.insert(key.to_owned(), value.clone())
        };
    }
    forged
}

/// The files in a folder of the project, in order.
pub fn files(folder: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let mut files: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}

/// Every stored certificate of an optimum.
pub fn stored_optima() -> Vec<String> {
    let files = ["tests/certificates/v1", "tests/certificates/v2"].into_iter().flat_map(files);
    files.map(|file| std::fs::read_to_string(file).unwrap()).collect()
}

/// The exit code that `tstar check` gives a file.
pub fn exit_code(file: &Path) -> u8 {
    let Ok(text) = tstar::formats::read_certificate(file) else { return 2 };
    match tstar::check::judge(&text.content, None) {
        Ok(judgement) if judgement.is_undecided() => 3,
        Ok(judgement) => u8::from(judgement.is_refuted()),
        Err(_) => 2,
    }
}

/// Runs the Python checker's `main` on each file in one process, and prints what it returns.
const EACH_FILE: &str = "
import contextlib, io, os, sys
sys.path.insert(0, sys.argv[1])
from check_certificate import main
for at in range(int(sys.argv[3])):
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        code = main(os.path.join(sys.argv[2], str(at)))
    print(code)";

/// Asserts that the Python checker gives each file the Rust checker's exit code, and gives those.
#[track_caller]
pub fn assert_python_agrees(certificates: &[impl AsRef<[u8]>]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let mut codes = Vec::new();
    for (at, certificate) in certificates.iter().enumerate() {
        let file = folder.path().join(at.to_string());
        std::fs::write(&file, certificate).unwrap();
        codes.push(exit_code(&file));
    }
    let mut python = Command::new("python3");
    python.args(["-B", "-c", EACH_FILE, concat!(env!("CARGO_MANIFEST_DIR"), "/examples")]);
    let run = python.arg(folder.path()).arg(codes.len().to_string()).output().unwrap();
    let printed = String::from_utf8_lossy(&run.stdout);
    let errors = String::from_utf8_lossy(&run.stderr);
    let mut theirs = printed.lines().map(|code| code.parse().unwrap());
    for (certificate, &code) in certificates.iter().zip(&codes) {
        let text = String::from_utf8_lossy(certificate.as_ref());
        assert_eq!(theirs.next(), Some(code), "{text}\n{errors}");
    }
    codes
}
