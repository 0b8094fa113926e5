//! The numbers of a model, without its names, in either arithmetic.

use super::number::{Exact, Number, to_exact};
use crate::search::candidate::{Candidate, Fraction};
use crate::search::chances::Chances;
use crate::{BigRational, Model};

pub(super) struct ModelNumbers<N> {
    /// The rows of [Q R], one after another.
    pub rows: Vec<N>,
    pub start: Vec<N>,
    pub penalties: Vec<N>,
    pub closure_chances: Vec<N>,
    pub closure_penalty: N,
    pub recovers: bool,
}

impl ModelNumbers<Exact> {
    pub fn of_model(model: &Model) -> Self {
        let rows = model.transitions().iter().zip(model.event_chances());
        Self {
            rows: exactly(rows.flat_map(|(moves, risks)| moves.iter().chain(risks))),
            start: exactly(model.start()),
            penalties: exactly(model.penalties()),
            closure_chances: exactly(model.closure_chances()),
            closure_penalty: to_exact(model.closure_penalty()),
            recovers: model.recovering_state().is_some(),
        }
    }
}

impl<N: Number> ModelNumbers<N> {
    pub fn of_candidate(candidate: &Candidate) -> Self {
        let Chances { grid, rows, start, closure } = &candidate.chances;
        Self {
            rows: on_grid(&rows.concat(), *grid),
            start: on_grid(start, *grid),
            penalties: candidate.event_penalties().iter().copied().map(number).collect(),
            closure_chances: on_grid(closure, *grid),
            closure_penalty: number(candidate.closure_penalty()),
            recovers: candidate.chances.recovers(),
        }
    }
}

fn exactly<'a>(numbers: impl IntoIterator<Item = &'a BigRational>) -> Vec<Exact> {
    numbers.into_iter().map(to_exact).collect()
}

fn on_grid<N: Number>(units: &[u32], grid: u32) -> Vec<N> {
    units.iter().map(|&units| N::fraction(units.into(), grid.into())).collect()
}

fn number<N: Number>(fraction: Fraction) -> N {
    N::fraction(*fraction.numer(), *fraction.denom())
}
