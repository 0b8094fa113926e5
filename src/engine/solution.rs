//! What the engine answers.

use num_rational::BigRational;
use serde::{Serialize, Serializer};

use super::tail::TailProof;
use crate::scalar::{json, long};
use crate::{Period, Worth};

/// When to inspect, and how the paper's one-step rule compares. It serialises as `solve --json`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Solution {
    /// The first period that attains the highest value, or `Never` if none attains the supremum.
    pub period: Period,
    /// The highest value, or the supremum. `None` if the period is undecided, or if the exact
    /// value alone is past the work limit.
    pub value: Option<Worth>,
    /// The gain from waiting once in period 1: V(ni, i) − V(i). Lower is more urgent.
    #[serde(serialize_with = "json::exact")]
    pub score: BigRational,
    /// The first period whose score is at most 0, or the horizon if that comes first.
    pub one_step_period: Period,
    /// How much less the one-step rule earns than the optimum, if both are decided.
    pub one_step_loss: Option<Worth>,
    /// The last period that was examined one by one. A tail rule covers those after it.
    pub examined: usize,
    /// If the period is undecided, the best one among those examined, and its value.
    #[serde(serialize_with = "period_and_value")]
    pub best_so_far: Option<(usize, BigRational)>,
    /// The periods that are nearly as good, if [`with_near`](Self::with_near) asked for them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub near: Option<Near>,
    #[serde(skip)]
    pub(crate) proof: Option<TailProof>,
}

/// An unbroken run of periods. An end is `Undecided` if finding it is past the work limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Near {
    /// Where it begins. It is `Never` if no period is near enough to never inspecting.
    pub first: Period,
    /// Where it ends. It is `Never` if every later period is in it.
    pub last: Period,
}

impl Solution {
    /// Whether the work limit came before the optimum, its value, and any run near it were known.
    pub fn is_undecided(&self) -> bool {
        let lacks_an_end = |near: Near| [near.first, near.last].contains(&Period::Undecided);
        self.value.is_none() || self.near.is_some_and(lacks_an_end)
    }
}

fn period_and_value<S: Serializer>(
    best: &Option<(usize, BigRational)>,
    to: S,
) -> Result<S::Ok, S::Error> {
    best.as_ref()
        .map(|(period, value)| serde_json::json!({ "period": period, "value": long::text(value) }))
        .serialize(to)
}
