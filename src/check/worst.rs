//! The checker's own bound on one move within the intervals, in multiples of 10^−places, rounded up.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::arithmetic::{ALLOCATION, Budget, most_words};
use super::fault::Checked;
use crate::model::{Model, RowRanges};
use crate::scalar::words;

/// The operator T: in each state, the most that one move can be expected to be worth.
pub(super) struct MoveBound {
    /// 10^places, which stands for 1.
    pub one: BigInt,
    /// The states that the facility can be in. The others are worth 0.
    pub states: Vec<usize>,
    rows: Vec<RowRanges>,
    /// How many chances may be positive, with an allowance for each row's division.
    terms: u64,
    chance_words: u64,
}

impl MoveBound {
    pub fn new(model: &Model, places: u32) -> Self {
        let states = model.possible_states();
        let rows: Vec<_> = states.iter().map(|&state| model.row_ranges(state)).collect();
        let terms = |row: &RowRanges| {
            row.high.iter().filter(|high| high.is_positive()).count() + row.high.len() / 32 + 3
        };
        Self {
            one: BigInt::from(10).pow(places),
            terms: rows.iter().map(terms).sum::<usize>() as u64,
            chance_words: rows.iter().map(|row| words(&row.denominator)).fold(1, u64::max),
            states,
            rows,
        }
    }

    pub fn round_up(&self, number: &BigRational) -> BigInt {
        (number.numer() * &self.one).div_ceil(number.denom())
    }

    /// `reward` + T `worth`, where the events are worth `ends`.
    pub fn after_move(
        &self,
        reward: &BigInt,
        worth: &[BigInt],
        ends: &[BigInt],
        budget: &mut Budget,
    ) -> Checked<Vec<BigInt>> {
        let longest = most_words(worth).max(most_words(ends));
        budget.spend(&[self.terms, 4 * ALLOCATION + 2 * longest * self.chance_words])?;
        let mut targets: Vec<(usize, &BigInt)> = worth.iter().chain(ends).enumerate().collect();
        targets.sort_by(|(_, one), (_, other)| other.cmp(one));
        let mut after = vec![BigInt::zero(); worth.len()];
        for (&state, row) in self.states.iter().zip(&self.rows) {
            after[state] = reward + most_expected(row, &targets);
        }
        Ok(after)
    }
}

/// For any λ, a row p that sums to 1 has p·h = λ + Σ p_j (h_j − λ), and each term is greatest at an
/// end of its range. So this is sound whatever λ is.
fn most_expected(row: &RowRanges, best_first: &[(usize, &BigInt)]) -> BigInt {
    let targets = best_first.iter().filter(|(to, _)| row.high[*to].is_positive());
    let level = tightest_level(row, targets.clone());
    let term = |&(to, worth): &(usize, &BigInt)| {
        (worth - &level) * if *worth > level { &row.high[to] } else { &row.low[to] }
    };
    targets.map(term).sum::<BigInt>().div_ceil(&row.denominator) + &level
}

/// The worth of the target at which the row is full, if the best ones are filled first.
fn tightest_level<'a>(
    row: &RowRanges,
    best_first: impl Iterator<Item = &'a (usize, &'a BigInt)>,
) -> BigInt {
    let mut slack = row.slack();
    for &(to, worth) in best_first {
        slack += &row.low[to];
        slack -= &row.high[to];
        if !slack.is_positive() {
            return worth.clone();
        }
    }
    BigInt::zero()
}
