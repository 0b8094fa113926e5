//! Seeded property tests that also assert what their cases covered.
//!
//! `TSTAR_CAMPAIGN=100` runs a hundred times the cases, and `TSTAR_SEED` draws other ones.

#![allow(dead_code, reason = "each suite compiles all of this, and uses a part")]

pub mod certificates;
pub mod coq;
pub mod corners;
pub mod forged_plans;
pub mod forged_policies;
pub mod generate;
pub mod oracle;
pub mod portfolios;
pub mod recovering;
pub mod repeating;
pub mod visits;

use std::cell::RefCell;
use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tstar::audit::{Audit, Hypothesis, HypothesisFinding, Statement, StatementFinding};
use tstar::{BigRational, Model, Worth};

/// How many cases had each feature.
#[derive(Default)]
pub struct Coverage {
    cases: usize,
    counts: BTreeMap<String, usize>,
}

impl Coverage {
    pub fn count(&mut self, feature: &str, present: bool) {
        *self.counts.entry(feature.to_owned()).or_default() += usize::from(present);
    }

    #[track_caller]
    pub fn require_at_most(&self, feature: &str, so_many: usize, in_every: usize) {
        let count = self.counts[feature];
        assert!(
            count * in_every <= so_many * self.cases,
            "{count} of {} cases had: {feature}",
            self.cases
        );
    }

    #[track_caller]
    pub fn require(&self, feature: &str, percent: usize) {
        let count = self.counts[feature];
        assert!(
            count * 100 >= percent * self.cases,
            "only {count} of {} cases had: {feature}",
            self.cases
        );
    }
}

pub fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect("a whole number"))
}

pub fn for_all<S: Strategy>(
    cases: u64,
    strategy: S,
    property: impl Fn(S::Value, &mut Coverage),
) -> Coverage {
    let config = ProptestConfig {
        cases: (cases * setting("TSTAR_CAMPAIGN", 1)) as u32,
        rng_seed: RngSeed::Fixed(setting("TSTAR_SEED", 1)),
        failure_persistence: None,
        max_shrink_iters: 200,
        max_local_rejects: u32::MAX,
        ..ProptestConfig::default()
    };
    let coverage = RefCell::new(Coverage::default());
    let outcome = TestRunner::new(config).run(&strategy, |case| {
        let mut coverage = coverage.borrow_mut();
        coverage.cases += 1;
        property(case, &mut coverage);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
    coverage.into_inner()
}

/// Whole numbers below any bound, for the generators that the fuzzer shares.
pub fn dice(seed: u64) -> impl repeating::Dice {
    let mut draw = Xoshiro256PlusPlus::seed_from_u64(seed);
    move |bound| draw.random_range(0..bound)
}

/// Seeds for [`dice`]. A smaller one is no simpler.
pub fn seeds() -> impl Strategy<Value = u64> {
    any::<u64>().no_shrink()
}

pub fn number(text: &str) -> BigRational {
    tstar::scalar::parse_number(text).unwrap()
}

pub fn worth(text: &str) -> Option<Worth> {
    Some(Worth::Finite(number(text)))
}

pub fn parse(text: &str) -> Model {
    tstar::formats::parse_model(text).unwrap_or_else(|error| panic!("{error}"))
}

/// A model in tests/models.
pub fn fixture(name: &str) -> Model {
    parse(
        &std::fs::read_to_string(format!(
            "{}/tests/models/{name}.toml",
            env!("CARGO_MANIFEST_DIR")
        ))
        .unwrap(),
    )
}

/// A built-in model, with failure penalty `d`.
pub fn paper(name: &str, d: &str) -> Model {
    tstar::paper::model(name).unwrap().to_builder().penalty("D", number(d)).build().unwrap()
}

pub fn with_horizon(model: &Model, horizon: impl Into<Option<usize>>) -> Model {
    model.to_builder().horizon(horizon.into()).build().unwrap()
}

pub fn statement(report: &Audit, statement: Statement) -> &StatementFinding {
    report.statement(statement).unwrap()
}

pub fn hypothesis(report: &Audit, hypothesis: Hypothesis) -> &HypothesisFinding {
    report.hypothesis(hypothesis).unwrap()
}

/// Asserts that a statement holds on models made to meet its hypotheses, and not vacuously.
pub fn assert_theorem(theorem: Statement, models: impl Strategy<Value = Model>) {
    let coverage = for_all(400, models, |model, coverage| {
        let report = tstar::audit::audit(&model);
        assert_eq!(statement(&report, theorem).verdict, tstar::audit::Verdict::Holds);

        let model = if theorem.has_closure() { model } else { model.without_closure() };
        let scores = oracle::Sequences::new(&model, model.horizon().unwrap()).scores();
        let zero = number("0");
        coverage.count(
            "the score changes sign",
            scores.first() > Some(&zero) && scores.last() < Some(&zero),
        );
        coverage.count("a tie", scores.contains(&zero));
        coverage.count(
            "closure",
            *model.closure_penalty() > zero && model.closure_chances().iter().any(|p| *p > zero),
        );
        generate::count_shapes(&model, coverage);
    });
    coverage.require("the score changes sign", 30);
    coverage.require("a tie", 15);
    coverage.require("closure", if theorem.has_closure() { 40 } else { 0 });
    generate::require_shapes(&coverage);
}
