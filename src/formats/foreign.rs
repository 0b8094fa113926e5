//! Files in the languages that `export` writes for other tools, and that nothing here reads.

use crate::diagnostics::ErrorKind::Malformed;
use crate::diagnostics::Problem;

/// Refuses such a file by its language's name, which is more use than a fault on its first line.
pub(super) fn refuse(text: &str) -> Result<(), Box<Problem>> {
    let language = if has_headings(text, &["states", "actions", "observations"]) {
        "Cassandra's POMDP format"
    } else if text.lines().any(|line| line.trim() == "endmodule") {
        "the PRISM language"
    } else {
        return Ok(());
    };
    Err(Malformed.because(
        format!("is in {language}, which tstar writes but does not read"),
        "give the model as a model file or a matrix; `tstar init` prints one to start from",
    ))
}

/// Whether each word begins some line, before a colon.
fn has_headings(text: &str, words: &[&str]) -> bool {
    let headings =
        text.lines().filter_map(|line| line.split_once(':')).map(|(head, _)| head.trim());
    words.iter().all(|word| headings.clone().any(|heading| heading == *word))
}
