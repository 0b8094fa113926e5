//! A solution: the periods that the search finds, with their exact values.

use num_rational::BigRational;
use num_traits::Zero;

use super::chain::Chain;
use super::long_run::grows_without_bound;
use super::never::worth_of_never;
use super::question::{Findings, Optimum, Question};
use super::solution::Solution;
use super::tail::{TailProof, TailRule};
use super::walk::Walk;
use super::work::Work;
use super::{power, search};
use crate::scalar::long;
use crate::{Period, Worth};

/// After a search that has used up the work limit, the value of its best period gets one of so
/// many shares more.
const CONSOLATION_SHARES: u64 = 4;

/// Solves the chain's problem, examining no period after `last_examined`.
pub(super) fn find(chain: &Chain, last_examined: usize) -> Solution {
    let found =
        answer(Question { last_examined, wants_one_step: true, ..Question::optimum_of(chain) });
    let period = found.period();
    let value = found.optimum.as_ref().and_then(|optimum| worth(chain, optimum));
    let one_step_period = found.one_step.unwrap_or(Period::Undecided);
    let one_step_loss =
        value.as_ref().and_then(|value| loss(chain, period, value, one_step_period));
    let (examined, best_so_far) = match period {
        Period::Undecided => best_with_a_value(chain, found.examined, &found.bests, |period| {
            is_within_reach(chain, period, &Work::share(CONSOLATION_SHARES))
        }),
        _ => (found.examined, None),
    };
    Solution {
        period,
        value,
        best_so_far,
        examined,
        score: first_score(chain),
        one_step_period,
        one_step_loss,
        near: None,
        proof: found.optimum.map(|optimum| optimum.proof),
    }
}

/// The optimal period, without the work of finding its value.
pub(super) fn best_period(chain: &Chain) -> Period {
    answer(Question::optimum_of(chain)).period()
}

/// Searches, but not for an optimum that no walk would find, because V has no bound.
fn answer(question: Question) -> Findings {
    let Some(state) = unbounded_state(question.chain) else { return search::answer(question) };
    let proof = TailProof { cutoff: 1, rule: TailRule::Unbounded(state) };
    Findings {
        optimum: Some(Optimum { period: Period::Never, proof }),
        ..search::answer(Question { wants_optimum: false, ..question })
    }
}

/// If V has no upper bound, a state from which the run never ends.
fn unbounded_state(chain: &Chain) -> Option<usize> {
    let is_unbounded = chain.horizon.is_none()
        && grows_without_bound(chain, &chain.start.numerators, &chain.reachable);
    if is_unbounded { chain.endless_state() } else { None }
}

/// b·g.
fn first_score(chain: &Chain) -> BigRational {
    let first = Walk::new(chain);
    BigRational::new(first.gain, first.denominator * &chain.unit)
}

/// V(period), unless that is past the work limit.
fn value(chain: &Chain, period: usize) -> Option<BigRational> {
    is_within_reach(chain, period, &Work::full()).then(|| power::value(chain, period))
}

fn is_within_reach(chain: &Chain, period: usize, work: &Work) -> bool {
    period == 1 || work.affords(power::cost(chain, period))
}

fn worth(chain: &Chain, optimum: &Optimum) -> Option<Worth> {
    match (optimum.period, &optimum.proof.rule) {
        (Period::At(period), _) => value(chain, period).map(Worth::Finite),
        (_, TailRule::BelowLimit(remaining, _)) => {
            Some(Worth::Finite(worth_of_never(chain, &chain.start, remaining)))
        }
        _ => Some(Worth::Infinite),
    }
}

/// How much less a rule's period earns than the optimum, which is worth `best`.
fn loss(chain: &Chain, optimum: Period, best: &Worth, rule: Period) -> Option<Worth> {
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
    bests: &[usize],
    is_within_reach: impl Fn(usize) -> bool,
) -> (usize, Option<(usize, BigRational)>) {
    let best_up_to = |last: usize| bests.iter().rfind(|&&best| best <= last);
    while let Some(&best) = best_up_to(examined) {
        if is_within_reach(best) {
            return (examined, Some((best, power::value(chain, best))));
        }
        if best == chain.first_period {
            break;
        }
        examined = (best / 2).max(chain.first_period);
    }
    (examined, None)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stopping::Stopping;

    #[test]
    fn a_best_period_whose_value_is_out_of_reach_gives_way_to_one_within_it() {
        let model = crate::paper::model("p1").unwrap();
        let bests = Vec::from_iter(1..=28);
        let (examined, best) =
            best_with_a_value(&Chain::new(&model), 28, &bests, |period| period <= 10);
        assert_eq!(
            (examined, best),
            (7, Some((7, crate::value::by_recursion(&model, 6).unwrap())))
        );
    }

    #[test]
    fn there_is_no_best_period_if_even_the_first_is_out_of_reach() {
        let model = crate::paper::model("p1").unwrap();
        let problem = Stopping { first_period: 20, ..Stopping::of(&model) };
        let bests = Vec::from_iter(20..=28);
        let found = best_with_a_value(&Chain::of(&problem), 28, &bests, |period| period <= 10);
        assert_eq!(found, (20, None));
    }
}
