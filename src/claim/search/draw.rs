//! Drawing models at random, with the kinds of order that assumptions tend to ask for.

use std::ops::RangeInclusive;

use rand::RngExt;

use super::candidate::{Candidate, Fraction};
use super::hunt::{Hunt, Random};
use crate::claim::quantity::Reads;
use crate::claim::survey::Sizes;
use crate::scalar::simplest_between;
use crate::search::MAX_HORIZON;
use crate::search::chances::{Chances, apportion, fill_row};

const GRIDS: [u32; 12] = [2, 3, 4, 5, 6, 8, 10, 10, 12, 20, 20, 100];
pub(super) const FINEST_GRID: u32 = 1_000_000;
/// Early cases are small, so that what is found first is easy to read: after so many, one more state.
const CASES_FOR_A_STATE: usize = 48;
/// Sizes at which one evaluation takes more steps are passed over, if there are others.
const AFFORDABLE_STEPS: f64 = 200_000.0;
const TRIES: usize = 16;

impl Hunt<'_> {
    /// A model for a case. Its sizes are, if possible, ones at which the claim could fail.
    pub fn draw(&self, case: usize, random: &mut Random) -> Candidate {
        let mut drawn = self.draw_sized(self.least_sizes(), random);
        for tried in 0..TRIES {
            let sizes = self.sizes(2 + case / CASES_FOR_A_STATE + tried / 2, random);
            if self.steps(sizes) <= AFFORDABLE_STEPS {
                drawn = self.draw_sized(sizes, random);
                if self.distances(&drawn, &self.target).total().is_finite() {
                    break;
                }
            }
        }
        drawn
    }

    fn sizes(&self, most_states: usize, random: &mut Random) -> Sizes {
        let states = &self.request.states;
        let events = &self.request.events;
        let most = most_states.clamp(*states.start(), *states.end());
        // With one state nothing changes over time, so that is drawn less often.
        let least =
            if random.random_bool(0.75) { 2.clamp(*states.start(), most) } else { *states.start() };
        Sizes {
            states: random.random_range(least..=most),
            events: lowish(events.clone(), random),
            periods: self.horizon(random),
        }
    }

    fn horizon(&self, random: &mut Random) -> usize {
        if let Some(horizons) = &self.request.horizons {
            return random.random_range(horizons.clone());
        } else if !self.reads(Reads::PERIODS) {
            return 1;
        }
        let mentioned = self.constant(random).filter(|count| count.fract() == 0.0 && *count > 4.0);
        match (random.random_range(0..16), mentioned) {
            (0, _) => random.random_range(1..=2),
            (1, _) => lowish(8..=40, random),
            (2..8, Some(count)) if count < MAX_HORIZON as f64 => {
                MAX_HORIZON.min(count as usize + random.random_range(1..=3))
            }
            _ => lowish(3..=7, random),
        }
    }

    pub fn draw_sized(&self, sizes: Sizes, random: &mut Random) -> Candidate {
        let Sizes { states, events, periods } = sizes;
        let grid = self.grid(random);
        let varies = |part: Reads, chance: f64, random: &mut Random| {
            self.reads(part) && random.random_bool(chance)
        };
        let start = if varies(Reads::START, 0.3, random) {
            sparse(states, random)
        } else {
            vec![0; states]
        };
        let mut closure = vec![0; states];
        if varies(Reads::CLOSURE_CHANCES, 0.8, random) {
            closure.fill_with(|| random.random_range(0..=grid));
            if random.random_bool(0.7) {
                closure.sort_unstable();
            }
        }
        let mut penalties = vec![Fraction::from(1); events];
        if self.reads(Reads::PENALTIES) {
            penalties.fill_with(|| self.penalty(random));
        }
        let closes = varies(Reads::CLOSURE_PENALTY, 0.7, random);
        penalties.push(if closes { self.penalty(random) } else { Fraction::from(0) });
        let rows = rows(sizes, grid, random);
        Candidate {
            chances: Chances { grid, rows, start: apportion(grid, &start), closure },
            penalties,
            horizon: periods,
        }
    }

    /// Half the time, one on which the claim's own numbers lie.
    fn grid(&self, random: &mut Random) -> u32 {
        let plain = GRIDS[random.random_range(0..GRIDS.len())];
        if random.random_bool(0.5) {
            return plain;
        }
        self.claim.survey.denominators.iter().fold(plain, |grid, &denominator| {
            let common = u32::try_from(num_integer::lcm(u64::from(grid), denominator.into())).ok();
            common.filter(|common| (1..=FINEST_GRID).contains(common)).unwrap_or(grid)
        })
    }

    fn penalty(&self, random: &mut Random) -> Fraction {
        let mentioned = self.constant(random).filter(|_| random.random_bool(0.15));
        let size = mentioned.unwrap_or_else(|| random.random_range(-1.5..5.0f64).exp2());
        let slack = if mentioned.is_some() { 1e-12 } else { 0.3 };
        simplest_between(size * (1.0 - slack), size * (1.0 + slack)).unwrap_or_default()
    }

    fn constant(&self, random: &mut Random) -> Option<f64> {
        let constants = &self.claim.survey.constants;
        constants.get(random.random_range(0..constants.len().max(1))).copied()
    }
}

/// The rows of [Q R]. Often states only worsen, or only to the next, and worse ones are riskier.
fn rows(Sizes { states, events, .. }: Sizes, grid: u32, random: &mut Random) -> Vec<Vec<u32>> {
    let [only_worsens, only_to_next, is_sticky, riskier] =
        [0.6, 0.3, 0.3, 0.6].map(|chance| random.random_bool(chance));
    let mut risks = sparse(states * events, random);
    if riskier {
        (events..risks.len()).for_each(|at| risks[at] += risks[at - events]);
    }
    let worst = risks.chunks(events).map(|risk| risk.iter().sum()).fold(1, u32::max);
    let tenths_at_worst = random.random_range(1..=10);
    let mut rows = Vec::with_capacity(states);
    for (from, risks) in risks.chunks(events).enumerate() {
        let mut moves = sparse(states, random);
        if only_to_next {
            moves
                .iter_mut()
                .enumerate()
                .filter(|(to, _)| to.abs_diff(from) > 1)
                .for_each(|(_, weight)| *weight = 0);
        }
        moves[from] += if is_sticky { 10 } else { 0 };
        let risks = risks.iter().map(|risk| risk * grid * tenths_at_worst / (10 * worst)).collect();
        rows.push(fill_row(grid, if only_worsens { from } else { 0 }, &moves, risks));
    }
    rows
}

/// Small weights, of which many are 0.
fn sparse(count: usize, random: &mut Random) -> Vec<u32> {
    (0..count).map(|_| random.random_range(0..8u32).saturating_sub(2)).collect()
}

fn lowish(range: RangeInclusive<usize>, random: &mut Random) -> usize {
    random.random_range(range.clone()).min(random.random_range(range))
}
