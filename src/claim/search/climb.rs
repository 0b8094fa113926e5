//! Moving a model towards meeting the conditions and breaking the claim.
//!
//! A step is kept if it brings the model no further away. Most quantities are affine in each
//! penalty, and nearly so in each chance, so a step also shows where the distance would reach 0
//! along its direction. That point is tried next.

use rand::RngExt;

use super::candidate::Candidate;
use super::distance::{Distances, Goal};
use super::draw::FINEST_GRID;
use super::hunt::{Hunt, Random};
use super::moves::Direction;

/// The steps that the shortest climb may spend on evaluating formulas.
const EFFORT: f64 = 40_000.0;
/// What an evaluation costs beyond those steps.
const OVERHEAD: f64 = 100.0;
/// How many models of a case's size are drawn, to start from the nearest.
const DRAWS: usize = 8;
/// After so many steps without progress, the grid is made finer.
const PATIENCE: usize = 40;

pub(super) struct Climb<'a> {
    hunt: &'a Hunt<'a>,
    target: &'a Goal,
    random: &'a mut Random,
    here: Candidate,
    distances: Distances,
    /// How much the conditions count beside the target.
    weight: f64,
    /// The nearest to the target of the models seen that meet the conditions.
    best: Option<(Candidate, f64)>,
    evaluations_left: usize,
}

impl Hunt<'_> {
    /// Most climbs are short, and a few are long: nothing says beforehand which a claim needs.
    pub fn aim(&self, case: usize, drawn: Candidate, random: &mut Random) -> Candidate {
        let sizes = drawn.sizes();
        let length = 3u32.pow((case + 1).trailing_zeros().min(8) / 2);
        let evaluations =
            (EFFORT / (OVERHEAD + self.steps(sizes))).max(4.0) as usize * length as usize;
        let mut climb = Climb::new(self, &self.target, drawn, evaluations, random);
        for _ in 1..DRAWS.min(evaluations / 4) {
            let other = self.draw_sized(sizes, climb.random);
            climb.visit(other);
        }
        let nearest = climb.run(true);
        // A case that ends vacuous is no evidence. So it climbs on, now only to be put to the test.
        Climb::new(self, &self.premise, nearest, evaluations, random).run(true)
    }
}

impl<'a> Climb<'a> {
    pub fn new(
        hunt: &'a Hunt,
        target: &'a Goal,
        start: Candidate,
        evaluations: usize,
        random: &'a mut Random,
    ) -> Self {
        let distances = hunt.distances(&start, target);
        let weight = [2.0, 10.0, 100.0][random.random_range(0..3)];
        let best = (distances.to_conditions == 0.0).then(|| (start.clone(), distances.to_target));
        Self {
            hunt,
            target,
            random,
            here: start,
            distances,
            weight,
            best,
            evaluations_left: evaluations,
        }
    }

    /// The best model found, which meets the conditions if any did.
    pub fn run(mut self, may_refine: bool) -> Candidate {
        let mut stalled = 0;
        let halfway = self.evaluations_left / 2;
        while self.evaluations_left > 0 && !self.has_arrived() {
            if self.best.is_none() && self.evaluations_left < halfway {
                // A case that never meets the conditions is no evidence, so they now come first.
                self.weight = 1e6;
            }
            let before = self.height(self.distances);
            self.step();
            stalled = if self.height(self.distances) < before { 0 } else { stalled + 1 };
            let grid = self.here.chances.grid;
            if may_refine && stalled >= PATIENCE && grid <= FINEST_GRID / 10 {
                self.here.chances.regrid(10 * grid);
                stalled = 0;
            }
        }
        self.best.map_or(self.here, |(best, _)| best)
    }

    fn has_arrived(&self) -> bool {
        self.best.as_ref().is_some_and(|&(_, to_target)| to_target == 0.0)
    }

    fn height(&self, distances: Distances) -> f64 {
        // Where no instance can fail, the conditions are still worth meeting.
        self.weight * distances.to_conditions + distances.to_target.min(1e9)
    }

    fn step(&mut self) {
        let origin = self.here.clone();
        let before = self.height(self.distances);
        let (direction, amount) = self.hunt.propose(&origin, self.random);
        let Some((travelled, after)) = self.try_moving(&origin, direction, amount) else { return };
        let root = travelled * before / (before - after);
        if root.is_finite() && !self.has_arrived() {
            self.try_moving(&origin, direction, root);
        }
    }

    /// Gives how far it went, and the height there.
    fn try_moving(
        &mut self,
        origin: &Candidate,
        direction: Direction,
        amount: f64,
    ) -> Option<(f64, f64)> {
        self.evaluations_left = self.evaluations_left.saturating_sub(1);
        let (next, travelled) = origin.moved(direction, amount, self.random)?;
        Some((travelled, self.visit(next)))
    }

    /// Stays at a model if it is no higher, and gives its height.
    fn visit(&mut self, candidate: Candidate) -> f64 {
        let distances = self.hunt.distances(&candidate, self.target);
        let is_best = self.best.as_ref().is_none_or(|&(_, nearest)| distances.to_target < nearest);
        if distances.to_conditions == 0.0 && is_best {
            self.best = Some((candidate.clone(), distances.to_target));
        }
        let height = self.height(distances);
        if height <= self.height(self.distances) {
            (self.here, self.distances) = (candidate, distances);
        }
        height
    }
}
