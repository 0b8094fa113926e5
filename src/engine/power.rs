//! Reaching one far period by repeated squaring.

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use rayon::prelude::*;

use super::chain::{Chain, dot, reduce};
use super::walk::Walk;
use crate::scalar::long::{LONG_BITS, from_dashu, to_dashu};

/// A power of the map that takes the mass and the value one period on, by rows.
type StepPower = Vec<Vec<IBig>>;

/// The cost of [`value`] or [`survival`].
pub(super) fn cost(chain: &Chain, period: usize) -> u64 {
    chain.walk_cost(period).min(squaring_cost(chain, period))
}

/// V(period).
pub(super) fn value(chain: &Chain, period: usize) -> BigRational {
    let (above, below) = weighed(chain, period, [0, 1]);
    reduce(above, below * &chain.unit, chain.primes())
}

/// x·1 in that period.
pub(super) fn survival(chain: &Chain, period: usize) -> BigRational {
    let (above, below) = weighed(chain, period, [1, 0]);
    reduce(above, below, chain.primes())
}

/// The sum of a walk's numerators in a period, with one weight for each mass and another for the
/// value; and the walk's denominator. It goes in whichever way is cheaper.
fn weighed(chain: &Chain, period: usize, [of_mass, of_value]: [u8; 2]) -> (BigInt, BigInt) {
    let weights =
        chain.rows.iter().map(|_| of_mass).chain([of_value]).map(BigInt::from).collect_vec();
    if squaring_cost(chain, period) < chain.walk_cost(period) {
        return by_squaring(chain, period, &weights);
    }
    let mut walk = Walk::new(chain);
    (1..period).for_each(|_| walk.advance());
    (dot(&[walk.mass, vec![walk.worth]].concat(), &weights), walk.denominator)
}

fn squaring_cost(chain: &Chain, period: usize) -> u64 {
    let karatsuba = 6.0 * (chain.words_at(period / 2) as f64).powf(1.585);
    let products = (chain.reachable.len() as f64).powi(3);
    (products * (karatsuba + 200.0 * f64::from(period.ilog2()))) as u64
}

fn by_squaring(chain: &Chain, period: usize, weights: &[BigInt]) -> (BigInt, BigInt) {
    let first = Walk::new(chain);
    let step = one_step(chain);
    let waits = period - 1;
    let mut row = vec![first.mass.iter().chain([&first.worth]).map(to_dashu).collect_vec()];
    let mut column = weights.iter().map(|weight| vec![to_dashu(weight)]).collect_vec();
    if waits % 2 == 1 {
        row = product(&row, &step);
    }
    // The last squaring would cost the most, so the row and the column each take half of the waits.
    let mut half_growth = IBig::ONE;
    if let Some(half) = power(&step, waits / 2) {
        (row, column) = (product(&row, &half), product(&half, &column));
        half_growth = half[weights.len() - 1][weights.len() - 1].clone();
    }
    let terms = row[0].iter().zip(column.iter().flatten()).chain([(&half_growth, &half_growth)]);
    let mut terms = each(terms.collect_vec(), half_growth.bit_len(), |(a, b)| a * b);
    let growth = from_dashu(terms.pop().unwrap_or_default()) * chain.scale.pow(waits as u32 % 2);
    (from_dashu(terms.into_iter().sum()), growth * first.denominator)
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
    let mut power = step.clone();
    for bit in (0..exponent.checked_ilog2()?).rev() {
        power = product(&power, &power);
        if exponent >> bit & 1 == 1 {
            power = product(&power, step);
        }
    }
    Some(power)
}

fn product(left: &StepPower, right: &StepPower) -> StepPower {
    let width = right[0].len();
    let bits = left.iter().flatten().map(BitTest::bit_len).max().unwrap_or(0);
    let entry =
        |(row, to): (&Vec<IBig>, usize)| row.iter().zip(right).map(|(a, from)| a * &from[to]).sum();
    let entries = each(left.iter().cartesian_product(0..width).collect(), bits, entry);
    entries.into_iter().chunks(width).into_iter().map(Iterator::collect).collect()
}

/// Works on all cores, if the numbers have enough bits for that to pay.
fn each<T: Send>(jobs: Vec<T>, bits: usize, work: impl Fn(T) -> IBig + Send + Sync) -> Vec<IBig> {
    let work = |job| {
        crate::diagnostics::interrupt::poll();
        work(job)
    };
    if bits as u64 > LONG_BITS {
        jobs.into_par_iter().with_max_len(1).map(work).collect()
    } else {
        jobs.into_iter().map(work).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn squaring_arrives_where_walking_does() {
        let model =
            crate::formats::parse_model(include_str!("../../tests/models/long-counts.toml"))
                .unwrap();
        let chain = Chain::new(&model);
        let weights = [2, 3, 5, 7].map(BigInt::from);
        let mut walk = Walk::new(&chain);
        for period in 1..40 {
            let expected = dot(&walk.mass, &weights) + 7 * &walk.worth;
            assert_eq!(by_squaring(&chain, period, &weights), (expected, walk.denominator.clone()));
            walk.advance();
        }
    }
}
