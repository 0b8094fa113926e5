//! Aiming again while shrinking: each simpler model may climb on its own grid.

use super::climb::{Climb, Refinement};
use super::objective::Objective;
use super::{Method, exact};
use crate::search::candidate::Candidate;
use crate::search::random::{self, Random};
use crate::search::shrink::Reaim;

/// The steps that all of shrinking may spend on evaluating formulas.
const SHRINKING_STEPS: f64 = 3e8;
/// The length of the climb in one exploration.
const EVALUATIONS: usize = 300;

/// Climbs from each simpler model, for as long as the work allows.
pub(super) struct Climbing<'a> {
    objective: &'a Objective<'a>,
    random: Random,
    steps_left: f64,
}

impl<'a> Climbing<'a> {
    pub fn new(objective: &'a Objective) -> Self {
        let random = random::for_shrinking(objective.request.seed);
        Self { objective, random, steps_left: SHRINKING_STEPS }
    }

    fn climb(
        &mut self,
        start: &Candidate,
        evaluations: usize,
        refinement: Refinement,
    ) -> Option<Candidate> {
        // One more evaluation is that of the start.
        self.steps_left -= (evaluations + 1) as f64 * self.objective.steps(start.sizes());
        if self.steps_left < 0.0 {
            return None;
        }
        let target = &self.objective.refutation;
        let climb =
            Climb::new(self.objective, target, start.clone(), evaluations, &mut self.random);
        Some(climb.run(refinement))
    }
}

impl Reaim<Candidate> for Climbing<'_> {
    /// No climb is quick, so the model is taken as it stands.
    fn adjust(&mut self, simpler: &Candidate) -> Option<Candidate> {
        self.climb(simpler, 0, Refinement::Forbidden)
    }

    fn explore(&mut self, smaller: &Candidate, best: &Candidate) -> Option<Candidate> {
        if self.objective.request.method != Method::Aimed {
            return None;
        }
        // A finer grid is a fair price for fewer states, but not for anything less.
        let has_fewer_states = smaller.chances.states() < best.chances.states();
        let refinement = if has_fewer_states { Refinement::Allowed } else { Refinement::Forbidden };
        self.climb(smaller, EVALUATIONS, refinement)
    }

    fn is_counterexample(&self, model: &Candidate) -> bool {
        // Floats rule out most models, far more cheaply.
        if self.objective.distance_to_counterexample(model) > 0.0 {
            return false;
        }
        let (trial, _) = exact::test(self.objective, model.clone());
        trial.is_broken()
    }
}
