//! Aiming again while shrinking: the penalties that break a statement move with the matrix.

use rand::RngExt;

use super::aim::{Aimed, aim};
use super::{Search, exact};
use crate::search::candidate::Candidate;
use crate::search::chances::Chances;
use crate::search::random::{self, Random};
use crate::search::shrink::Reaim;

/// How many small changes one exploration may make, one upon another.
const NUDGES: usize = 8;
/// The share of them that change a chance of closure, and not the matrix.
const CLOSURE_NUDGES: f64 = 0.25;

/// Solves for the penalties of each simpler model.
pub(super) struct PenaltySolving<'a> {
    request: &'a Search,
    random: Random,
}

impl<'a> PenaltySolving<'a> {
    pub fn new(request: &'a Search) -> Self {
        Self { request, random: random::for_shrinking(request.seed) }
    }
}

impl Reaim<Candidate> for PenaltySolving<'_> {
    fn adjust(&mut self, simpler: &Candidate) -> Option<Candidate> {
        match aim(self.request, simpler.clone(), &mut self.random)? {
            Aimed::Promising(model) => Some(model),
            Aimed::NearMiss(_) => None,
        }
    }

    /// Wanders from the smaller model, to the first whose penalties can be solved for.
    fn explore(&mut self, smaller: &Candidate, _best: &Candidate) -> Option<Candidate> {
        let mut model = smaller.clone();
        (0..NUDGES).find_map(|_| {
            nudge(&mut model.chances, &mut self.random);
            self.adjust(&model)
        })
    }

    fn is_counterexample(&self, model: &Candidate) -> bool {
        exact::test(self.request, model.clone()).is_broken()
    }
}

/// Draws one state's chance of closure afresh, or moves one unit within its row.
fn nudge(chances: &mut Chances, random: &mut Random) {
    let state = random.random_range(0..chances.states());
    if random.random_bool(CLOSURE_NUDGES) {
        chances.closure[state] = random.random_range(0..=chances.grid);
        return;
    }
    let row = &mut chances.rows[state];
    let from = random.random_range(0..row.len());
    let to = random.random_range(0..row.len());
    if row[from] > 0 {
        row[from] -= 1;
        row[to] += 1;
    }
}
