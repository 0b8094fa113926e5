//! Fits to histories whose true model is known.

use rayon::prelude::*;
use tstar::{Period, solve};

use crate::drawn::{Drawn, matrix_of};
use crate::fitted;
use crate::support::setting;

/// How often intervals held the truth, of how many.
#[derive(Clone, Copy, Debug, Default)]
struct Score {
    held: usize,
    of: usize,
}

impl Score {
    fn of(outcomes: impl IntoIterator<Item = bool>) -> Self {
        let add = |Self { held, of }, holds| Self { held: held + usize::from(holds), of: of + 1 };
        outcomes.into_iter().fold(Self::default(), add)
    }

    #[track_caller]
    fn require(self, what: &str, percent: usize) {
        println!("{what}: {} of {}", self.held, self.of);
        assert!(self.of > 0 && 100 * self.held >= percent * self.of, "{what}: {self:?}");
    }
}

struct Outcome {
    /// Whether each fitted entry is truly positive, and whether its interval holds it.
    entries: Vec<(bool, bool)>,
    holds_period: bool,
    has_finite_period: bool,
    has_recovery: bool,
}

pub fn lateness(period: Period) -> usize {
    match period {
        Period::At(period) => period,
        Period::Never => usize::MAX,
        _ => panic!("undecided"),
    }
}

fn trial(seed: u64, resamples: usize) -> Outcome {
    let drawn = Drawn::new(seed);
    let mut fit = fitted(&drawn.table, &drawn.options).content;
    let truth = matrix_of(&drawn.truth);
    let estimates: Vec<Vec<f64>> = fit
        .transitions
        .chunks(truth[0].len())
        .map(|row| row.iter().map(|entry| entry.estimate).collect())
        .collect();
    assert!(fit.converged, "seed {seed}");
    assert!((fit.log_likelihood - drawn.log_likelihood(&estimates)).abs() < 1e-6, "seed {seed}");
    assert!(fit.log_likelihood >= drawn.log_likelihood(&truth), "seed {seed}");
    assert!(
        drawn.log_likelihood(&matrix_of(&fit.model)) > fit.log_likelihood - 0.01,
        "seed {seed}"
    );

    fit.resample(resamples, seed, |_| {});
    let period = solve(&drawn.truth).period;
    let [low, high] = [fit.period_low, fit.period_high].map(|end| lateness(end.unwrap()));
    let entries = fit.transitions.iter().zip(truth.concat()).filter(|(entry, _)| !entry.held);
    Outcome {
        entries: entries
            .map(|(entry, own)| (own > 0.0, (entry.low..=entry.high).contains(&own)))
            .collect(),
        holds_period: (low..=high).contains(&lateness(period)),
        has_finite_period: period != Period::Never,
        has_recovery: drawn.has_recovery,
    }
}

/// The likelihood is checked on every history, and the intervals on them all together.
fn campaign(histories: u64, resamples: usize, percent: usize) {
    let first = setting("TSTAR_SEED", 1) << 32;
    let outcomes: Vec<_> =
        (first..first + histories).into_par_iter().map(|seed| trial(seed, resamples)).collect();
    let entries = || outcomes.iter().flat_map(|outcome| &outcome.entries);
    // Zeros are nearly always held, so they are not allowed to help the others.
    Score::of(entries().filter(|entry| entry.0).map(|entry| entry.1))
        .require("positive entries", percent);
    Score::of(entries().filter(|entry| !entry.0).map(|entry| entry.1))
        .require("entries of 0", percent);
    let finite = outcomes.iter().filter(|outcome| outcome.has_finite_period);
    Score::of(finite.map(|outcome| outcome.holds_period)).require("finite periods", percent);
    Score::of(outcomes.iter().map(|outcome| outcome.holds_period)).require("periods", percent);
    Score::of(outcomes.iter().map(|outcome| outcome.has_finite_period))
        .require("have a finite period", 50);
    Score::of(outcomes.iter().map(|outcome| outcome.has_recovery)).require("have recovery", 25);
}

#[test]
fn the_fit_is_at_least_as_likely_as_the_truth_and_its_intervals_mostly_hold_that() {
    campaign(24, 80, 85);
}

#[test]
#[ignore = "takes minutes"]
fn long_campaign_intervals_hold_the_truth_93_times_in_100() {
    campaign(500 * setting("TSTAR_CAMPAIGN", 1), 1000, 93);
}

#[test]
fn neither_threads_nor_the_order_of_rows_change_anything() {
    let drawn = Drawn::new(3);
    let answer = |table: &str, threads: usize, seed: u64| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            let mut fit = fitted(table, &drawn.options).content;
            fit.resample(40, seed, |_| {});
            serde_json::to_string(&fit).unwrap()
        })
    };
    let (header, rows) = drawn.table.split_once('\n').unwrap();
    let reversed: Vec<_> = [header].into_iter().chain(rows.lines().rev()).collect();
    let expected = answer(&drawn.table, 1, 5);
    assert_eq!(answer(&drawn.table, 7, 5), expected);
    assert_eq!(answer(&reversed.join("\n"), 2, 5), expected);
}
