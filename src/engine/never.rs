//! What there is to gain by never inspecting: the solution of w = g + Q w.

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::chain::{Chain, dot, reduce};
use super::work::Work;
use crate::scalar::{Cleared, words};

/// V(∞) = V(1) + b·w, where `remaining` is w times the chain's unit.
pub(crate) fn worth_of_never(chain: &Chain, remaining: &Cleared) -> BigRational {
    let start = &chain.start;
    let above = dot(&start.numerators, &chain.inspection) * &remaining.denominator
        + dot(&start.numerators, &remaining.numerators);
    let below = &start.denominator * &chain.unit * &remaining.denominator;
    reduce(above, below.clone(), below)
}

/// u + Q u + Q² u + …, on the states that can be reached, each of which must lead to an event.
///
/// This is Bareiss's fraction-free elimination. It needs no pivoting, because the leading minors
/// of I − Q are then positive. `None` means that it is past the work limit.
pub(crate) fn accumulate(
    chain: &Chain,
    each_period: &[BigInt],
    work: &mut Work,
) -> Option<Cleared> {
    let states = &chain.reachable;
    let size = states.len();
    let minor_words =
        states.iter().map(|&state| chain.rows[state].denominator.bits()).sum::<u64>() / 128 + 8;
    let column_words = minor_words + each_period.iter().map(words).max().unwrap_or(0);
    if !work.spend((size * size) as u64 * minor_words * (size as u64 * minor_words + column_words))
    {
        return None;
    }

    let equation = |&from: &usize| {
        let row = &chain.rows[from];
        let mut left = vec![BigInt::zero(); each_period.len()];
        left[from] += &row.denominator;
        row.entries.iter().for_each(|(to, entry)| left[*to] -= entry);
        let left = states.iter().map(|&to| std::mem::take(&mut left[to]));
        left.chain([&each_period[from] * &row.denominator]).collect_vec()
    };
    let mut rows = states.iter().map(equation).collect_vec();
    let mut determinant = BigInt::one();
    for done in 0..size {
        let (above, below) = rows.split_at_mut(done + 1);
        let pivot = &above[done];
        for row in below {
            for column in done + 1..=size {
                row[column] =
                    (&row[column] * &pivot[done] - &row[done] * &pivot[column]) / &determinant;
            }
        }
        determinant = pivot[done].clone();
    }

    let mut numerators = vec![BigInt::zero(); each_period.len()];
    for (at, row) in rows.iter().enumerate().rev() {
        let known: BigInt =
            (at + 1..size).map(|later| &row[later] * &numerators[states[later]]).sum();
        numerators[states[at]] = (&row[size] * &determinant - known) / &row[at];
    }
    Some(Cleared { numerators, denominator: determinant })
}
