//! Running Coq.

use std::process::Command;

use tstar::BigRational;

const NO_AXIOMS: &str = "Closed under the global context";

pub fn fraction(number: &BigRational) -> String {
    format!("({} # {})", number.numer(), number.denom())
}

/// `coqc`, or the command in `COQC`, such as `rocq compile`.
fn compiler() -> Command {
    let line = std::env::var("COQC").unwrap_or_default();
    let mut words = line.split_whitespace();
    let mut command = Command::new(words.next().unwrap_or("coqc"));
    command.args(words);
    command
}

/// What `coqc` prints, warnings too, for a file in an empty folder, or the error with which it fails.
pub fn coqc(text: &str) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("Case.v"), text).unwrap();
    let run = compiler().args(["-q", "Case.v"]).current_dir(&folder).output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    if run.status.success() {
        Ok(text(&run.stderr) + &text(&run.stdout))
    } else {
        Err(text(&run.stderr))
    }
}

/// Asserts that Coq accepts the file, and finds no axiom under any of so many theorems.
#[track_caller]
pub fn assert_proved(text: &str, theorems: usize) {
    match coqc(text) {
        Ok(printed) => assert_eq!(printed, format!("{NO_AXIOMS}\n").repeat(theorems)),
        Err(error) => panic!("{error:.2000}\n{}", line_blamed(text, &error)),
    }
}

fn line_blamed<'a>(text: &'a str, error: &str) -> &'a str {
    let number = error.rsplit(", line ").next().and_then(|rest| rest.split(',').next());
    number.and_then(|number| text.lines().nth(number.parse::<usize>().ok()? - 1)).unwrap_or("")
}

/// A file from `tstar`, cut where its sections meet.
pub struct Sections<'a> {
    pub definitions: &'a str,
    pub claim: &'a str,
    pub proofs: &'a str,
    pub evidence: &'a str,
}

impl<'a> Sections<'a> {
    pub fn of(file: &'a str) -> Self {
        let (definitions, rest) =
            file.split_once("\n(** * This model, and the claim *)\n").unwrap();
        let (claim, rest) =
            rest.split_once("\nFrom Coq Require Import Lia Lqa.\nModule Evidence.\n").unwrap();
        let (proofs, evidence) =
            rest.split_once("\n(** * The evidence for this claim *)\n").unwrap();
        Self { definitions, claim, proofs, evidence }
    }

    /// What does not depend on the model.
    pub fn library(&self) -> String {
        format!("{}\nFrom Coq Require Import Lia Lqa.\n{}\n", self.definitions, self.proofs)
    }
}

/// Asserts that Coq proves each file's theorem. The general proofs, and each search for axioms, take
/// seconds. So both are done once, and the files must be of one kind.
#[track_caller]
pub fn assert_all_proved(files: &[String]) {
    let mut joined = Sections::of(&files[0]).library();
    for (at, file) in files.iter().enumerate() {
        let Sections { claim, evidence, .. } = Sections::of(file);
        let evidence = evidence.strip_suffix("Print Assumptions answer.\n").unwrap();
        joined +=
            &format!("Module Case{at}.\n{claim}\nModule Evidence.\n{evidence}End Case{at}.\n");
    }
    let answers: String = (0..files.len()).map(|at| format!(", Case{at}.answer")).collect();
    assert_proved(
        &format!("{joined}Definition answers := (I{answers}).\nPrint Assumptions answers."),
        1,
    );
}
