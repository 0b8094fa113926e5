//! Seeded random numbers, and the random matrices that every search starts from.

use std::ops::RangeInclusive;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::candidate::Sizes;
use super::chances::apportion;

pub(crate) type Random = Xoshiro256PlusPlus;

/// An odd factor near 2⁶⁴ / φ, which keeps the streams of neighbouring seeds apart.
const SEED_SPREAD: u64 = 0x9E37_79B9_7F4A_7C15;
/// What a sticky state adds to its weight for staying: twice the most that is drawn.
const STICKY_WEIGHT: u32 = 10;

/// The kinds of order that a matrix is drawn with.
pub(crate) struct MatrixTraits {
    /// No state moves to an earlier one.
    pub only_worsens: bool,
    /// Moves skip no state.
    pub only_to_neighbours: bool,
    /// States mostly stay as they are.
    pub is_sticky: bool,
    /// Each event is at least as likely in a later state.
    pub later_is_riskier: bool,
    /// The chance of some event in the riskiest state, in tenths, before rounding down.
    pub worst_risk_tenths: RangeInclusive<u32>,
}

pub(super) fn for_case(seed: u64, case: usize) -> Random {
    stream(seed, case as u64)
}

/// The last stream, which no case reaches.
pub(crate) fn for_shrinking(seed: u64) -> Random {
    stream(seed, u64::MAX)
}

fn stream(seed: u64, number: u64) -> Random {
    Random::seed_from_u64(seed.wrapping_mul(SEED_SPREAD) ^ number)
}

pub(crate) fn pick<T: Copy>(choices: &[T], random: &mut Random) -> T {
    choices[random.random_range(0..choices.len())]
}

/// The chances of the states in period 1. Unless they are mixed, the first state is certain.
pub(crate) fn draw_start(
    states: usize,
    grid: u32,
    is_mixed: bool,
    random: &mut Random,
) -> Vec<u32> {
    let weights = if is_mixed { sparse_weights(states, random) } else { vec![0; states] };
    apportion(grid, &weights)
}

/// The rows of [Q R], in units of which `grid` make 1.
pub(crate) fn draw_rows(
    sizes: Sizes,
    grid: u32,
    traits: &MatrixTraits,
    random: &mut Random,
) -> Vec<Vec<u32>> {
    let risks = draw_risks(sizes, grid, traits, random);
    let mut rows = Vec::with_capacity(sizes.states);
    for (from, risks) in risks.chunks(sizes.events).enumerate() {
        let weights = move_weights(from, sizes.states, traits, random);
        let first_target = if traits.only_worsens { from } else { 0 };
        let no_event = grid - risks.iter().sum::<u32>();
        let mut row = Vec::with_capacity(sizes.states + sizes.events);
        row.resize(first_target, 0);
        row.extend(apportion(no_event, &weights[first_target..]));
        row.extend(risks);
        rows.push(row);
    }
    rows
}

/// The rows of R, one after another.
fn draw_risks(sizes: Sizes, grid: u32, traits: &MatrixTraits, random: &mut Random) -> Vec<u32> {
    let mut risks = sparse_weights(sizes.states * sizes.events, random);
    if traits.later_is_riskier {
        for at in sizes.events..risks.len() {
            risks[at] += risks[at - sizes.events];
        }
    }
    let worst = risks.chunks(sizes.events).map(|row| row.iter().sum()).fold(1, u32::max);
    let tenths = random.random_range(traits.worst_risk_tenths.clone());
    for risk in &mut risks {
        *risk = *risk * grid * tenths / (10 * worst);
    }
    risks
}

/// The proportions between the moves from one state.
fn move_weights(
    from: usize,
    states: usize,
    traits: &MatrixTraits,
    random: &mut Random,
) -> Vec<u32> {
    let mut weights = sparse_weights(states, random);
    for (to, weight) in weights.iter_mut().enumerate() {
        if traits.only_to_neighbours && to.abs_diff(from) > 1 {
            *weight = 0;
        }
    }
    if traits.is_sticky {
        weights[from] += STICKY_WEIGHT;
    }
    weights
}

/// Weights from 0 to 5. Three in eight are 0, since a model with zeros is easier to read.
fn sparse_weights(count: usize, random: &mut Random) -> Vec<u32> {
    (0..count).map(|_| random.random_range(0..8u32).saturating_sub(2)).collect()
}
