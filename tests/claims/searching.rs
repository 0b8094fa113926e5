//! The search finds what is there, and what it finds is small and is a counterexample.

use tstar::audit::{Hypothesis, Statement, Verdict, audit};
use tstar::claim::{Method, Search, assert_holds};
use tstar::search::SearchError;

use crate::support::oracle::{self, Sequences};
use crate::support::{hypothesis, number, statement};
use crate::{claim, example, file, search};

#[test]
fn the_printed_theorem_4_falls_on_every_seed_to_a_small_model_that_the_audit_refutes() {
    let printed = example("paper/theorem-4");
    for seed in 0..20 {
        let searched = search(&printed, |request| {
            request.seed = seed;
            request.cases = 1_000;
        });
        let model = searched.counterexample.unwrap().model;
        assert!(model.states().len() <= 3 && model.horizon() <= Some(5), "seed {seed}");
        assert_eq!(statement(&audit(&model), Statement::Theorem4).verdict, Verdict::Refuted);
    }
}

#[test]
fn a_dropped_assumption_fails_in_the_counterexample_and_the_others_hold() {
    let searched = search(&example("paper/theorem-4-corrected"), |request| {
        request.dropped = vec!["joint-closure-rising".to_owned()];
    });
    let report = audit(&searched.counterexample.unwrap().model);
    let finding = statement(&report, Statement::Theorem4Corrected);
    assert_eq!(finding.failed_hypotheses, [Hypothesis::JointClosureRising]);
    assert!(finding.witness.is_some());
}

#[test]
fn it_aims_at_a_window_that_blind_sampling_misses() {
    let outside = claim("value(1, 3) < 2.718281 or value(1, 3) > 2.718282");
    let found = search(&outside, |request| request.cases = 100).counterexample.unwrap();
    let value = &oracle::values(&found.model, 4)[3];
    assert!((number("2.718281")..=number("2.718282")).contains(value));
    let blind = search(&outside, |request| {
        request.cases = 1_000;
        request.method = Method::Blind;
    });
    assert!(!blind.is_refuted());
}

#[test]
fn it_aims_through_quantifiers_whose_last_instances_are_empty() {
    let somewhere = claim("exists t, j: value(t, j + 1) < 0.7 or value(t, j + 1) > 0.700001");
    let searched = search(&somewhere, |request| request.cases = 100);
    let value = &oracle::values(&searched.counterexample.unwrap().model, 2)[1];
    assert!((number("0.7")..=number("0.700001")).contains(value));
}

#[test]
fn it_climbs_to_assumptions_that_are_equations() {
    let tied = file(
        "claim = 'loss(3) < 1'
         assume = { risk = 'risk(1, 1) = 0.013', total = 'penalty(1) + penalty(2) = 21' }",
    );
    let model = search(&tied, |request| request.cases = 300).counterexample.unwrap().model;
    assert_eq!(model.event_chances()[0][0], number("0.013"));
    assert_eq!(&model.penalties()[0] + &model.penalties()[1], number("21"));
    assert!(Sequences::new(&model, 3).loss(3) >= number("1"));
}

#[test]
fn it_finds_recovery_and_late_optima_when_a_claim_rules_them_out() {
    let model = search(&claim("no-recovery"), |_| {}).counterexample.unwrap().model;
    assert!(!hypothesis(&audit(&model), Hypothesis::NoRecovery).holds);

    let early = claim("optimal_period < 12 or optimal_period = horizon");
    let model = search(&early, |_| {}).counterexample.unwrap().model;
    let values = oracle::values(&model, model.horizon().unwrap());
    assert!((12..values.len()).contains(&oracle::first_best(&values)));
}

#[test]
fn a_counterexample_is_shrunk_as_far_as_the_sizes_asked_for_allow() {
    let positive = claim("for t: score(t) > 0");
    for (states, events, horizon) in [(1, 1, 2), (3, 2, 6)] {
        let searched = search(&positive, |request| {
            request.states = states..=5;
            request.events = events..=3;
            request.horizons = Some(horizon..=9);
        });
        let model = searched.counterexample.unwrap().model;
        let sizes = (model.states().len(), model.events().len(), model.horizon());
        assert_eq!(sizes, (states, events, Some(horizon)));
        let mut chances = model.transitions().iter().chain(model.event_chances()).flatten();
        assert!(chances.all(|chance| (chance * number("2")).is_integer()));
    }
}

#[test]
fn finding_none_counts_the_eligible_cases_and_names_the_hardest_assumption() {
    let unmeetable = file(
        "claim = '1 = 2'
         assume = { easy = 'penalty(1) >= 0', impossible = 'risk(1, 1) > 1', fair = 'events-rising' }",
    );
    let searched = search(&unmeetable, |request| request.cases = 40);
    assert_eq!((searched.cases, searched.eligible, searched.is_refuted()), (40, 0, false));
    let hardest = searched.hardest().unwrap();
    assert_eq!((hardest.name.as_str(), hardest.unmet), ("impossible", 40));
    assert!(searched.to_string().contains("nothing was tested"));

    let excused = claim("for s: risk(s, 1) > 1 implies 1 = 2");
    assert_eq!(search(&excused, |request| request.cases = 40).eligible, 0);
}

#[test]
fn nearly_every_case_is_eligible_though_few_are_as_drawn() {
    let corrected = example("paper/theorem-4-corrected");
    let eligible = |method| {
        search(&corrected, |request| {
            request.cases = 300;
            request.method = method;
        })
        .eligible
    };
    assert!(eligible(Method::Aimed) > 270);
    assert!(eligible(Method::Blind) < 100);
}

#[test]
fn a_search_that_cannot_be_run_is_refused() {
    let refusal = |formula: &str, set: fn(&mut Search)| {
        let mut request = Search::default();
        set(&mut request);
        claim(formula).search(&request, |_| {}).unwrap_err()
    };
    let stranger = refusal("1 = 1", |request| request.dropped = vec!["rising".to_owned()]);
    assert!(matches!(stranger, SearchError::NoSuchAssumption { .. }));
    let far = refusal("1 = 1", |request| request.horizons = Some(201..=201));
    assert!(matches!(far, SearchError::Horizons));
    let deep = "for a, b, c, d, e: score(a) + score(b) + score(c) + score(d) + score(e) > 0";
    let slow = refusal(deep, |request| request.horizons = Some(100..=100));
    assert!(matches!(slow, SearchError::TooMuchWork(_)));
}

#[test]
#[should_panic(expected = "[transitions]")]
fn an_assertion_that_fails_prints_the_counterexample() {
    assert_holds("claim = 'for t: score(t) > 0'", 100);
}

#[test]
#[should_panic(expected = "nothing was tested")]
fn an_assertion_that_tested_nothing_fails() {
    assert_holds("claim = 'for t: score(t) / 0 > 0'", 20);
}
