//! Where facilities start: from the row of `after` for the state in which each was last seen.

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::Model;
use crate::scalar::{Compact, whole};
use crate::stopping::Stopping;

/// What holds for every facility that was seen in one state.
#[derive(Clone, Copy, Debug)]
pub(super) struct Start {
    /// The first state whose facilities start from the same belief.
    pub first_alike: u8,
    /// The most decimal places among the chances of that belief.
    pub places: u8,
}

impl Start {
    /// One for each state.
    pub fn all(model: &Model) -> Vec<Self> {
        let mut starts = (0..model.states().len())
            .map(|state| Self { first_alike: state as u8, places: 0 })
            .collect_vec();
        if model.rows_of_after().next().is_none() {
            return starts;
        }
        let after = model.after();
        for (start, row) in starts.iter_mut().zip(&after) {
            start.first_alike = after.iter().take_while(|&earlier| earlier != row).count() as u8;
            start.places = row.iter().map(|chance| Compact::of(chance).places()).fold(0, u8::max);
        }
        starts
    }
}

/// A model's problem in which facilities start in one state for certain, as the engine's cohorts do.
///
/// A visit that leaves a facility's state in doubt gets an added state, which stands for that belief:
/// its moves, gain and worth are the means under the belief, and nothing enters it.
pub(super) struct CertainStarts<'a> {
    problem: Stopping<'a>,
    /// Q with the added states, if there are any.
    wider_moves: Vec<Vec<BigRational>>,
    /// The state to start in, for each state that was found.
    pub states: Vec<usize>,
}

impl<'a> CertainStarts<'a> {
    pub fn new(model: &'a Model, found: impl Iterator<Item = usize>) -> Self {
        let problem = Stopping::of(model);
        let mut starts = Self { problem, wider_moves: Vec::new(), states: Vec::new() };
        for found in found {
            let state = match model.states_after(found)[..] {
                [only] => only,
                _ => starts.add_state(&model.after_finding(found)),
            };
            starts.states.push(state);
        }
        starts
    }

    /// A chain has rows only for what its start leads to, so this has a share in each of the starts.
    pub fn problem(&self) -> Stopping<'_> {
        let moves =
            if self.wider_moves.is_empty() { self.problem.moves } else { &self.wider_moves };
        let share = BigRational::one() / whole(self.states.len());
        let mut start = vec![BigRational::zero(); moves.len()];
        for &state in &self.states {
            start[state] += &share;
        }
        Stopping { moves, start, ..self.problem.clone() }
    }

    fn add_state(&mut self, belief: &[BigRational]) -> usize {
        let Stopping { moves, gain, worth, .. } = &mut self.problem;
        if self.wider_moves.is_empty() {
            self.wider_moves = moves.to_vec();
        }
        let added = self.wider_moves.len();
        let row = (0..belief.len()).map(|to| mean(belief, moves.iter().map(|from| &from[to])));
        self.wider_moves.push(row.collect());
        for row in &mut self.wider_moves {
            row.resize(added + 1, BigRational::zero());
        }
        gain.push(mean(belief, gain.iter()));
        worth.push(mean(belief, worth.iter()));
        added
    }
}

fn mean<'a>(belief: &[BigRational], values: impl Iterator<Item = &'a BigRational>) -> BigRational {
    let terms = belief.iter().zip(values);
    let terms = terms.filter(|(chance, value)| !chance.is_zero() && !value.is_zero());
    terms.map(|(chance, value)| chance * value).sum()
}
