//! A stopping problem, in exact numbers.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::payoffs::{gain, outcomes, worth_of_stopping};
use crate::Model;
use crate::scalar::Cleared;

/// Which period t is the first to make V(t) highest?
///
/// The mass still running is x_t = b Q^(t−1). Then V(1) = b·`worth`, and V(t + 1) = V(t) + x_t·`gain`.
/// Gains and worths may have any size and either sign.
#[derive(Clone, Debug)]
pub(crate) struct Stopping<'a> {
    /// Q. No entry is negative, and what a row lacks of 1 is the chance that the run ends.
    pub moves: &'a [Vec<BigRational>],
    /// g: how much more it is worth, in each state, to stop after one wait than to stop at once.
    pub gain: Vec<BigRational>,
    /// What stopping at once is worth in each state.
    pub worth: Vec<BigRational>,
    /// b: the chance of each state in period 1.
    pub start: Vec<BigRational>,
    /// The first period that may be chosen, counting from 1.
    pub first_period: usize,
    /// The last, which is not before the first. Without one, never stopping may be chosen too.
    pub horizon: Option<usize>,
}

impl<'a> Stopping<'a> {
    /// The paper's problem, in which to stop is to inspect.
    pub fn of(model: &'a Model) -> Self {
        let worth = worth_of_stopping(model);
        let outcomes = Cleared::new(&outcomes(&worth, model.penalties()));
        let gains =
            (0..worth.len()).map(|state| gain(mean_after(model, state, &outcomes), &worth[state]));
        Self {
            moves: model.transitions(),
            gain: gains.collect(),
            worth,
            start: model.start().to_vec(),
            first_period: 1,
            horizon: model.horizon(),
        }
    }
}

/// The mean outcome of a wait in one state. Over one denominator, it takes one gcd and not one a term.
fn mean_after(model: &Model, state: usize, outcomes: &Cleared) -> BigRational {
    let row = model.transitions()[state].iter().chain(&model.event_chances()[state]);
    let chances = Cleared::new(row);
    let terms = chances.numerators.iter().zip(&outcomes.numerators);
    let sum: BigInt = terms.map(|(chance, outcome)| chance * outcome).sum();
    BigRational::new(sum, chances.denominator * &outcomes.denominator)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::parse_model;
    use crate::scalar::parse_number;

    #[test]
    fn a_model_gives_the_papers_gain_and_worth() {
        let model = parse_model(
            "transitions = { A = { A = 0.5, B = 0.4, D = 0.1 }, B = { B = 0.75, D = 0.25 } }
             penalties.D = 4
             inspection = { penalty = 10, closure = { A = 0.1, B = 0.3 } }",
        )
        .unwrap();
        let problem = Stopping::of(&model);
        let numbers = |texts: [&str; 2]| texts.map(|text| parse_number(text).unwrap());
        // k = (0.5, −0.25), c̃ π = (1, 3) and c̃ Q π = (1.7, 2.25).
        assert_eq!(problem.gain, numbers(["-0.2", "0.5"]));
        assert_eq!(problem.worth, numbers(["0", "-2"]));
    }
}
