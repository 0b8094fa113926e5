//! Forging certificates, and asking the Python checker about them.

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

/// Asserts that the Python checker's exit code is the one that goes with the Rust checker's verdict.
#[track_caller]
pub fn assert_python_agrees(certificate: &str) {
    let expected = match tstar::check::judge(certificate, None) {
        Ok(judgement) => i32::from(judgement.outcome.is_err()),
        Err(_) => 2,
    };
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, certificate).unwrap();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/check_certificate.py");
    let run = Command::new("python3").arg(script).arg(file.path()).output().unwrap();
    assert_eq!(run.status.code(), Some(expected), "{certificate}\n{run:?}");
    assert!(!String::from_utf8_lossy(&run.stderr).contains("Traceback"), "{run:?}");
}
