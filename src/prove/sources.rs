//! The Coq sources that a file carries, which are those of proofs-notes/coq.

use itertools::Itertools;

macro_rules! source {
    ($name:literal) => {
        include_str!(concat!("../../proofs-notes/coq/", $name, ".v"))
    };
}

const DEFINITIONS: &str = source!("Definitions");
const STATEMENTS: &str = source!("Statements");

/// What precedes the heading of a part.
const HEADING: &str = "(** * ";

/// A part of a source, by the first words of its heading.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct SourcePart {
    source: &'static str,
    heading: &'static str,
}

pub(super) const MODEL: SourcePart = SourcePart { source: DEFINITIONS, heading: "The model" };
pub(super) const BELIEFS: SourcePart = SourcePart { source: DEFINITIONS, heading: "Valid models" };
pub(super) const PATHS: SourcePart =
    SourcePart { source: DEFINITIONS, heading: "Eqs. (2) and (3)" };
pub(super) const HYPOTHESES: SourcePart = SourcePart { source: DEFINITIONS, heading: "Sequences" };
pub(super) const ANSWERS: SourcePart =
    SourcePart { source: STATEMENTS, heading: "What an answer means" };
pub(super) const CONCLUSIONS: SourcePart =
    SourcePart { source: STATEMENTS, heading: "Conclusions" };
const TAILS: SourcePart = SourcePart { source: STATEMENTS, heading: "The tail rules" };

/// Every part that some proof uses, each after those that it needs.
const PARTS: [SourcePart; 7] = [MODEL, BELIEFS, PATHS, HYPOTHESES, ANSWERS, CONCLUSIONS, TAILS];

/// The proofs that every file needs.
const ARITHMETIC: [&str; 3] = [source!("Sums"), source!("Vectors"), source!("Validity")];

/// The checker, with the proof that it is sound.
pub(super) const CHECKER: &[&str] = &[
    source!("Linearity"),
    source!("TailRules"),
    source!("Cones"),
    source!("Checker"),
    source!("Soundness"),
];

/// The tests of hypotheses and conclusions.
pub(super) const REFUTATION: &[&str] = &[source!("Refutation")];

/// The text of some parts.
pub(super) fn parts(parts: impl IntoIterator<Item = SourcePart>) -> String {
    let text = |part: SourcePart| {
        let found = part.source.split(HEADING).find(|text| text.starts_with(part.heading));
        format!("{HEADING}{}", found.expect("a heading of our own sources").trim_end())
    };
    parts.into_iter().map(text).join("\n\n")
}

/// The parts that are not yet `shown`, and then the proofs, as one text that requires no other.
pub(super) fn the_rest(shown: &[SourcePart], proofs: &[&str]) -> String {
    let is_import = |line: &str| line.starts_with("Require ") || line.starts_with("From Coq ");
    let lines = ARITHMETIC.iter().chain(proofs).flat_map(|source| source.lines().chain([""]));
    let lines = lines.filter(|line| !is_import(line));
    let proofs = lines.dedup_by(|a, b| a.is_empty() && b.is_empty()).join("\n");
    format!("{}\n\n{proofs}", parts(PARTS.into_iter().filter(|part| !shown.contains(part))))
}
