//! What one model says about a claim, in words and as JSON.

use std::fmt;

use serde::{Serialize, Serializer};
use serde_json::{Map, json};

use super::Witness;
use crate::audit::Scope;

/// What became of a claim on one model. It displays, and serialises, as `audit --claim` does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// The answer.
    pub verdict: Verdict,
    /// How far it reaches.
    pub scope: Scope,
    /// The assumptions that are not met.
    pub failed_hypotheses: Vec<FailedAssumption>,
    /// Where the conclusion fails, whether or not the assumptions are met.
    pub witness: Option<Witness>,
    /// Whether the conclusion holds, or `None` if it is vacuous or undecided.
    pub conclusion_holds: Option<bool>,
    /// Whether it holds only because no instance meets its premise.
    pub premise_is_never_met: bool,
    /// Whether a formula owes its truth to skipping an instance that its defined parts would settle.
    pub rests_on_skipping: bool,
    /// Why it is undecided, or why its scope is less than every period of the model.
    pub reason: Option<String>,
}

/// What a model says about a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// Its assumptions and its conclusion hold.
    Holds,
    /// Its assumptions hold, and its conclusion fails.
    Refuted,
    /// An assumption is not met.
    Inapplicable,
    /// Its assumptions hold, and no instance of its conclusion is defined.
    Vacuous,
    /// The answer depends on periods that were not examined.
    Undecided,
}

/// An assumption that a model does not meet.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FailedAssumption {
    /// Its name in the claim file.
    pub name: String,
    /// Where it fails, or `None` if it is about something that the model does not have.
    pub witness: Option<Witness>,
}

impl Finding {
    /// Whether the model is a counterexample.
    pub fn is_refuted(&self) -> bool {
        self.verdict == Verdict::Refuted
    }

    /// Whether the model's verdict is not known.
    pub fn is_undecided(&self) -> bool {
        self.verdict == Verdict::Undecided
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.verdict, &self.witness) {
            (Verdict::Holds, _) if self.premise_is_never_met => {
                write!(
                    f,
                    "The claim holds ({}), but only as its premise is never met.",
                    self.scope
                )?;
            }
            (Verdict::Holds, _) => write!(f, "The claim holds ({}).", self.scope)?,
            (Verdict::Refuted, Some(witness)) => {
                write!(f, "The claim is refuted ({}):\n{witness}.", self.scope)?;
            }
            (Verdict::Vacuous, _) => write!(
                f,
                "The claim is vacuous ({}): no instance of it is defined.\nEach divides by 0, \
                 or names a period, a state or an event that is out of range.\n\
                 Note that chance, no_event and loss start in period 2.",
                self.scope
            )?,
            (Verdict::Inapplicable, _) => self.write_failed_assumptions(f)?,
            _ => f.write_str("The claim is undecided.")?,
        }
        if self.rests_on_skipping {
            f.write_str(
                "\nBeware: an instance was skipped because a part of it is undefined, and its other \
                 parts would\nhave decided the formula the other way. Give each part its own `for` \
                 or `exists`.",
            )?;
        }
        self.reason.iter().try_for_each(|reason| write!(f, "\n{reason}"))
    }
}

impl Finding {
    fn write_failed_assumptions(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "The claim is inapplicable ({}).", self.scope)?;
        for failed in &self.failed_hypotheses {
            write!(f, "\nIts assumption {} is not met: {}.", failed.name, failed.why())?;
        }
        match (&self.witness, self.conclusion_holds) {
            (Some(witness), _) => write!(f, "\nIts conclusion fails: {witness}."),
            (None, Some(true)) => f.write_str("\nIts conclusion holds anyway."),
            (None, _) => Ok(()),
        }
    }
}

impl FailedAssumption {
    fn why(&self) -> String {
        match &self.witness {
            Some(witness) => witness.to_string(),
            None => "it is not defined on this model".to_owned(),
        }
    }
}

impl Serialize for Finding {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let failed = self.failed_hypotheses.iter();
        let why: Map<_, _> =
            failed.map(|failed| (failed.name.clone(), json!(failed.why()))).collect();
        let fields = json!({
            "verdict": self.verdict,
            "scope": self.scope,
            "failed_hypotheses": why.keys().collect::<Vec<_>>(),
            "why_they_fail": why,
            "conclusion_holds": self.conclusion_holds,
            "premise_is_never_met": self.premise_is_never_met,
            "rests_on_skipping": self.rests_on_skipping,
            "witness": self.witness,
            "reason": self.reason,
        });
        fields.serialize(to)
    }
}
