//! The certificate of a regret, as JSON. Unknown and repeated keys are refused.

use serde::{Deserialize, Serialize};

use super::fault::Checked;
use super::format::{self, Description, Format, Table, build};
use super::json::{object, period, present};
use super::numbers::{number, require_integer};
use crate::model::{Interval, Model, Period};

pub(crate) const NAME: &str = "tstar-regret-certificate";
pub(crate) const VERSION: u64 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Certificate {
    #[serde(deserialize_with = "object")]
    pub format: Format,
    #[serde(deserialize_with = "object")]
    pub model: Description,
    #[serde(deserialize_with = "object")]
    pub intervals: Intervals,
    #[serde(deserialize_with = "object")]
    pub claim: Claim,
    #[serde(deserialize_with = "object")]
    pub proof: Proof,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Intervals {
    pub transitions: Table<Table<[String; 2]>>,
    pub penalties: Table<[String; 2]>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Claim {
    #[serde(deserialize_with = "period")]
    pub period: Period,
    pub regret: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Proof {
    pub places: usize,
    /// The first rival of each run.
    pub runs: Vec<usize>,
    #[serde(default, deserialize_with = "present", skip_serializing_if = "Option::is_none")]
    pub tail: Option<Tail>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Tail {
    pub cutoff: usize,
    /// Over 10^places.
    pub numerators: Table<String>,
}

impl Certificate {
    pub(super) fn parse(text: &str) -> Checked<Self> {
        let certificate: Self = format::parse(text, NAME, VERSION)?;
        let mut entries = certificate.proof.tail.iter().flat_map(|tail| tail.numerators.0.values());
        entries.try_for_each(|text| require_integer(text))?;
        Ok(certificate)
    }

    /// The model, with its intervals.
    pub(super) fn model(&self) -> Checked<Model> {
        let interval = |[low, high]: &[String; 2]| -> Checked<Interval> {
            Ok(Interval { low: number(low)?, high: number(high)? })
        };
        let mut builder = self.model.builder()?;
        for (from, row) in &self.intervals.transitions.0 {
            for (to, ends) in &row.0 {
                builder.transition_interval(from, to, interval(ends)?);
            }
        }
        for (event, ends) in &self.intervals.penalties.0 {
            builder.penalty_interval(event, interval(ends)?);
        }
        build(&builder)
    }
}
