//! What became of a certificate, as one answer.

use serde::{Serialize, Serializer};
use serde_json::json;

use super::{CheckError, Fault, Proved};
use crate::model::{Period, Worth};
use crate::scalar::readable;

/// A certificate accepted, rejected or left unchecked. It serialises as `check --json`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Judgement {
    /// What was proved, or why nothing was.
    pub outcome: Result<Proved, CheckError>,
}

impl Judgement {
    /// Whether the certificate was rejected.
    pub fn is_refuted(&self) -> bool {
        self.outcome.is_err() && !self.is_undecided()
    }

    /// Whether checking it is past the work limit.
    pub fn is_undecided(&self) -> bool {
        self.outcome.as_ref().is_err_and(|error| error.fault == Fault::TooMuchWork)
    }

    /// The outcome, in words.
    pub fn reason(&self) -> String {
        self.outcome.as_ref().map_or_else(ToString::to_string, in_words)
    }
}

impl Serialize for Judgement {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let period = self.outcome.as_ref().ok().map(|proved| proved.period);
        json!({ "valid": period.is_some(), "reason": self.reason(), "period": period })
            .serialize(to)
    }
}

fn in_words(proved: &Proved) -> String {
    let Worth::Finite(value) = &proved.value else {
        return "never inspecting is best, since the value of waiting has no bound".to_owned();
    };
    let value = readable(value);
    let Period::At(period) = proved.period else {
        return format!("never inspecting is worth {value}, and every period is worth less");
    };
    let rivals = match proved.model.horizon() {
        Some(last) => format!("no period up to {last}"),
        None => "no period, however late,".to_owned(),
    };
    format!(
        "inspecting in period {period} is worth {value}; \
         {rivals} is worth more, and no earlier one as much"
    )
}
