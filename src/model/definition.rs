//! The model itself, and models that are derived from one.

use std::sync::Arc;

use indexmap::IndexMap;
use num_rational::BigRational;

use super::groups::Groups;
use super::interval::Interval;
use super::place::Parameter;
use super::remark::Remark;
use super::visits::Visits;
use crate::calendar::PeriodLength;
use crate::diagnostics::{NoteKind, Notes, say, setting};
use crate::scalar::{Scalar, whole};

/// A model that is valid by construction: chances sum to 1, and no number is negative.
///
/// Each period the facility moves between hidden states by the matrix Q, or suffers an event by
/// the matrix R. An operating period earns 1, an event costs its penalty and ends the game, and
/// so does an inspection. Periods count from 1.
///
/// That is the paper's model. For [visits that repeat](crate::policy), one may also say what a
/// visit costs and changes, what harm each state does, and how far apart visits may be.
///
/// Its [groups](Self::groups), if it has any, each replace some of its numbers.
///
/// Make one with [`Model::builder`] or [`crate::formats`]. Vectors follow the order of
/// [`states`](Self::states) and [`events`](Self::events).
#[derive(Clone, Debug, PartialEq)]
pub struct Model<S = BigRational> {
    pub(super) states: Vec<String>,
    pub(super) events: Vec<String>,
    pub(super) transitions: Vec<Vec<S>>,
    pub(super) event_chances: Vec<Vec<S>>,
    pub(super) penalties: Vec<S>,
    pub(super) has_closure: bool,
    pub(super) closure_penalty: S,
    pub(super) closure_chances: Vec<S>,
    pub(super) start: Vec<S>,
    pub(super) horizon: Option<usize>,
    pub(super) visits: Visits,
    pub(super) period_length: Option<PeriodLength>,
    pub(super) intervals: IndexMap<Parameter, Interval>,
    /// Models are copied often, and their groups are seldom changed.
    pub(super) groups: Option<Arc<Groups>>,
    pub(super) written_sums: WrittenSums,
    pub(super) warnings: Warnings,
}

/// What each state's row summed to before it was divided.
pub(super) type WrittenSums = Remark<BigRational>;
pub(super) type Warnings = Remark<String>;

impl<S: Scalar> Model<S> {
    /// The names of the hidden states.
    pub fn states(&self) -> &[String] {
        &self.states
    }

    /// The names of the events.
    pub fn events(&self) -> &[String] {
        &self.events
    }

    /// Q: the chance to move from each state (a row) to each state (a column).
    pub fn transitions(&self) -> &[Vec<S>] {
        &self.transitions
    }

    /// R: the chance that each state (a row) suffers each event (a column).
    pub fn event_chances(&self) -> &[Vec<S>] {
        &self.event_chances
    }

    /// The penalty of each event: the paper's d and c.
    pub fn penalties(&self) -> &[S] {
        &self.penalties
    }

    /// Whether the model says that an inspection can close the facility.
    pub fn has_closure(&self) -> bool {
        self.has_closure
    }

    /// c̃: the penalty when an inspection closes the facility, or 0 without closure.
    pub fn closure_penalty(&self) -> &S {
        &self.closure_penalty
    }

    /// π: the chance that an inspection closes the facility in each state, or 0 without closure.
    pub fn closure_chances(&self) -> &[S] {
        &self.closure_chances
    }

    /// The belief in period 1.
    pub fn start(&self) -> &[S] {
        &self.start
    }

    /// T: the period by which the facility must be inspected, if there is one.
    pub fn horizon(&self) -> Option<usize> {
        self.horizon
    }

    /// How long the period is that its chances are for, if it says. That matters only with dates.
    pub fn period_length(&self) -> Option<PeriodLength> {
        self.period_length
    }

    /// The warnings of the fit that made it. Show them with any answer that rests on it.
    pub fn warnings(&self) -> &[String] {
        &self.warnings.0
    }

    /// The same model, in which an inspection never closes the facility.
    #[must_use]
    pub fn without_closure(&self) -> Self {
        Self {
            has_closure: false,
            closure_penalty: S::zero(),
            closure_chances: vec![S::zero(); self.states.len()],
            groups: self.groups.as_ref().map(|groups| Arc::new(groups.without_closure())),
            ..self.clone()
        }
    }
}

