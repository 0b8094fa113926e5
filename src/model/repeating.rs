//! Looking up what a model says of visits that repeat.

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::Model;
use super::visits::{GapLimits, Visits};
use super::visits_builder::VisitsBuilder;
use crate::scalar::whole;

impl Model {
    /// What a visit costs, apart from any closure. The paper's inspection is free.
    pub fn visit_cost(&self) -> &BigRational {
        &self.visits.cost
    }

    /// The cost of one period in each state.
    pub fn harm(&self) -> Vec<BigRational> {
        let harm_of = |state| self.visits.harm.get(&state).cloned().unwrap_or_default();
        (0..self.states.len()).map(harm_of).collect()
    }

    /// A: the chance that a visit leaves the facility in each state (a column), by the state in
    /// which it found it (a row).
    pub fn after(&self) -> Vec<Vec<BigRational>> {
        (0..self.states.len()).map(|found| self.after_finding(found)).collect()
    }

    /// The fewest periods between two visits.
    pub fn min_gap(&self) -> usize {
        self.visits.gaps.min
    }

    /// The most periods between two visits, if the model says. A horizon limits them too.
    pub fn max_gap(&self) -> Option<usize> {
        self.visits.gaps.max
    }

    /// One row of [`after`](Self::after).
    pub(crate) fn after_finding(&self, found: usize) -> Vec<BigRational> {
        let unchanged = || (0..self.states.len()).map(|to| whole(u8::from(to == found))).collect();
        self.visits.after.get(&found).cloned().unwrap_or_else(unchanged)
    }

    /// Changes one row of [`after`](Self::after), which the caller knows to be a distribution.
    pub(crate) fn set_after(&mut self, found: usize, row: Vec<BigRational>) {
        if row[found].is_one() {
            self.visits.after.remove(&found);
        } else {
            self.visits.after.insert(found, row);
        }
    }

    /// The states in which a visit can leave a facility that it found in this one.
    pub(crate) fn states_after(&self, found: usize) -> Vec<usize> {
        match self.visits.after.get(&found) {
            Some(row) => row.iter().positions(|chance| !chance.is_zero()).collect(),
            None => vec![found],
        }
    }

    /// Whether a period in some state costs anything, so that the model needs no events.
    pub(crate) fn has_harm(&self) -> bool {
        !self.visits.harm.is_empty()
    }

    /// The states that a visit can change, each with its row of [`after`](Self::after).
    pub(crate) fn changed_by_visits(&self) -> impl Iterator<Item = (&String, &[BigRational])> {
        self.rows_of_after().map(|(found, row)| (&self.states[found], row))
    }

    /// The same, with the states by position.
    pub(crate) fn rows_of_after(&self) -> impl Iterator<Item = (usize, &[BigRational])> {
        self.visits.after.iter().map(|(&found, row)| (found, row.as_slice()))
    }

    /// The gaps that are allowed. A horizon counts the visit's own period, so it allows one fewer.
    /// It may leave no gap at all.
    pub(crate) fn gap_limits(&self) -> GapLimits {
        let by_horizon = self.horizon.map(|horizon| horizon - 1);
        GapLimits { max: self.max_gap().into_iter().chain(by_horizon).min(), ..self.visits.gaps }
    }

    /// The keys of a model file that say something of repeated visits in this model.
    pub(crate) fn visit_keys(&self) -> Vec<&'static str> {
        VisitsBuilder::describing(&self.visits, &self.states).keys().collect()
    }

    /// The caller knows that the cost is not negative.
    pub(crate) fn set_visit_cost(&mut self, cost: BigRational) {
        self.visits.cost = cost;
    }

    /// The same for the harm of a state.
    pub(crate) fn set_harm(&mut self, state: usize, harm: BigRational) {
        if harm.is_zero() {
            self.visits.harm.remove(&state);
        } else {
            self.visits.harm.insert(state, harm);
        }
    }

    /// The caller must leave them valid before the model is solved.
    pub(crate) fn set_gaps(&mut self, gaps: GapLimits) {
        self.visits.gaps = gaps;
    }

    /// The paper's part of the model.
    pub(crate) fn without_visits(&self) -> Self {
        Self { visits: Visits::default(), ..self.clone() }
    }
}
