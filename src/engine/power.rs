//! Reaching one far period by repeated squaring.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{Pow, Zero};

use super::chain::{Chain, dot};
use super::walk::Walk;

/// A power of the map that takes the mass and the value one period on, by rows.
type StepPower = Vec<Vec<BigInt>>;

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
    let mut walk = Walk::new(chain);
    let states = 0..walk.mass.len();
    // One step takes (x, V) to (x A, D (V + x·g)).
    let row = |from: usize| {
        let moves = states.clone().map(|to| chain.entry(from, to));
        moves.chain([&chain.gain[from] * &chain.scale]).collect_vec()
    };
    let last_row =
        states.clone().map(|_| BigInt::zero()).chain([chain.scale.clone()]).collect_vec();
    let mut power: StepPower = states.clone().map(row).chain([last_row]).collect();

    let mut state = [walk.mass.as_slice(), &[walk.worth]].concat();
    let mut waits = period - 1;
    while waits > 0 {
        if waits % 2 == 1 {
            state = multiply(&state, &power);
        }
        waits /= 2;
        if waits > 0 {
            power = power.iter().map(|row| multiply(row, &power)).collect();
        }
    }
    walk.worth = state.pop().unwrap_or_default();
    walk.gain = dot(&state, &chain.gain);
    walk.mass = state;
    walk.denominator *= Pow::pow(&chain.scale, period - 1);
    walk.period = period;
    walk
}

fn multiply(row: &[BigInt], matrix: &StepPower) -> Vec<BigInt> {
    let entry = |column: usize| row.iter().zip(matrix).map(|(a, other)| a * &other[column]).sum();
    (0..row.len()).map(entry).collect()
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
