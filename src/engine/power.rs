//! Reaching one far period exactly: by walking, or by repeated squaring if that is cheaper.
//!
//! One wait is a linear map on the row (x, V) of a walk's numerators, so k waits are its k-th power.
//! The squaring is in dashu's integers, which multiply long numbers faster than num-bigint's.

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};
use rayon::prelude::*;

use super::chain::{Chain, dot, reduce};
use super::walk::Walk;
use super::work::karatsuba_cost;
use crate::scalar::long::{LONG_BITS, from_dashu, to_dashu};

/// What a product of two entries costs however short they are, in operations on words.
const PRODUCT_OVERHEAD: f64 = 200.0;

/// By rows.
type Matrix = Vec<Vec<IBig>>;

/// The cost of [`value`] or [`survival`].
pub(super) fn cost(chain: &Chain, period: usize) -> u64 {
    chain.walk_cost(period).min(squaring_cost(chain, period))
}

/// V(period).
pub(super) fn value(chain: &Chain, period: usize) -> BigRational {
    let mut only_the_value = vec![BigInt::zero(); chain.rows.len()];
    only_the_value.push(BigInt::one());
    let (numerator, denominator) = weighted_sum(chain, period, &only_the_value);
    reduce(numerator, denominator * &chain.unit, chain.primes())
}

/// x·1 in that period: the chance that the run has not ended.
pub(super) fn survival(chain: &Chain, period: usize) -> BigRational {
    let mut only_the_mass = vec![BigInt::one(); chain.rows.len()];
    only_the_mass.push(BigInt::zero());
    let (numerator, denominator) = weighted_sum(chain, period, &only_the_mass);
    reduce(numerator, denominator, chain.primes())
}

/// The product of a period's row (x, V) with some weights, and the walk's denominator in that period.
fn weighted_sum(chain: &Chain, period: usize, weights: &[BigInt]) -> (BigInt, BigInt) {
    if squaring_cost(chain, period) < chain.walk_cost(period) {
        by_squaring(chain, period, weights)
    } else {
        by_walking(chain, period, weights)
    }
}

/// A squaring takes n³ products. Lengths double each time, so only the last ones count for their
/// length, but each has its overhead.
fn squaring_cost(chain: &Chain, period: usize) -> u64 {
    let products = (chain.reachable.len() as f64).powi(3);
    let longest = karatsuba_cost(chain.words_at(period / 2));
    let overheads = PRODUCT_OVERHEAD * f64::from(period.ilog2());
    (products * (longest + overheads)) as u64
}

fn by_walking(chain: &Chain, period: usize, weights: &[BigInt]) -> (BigInt, BigInt) {
    let mut walk = Walk::new(chain);
    while walk.period < period {
        walk.advance();
    }
    (dot(&mass_and_value(&walk), weights), walk.denominator)
}

/// The last squaring would cost the most. So it is left out: the row and the weights each take half
/// of the waits, and meet in the middle.
fn by_squaring(chain: &Chain, period: usize, weights: &[BigInt]) -> (BigInt, BigInt) {
    let waits = period - 1;
    if waits < 2 {
        return by_walking(chain, period, weights);
    }
    let mut start = Walk::new(chain);
    if waits % 2 == 1 {
        start.advance();
    }
    let half = power(&one_wait(chain), waits / 2);
    let row = vec![mass_and_value(&start).iter().map(to_dashu).collect()];
    let row = product(&row, &half);
    let column = weights.iter().map(|weight| vec![to_dashu(weight)]).collect();
    let column = product(&half, &column);

    // The corner of the power is D^(waits / 2), by which each half multiplies the denominator. Its
    // square is as long as the terms of the sum, so it is shared among the cores with them.
    let last = weights.len() - 1;
    let half_growth = &half[last][last];
    let mut factors = row[0].iter().zip(column.iter().flatten()).collect_vec();
    factors.push((half_growth, half_growth));
    let mut terms = compute_all(factors, half_growth.bit_len(), |(a, b)| a * b);
    let growth = terms.pop().unwrap_or_default();
    (from_dashu(terms.into_iter().sum()), from_dashu(growth) * start.denominator)
}

/// The row (x, V) of a walk's numerators.
fn mass_and_value(walk: &Walk) -> Vec<BigInt> {
    walk.mass.iter().chain([&walk.value_numerator]).cloned().collect()
}

/// The matrix that takes (x, V) to (x A, D (V + x·g)).
fn one_wait(chain: &Chain) -> Matrix {
    let states = chain.rows.len();
    let mut matrix = vec![vec![IBig::ZERO; states + 1]; states + 1];
    for (from, row) in matrix[..states].iter_mut().enumerate() {
        for to in chain.successors(from) {
            row[to] = to_dashu(&chain.entry(from, to));
        }
        row[states] = to_dashu(&(&chain.gain[from] * &chain.scale));
    }
    matrix[states][states] = to_dashu(&chain.scale);
    matrix
}

/// The exponent is at least 1. Its bits are taken from the highest down, so that every product but
/// the squarings has one short factor.
fn power(base: &Matrix, exponent: usize) -> Matrix {
    let mut power = base.clone();
    for bit in (0..exponent.ilog2()).rev() {
        power = product(&power, &power);
        if (exponent >> bit) & 1 == 1 {
            power = product(&power, base);
        }
    }
    power
}

fn product(left: &Matrix, right: &Matrix) -> Matrix {
    let width = right[0].len();
    let bits = left.iter().flatten().map(BitTest::bit_len).max().unwrap_or(0);
    let places = left.iter().cartesian_product(0..width).collect();
    let entries = compute_all(places, bits, |(row, column)| times_column(row, right, column));
    entries.into_iter().chunks(width).into_iter().map(Iterator::collect).collect()
}

fn times_column(row: &[IBig], matrix: &Matrix, column: usize) -> IBig {
    row.iter().zip(matrix).map(|(entry, other_row)| entry * &other_row[column]).sum()
}

/// Does each job: on all cores, if the numbers have enough bits for that to pay.
fn compute_all<Job: Send>(
    jobs: Vec<Job>,
    bits: usize,
    compute: impl Fn(Job) -> IBig + Send + Sync,
) -> Vec<IBig> {
    let interruptible = |job| {
        crate::diagnostics::interrupt::poll();
        compute(job)
    };
    if bits as u64 > LONG_BITS {
        // Jobs differ widely in length, since many entries are 0. So each is handed out alone.
        jobs.into_par_iter().with_max_len(1).map(interruptible).collect()
    } else {
        jobs.into_iter().map(interruptible).collect()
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
            let expected = dot(&walk.mass, &weights) + 7 * &walk.value_numerator;
            assert_eq!(by_squaring(&chain, period, &weights), (expected, walk.denominator.clone()));
            walk.advance();
        }
    }
}
