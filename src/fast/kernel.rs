//! The score and the optimal wait, for one vector of facilities at a time.

// Indices show the linear algebra, and iterator adaptors might not be inlined.
#![allow(clippy::needless_range_loop)]

use pulp::{Simd, WithSimd};

use super::batch::{Batch, Estimate};
use super::column::{Column, TWO_TO_52};
use super::lanes::{
    Few, LaneMatrix, Lanes, MOST_LANES, Many, Mask, Shape, Vector, boost, dot, faded, guard,
    inverse, scale, step, total,
};
use super::layout::FEW;
use super::problems::Problems;
use super::rules::{FloatLadder, Shifted, cannot_catch_up};

/// A facility whose optimum is not settled after this many waits goes to the exact engine.
const MAX_WAITS: usize = 1024;
/// Waits between two tries of the tail rules, and between two rescalings.
const STRIDE: usize = 4;
/// The ladder costs n³, and past this many states rounding swamps its differences.
const MAX_LADDER: usize = 16;

/// The reported error is this many times the proven one: twice, and more for the bound's own rounding.
const ERROR_MARGIN: f64 = 2.5;

/// How many rows are brought into the cache together.
const FETCHED: usize = 4096;

/// One vector of a batch, and the lanes in which something has gone outside the proof.
struct LaneRows<'a, S: Simd> {
    simd: S,
    batch: &'a Batch<'a>,
    first: usize,
    unsure: Mask<S>,
}

impl WithSimd for Batch<'_> {
    type Output = Vec<Estimate>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<Estimate> {
        let states = self.layout.rows.len();
        let triangular = self.layout.triangular;
        if states == FEW && triangular {
            estimate(simd, Few, &self)
        } else {
            estimate(simd, Many { states, triangular }, &self)
        }
    }
}

#[inline(always)]
fn estimate<S: Simd, N: Shape>(simd: S, shape: N, batch: &Batch) -> Vec<Estimate> {
    let layout = batch.layout;
    // Twice the unit roundoff, times the roundings in one step, and in one gain and the start.
    let per_step = f64::EPSILON * (layout.input_roundings() + shape.states() + 3) as f64;
    let in_gain = layout.input_roundings() + 3 * layout.rows[0].len() + 10;
    let fixed = f64::EPSILON * (in_gain + layout.start_roundings()) as f64;
    let mut estimates = Vec::with_capacity(batch.states.len() + MOST_LANES);
    let zero = Lanes::splat(simd, 0.0);
    // The numbers of one vector's models, by slot. Only the columns' change.
    let mut numbers = vec![zero; batch.columns.len()];
    let mut extreme = zero.nowhere();
    for &shared in &layout.shared {
        numbers.push(zero.with(shared));
        extreme = extreme | is_extreme(zero.with(shared));
    }
    for first in (0..batch.states.len()).step_by(S::F64_LANES) {
        if first % FETCHED == 0 {
            batch.columns.iter().for_each(|column| column.fetch(first, FETCHED));
        }
        let mut rows = LaneRows { simd, batch, first, unsure: extreme };
        for (number, column) in numbers.iter_mut().zip(batch.columns) {
            *number = rows.number(column);
        }
        let (mut start, mut problems) = rows.load(shape, &numbers);
        if !layout.after.is_empty() {
            rows.apply_visit(&mut start, &mut problems);
        }
        let elapsed = rows.counts(batch.elapsed);
        let belief = rows.advance(&problems, start);
        let score = dot(&belief, &problems.gain);
        let size = dot(&belief, &problems.size);
        let drift = elapsed.with(fixed).plus_product(elapsed, elapsed.with(per_step));
        let error = size * drift * size.with(ERROR_MARGIN);
        // The same relative error, at the end of the longest walk and of a ladder on it.
        let tolerance = drift + drift.with(per_step * (MAX_WAITS + 2 * shape.states()) as f64);
        let due_in = rows.optimal_wait(&problems, belief, tolerance);

        let due_in = rows.unsure.choose(due_in.with(Estimate::UNSURE.into()), due_in).unload();
        let score = score.unload();
        let error = error.unload();
        let mut vector = [Estimate::default(); MOST_LANES];
        for lane in 0..S::F64_LANES {
            // After adding 2⁵², a whole number is the low bits of its float.
            let due_in = (due_in[lane] + TWO_TO_52).to_bits() as u32;
            vector[lane] = Estimate { score: score[lane], error: error[lane] as f32, due_in };
        }
        estimates.extend_from_slice(&vector[..S::F64_LANES]);
    }
    estimates.truncate(batch.states.len());
    estimates
}

