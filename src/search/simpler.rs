//! What makes one small model simpler than another, and the simpler models near one.

use itertools::{Itertools, iproduct};

use super::candidate::{Candidate, Fraction, Sizes, to_float};
use super::shrink::Simplify;
use crate::scalar::simplest_between;

/// The grids that a model may be rounded to: the coarse ones, and then round numbers.
const GRIDS: [u32; 15] = [1, 2, 3, 4, 5, 6, 8, 10, 20, 50, 100, 200, 1_000, 10_000, 100_000];
/// At how many distances a simpler penalty is sought. Each is a quarter of the one before.
const PENALTY_REACHES: i32 = 12;

/// Fields compare in this order, so the most burdensome is first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Burden {
    states: usize,
    events: usize,
    horizon: usize,
    largest_denominator: u64,
    grid: u32,
    /// Chances other than 0 and 1.
    fractional_chances: usize,
    /// The sum of the penalties' numerators and denominators.
    penalty_terms: u128,
    closing_states: usize,
    may_start_past_the_first_state: bool,
}

impl Simplify for Candidate {
    type Burden = Burden;

    fn burden(&self) -> Burden {
        let Self { chances, penalties, horizon } = self;
        let denominators = penalties.iter().map(|penalty| *penalty.denom());
        let terms = penalties.iter().flat_map(|penalty| [*penalty.numer(), *penalty.denom()]);
        Burden {
            states: chances.states(),
            events: chances.events(),
            horizon: *horizon,
            largest_denominator: denominators.fold(chances.grid.into(), u64::max),
            grid: chances.grid,
            fractional_chances: chances.entries().filter(|units| units % chances.grid != 0).count(),
            penalty_terms: terms.map(u128::from).sum(),
            closing_states: chances.closure.iter().filter(|&&units| units > 0).count(),
            may_start_past_the_first_state: chances.start[0] < chances.grid,
        }
    }

    fn reduced(mut self) -> Self {
        self.chances.reduce();
        self
    }

    /// With fewer states, events or periods, on a coarser grid, or with whole penalties.
    fn smaller(&self, least: Sizes) -> Vec<Self> {
        let Sizes { states, events, periods } = self.sizes();
        let mut variants = Variants::of(self);
        if states > least.states {
            for (removed, kept) in pairs(states) {
                variants.add(|model| model.chances.merge_states(removed, kept));
            }
        }
        if events > least.events {
            for (removed, kept) in pairs(events) {
                variants.add(|model| {
                    model.chances.merge_events(removed, kept);
                    model.penalties.remove(removed);
                });
            }
        }
        let horizons = [periods / 2, periods - 1].into_iter().dedup();
        for horizon in horizons.filter(|&horizon| horizon >= least.periods) {
            variants.add(|model| model.horizon = horizon);
        }
        for grid in GRIDS.into_iter().filter(|&grid| grid < self.chances.grid) {
            variants.add(|model| model.chances.regrid(grid));
        }
        variants
            .add(|model| model.penalties = self.penalties.iter().map(Fraction::round).collect());
        variants.list
    }

    /// Without closure, with one penalty simpler, or with one chance at 0 or 1.
    fn tidier(&self) -> Vec<Self> {
        let Sizes { states, events, .. } = self.sizes();
        let mut variants = Variants::of(self);
        variants.add(|model| model.chances.closure.fill(0));
        for (at, &penalty) in self.penalties.iter().enumerate() {
            for simple in simple_fractions_near(penalty) {
                variants.add(|model| model.penalties[at] = simple);
            }
        }
        for (state, units) in iproduct!(0..states, [0, self.chances.grid]) {
            variants.add(|model| model.chances.closure[state] = units);
        }
        for (from, to) in pairs(states) {
            variants.add(|model| move_all(&mut model.chances.start, from, to));
        }
        for (state, (from, to)) in iproduct!(0..states, pairs(states + events)) {
            variants.add(|model| move_all(&mut model.chances.rows[state], from, to));
        }
        variants.list
    }
}

/// Changed copies of one model.
struct Variants<'a> {
    original: &'a Candidate,
    list: Vec<Candidate>,
}

impl<'a> Variants<'a> {
    fn of(original: &'a Candidate) -> Self {
        Self { original, list: Vec::new() }
    }

    /// A change that changes nothing is left out.
    fn add(&mut self, change: impl FnOnce(&mut Candidate)) {
        let mut variant = self.original.clone();
        change(&mut variant);
        if variant != *self.original {
            self.list.push(variant);
        }
    }
}

/// Every two different positions below `count`, in both orders.
fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
    iproduct!(0..count, 0..count).filter(|(one, other)| one != other)
}

fn move_all(chances: &mut [u32], from: usize, to: usize) {
    chances[to] += chances[from];
    chances[from] = 0;
}

/// 1, and then the simplest fractions within ever shorter reach, on either side.
fn simple_fractions_near(penalty: Fraction) -> impl Iterator<Item = Fraction> {
    let size = to_float(penalty);
    let mut fractions = vec![Fraction::from(1)];
    for quarterings in 0..PENALTY_REACHES {
        let reach = size / 4f64.powi(quarterings);
        fractions.extend(simplest_between(size - reach, size));
        fractions.extend(simplest_between(size, size + reach));
    }
    fractions.into_iter().unique()
}
