//! Reaching one far period by repeated squaring.

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use itertools::Itertools;
use rayon::prelude::*;

use super::chain::{Chain, dot};
use super::walk::Walk;
use crate::scalar::long::{LONG_BITS, from_dashu, to_dashu};

/// A power of the map that takes the mass and the value one period on, by rows.
type StepPower = Vec<Vec<IBig>>;

/// The cost of [`walk_to`].
pub(crate) fn cost(chain: &Chain, period: usize) -> u64 {
    chain.walk_cost(period).min(squaring_cost(chain, period))
}

/// The walk as it stands in `period`, reached in whichever way is cheaper.
pub(crate) fn walk_to<'a>(chain: &Chain<'a>, period: usize) -> Walk<'a> {
    if squaring_cost(chain, period) < chain.walk_cost(period) {
        return square_to(chain, period);
    }
    let mut walk = Walk::new(chain);
    (1..period).for_each(|_| walk.advance());
    walk
}

fn squaring_cost(chain: &Chain, period: usize) -> u64 {
    let karatsuba = 6.0 * (chain.words_at(period / 2) as f64).powf(1.585);
    let products = (chain.reachable.len() as f64).powi(3);
    (products * (karatsuba + 200.0 * f64::from(period.ilog2()))) as u64
}

fn square_to<'a>(chain: &Chain<'a>, period: usize) -> Walk<'a> {
    let (mut walk, waits) = (Walk::new(chain), period - 1);
    let step = one_step(chain);
    let mut state = walk.mass.iter().chain([&walk.worth]).map(to_dashu).collect_vec();
    if waits % 2 == 1 {
        state = multiply(&state, &step);
    }
    // The last squaring would cost the most, so the state takes the half power twice instead.
    if let Some(half) = power(&step, waits / 2) {
        state = multiply(&multiply(&state, &half), &half);
    }
    walk.mass = state.into_iter().map(from_dashu).collect();
    walk.worth = walk.mass.pop().unwrap_or_default();
    walk.gain = dot(&walk.mass, &chain.gain);
    walk.denominator *= from_dashu(to_dashu(&chain.scale).pow(waits));
    walk.period = period;
    walk
}

/// It takes (x, V) to (x A, D (V + x·g)).
fn one_step(chain: &Chain) -> StepPower {
    let states = 0..chain.rows.len();
    let row = |from: usize| {
        let moves = states.clone().map(|to| chain.entry(from, to));
        moves.chain([&chain.gain[from] * &chain.scale]).map(|entry| to_dashu(&entry)).collect_vec()
    };
    let last_row = states.clone().map(|_| IBig::ZERO).chain([to_dashu(&chain.scale)]).collect_vec();
    states.clone().map(row).chain([last_row]).collect()
}

/// From the highest bit down, so that all but the squarings have one short factor. `None` for 0.
fn power(step: &StepPower, exponent: usize) -> Option<StepPower> {
    let times =
        |left: &StepPower, right: &StepPower| left.iter().map(|row| multiply(row, right)).collect();
    let mut power = step.clone();
    for bit in (0..exponent.checked_ilog2()?).rev() {
        power = times(&power, &power);
        if exponent >> bit & 1 == 1 {
            power = times(&power, step);
        }
    }
    Some(power)
}

fn multiply(row: &[IBig], matrix: &StepPower) -> Vec<IBig> {
    let entry = |column: usize| row.iter().zip(matrix).map(|(a, other)| a * &other[column]).sum();
    if row.iter().any(|entry| entry.bit_len() as u64 > LONG_BITS) {
        (0..row.len()).into_par_iter().map(entry).collect()
    } else {
        (0..row.len()).map(entry).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn squaring_arrives_where_walking_does() {
        let model = crate::paper::model("p2").unwrap();
        let chain = Chain::new(&model);
        let mut walk = Walk::new(&chain);
        for period in 1..40 {
            let jump = square_to(&chain, period);
            assert_eq!(
                (&jump.mass, &jump.gain, jump.value()),
                (&walk.mass, &walk.gain, walk.value())
            );
            walk.advance();
        }
    }
}
