//! What an audit reports.

use std::fmt;

use num_rational::BigRational;
use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use super::{Hypothesis, Statement};
use crate::scalar::{contrast, json};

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

/// How far a finding reaches. In JSON it is an integer or `"all"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scope {
    /// Up to this period, and no further.
    Through(usize),
    /// Every period that has a belief.
    All,
}

/// A place where a conclusion fails.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Witness {
    /// The t of the statement.
    pub period: usize,
    /// The latest period in which one of the plans compared inspects.
    pub horizon: usize,
    /// The comparison that the statement starts from, which is true here.
    pub premise: Option<Inequality>,
    /// The comparison that it concludes, which is false here.
    #[serde(flatten)]
    pub claim: Inequality,
}

/// A comparison of two quantities. It displays as what is true of them.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Inequality {
    /// The left side, in the paper's notation.
    pub left_name: String,
    /// Its value.
    #[serde(serialize_with = "json::exact")]
    pub left: BigRational,
    /// What is asserted between the sides: `>=` or `=`, and in a claim also `<`, `<=`, `!=` or `>`.
    pub relation: &'static str,
    /// The right side, in the paper's notation.
    pub right_name: String,
    /// Its value.
    #[serde(serialize_with = "json::exact")]
    pub right: BigRational,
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

impl Inequality {
    pub(super) fn at_least(left: (String, BigRational), right: (String, BigRational)) -> Self {
        Self {
            left_name: left.0,
            left: left.1,
            relation: ">=",
            right_name: right.0,
            right: right.1,
        }
    }
}

impl fmt::Display for Inequality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&contrast(&self.left_name, &self.left, &self.right_name, &self.right))
    }
}

impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "at t = {}, ", self.period)?;
        if let Some(premise) = &self.premise {
            write!(f, "{premise}, yet ")?;
        }
        self.claim.fmt(f)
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

impl fmt::Display for Scope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Through(period) => write!(f, "to period {period}"),
            Self::All => f.write_str("all periods"),
        }
    }
}

impl Serialize for Scope {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Through(period) => period.serialize(serializer),
            Self::All => serializer.serialize_str("all"),
        }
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
