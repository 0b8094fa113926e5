//! What became of a certificate, as one answer.

use indexmap::IndexMap;
use num_rational::BigRational;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::fault::{CheckError, Fault};
use crate::model::{Gap, Model, Period, Worth, quoted};
use crate::scalar::{brief, long, readable};

/// A certificate accepted, rejected or left unchecked. It serialises as `check --json`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Judgement {
    /// What was proved, or why nothing was.
    pub outcome: Result<Accepted, CheckError>,
}

/// What a certificate proved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Accepted {
    /// That a period is the best.
    Optimum(Proved),
    /// That a period loses at most so much, within some intervals.
    Regret(Bounded),
    /// That some gaps between visits cost least.
    Policy(LeastCost),
    /// That no plan within a capacity costs less than a bound.
    Plan(PlanBound),
}

/// A claim that has been verified: in this model, that period is the first of the best.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proved {
    /// The model in the certificate.
    pub model: Model,
    /// The optimal period, or `Never`.
    pub period: Period,
    /// Its exact value, which is in lowest terms if the certificate's was.
    pub value: Worth,
}

/// A claim that has been verified: within this model's intervals, that period loses at most so much.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bounded {
    /// The model in the certificate, with its intervals.
    pub model: Model,
    /// The period, or `Never`.
    pub period: Period,
    /// No other period is worth more by over this much, even if the matrix drifts.
    pub regret: BigRational,
}

/// A claim that has been verified: in this model, these gaps cost so much, and no rule costs less.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LeastCost {
    /// The model in the certificate.
    pub model: Model,
    /// The gap after each of its states.
    pub gaps: Vec<Gap>,
    /// The gap after an event.
    pub gap_after_event: Gap,
    /// The cost of a period in the long run, which is in lowest terms if the certificate's was.
    pub cost: BigRational,
}

/// A claim that has been verified: no plan for these facilities within this capacity costs less.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PlanBound {
    /// How many facilities there are.
    pub facilities: usize,
    /// The effort that one period has.
    pub capacity: BigRational,
    /// The least that a period can cost, in the long run.
    pub bound: BigRational,
    /// The model of each kind of facility. There is at least one.
    pub(super) models: Vec<Model>,
    /// The numbers in which those differ, in words.
    pub(crate) own_numbers: Vec<String>,
}

impl Accepted {
    /// The model in the certificate. For a plan, it is that of the first kind of facility.
    pub fn model(&self) -> &Model {
        match self {
            Self::Optimum(proved) => &proved.model,
            Self::Regret(bounded) => &bounded.model,
            Self::Policy(least) => &least.model,
            Self::Plan(proved) => &proved.models[0],
        }
    }

    /// The period that the claim is about. For a policy, it is that of the first visit from the start.
    /// A plan's bound decides none.
    pub fn period(&self) -> Period {
        match self {
            Self::Optimum(proved) => proved.period,
            Self::Regret(bounded) => bounded.period,
            Self::Policy(least) => least.gap_after_event.period(),
            Self::Plan(_) => Period::Undecided,
        }
    }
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
        match &self.outcome {
            Ok(Accepted::Optimum(proved)) => proved.in_words(),
            Ok(Accepted::Regret(bounded)) => regret_in_words(bounded),
            Ok(Accepted::Policy(least)) => least.in_words(),
            Ok(Accepted::Plan(proved)) => proved.in_words(),
            Err(error) => error.to_string(),
        }
    }
}

impl Serialize for Judgement {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let period = self.outcome.as_ref().ok().map(Accepted::period);
        let mut fields =
            json!({ "valid": period.is_some(), "reason": self.reason(), "period": period });
        match &self.outcome {
            Ok(Accepted::Regret(bounded)) => fields["regret"] = bounded.regret.to_string().into(),
            Ok(Accepted::Policy(least)) => {
                let gaps: IndexMap<_, _> = least.model.states().iter().zip(&least.gaps).collect();
                fields["period"] = Value::Null;
                fields["gaps"] = json!(gaps);
                fields["gap_after_event"] = json!(least.gap_after_event);
                fields["cost"] = long::text(&least.cost).into();
            }
            Ok(Accepted::Plan(proved)) => {
                fields["period"] = Value::Null;
                fields["capacity"] = proved.capacity.to_string().into();
                fields["bound"] = long::text(&proved.bound).into();
            }
            _ => {}
        }
        fields.serialize(to)
    }
}

fn regret_in_words(Bounded { model, period, regret }: &Bounded) -> String {
    let plan = match period {
        Period::At(period) => format!("inspecting in period {period}"),
        _ => "never inspecting".to_owned(),
    };
    let rivals = model.horizon().map(|last| format!(" up to {last}")).unwrap_or_default();
    format!(
        "no matrices within the intervals make {plan} lose more than {} against any period{rivals}",
        brief(regret)
    )
}

impl Proved {
    /// The claim, as a clause.
    pub(crate) fn in_words(&self) -> String {
        let Worth::Finite(value) = &self.value else {
            return "never inspecting is best, since the value of waiting has no bound".to_owned();
        };
        let value = readable(value);
        let Period::At(period) = self.period else {
            return format!("never inspecting is worth {value}, and every period is worth less");
        };
        let rivals = match self.model.horizon() {
            Some(last) => format!("no period up to {last}"),
            None => "no period, however late,".to_owned(),
        };
        format!(
            "inspecting in period {period} is worth {value}; \
             {rivals} is worth more, and no earlier one as much"
        )
    }
}

impl LeastCost {
    fn in_words(&self) -> String {
        let named = self.model.states().iter().zip(&self.gaps);
        let mut gaps: Vec<_> =
            named.map(|(state, gap)| format!("{gap} after {}", quoted(state))).collect();
        if !self.model.events().is_empty() {
            gaps.push(format!("{} after an event", self.gap_after_event));
        }
        let last = gaps.pop().unwrap_or_default();
        let gaps = if gaps.is_empty() { last } else { format!("{} and {last}", gaps.join(", ")) };
        format!(
            "gaps of {gaps} cost {} a period in the long run, and no rule that the model allows costs less",
            readable(&self.cost)
        )
    }
}

impl PlanBound {
    fn in_words(&self) -> String {
        let facilities = if self.facilities == 1 { "facility" } else { "facilities" };
        let kinds = if self.models.len() == 1 { "kind" } else { "kinds" };
        format!(
            "with {} {facilities} of {} {kinds}, no plan within a capacity of {} and the limits on gaps \
             costs less than {} a period in the long run",
            self.facilities,
            self.models.len(),
            brief(&self.capacity),
            brief(&self.bound)
        )
    }
}
