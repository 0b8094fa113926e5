//! Policy iteration from bad beginnings. The guess in floats is nearly always right, and hides it.

#[path = "../../tests/support/repeating.rs"]
#[allow(dead_code, reason = "other suites use the rest")]
mod repeating;

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use self::repeating::{Dice, coarse_with_no_limit, with_few_gaps};
use super::cycle::Cycle;
use super::evaluation::Evaluation;
use super::iteration::best_policy_from;
use super::{Gap, PolicyError, Renewal, best};
use crate::check::check_policy;
use crate::engine::Work;
use crate::model::to_toml;

fn any_allowed_gap(renewal: &Renewal, dice: &mut impl Dice) -> Gap {
    let shortest = renewal.limits.min;
    match renewal.limits.max {
        Some(last) => Gap::Periods(shortest + dice.below(last - shortest + 1)),
        None if dice.one_in(3) => Gap::Never,
        None => Gap::Periods(shortest + dice.among(&[0, 0, 1, 2, 9])),
    }
}

fn has_several_classes(renewal: &Renewal, gaps: &[Gap]) -> bool {
    let work = &mut Work::full();
    let results = renewal.results().collect_vec();
    let cycle = |&result: &usize| Cycle::after(renewal, result, gaps[result], work).unwrap();
    let cycles = results.iter().map(cycle).collect_vec();
    Evaluation::of(renewal, &cycles, &results, work).unwrap().classes.len() > 1
}

/// tests/policy holds `best` to brute force on the same kinds of model.
#[test]
fn any_first_policy_leads_to_the_same_cost_or_the_same_refusal() {
    let mut random = Random::seed_from_u64(1);
    let dice = &mut |bound| random.random_range(0..bound);
    let mut refused = 0;
    let mut joined = 0;
    for _ in 0..1000 {
        let model =
            if dice.one_in(2) { with_few_gaps(dice) } else { coarse_with_no_limit(dice, 5) };
        let renewal = Renewal::of(&model);
        let expected = best(&model);
        for _ in 0..4 {
            let guess = renewal.results().map(|_| any_allowed_gap(&renewal, dice)).collect_vec();
            match (&expected, best_policy_from(&renewal, &guess, &mut Work::full())) {
                (Err(PolicyError::DependsOnStart(_)), Err(PolicyError::DependsOnStart(_))) => {
                    refused += 1;
                }
                (Ok(expected), Ok(found)) if found.cost == expected.cost => {
                    let checked = check_policy(&found.certificate(&model).unwrap(), Some(&model));
                    assert!(checked.is_ok(), "{checked:?} from {guess:?}\n{}", to_toml(&model));
                    joined += usize::from(has_several_classes(&renewal, &guess));
                }
                (_, found) => panic!("{found:?} from {guess:?}\n{expected:?}\n{}", to_toml(&model)),
            }
        }
    }
    assert!(refused >= 100 && joined >= 50, "{refused} were refused, and {joined} joined classes");
}
