//! A solution: the periods that the search finds, with their exact values.

use num_rational::BigRational;
use num_traits::Zero;

use super::chain::Chain;
use super::never::worth_of_never;
use super::search::{Findings, Question};
use super::tail::{Proof, Rule};
use super::walk::Walk;
use super::work::Work;
use super::{Solution, power};
use crate::model::MAX_PERIOD;
use crate::scalar::long;
use crate::{Period, Worth};

pub(super) fn find(chain: &Chain, last_period: usize) -> Solution {
    let Findings { optimum, one_step, examined, best } = search(chain, last_period, true);
    let one_step_period = one_step.unwrap_or(Period::Undecided);
    let (period, proof) =
        optimum.map_or((Period::Undecided, None), |(period, proof)| (period, Some(proof)));
    let value = proof.as_ref().and_then(|proof| worth(chain, period, proof));
    let one_step_loss =
        value.as_ref().and_then(|value| loss(chain, (period, value), one_step_period));
    let (examined, best_so_far) = match period {
        Period::Undecided => {
            best_with_a_value(chain, examined, best, |period| is_within_reach(chain, period))
        }
        _ => (examined, None),
    };
    let first = Walk::new(chain);
    let score = BigRational::new(first.gain, first.denominator * &chain.unit);
    Solution {
        period,
        value,
        best_so_far,
        examined,
        score,
        one_step_period,
        one_step_loss,
        near: None,
        proof,
    }
}

/// The optimal period, without the work of finding its value.
pub(super) fn best_period(chain: &Chain) -> Period {
    search(chain, MAX_PERIOD, false).optimum.map_or(Period::Undecided, |(period, _)| period)
}

fn search(chain: &Chain, last_period: usize, wants_one_step: bool) -> Findings {
    let horizon = chain.model.horizon();
    let immortal = chain.model.immortal_state().filter(|_| horizon.is_none());
    let start = &chain.start.numerators;
    let wants_optimum = immortal.is_none();
    let found =
        Question { chain, start, now: 1, horizon, last_period, wants_optimum, wants_one_step }
            .answer();
    let unbounded =
        immortal.map(|state| (Period::Never, Proof { cutoff: 1, rule: Rule::Unbounded(state) }));
    Findings { optimum: unbounded.or(found.optimum), ..found }
}

/// V(period), unless that is past the work limit.
fn value(chain: &Chain, period: usize) -> Option<BigRational> {
    is_within_reach(chain, period).then(|| power::value(chain, period))
}

fn is_within_reach(chain: &Chain, period: usize) -> bool {
    period == 1 || Work::full().affords(power::cost(chain, period))
}

fn worth(chain: &Chain, period: Period, proof: &Proof) -> Option<Worth> {
    match (period, &proof.rule) {
        (Period::At(period), _) => value(chain, period).map(Worth::Finite),
        (_, Rule::BelowLimit(remaining, _)) => {
            Some(Worth::Finite(worth_of_never(chain, remaining)))
        }
        _ => Some(Worth::Infinite),
    }
}

/// How much less a rule earns than the optimum.
fn loss(chain: &Chain, (optimum, best): (Period, &Worth), rule: Period) -> Option<Worth> {
    match (rule, best) {
        _ if rule == optimum => Some(Worth::Finite(BigRational::zero())),
        (Period::At(period), Worth::Finite(best)) => {
            Some(Worth::Finite(long::difference(best, &value(chain, period)?)))
        }
        (Period::At(_), Worth::Infinite) => Some(Worth::Infinite),
        _ => None,
    }
}

/// The search can go further than exact values can. If it has, it is cut back to where they reach.
fn best_with_a_value(
    chain: &Chain,
    mut examined: usize,
    mut best: usize,
    is_within_reach: impl Fn(usize) -> bool,
) -> (usize, Option<(usize, BigRational)>) {
    while !is_within_reach(best) {
        Findings { examined, best, .. } = search(chain, best / 2, false);
    }
    (examined, Some((best, power::value(chain, best))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_best_period_whose_value_is_out_of_reach_gives_way_to_one_within_it() {
        let model = crate::paper::model("p1").unwrap();
        let (examined, best) =
            best_with_a_value(&Chain::new(&model), 28, 28, |period| period <= 10);
        assert_eq!(
            (examined, best),
            (7, Some((7, crate::value::by_recursion(&model, 6).unwrap())))
        );
    }
}
