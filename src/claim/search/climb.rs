//! Moving a model towards meeting the conditions and breaking the claim.
//!
//! A step is kept if it brings the model no further away. Most quantities are affine in each
//! penalty, and nearly so in each chance, so a step also shows where the distance would reach 0
//! along its direction. That point is tried next.

use super::distance::Goal;
use super::draw::{self, FINEST_GRID};
use super::moves::{self, Move};
use super::objective::{Distances, Objective};
use crate::search::candidate::{Candidate, Sizes};
use crate::search::random::{Random, pick};

/// The steps that the shortest climb may spend on evaluating formulas.
const SHORTEST_CLIMB_STEPS: f64 = 40_000.0;
/// What an evaluation costs beyond those steps.
const OVERHEAD_STEPS: f64 = 100.0;
/// However long the claim, a climb has this many evaluations.
const FEWEST_EVALUATIONS: f64 = 4.0;
/// How many models of a case's size are drawn, to start from the nearest.
const DRAWS: usize = 8;
/// After so many steps without progress, the grid is made finer by the factor below.
const PATIENCE: usize = 40;
const GRID_FACTOR: u32 = 10;
/// How much the conditions may count beside the target. Their scales are unknown, so each climb
/// draws one of these.
const CONDITION_WEIGHTS: [f64; 3] = [2.0, 10.0, 100.0];
/// The weight once half of a climb has gone by without meeting them.
const OVERRIDING_WEIGHT: f64 = 1e6;
/// Where no instance can fail, the target is infinitely far. It counts as only this far, so that
/// progress on the conditions still shows.
const FARTHEST_TARGET: f64 = 1e9;

/// Whether a climb that has stalled may go on with a finer grid.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Refinement {
    Allowed,
    Forbidden,
}

pub(super) struct Climb<'a> {
    objective: &'a Objective<'a>,
    target: &'a Goal,
    random: &'a mut Random,
    here: Candidate,
    distances: Distances,
    condition_weight: f64,
    /// Of the models seen that meet the conditions, the nearest to the target, and its distance.
    best: Option<(Candidate, f64)>,
    evaluations_left: usize,
}

/// What a move led to.
struct Landing {
    travelled: f64,
    weighted_distance: f64,
}

/// The model that a case ends with, from the one that was drawn for it.
pub(super) fn aim(
    objective: &Objective,
    case: usize,
    drawn: Candidate,
    random: &mut Random,
) -> Candidate {
    let sizes = drawn.sizes();
    let evaluations = climb_length(objective, case, sizes);
    let mut climb = Climb::new(objective, &objective.refutation, drawn, evaluations, random);
    // Drawing adds at most a quarter to the work of a short climb.
    for _ in 1..DRAWS.min(evaluations / 4) {
        let other = draw::of_sizes(objective, sizes, climb.random);
        climb.visit(other);
    }
    let nearest = climb.run(Refinement::Allowed);
    // A case that ends vacuous is no evidence. So it climbs on, now only to meet the premise.
    Climb::new(objective, &objective.premise, nearest, evaluations, random).run(Refinement::Allowed)
}

/// How many evaluations a case may make. Nothing says beforehand how many a claim needs, so most
/// climbs are short: every 4th is 3 times as long, every 16th 9 times, and so on up to 81 times.
fn climb_length(objective: &Objective, case: usize, sizes: Sizes) -> usize {
    let affordable = SHORTEST_CLIMB_STEPS / (OVERHEAD_STEPS + objective.steps(sizes));
    let shortest = affordable.max(FEWEST_EVALUATIONS) as usize;
    let factors_of_four = (case + 1).trailing_zeros() / 2;
    shortest * 3usize.pow(factors_of_four.min(4))
}

impl<'a> Climb<'a> {
    pub fn new(
        objective: &'a Objective,
        target: &'a Goal,
        start: Candidate,
        evaluations: usize,
        random: &'a mut Random,
    ) -> Self {
        let distances = objective.distances(&start, target);
        let condition_weight = pick(&CONDITION_WEIGHTS, random);
        let best = (distances.to_conditions == 0.0).then(|| (start.clone(), distances.to_target));
        Self {
            objective,
            target,
            random,
            here: start,
            distances,
            condition_weight,
            best,
            evaluations_left: evaluations,
        }
    }

    /// The best model found, which meets the conditions if any did.
    pub fn run(mut self, refinement: Refinement) -> Candidate {
        let mut stalled = 0;
        let halfway = self.evaluations_left / 2;
        while self.evaluations_left > 0 && !self.has_arrived() {
            if self.best.is_none() && self.evaluations_left < halfway {
                // A case that never meets the conditions is no evidence, so they come first.
                self.condition_weight = OVERRIDING_WEIGHT;
            }
            let before = self.weigh(self.distances);
            self.step();
            stalled = if self.weigh(self.distances) < before { 0 } else { stalled + 1 };
            let finer_grid = GRID_FACTOR * self.here.chances.grid;
            if refinement == Refinement::Allowed && stalled >= PATIENCE && finer_grid <= FINEST_GRID
            {
                self.here.chances.regrid(finer_grid);
                stalled = 0;
            }
        }
        self.best.map_or(self.here, |(best, _)| best)
    }

    fn has_arrived(&self) -> bool {
        self.best.as_ref().is_some_and(|&(_, to_target)| to_target == 0.0)
    }

    /// The one number that the climb brings down.
    fn weigh(&self, distances: Distances) -> f64 {
        self.condition_weight * distances.to_conditions + distances.to_target.min(FARTHEST_TARGET)
    }

    fn step(&mut self) {
        let origin = self.here.clone();
        let before = self.weigh(self.distances);
        let probe = moves::propose(self.objective, &origin, self.random);
        let Some(landing) = self.try_move(&origin, probe) else { return };
        // Where the line through the two points reaches a distance of 0.
        let root = landing.travelled * before / (before - landing.weighted_distance);
        if root.is_finite() && !self.has_arrived() {
            self.try_move(&origin, Move { amount: root, ..probe });
        }
    }

    fn try_move(&mut self, origin: &Candidate, attempt: Move) -> Option<Landing> {
        self.evaluations_left = self.evaluations_left.saturating_sub(1);
        let (next, travelled) = attempt.apply(origin, self.random)?;
        Some(Landing { travelled, weighted_distance: self.visit(next) })
    }

    /// Stays at a model if it is no further away, and gives its weighted distance.
    fn visit(&mut self, candidate: Candidate) -> f64 {
        let distances = self.objective.distances(&candidate, self.target);
        let is_nearest =
            self.best.as_ref().is_none_or(|&(_, nearest)| distances.to_target < nearest);
        if distances.to_conditions == 0.0 && is_nearest {
            self.best = Some((candidate.clone(), distances.to_target));
        }
        let weighted = self.weigh(distances);
        if weighted <= self.weigh(self.distances) {
            self.here = candidate;
            self.distances = distances;
        }
        weighted
    }
}