impl<S: Simd> LaneRows<'_, S> {
    /// This vector's part of a column of whole numbers. Lanes past the batch's end are 0.
    #[inline(always)]
    fn part<T: Copy + Default>(&self, column: &[T]) -> [T; MOST_LANES] {
        let mut values = [T::default(); MOST_LANES];
        match column.get(self.first..self.first + S::F64_LANES) {
            // A length that the compiler knows makes this one instruction.
            Some(whole) => values[..S::F64_LANES].copy_from_slice(whole),
            None => values = padded(&column[self.first..]),
        }
        values
    }

    /// The same, as floats.
    #[inline(always)]
    fn counts<T: Copy + Default + Into<f64>>(&self, column: &[T]) -> Lanes<S> {
        let counts = self.part(column);
        let mut values = [0.0; MOST_LANES];
        for lane in 0..S::F64_LANES {
            values[lane] = counts[lane].into();
        }
        Lanes::load(self.simd, &values)
    }

    #[inline(always)]
    fn number(&mut self, column: &Column) -> Lanes<S> {
        match column {
            Column::Floats(floats) => {
                let number = Lanes::load(self.simd, &floats[self.first..]);
                self.unsure = self.unsure | is_extreme(number);
                number
            }
            // These are 0, or from 10⁻¹⁵ to 65,535, so never extreme.
            Column::Fixed { units, scale } => self.counts(units) / Lanes::splat(self.simd, *scale),
        }
    }

    /// The state in which each facility was seen, as a belief, and its problem.
    #[inline(always)]
    fn load<N: Shape>(&self, shape: N, numbers: &[Lanes<S>]) -> (Vector<S, N>, Problems<S, N>) {
        let layout = self.batch.layout;
        let states = shape.states();
        let zero = Lanes::splat(self.simd, 0.0);
        let mut start = shape.each(zero);
        let mut closure = shape.each(zero);
        let mut problems = Problems {
            shape,
            moves: shape.each(start.clone()),
            gain: start.clone(),
            size: start.clone(),
            ahead: start.clone(),
        };
        let seen = self.counts(self.batch.states);
        let mut position = zero;
        for (state, &at) in layout.positions.iter().enumerate() {
            position = seen.equals(zero.with(state as f64)).choose(zero.with(at as f64), position);
        }
        let closure_penalty = numbers[layout.closure_penalty];
        for at in 0..states {
            closure[at] = closure_penalty * numbers[layout.closure_chances[at]];
            start[at] = position.equals(zero.with(at as f64)).choose(zero.with(1.0), zero);
        }
        for from in 0..states {
            let mut ending = zero;
            let mut loss = zero;
            for (&penalty, &chance) in layout.penalties.iter().zip(&layout.rows[from][states..]) {
                let chance = numbers[chance];
                ending = ending + chance;
                loss = loss.plus_product(numbers[penalty], chance);
            }
            for to in shape.columns(from) {
                problems.moves[from][to] = numbers[layout.rows[from][to]];
                problems.ahead[to] =
                    problems.ahead[to].plus_product(start[from], zero.with(layout.ahead[from][to]));
            }
            if layout.normalize {
                let factor = inverse(total(&problems.moves[from]) + ending);
                scale(&mut problems.moves[from], factor);
                loss = loss * factor;
            }
            problems.set_gain(from, loss, &closure);
        }
        (start, problems)
    }

    /// Turns the state in which each facility was seen into the belief that the visit left. A repair
    /// may put states ahead that were behind.
    #[inline(always)]
    fn apply_visit<N: Shape>(&mut self, belief: &mut Vector<S, N>, problems: &mut Problems<S, N>) {
        let shape = problems.shape;
        let seen = self.counts(self.batch.states);
        for after in &self.batch.layout.after {
            let was_found = seen.equals(seen.with(after.found as f64));
            for at in 0..shape.states() {
                belief[at] = was_found.choose(seen.with(after.belief[at]), belief[at]);
                problems.ahead[at] =
                    was_found.choose(seen.with(after.ahead[at]), problems.ahead[at]);
            }
        }
        for at in 0..shape.states() {
            self.unsure = self.unsure | is_extreme(belief[at]);
        }
    }

    /// The belief after each facility's elapsed periods, by squaring Q if that is cheaper.
    #[inline(always)]
    fn advance<N: Shape>(
        &mut self,
        problems: &Problems<S, N>,
        mut mass: Vector<S, N>,
    ) -> Vector<S, N> {
        let shape = problems.shape;
        let mut left = self.counts(self.batch.elapsed);
        let longest = self.part(self.batch.elapsed).iter().fold(0, |most, &next| next.max(most));
        let bits = (u16::BITS - longest.leading_zeros()) as usize;
        let squaring = shape.states() <= FEW || shape.states() * bits < longest as usize;
        // `fade_slowly` speaks for 63 periods.
        let may_fade = longest >= 64 || !problems.fade_slowly();
        let mut power = problems.moves.clone();
        for round in 0..if squaring { bits } else { longest as usize } {
            let moving = if squaring {
                // Adding and taking away 1.5 × 2⁵² rounds to a whole number.
                let half = (left * left.with(0.5) - left.with(0.25) + left.with(1.5 * TWO_TO_52))
                    - left.with(1.5 * TWO_TO_52);
                std::mem::replace(&mut left, half).above(half + half)
            } else {
                left.above(left.with(round as f64))
            };
            let moved = step(shape, &mass, 0, &power);
            for at in 0..shape.states() {
                mass[at] = moving.choose(moved[at], mass[at]);
            }
            // The first three rounds multiply at most eight numbers, which cannot underflow.
            let guarded = may_fade && (!squaring || round >= 2 || round + 1 == bits);
            if guarded {
                self.unsure = self.unsure | guard(&mut mass).1;
            }
            if squaring && round + 1 < bits {
                power = self.square(shape, &power, guarded.then_some(left.positive()));
            }
        }
        let factor = inverse(total(&mass));
        scale(&mut mass, factor);
        mass
    }

    /// The square. If it is `needed` to be guarded in some lanes, it is scaled where it is small.
    #[inline(always)]
    fn square<N: Shape>(
        &mut self,
        shape: N,
        matrix: &LaneMatrix<S, N>,
        needed: Option<Mask<S>>,
    ) -> LaneMatrix<S, N> {
        let mut squared = matrix.clone();
        let mut sum = matrix[0][0].with(0.0);
        for row in 0..shape.states() {
            squared[row] = step(shape, &matrix[row], shape.columns(row).start, matrix);
            sum = sum + total(&squared[row][shape.columns(row)]);
        }
        let Some(needed) = needed else { return squared };
        let factor = boost(sum);
        for row in 0..shape.states() {
            let entries = &mut squared[row][shape.columns(row)];
            if let Some(factor) = factor {
                scale(entries, factor);
            }
            self.unsure = self.unsure | needed & faded(entries);
        }
        squared
    }

    /// Walks on from the belief, with V − V(best) between two bounds, until a tail rule applies.
    #[inline(always)]
    fn optimal_wait<N: Shape>(
        &mut self,
        problems: &Problems<S, N>,
        mut mass: Vector<S, N>,
        tolerance: Lanes<S>,
    ) -> Lanes<S> {
        let shape = problems.shape;
        let zero = tolerance.with(0.0);
        let mut least_gain = problems.gain.clone();
        let mut most_gain = problems.gain.clone();
        for at in 0..shape.states() {
            least_gain[at] = least_gain[at] - tolerance * problems.size[at];
            most_gain[at] = most_gain[at] + tolerance * problems.size[at];
        }
        let has_ladder = shape.triangular() && shape.states() <= MAX_LADDER;
        let ladder = if has_ladder {
            Some(FloatLadder::new(problems, tolerance, self.twins_may_differ()))
        } else {
            None
        };
        let mut shifted =
            if shape.states() > FEW || !has_ladder { Some(Shifted::new(problems)) } else { None };

        let last = match self.batch.waits_left {
            [] => zero.with(Estimate::NEVER.into()),
            waits_left => self.counts(waits_left),
        };
        let mut waits = zero;
        let mut best = zero;
        let mut least_lead = zero;
        let mut most_lead = zero;
        let mut open = last.positive() & !self.unsure;
        for _ in 0..MAX_WAITS / STRIDE {
            let mut falling = zero.nowhere();
            let mut rising = zero.nowhere();
            if let Some(ladder) = &ladder {
                (falling, rising) = ladder.signs(&mass);
            }
            if let Some(shifted) = &mut shifted {
                let (falls, rises) = shifted.signs(problems, tolerance);
                falling = falling | falls;
                rising = rising | (rises & waits.positive());
            }
            // After a partial repair, a facility often looks better the longer it lasts.
            if !self.batch.layout.after.is_empty() {
                falling = falling | cannot_catch_up(problems, &mass, zero - most_lead, tolerance);
            }
            // Rising for ever from the best so far, V is highest at the horizon, or never.
            let unbeaten = open & rising & best.equals(waits);
            best = unbeaten.choose(last, best);
            open = open & !(falling | unbeaten);
            if !open.any() {
                return best;
            }
            for _ in 0..STRIDE {
                least_lead = least_lead + dot(&mass, &least_gain);
                most_lead = most_lead + dot(&mass, &most_gain);
                mass = step(shape, &mass, 0, &problems.moves);
                waits = waits + zero.with(1.0);
                let better = least_lead.positive();
                self.unsure = self.unsure | open & !better & most_lead.positive();
                best = (open & better).choose(waits, best);
                least_lead = better.choose(zero, least_lead);
                most_lead = better.choose(zero, most_lead);
                open = open & last.above(waits);
                if let Some(shifted) = &mut shifted {
                    shifted.advance(problems);
                }
            }
            let (factor, faded) = guard(&mut mass);
            if let Some(factor) = factor {
                least_lead = least_lead * factor;
                most_lead = most_lead * factor;
                // A lag that is rescaled again and again could overflow.
                self.unsure = self.unsure | open & zero.with(-1e100).above(least_lead);
            }
            self.unsure = self.unsure | open & faded;
            open = open & !self.unsure;
        }
        self.unsure = self.unsure | open;
        best
    }

    /// The lanes in which two diagonal entries could be equal as floats, and yet differ.
    #[inline(always)]
    fn twins_may_differ(&self) -> Mask<S> {
        let layout = self.batch.layout;
        let places = self.counts(self.batch.places);
        let most_places = match (layout.twins_are_equal, layout.normalize) {
            (true, _) => f64::INFINITY,
            (false, true) => -1.0,
            // Decimals of up to 15 digits have distinct floats.
            (false, false) => 15.0,
        };
        places.above(places.with(most_places))
    }
}

/// Where a number of the model is neither 0 nor as far from underflow and overflow as the proof needs.
#[inline(always)]
fn is_extreme<S: Simd>(number: Lanes<S>) -> Mask<S> {
    number.faint(1e-15) | number.above(number.with(1e13))
}

#[cold]
fn padded<T: Copy + Default>(values: &[T]) -> [T; MOST_LANES] {
    std::array::from_fn(|lane| values.get(lane).copied().unwrap_or_default())
}
