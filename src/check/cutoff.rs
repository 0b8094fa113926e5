//! Where the facility is at a cut-off, which is all that a proof about later periods needs.

use std::rc::Rc;

use num_bigint::BigInt;

use super::arithmetic::{Budget, ClearedMoves};
use super::fault::Checked;
use super::format::Table;
use super::numbers::integer;
use crate::model::{Model, quoted};

/// Masses are numerators. Only their signs matter here.
pub(super) struct AtCutoff<'a> {
    pub model: &'a Model,
    pub matrix: Rc<ClearedMoves>,
    pub cutoff: usize,
    /// x at the cut-off.
    pub mass: Vec<BigInt>,
    /// x at `cutoff − shift`, and the states that lie ahead of it.
    pub earlier_mass: Vec<BigInt>,
    pub ahead: Vec<usize>,
}

impl AtCutoff<'_> {
    /// Reads a vector of integers. A state that is left out has 0.
    pub fn by_state(&self, written: &Table<String>, budget: &mut Budget) -> Checked<Vec<BigInt>> {
        written.by_state(self.model).map(|entry| integer(entry, budget)).collect()
    }

    /// The name of the first state ahead that has a fault.
    pub fn state_where(&self, is_faulty: impl Fn(usize) -> bool) -> Option<String> {
        let faulty = self.ahead.iter().find(|&&state| is_faulty(state));
        faulty.map(|&state| quoted(&self.model.states()[state]))
    }
}

/// The states where a mass is not 0, and all that they lead to.
pub(super) fn states_ahead(model: &Model, mass: &[BigInt]) -> Vec<usize> {
    model.reachable_from((0..mass.len()).filter(|&state| mass[state] != BigInt::ZERO))
}
