//! What there is to gain by never inspecting: the solution of w = g + Q w.

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::chain::{Chain, dot};
use super::work::Work;
use crate::scalar::{Cleared, long, words};

/// V(∞) = V(1) + b·w, where `remaining` is w times the chain's unit.
pub(crate) fn worth_of_never(chain: &Chain, remaining: &Cleared) -> BigRational {
    let start = &chain.start;
    let above = dot(&start.numerators, &chain.inspection) * &remaining.denominator
        + dot(&start.numerators, &remaining.numerators);
    long::in_lowest_terms(above, &start.denominator * &chain.unit * &remaining.denominator)
}

/// u + Q u + Q² u + …, on some `states`, which lead to no others and each to an event.
///
/// Each class is solved after those that it leads to. `None` means that it is past the work limit.
pub(crate) fn accumulate(
    chain: &Chain,
    states: &[usize],
    each_period: &[BigInt],
    work: &mut Work,
) -> Option<Cleared> {
    let mut total =
        Cleared { numerators: vec![BigInt::zero(); each_period.len()], denominator: BigInt::one() };
    for class in chain.classes_among(states).map(|class| &class.states) {
        let rows = class
            .iter()
            .map(|&from| equation(chain, class, from, &each_period[from], &total))
            .collect_vec();
        let size = class.len() as u64;
        let minor_words =
            class.iter().map(|&state| chain.rows[state].denominator.bits()).sum::<u64>() / 128 + 8;
        let column_words = minor_words + rows.iter().flatten().map(words).max()?;
        if !work.spend(
            minor_words
                * (size.pow(3) * minor_words + (size * size + states.len() as u64) * column_words),
        ) {
            return None;
        }
        let solved = eliminate(rows);
        total.numerators.iter_mut().for_each(|known| *known *= &solved.denominator);
        total.denominator *= solved.denominator;
        class
            .iter()
            .zip(solved.numerators)
            .for_each(|(&state, numerator)| total.numerators[state] = numerator);
    }
    Some(total)
}

/// One state's row of I − Q within its class, and then its right side, over the denominator of what is `known`.
fn equation(
    chain: &Chain,
    class: &[usize],
    from: usize,
    own: &BigInt,
    known: &Cleared,
) -> Vec<BigInt> {
    let row = &chain.rows[from];
    let mut left = class
        .iter()
        .map(|&to| if to == from { row.denominator.clone() } else { BigInt::zero() })
        .collect_vec();
    let mut right = own * &row.denominator * &known.denominator;
    for (to, entry) in &row.entries {
        match class.binary_search(to) {
            Ok(at) => left[at] -= entry,
            Err(_) => right += entry * &known.numerators[*to],
        }
    }
    left.into_iter().chain([right]).collect()
}

/// Bareiss's fraction-free elimination. It needs no pivoting, because the leading minors of I − Q are positive.
fn eliminate(mut rows: Vec<Vec<BigInt>>) -> Cleared {
    let size = rows.len();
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
    let mut numerators = vec![BigInt::zero(); size];
    for (at, row) in rows.iter().enumerate().rev() {
        let known = dot(&row[at + 1..size], &numerators[at + 1..]);
        numerators[at] = (&row[size] * &determinant - known) / &row[at];
    }
    Cleared { numerators, denominator: determinant }
}
