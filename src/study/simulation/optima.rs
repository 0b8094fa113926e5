//! The exact optimum of each drawn matrix: by the fast path, and by the engine where that is unsure.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use num_traits::One;
use rayon::prelude::*;

use super::noise::PLACES;
use crate::engine::best_period;
use crate::fast::{Batch, Column, Estimate, InstructionSet, Layout};
use crate::model::Parameter;
use crate::scalar::shortest_decimal;
use crate::stopping::floats::FloatRows;
use crate::{Model, Period};

/// A model, made ready to be solved with one drawn matrix after another.
pub(super) struct DrawnSolver {
    model: Model,
    /// The entries of [Q R] that are drawn: those that are not 0.
    entries: Vec<(usize, usize)>,
    layout: Layout,
    /// The fast path starts from a state in which the facility was seen, so many periods ago.
    seen_in: u8,
    elapsed: u16,
}

impl DrawnSolver {
    pub fn new(model: &Model) -> Self {
        let states = model.states().len();
        let matrix = FloatRows::of(model);
        let places = (0..states).cartesian_product(0..states + model.events().len());
        let entries = places.filter(|&(from, to)| matrix.0[from][to] > 0.0).collect_vec();

        // A mixed start is one period past an added state that leads to that mixture.
        let (seen, seen_in, added) = match model.start().iter().position(One::is_one) {
            Some(state) => (model.clone(), state, 0),
            None => (model.with_prelude(), states, 1),
        };
        let parameters = entries.iter().map(|&(from, to)| {
            let is_event = to >= states;
            Parameter::Chance(from, if is_event { to + added } else { to })
        });
        Self {
            model: model.clone(),
            layout: Layout::new(&seen, &parameters.collect_vec(), false),
            entries,
            seen_in: seen_in as u8,
            elapsed: added as u16,
        }
    }

    pub fn optima(&self, matrices: &[FloatRows]) -> Vec<Period> {
        let estimates = self.estimates(matrices);
        let estimated = || estimates.iter().map(|estimate| estimate.due_in).zip(matrices);
        let unsure = estimated().filter(|&(due_in, _)| due_in == Estimate::UNSURE);
        // With little noise many draws are the same, and the engine is asked about each only once.
        let distinct: HashSet<_> = unsure.map(|(_, matrix)| self.drawn_bits(matrix)).collect();
        let exact: HashMap<_, _> =
            distinct.par_iter().map(|drawn| (drawn, self.by_engine(drawn))).collect();
        let periods = estimated().map(|(due_in, matrix)| match due_in {
            Estimate::UNSURE => exact[&self.drawn_bits(matrix)],
            Estimate::NEVER => Period::Never,
            waits => Period::At(waits as usize + 1),
        });
        periods.collect()
    }

    fn estimates(&self, matrices: &[FloatRows]) -> Vec<Estimate> {
        crate::diagnostics::interrupt::poll();
        let count = matrices.len();
        let columns = self.entries.iter().map(|&(from, to)| {
            Column::Floats(matrices.iter().map(|matrix| matrix.0[from][to]).collect())
        });
        let waits_left = self.model.horizon().map(|last| vec![last as u32 - 1; count]);
        InstructionSet::fastest().estimate(Batch {
            layout: &self.layout,
            states: &vec![self.seen_in; count],
            elapsed: &vec![self.elapsed; count],
            waits_left: &waits_left.unwrap_or_default(),
            columns: &columns.collect_vec(),
            places: &vec![PLACES; count],
        })
    }

    /// The entries that were drawn, in a form that can be hashed.
    fn drawn_bits(&self, matrix: &FloatRows) -> Vec<u64> {
        self.entries.iter().map(|&(from, to)| matrix.0[from][to].to_bits()).collect()
    }

    /// Each draw is a short decimal, so its float gives it back exactly.
    fn by_engine(&self, drawn_bits: &[u64]) -> Period {
        let mut model = self.model.clone();
        for (&(from, to), &bits) in self.entries.iter().zip(drawn_bits) {
            model.set(Parameter::Chance(from, to), shortest_decimal(f64::from_bits(bits)));
        }
        best_period(&model)
    }
}