impl Model {
    /// The same model in another scalar, such as `f64`.
    pub fn to_scalar<S: Scalar>(&self) -> Model<S> {
        let vector = |exact: &Vec<BigRational>| exact.iter().map(S::from_exact).collect();
        Model {
            states: self.states.clone(),
            events: self.events.clone(),
            transitions: self.transitions.iter().map(vector).collect(),
            event_chances: self.event_chances.iter().map(vector).collect(),
            penalties: vector(&self.penalties),
            has_closure: self.has_closure,
            closure_penalty: S::from_exact(&self.closure_penalty),
            closure_chances: vector(&self.closure_chances),
            start: vector(&self.start),
            horizon: self.horizon,
            visits: self.visits.clone(),
            period_length: self.period_length,
            intervals: self.intervals.clone(),
            groups: self.groups.clone(),
            written_sums: WrittenSums::default(),
            warnings: self.warnings.clone(),
        }
    }

    /// What each state's row summed to as it was written: not 1, if it was counts or percentages.
    pub(crate) fn written_sums(&self) -> Vec<BigRational> {
        let sum = |state: usize| self.written_sums.0.get(state).cloned();
        (0..self.states.len()).map(|state| sum(state).unwrap_or_else(|| whole(1))).collect()
    }

    /// The same model, as if its rows had been written with these sums.
    pub(crate) fn written_with_sums(self, sums: Vec<BigRational>) -> Self {
        Self { written_sums: Remark(sums), ..self }
    }

    /// The same model, with these warnings in place of its own.
    pub(crate) fn with_warnings(self, warnings: Vec<String>) -> Self {
        Self { warnings: Remark(warnings), ..self }
    }

    /// Its warnings, as an answer repeats them.
    pub(crate) fn repeated_warnings(&self) -> impl Iterator<Item = String> {
        self.warnings().iter().map(|warning| format!("when this model was fitted, {warning}"))
    }

    /// The same model, saying how long its period is.
    pub(crate) fn with_period_length(self, period_length: Option<PeriodLength>) -> Self {
        Self { period_length, ..self }
    }

    /// Warns if dates are to be counted in periods that its chances are not for.
    pub(crate) fn tell_if_periods_differ(&self, counted: PeriodLength, notes: &mut Notes) {
        if let Some(own) = self.period_length.filter(|&own| own != counted) {
            let own = own.in_words();
            let counted = counted.in_words();
            let cause = format!("the model's chances are for periods of {own}, and not {counted}");
            notes.warn(
                NoteKind::Time,
                say!(cause, "; leave out ", setting("period"), " to use its own"),
            );
        }
    }

    /// The same model with a horizon that the caller knows to be valid.
    pub(crate) fn ending_at(self, horizon: Option<usize>) -> Self {
        Self { horizon, ..self }
    }

    /// The same model one period earlier, in an added last state that leads to its start.
    pub(crate) fn with_prelude(&self) -> Self {
        let mut model = self.without_visits();
        model.states.push(String::new());
        model.transitions.push(self.start.clone());
        model.transitions.iter_mut().for_each(|row| row.push(BigRational::default()));
        model.event_chances.push(vec![BigRational::default(); self.events.len()]);
        model.closure_chances.push(BigRational::default());
        model.start = (0..model.states.len())
            .map(|state| whole(u8::from(state == self.states.len())))
            .collect();
        Self { horizon: self.horizon.map(|last| last + 1), ..model }
    }

    /// The same model with an added last state, to which the events lead and which is never left.
    pub(crate) fn with_end_state(&self) -> Self {
        let mut model = self.without_visits();
        let zero = BigRational::default;
        for (moves, events) in model.transitions.iter_mut().zip(&mut model.event_chances) {
            moves.push(events.iter_mut().map(std::mem::take).sum());
        }
        model.states.push(String::new());
        model.transitions.push([vec![zero(); self.states.len()], vec![whole(1)]].concat());
        model.event_chances.push(vec![zero(); self.events.len()]);
        model.closure_chances.push(zero());
        model.start.push(zero());
        model
    }

    /// The same model started from `belief`, which the caller knows to be a distribution.
    pub(crate) fn starting_from(&self, belief: Vec<BigRational>) -> Self {
        Self { start: belief, ..self.clone() }
    }
}
