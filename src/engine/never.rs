//! What there is to gain by never stopping: the solution of w = g + Q w.

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::chain::{Chain, dot};
use super::linear::solve_linear;
use super::work::Work;
use crate::scalar::{Cleared, long, words};

/// V(∞) = V(1) + b·w, where `remaining` is w times the chain's unit.
pub(super) fn worth_of_never(chain: &Chain, start: &Cleared, remaining: &Cleared) -> BigRational {
    let above = dot(&start.numerators, &chain.worth) * &remaining.denominator
        + dot(&start.numerators, &remaining.numerators);
    long::in_lowest_terms(above, &start.denominator * &chain.unit * &remaining.denominator)
}

/// From each state, the expected total of a reward that is earned in each period of the run.
/// The run must be sure to end. `None` is past the work limit.
pub(super) fn expected_totals(
    chain: &Chain,
    reward: &[BigRational],
    work: &mut Work,
) -> Option<Vec<BigRational>> {
    let reward = Cleared::new(reward);
    let total = accumulate(chain, &chain.reachable, &reward.numerators, work)?;
    let denominator = total.denominator * reward.denominator;
    let numerators = total.numerators.into_iter();
    Some(numerators.map(|numerator| BigRational::new(numerator, denominator.clone())).collect())
}

/// u + Q u + Q² u + …, on some `states`, which lead to no others, and from which the run is sure to end.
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
        let longest = rows.iter().flatten().map(words).max()?;
        if !work.spend(elimination_cost(chain, class, longest, states.len())) {
            return None;
        }
        let solved = solve_linear(&rows);
        for known in &mut total.numerators {
            *known *= &solved.denominator;
        }
        total.denominator *= solved.denominator;
        for (&state, numerator) in class.iter().zip(solved.numerators.into_iter().flatten()) {
            total.numerators[state] = numerator;
        }
    }
    Some(total)
}

/// The cost of solving one class, and of bringing the totals of all the states to its denominator.
fn elimination_cost(chain: &Chain, class: &[usize], longest_entry: u64, states: usize) -> u64 {
    let size = class.len() as u64;
    // The last minor is as long as all the rows' denominators together. On average one is half that.
    let bits: u64 = class.iter().map(|&state| chain.rows[state].denominator.bits()).sum();
    let minor_words = bits / 128 + 8;
    let right_side_words = minor_words + longest_entry;
    let left_sides = size.pow(3) * minor_words;
    let right_sides = (size * size + states as u64) * right_side_words;
    minor_words * (left_sides + right_sides)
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
