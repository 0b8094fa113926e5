//! The tail rules in floats. Each says where x_s·g is surely at most 0, or surely positive, for
//! every s from now on, or where those gains cannot make up a lag.

#![allow(clippy::needless_range_loop)]

use pulp::Simd;

use super::lanes::{LaneMatrix, Lanes, Mask, Shape, Vector, dot, guard, scale, step};
use super::problems::Problems;

/// Below this, the next difference might underflow.
const LEAST_SIZE: f64 = 1e-40;

/// The differences of g at the diagonal of a triangular Q, each between two bounds.
pub(super) struct FloatLadder<S: Simd, N: Shape> {
    least: LaneMatrix<S, N>,
    most: LaneMatrix<S, N>,
    valid: Mask<S>,
    /// Whether the first root is positive, so that a positive gain stays so.
    strict: Mask<S>,
}

/// Q^j g, with j the number of waits so far, for models that the ladder does not suit.
pub(super) struct Shifted<S: Simd, N: Shape> {
    gain: Vector<S, N>,
    size: Vector<S, N>,
    valid: Mask<S>,
}

impl<S: Simd, N: Shape> FloatLadder<S, N> {
    #[inline(always)]
    pub fn new(problems: &Problems<S, N>, tolerance: Lanes<S>, twins_may_differ: Mask<S>) -> Self {
        let shape = problems.shape;
        let zero = tolerance.with(0.0);
        let states = problems.shape.states();
        // Positive roots ascend. Roots of 0 come after them, and states out of reach have none.
        // No chance is above 1, so 2 and 3 stand for those, and an insertion sort puts them last.
        let root_of_zero = zero.with(2.0);
        let no_root = zero.with(3.0);
        let mut roots = shape.each(zero);
        for at in 0..states {
            let stay = problems.moves[at][at];
            roots[at] = problems.ahead[at]
                .positive()
                .choose(stay.positive().choose(stay, root_of_zero), no_root);
            for later in (1..at + 1).rev() {
                let first = roots[later - 1];
                let second = roots[later];
                let swap = first.above(second);
                roots[later - 1] = swap.choose(second, first);
                roots[later] = swap.choose(first, second);
            }
        }

        let mut rung = problems.gain.clone();
        let mut size = problems.size.clone();
        let mut least = shape.each(rung.clone());
        let mut most = shape.each(rung.clone());
        let mut invalid = zero.nowhere();
        for order in 0..states {
            // The roots annihilate Q, so a rung past the last root is exactly 0.
            let exists = no_root.above(roots[order]);
            for at in 0..states {
                least[order][at] = exists.choose(rung[at] - tolerance * size[at], zero);
                most[order][at] = exists.choose(rung[at] + tolerance * size[at], zero);
                invalid = invalid | size[at].faint(LEAST_SIZE);
            }
            if order + 1 == states {
                break;
            }
            let positive = root_of_zero.above(roots[order]);
            invalid = invalid | twins_may_differ & positive & roots[order].equals(roots[order + 1]);
            let root = positive.choose(roots[order], zero);
            for from in 0..states {
                let stay = problems.moves[from][from];
                rung[from] = rung[from] * (stay - root);
                size[from] = stay.equals(root).choose(zero, size[from] * (stay + root));
                for to in from + 1..states {
                    rung[from] = rung[from].plus_product(problems.moves[from][to], rung[to]);
                    size[from] = size[from].plus_product(problems.moves[from][to], size[to]);
                }
            }
        }
        Self { least, most, valid: !invalid, strict: root_of_zero.above(roots[0]) }
    }

    #[inline(always)]
    pub fn signs(&self, mass: &[Lanes<S>]) -> (Mask<S>, Mask<S>) {
        let zero = mass[0].with(0.0);
        let mut falling = self.valid;
        let mut rising = self.valid & self.strict & dot(mass, &self.least[0]).positive();
        for order in 0..mass.len() {
            falling = falling & !dot(mass, &self.most[order]).positive();
            rising = rising & !zero.above(dot(mass, &self.least[order]));
        }
        (falling, rising)
    }
}

impl<S: Simd, N: Shape> Shifted<S, N> {
    #[inline(always)]
    pub fn new(problems: &Problems<S, N>) -> Self {
        let mut gain = problems.gain.clone();
        let mut size = problems.size.clone();
        for at in 0..gain.len() {
            gain[at] = gain[at] * problems.ahead[at];
            size[at] = size[at] * problems.ahead[at];
        }
        Self { valid: !gain[0].nowhere(), gain, size }
    }

    #[inline(always)]
    pub fn advance(&mut self, problems: &Problems<S, N>) {
        let gain = self.gain.clone();
        let size = self.size.clone();
        for from in 0..gain.len() {
            let columns = problems.shape.columns(from);
            let moves = &problems.moves[from][columns.clone()];
            self.gain[from] = dot(moves, &gain[columns.clone()]) * problems.ahead[from];
            self.size[from] = dot(moves, &size[columns]) * problems.ahead[from];
        }
    }

    /// Rising is shown only once j ≥ 1, when it also shows that the facility can last.
    #[inline(always)]
    pub fn signs(&mut self, problems: &Problems<S, N>, tolerance: Lanes<S>) -> (Mask<S>, Mask<S>) {
        let (factor, faded) = guard(&mut self.size);
        if let Some(factor) = factor {
            scale(&mut self.gain, factor);
        }
        self.valid = self.valid & !faded;
        let mut falling = self.valid;
        let mut rising = self.valid;
        for at in 0..self.gain.len() {
            let error = tolerance * self.size[at];
            falling = falling & !(self.gain[at] + error).positive();
            rising = rising & (self.gain[at].above(error) | !problems.ahead[at].positive());
        }
        (falling, rising)
    }
}

/// Where all the gains to come cannot make up a `lag` behind the best period.
///
/// They come to at most x·G / (1 − ρ) if x Q ≤ ρ x. This tests that for ρ = 1 − x·G / `lag`.
#[inline(always)]
pub(super) fn cannot_catch_up<S: Simd, N: Shape>(
    problems: &Problems<S, N>,
    mass: &[Lanes<S>],
    lag: Lanes<S>,
    tolerance: Lanes<S>,
) -> Mask<S> {
    let next = step(problems.shape, mass, 0, &problems.moves);
    let most_gain = dot(mass, &problems.size);
    // The masses on both sides and the gain may each be off by the tolerance.
    let margin = lag.with(1.0).plus_product(lag.with(4.0), tolerance);
    let mut may_catch_up = lag.nowhere();
    for at in 0..mass.len() {
        let needed = (lag * next[at]).plus_product(most_gain, mass[at]) * margin;
        may_catch_up = may_catch_up | needed.above(lag * mass[at]);
    }
    !may_catch_up & lag.positive()
}
