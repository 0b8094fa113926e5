//! Counterexamples: finding them, replaying those in the notes, and hypotheses that need none.

use std::path::Path;

use itertools::Itertools;
use tstar::Model;
use tstar::audit::{Hypothesis, Statement, Verdict, audit};
use tstar::search::{Search, Searched, search};

use crate::support::generate::any_model;
use crate::support::oracle::Sequences;
use crate::support::{for_all, parse, setting, statement};

fn run(statement: Statement, change: impl Fn(&mut Search)) -> Searched {
    let mut request = Search::new(statement);
    change(&mut request);
    search(&request, |_| {}).unwrap()
}

fn assert_small(model: &Model) {
    let numbers = model
        .transitions()
        .iter()
        .chain(model.event_chances())
        .flatten()
        .chain(model.penalties())
        .chain(model.start());
    assert!(
        model.states().len() <= 3 && numbers.into_iter().all(|number| *number.denom() <= 20.into()),
        "{model:?}"
    );
}

#[test]
fn it_finds_the_fault_in_each_printed_statement_on_every_seed() {
    for (&printed, seed) in
        Statement::ALL.iter().filter(|s| s.is_misprinted()).cartesian_product(0..20)
    {
        let found = run(printed, |request| request.seed = seed).counterexample.unwrap();
        assert_eq!(statement(&audit(&found.model), printed).verdict, Verdict::Refuted);
        assert!(found.witness.period >= 2);
        assert_small(&found.model);
    }
}

#[test]
fn the_true_statements_survive_cases_that_are_mostly_eligible() {
    for &theorem in Statement::ALL.iter().filter(|theorem| !theorem.is_misprinted()) {
        let cases = 200 * setting("TSTAR_CAMPAIGN", 1) as usize;
        let searched = run(theorem, |request| {
            request.cases = cases;
            request.seed = setting("TSTAR_SEED", 1);
        });
        assert!(searched.counterexample.is_none(), "{theorem}");
        assert!(
            searched.cases == cases && searched.eligible * 10 >= cases * 8,
            "{theorem}: {searched:?}"
        );
    }
}

#[test]
fn dropping_a_hypothesis_gives_a_witness_to_check_by_hand() {
    for (theorem, dropped) in [
        (Statement::Theorem1, Hypothesis::NoRecovery),
        (Statement::Theorem2, Hypothesis::EventsRising),
    ] {
        let found = run(theorem, |request| request.dropped = vec![dropped]).counterexample.unwrap();
        let report = audit(&found.model);
        assert!(
            statement(&report, theorem).witness.is_some()
                && statement(&report, theorem).failed_hypotheses == [dropped]
        );
        assert_small(&found.model);
    }
}

#[test]
fn it_keeps_to_the_sizes_asked_for() {
    let searched = run(Statement::Theorem4, |request| {
        request.states = 4..=4;
        request.events = 2..=2;
    });
    let model = searched.counterexample.unwrap().model;
    assert_eq!((model.states().len(), model.events().len()), (4, 2));
}

#[test]
fn a_search_that_can_meet_no_hypothesis_says_that_nothing_was_eligible() {
    // One state has the same chance of an event in every period.
    let searched = run(Statement::Theorem2, |request| {
        request.dropped = vec![Hypothesis::EventsRising];
        request.states = 1..=1;
        request.cases = 50;
    });
    assert_eq!((searched.cases, searched.eligible), (50, 0));
}

#[test]
fn every_counterexample_in_the_map_fails_just_what_its_name_says() {
    let notes = Path::new(env!("CARGO_MANIFEST_DIR")).join("proofs-notes");
    let map = std::fs::read_to_string(notes.join("map.md")).unwrap();
    for &theorem in Statement::ALL {
        let nothing = theorem.is_misprinted().then_some(None);
        for dropped in theorem.hypotheses().iter().copied().map(Some).chain(nothing) {
            let name = dropped.map_or("nothing".to_owned(), |dropped| dropped.to_string());
            let file = format!("counterexamples/{theorem}.without.{name}.toml");
            if !map.contains(&file) {
                assert!(
                    map.contains(&format!("`{theorem}` | {name} | [redundant]")),
                    "the map lacks {file}"
                );
                continue;
            }
            let report = audit(&parse(&std::fs::read_to_string(notes.join(&file)).unwrap()));
            let finding = statement(&report, theorem);
            assert!(
                finding.witness.is_some() && finding.failed_hypotheses == dropped.as_slice(),
                "{file}"
            );
        }
    }
}

#[test]
fn lemma_1_needs_only_that_the_weighted_chances_rise_in_total() {
    let coverage = for_all(1500, any_model(true), |model, coverage| {
        let sequences = Sequences::new(&model, model.horizon().unwrap());
        let weighted = (2..=sequences.last()).map(|t| sequences.loss(t) - sequences.no_report(t));
        let suffices = weighted.tuple_windows().all(|(before, after)| before <= after);
        let only_weakly = suffices && sequences.first_failure(Hypothesis::EventsRising).is_some();
        if only_weakly {
            let report = audit(&model);
            let section_4 = Statement::ALL
                .iter()
                .filter(|theorem| theorem.hypotheses() == [Hypothesis::EventsRising]);
            section_4.for_each(|&theorem| {
                assert!(statement(&report, theorem).witness.is_none(), "{theorem}")
            });
        }
        coverage.count("only the weaker hypothesis holds", only_weakly);
    });
    coverage.require("only the weaker hypothesis holds", 2);
}
