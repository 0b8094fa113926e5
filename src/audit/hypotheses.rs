//! The seven hypotheses, one function each.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use super::Inequality;
use super::bound::{Bound, Sequence};
use super::names::{UnknownName, find_by_id};
use crate::Model;
use crate::model::quoted;
use crate::scalar::Scalar;

/// Something that the paper's statements assume. It displays as, and parses from, its id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Hypothesis {
    /// `no-recovery`: no state can be left and entered again.
    NoRecovery,
    /// `events-rising`: the chance of each event, P\[e\]^t, is non-decreasing.
    EventsRising,
    /// `closure-rising`: the chance that an inspection closes the facility, q^t, is non-decreasing.
    ClosureRising,
    /// `joint-closure-rising`: P\[nr\]^t q^t is non-decreasing.
    JointClosureRising,
    /// `penalty-order`: c̃ is at most each event's penalty.
    PenaltyOrder,
    /// `alpha-bound`: L^(t+1) − L^t ≥ c̃ (q^(t+1) − q^t) for t ≥ 2, with L^t the expected penalty.
    AlphaBound,
    /// `alpha-bound-shifted`: L^(t+2) − L^(t+1) ≥ c̃ (q^(t+1) − q^t) for t ≥ 1.
    AlphaBoundShifted,
}

pub(super) enum Condition {
    /// A property of the model. The function says why it fails.
    Fixed(fn(&Model) -> Option<String>),
    /// Inequalities that must hold for every t.
    EachPeriod(fn(&Model) -> Vec<Bound>),
}

impl Hypothesis {
    /// Every hypothesis.
    pub const ALL: &[Self] = &[
        Self::NoRecovery,
        Self::EventsRising,
        Self::ClosureRising,
        Self::JointClosureRising,
        Self::PenaltyOrder,
        Self::AlphaBound,
        Self::AlphaBoundShifted,
    ];

    fn definition(self) -> (&'static str, Condition) {
        use Condition::{EachPeriod, Fixed};
        match self {
            Self::NoRecovery => ("no-recovery", Fixed(no_recovery)),
            Self::EventsRising => ("events-rising", EachPeriod(events_rising)),
            Self::ClosureRising => ("closure-rising", EachPeriod(closure_rising)),
            Self::JointClosureRising => ("joint-closure-rising", EachPeriod(joint_closure_rising)),
            Self::PenaltyOrder => ("penalty-order", Fixed(penalty_order)),
            Self::AlphaBound => ("alpha-bound", EachPeriod(alpha_bound)),
            Self::AlphaBoundShifted => ("alpha-bound-shifted", EachPeriod(alpha_bound_shifted)),
        }
    }

    pub(super) fn condition(self) -> Condition {
        self.definition().1
    }
}

fn no_recovery(model: &Model) -> Option<String> {
    model.recovering_state().map(|state| format!("{} can be left and entered again", quoted(state)))
}

fn events_rising(model: &Model) -> Vec<Bound> {
    (0..model.events().len()).map(|event| non_decreasing(Sequence::event(model, event))).collect()
}

fn closure_rising(model: &Model) -> Vec<Bound> {
    vec![non_decreasing(Sequence::closure(model))]
}

fn joint_closure_rising(model: &Model) -> Vec<Bound> {
    vec![non_decreasing(Sequence::joint_closure(model))]
}

fn penalty_order(model: &Model) -> Option<String> {
    let closure = model.closure_penalty();
    let mut events = model.events().iter().zip_eq(model.penalties());
    let (event, penalty) = events.find(|(_, penalty)| penalty.compare(closure).is_lt())?;
    let penalty = (format!("the penalty of {}", quoted(event)), penalty.clone());
    Some(Inequality::at_least(penalty, ("c̃".to_owned(), closure.clone())).to_string())
}

/// The paper writes α_d = d / c̃ and α_c = c / c̃. Multiplied through, the bound allows c̃ = 0.
fn alpha_bound(model: &Model) -> Vec<Bound> {
    let loss = Sequence::loss(model);
    let closure = Sequence::closure_loss(model);
    vec![(loss.at(1) - loss.at(0)).at_least(closure.at(1) - closure.at(0))]
}

fn alpha_bound_shifted(model: &Model) -> Vec<Bound> {
    let loss = Sequence::loss(model);
    let closure = Sequence::closure_loss(model);
    vec![(loss.at(2) - loss.at(1)).at_least(closure.at(1) - closure.at(0))]
}

fn non_decreasing(sequence: Sequence) -> Bound {
    sequence.at(1).at_least(sequence.at(0))
}

impl fmt::Display for Hypothesis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.definition().0)
    }
}

impl FromStr for Hypothesis {
    type Err = UnknownName;

    fn from_str(id: &str) -> Result<Self, UnknownName> {
        find_by_id(Self::ALL, "hypothesis", id)
    }
}
