//! Generated models with few gaps, against every rule from every start.

use itertools::Itertools;
use num_traits::{One, Signed, Zero};
use tstar::check::check_policy;
use tstar::formats::to_toml;
use tstar::policy::{Gap, PolicyError, best, judge};
use tstar::{BigRational as Q, Model};

use crate::support::repeating::{Dice, with_few_gaps};
use crate::support::visits::{Chain, choices, cost, first_gaps, least_costs};
use crate::support::{Coverage, dice, for_all, seeds};
use crate::{figures, gaps_by_result};

const SHAPES: [&str; 8] = [
    "recovery",
    "closure",
    "harm with no events",
    "a periodic chain",
    "certain failure",
    "a horizon",
    "a min_gap",
    "a spread start",
];

fn count_shapes(model: &Model, coverage: &mut Coverage) {
    let moves = model.transitions();
    let is_any = |numbers: &[Q]| numbers.iter().any(Signed::is_positive);
    let only_turns = |from: usize| {
        moves[from].iter().positions(Signed::is_positive).eq([(from + 1) % moves.len()])
    };
    let present = [
        (0..moves.len()).any(|from| is_any(&moves[from][..from])),
        model.closure_penalty().is_positive() && is_any(model.closure_chances()),
        model.events().is_empty() && is_any(&model.harm()),
        (0..moves.len()).all(only_turns),
        !moves.iter().all(|row| is_any(row)),
        model.horizon().is_some(),
        model.min_gap() > 1,
        !model.start().iter().any(One::is_one),
    ];
    for (shape, is_present) in SHAPES.into_iter().zip(present) {
        coverage.count(shape, is_present);
    }
}

/// Whether a rule of one gap for all results has several closed classes.
fn can_split(model: &Model, gaps: &[Gap]) -> bool {
    let results = model.states().len() + 1;
    gaps.iter().any(|&gap| Chain::of(model, &vec![gap; results]).closed_classes().len() > 1)
}

#[test]
fn the_least_cost_is_that_of_brute_force_from_every_start() {
    let coverage = for_all(500, seeds(), |seed, coverage| {
        let model = with_few_gaps(&mut dice(seed));
        let text = to_toml(&model);
        let allowed = first_gaps(&model, usize::MAX);
        let least = least_costs(&model, choices(&model, &allowed));
        count_shapes(&model, coverage);
        coverage.count("it depends on the start", !least.iter().all_equal());
        let policy = match best(&model) {
            Err(PolicyError::DependsOnStart(_)) if !least.iter().all_equal() => return,
            outcome => outcome.unwrap_or_else(|error| panic!("{error}\n{text}")),
        };
        let gaps = gaps_by_result(&policy);
        let chain = Chain::of(&model, &gaps);
        assert!(least.iter().all(|least| *least == policy.cost), "{policy:?}\n{least:?}\n{text}");
        assert!(gaps.iter().all(|gap| allowed.contains(gap)), "{gaps:?}\n{text}");
        assert_eq!(chain.costs(), least, "{text}");
        assert_eq!(chain.rates().last(), Some(&figures(&policy)), "{text}");
        let proved = check_policy(&policy.certificate(&model).unwrap(), Some(&model));
        assert_eq!(proved.unwrap_or_else(|error| panic!("{error}\n{text}")).cost, policy.cost);

        let ties = |&gap: &Gap| Chain::of(&model, &vec![gap; gaps.len()]).costs() == least;
        coverage.count("a tie", allowed.iter().filter(|gap| ties(gap)).count() > 1);
        coverage.count("gaps that differ", !gaps.iter().all_equal());
        coverage.count("several classes on the way", can_split(&model, &allowed));
        coverage.count("several classes at the end", chain.closed_classes().len() > 1);
    });
    SHAPES.iter().for_each(|shape| coverage.require(shape, 5));
    coverage.require("it depends on the start", 3);
    coverage.require("a tie", 3);
    coverage.require("gaps that differ", 20);
    coverage.require("several classes on the way", 3);
    coverage.require("several classes at the end", 1);
}

#[test]
fn a_given_rule_has_the_oracles_figures() {
    let coverage = for_all(1000, seeds(), |seed, coverage| {
        let dice = &mut dice(seed);
        let model = with_few_gaps(dice);
        let any_gap = |_| if dice.one_in(3) { Gap::Never } else { Gap::Periods(1 + dice.below(7)) };
        let rule = model.states().iter().map(any_gap).collect_vec();
        let by_result = [&rule, &rule[..1]].concat();
        let judged = judge(&model, &rule).unwrap();
        let chain = Chain::of(&model, &by_result);
        let rates = chain.rates();
        assert_eq!(rates.last(), Some(&figures(&judged)), "{rule:?}\n{}", to_toml(&model));
        assert_eq!(gaps_by_result(&judged), by_result);
        assert_eq!(judged.certificate(&model), None);

        count_shapes(&model, coverage);
        let is_abandoned = model.events().is_empty() && judged.visits.is_zero();
        coverage.count("never, with no events", is_abandoned);
        coverage.count("costs that differ by start", !rates.iter().map(|of| cost(of)).all_equal());
    });
    SHAPES.iter().for_each(|shape| coverage.require(shape, 5));
    coverage.require("never, with no events", 10);
    coverage.require("costs that differ by start", 5);
}
