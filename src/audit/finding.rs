//! What an audit reports.

use std::fmt;

use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use super::{Hypothesis, Scope, Statement, Witness};

/// The findings on one model, in the order of [`Hypothesis::ALL`] and [`Statement::ALL`].
/// It serialises as `audit --json`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Audit {
    /// One for each hypothesis.
    pub hypotheses: Vec<HypothesisFinding>,
    /// One for each statement.
    pub statements: Vec<StatementFinding>,
}

/// Whether a hypothesis holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct HypothesisFinding {
    /// Which one.
    pub hypothesis: Hypothesis,
    /// Whether it holds throughout the scope.
    pub holds: bool,
    /// How far it was decided.
    pub scope: Scope,
    /// The shortest horizon under which it fails. `None` if it holds, or does not concern periods.
    pub first_failure: Option<usize>,
    /// Why it fails, with both sides of the inequality if there is one.
    pub reason: Option<String>,
}

/// Whether a statement is borne out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StatementFinding {
    /// Which one.
    pub statement: Statement,
    /// What became of it.
    pub verdict: Verdict,
    /// How far it was decided.
    pub scope: Scope,
    /// Those of its hypotheses that fail.
    pub failed_hypotheses: Vec<Hypothesis>,
    /// Where its conclusion fails. An inapplicable statement with no witness held anyway.
    pub witness: Option<Witness>,
}

/// What a model says about a statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Its hypotheses and its conclusion hold.
    Holds,
    /// Its hypotheses hold, and its conclusion fails.
    Refuted,
    /// A hypothesis fails.
    Inapplicable,
}

impl Audit {
    /// The finding on one hypothesis.
    pub fn hypothesis(&self, hypothesis: Hypothesis) -> Option<&HypothesisFinding> {
        self.hypotheses.iter().find(|finding| finding.hypothesis == hypothesis)
    }

    /// The finding on one statement.
    pub fn statement(&self, statement: Statement) -> Option<&StatementFinding> {
        self.statements.iter().find(|finding| finding.statement == statement)
    }

    /// Whether the model refutes some statement.
    pub fn is_refuted(&self) -> bool {
        self.statements.iter().any(|finding| finding.verdict == Verdict::Refuted)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Holds => "holds",
            Self::Refuted => "refuted",
            Self::Inapplicable => "inapplicable",
        })
    }
}

impl Serialize for Audit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let hypotheses: Map<_, _> = self.hypotheses.iter().map(hypothesis_entry).collect();
        let statements: Map<_, _> = self.statements.iter().map(statement_entry).collect();
        json!({ "hypotheses": hypotheses, "statements": statements }).serialize(serializer)
    }
}

fn hypothesis_entry(finding: &HypothesisFinding) -> (String, Value) {
    let HypothesisFinding { hypothesis, holds, scope, first_failure, reason } = finding;
    let fields =
        json!({ "holds": holds, "scope": scope, "first_failure": first_failure, "reason": reason });
    (hypothesis.to_string(), fields)
}

fn statement_entry(finding: &StatementFinding) -> (String, Value) {
    let failed: Vec<_> = finding.failed_hypotheses.iter().map(ToString::to_string).collect();
    let fields = json!({
        "verdict": finding.verdict,
        "scope": finding.scope,
        "witness": finding.witness,
        "conclusion_holds": finding.witness.is_none(),
        "failed_hypotheses": failed,
    });
    (finding.statement.to_string(), fields)
}
