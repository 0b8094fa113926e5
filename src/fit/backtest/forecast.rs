//! What a fitted matrix expects to be found, so many periods after a visit.

use itertools::izip;

use crate::diagnostics::interrupt;
use crate::fit::agreement::{after_a_visit, condition_on_no_event, one_period_on};
use crate::fit::records::Records;

/// One facility's chances, followed forwards from a visit.
pub(super) struct Forecast<'a> {
    records: &'a Records,
    matrix: &'a [f64],
    gap: usize,
    /// The chance of each state and event in this period, given no event before it.
    latest: Vec<f64>,
    /// The chance of each state now, and of having had each event.
    overall: Vec<f64>,
}

impl<'a> Forecast<'a> {
    pub fn new(records: &'a Records, matrix: &'a [f64], state: usize) -> Self {
        let chances = after_a_visit(&records.labels, matrix, state);
        Self { records, matrix, gap: 0, latest: chances.clone(), overall: chances }
    }

    /// It only goes forwards.
    pub fn advance_to(&mut self, gap: usize) {
        let states = self.records.labels.states.len();
        while self.gap < gap {
            interrupt::poll();
            condition_on_no_event(&mut self.latest, states);
            self.latest = one_period_on(&self.latest, self.matrix, states);
            // Records with no events show only the facilities that had none.
            if self.records.is_of_survivors() {
                condition_on_no_event(&mut self.latest, states);
                self.overall.clone_from(&self.latest);
            } else {
                self.overall = one_period_on(&self.overall, self.matrix, states);
            }
            self.gap += 1;
        }
    }

    /// The chance that this period brings a bad finding, where none is known before it.
    pub fn chance_of_bad(&self, is_bad: &[bool]) -> f64 {
        // An event that only a visit can find may have come already.
        let chances = if self.records.law.found_at_visit { &self.overall } else { &self.latest };
        izip!(chances, is_bad)
            .filter(|&(_, &is_bad)| is_bad)
            .fold(0.0, |sum, (chance, _)| sum + chance)
    }

    /// The chance of a state now, or of an event by now.
    pub fn chance_of(&self, column: usize) -> f64 {
        self.overall[column]
    }
}
