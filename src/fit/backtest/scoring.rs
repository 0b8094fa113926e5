//! The model and the simple rules, scored on the same facilities.

use std::iter::once;

use itertools::{Itertools, izip};

use super::answer::{Lead, LogLoss, RuleScore};
use super::cases::{Case, grades};
use super::forecast::Forecast;
use super::ranking::Ranking;
use crate::fit::answer::Fit;
use crate::fit::crosstab;
use crate::fit::records::Records;

/// The points of a rule's curve are so many equal steps apart.
const STEPS: u32 = 100;

/// What the model said of each case.
pub(super) struct Predictions {
    /// The chance of a bad finding in the period after the cut.
    pub of_bad: Vec<f64>,
    /// The chance of what was found, at the real gap.
    pub of_found: Vec<f64>,
}

impl Predictions {
    /// `groups` has each case's place among the fit's groups, and `is_bad` a flag for each column.
    pub fn new(fit: &Fit, cases: &[Case], groups: &[Option<usize>], is_bad: &[bool]) -> Self {
        let mut of_bad = vec![0.0; cases.len()];
        let mut of_found = vec![0.0; cases.len()];
        let alike = (0..cases.len()).into_group_map_by(|&at| (groups[at], cases[at].last_state));
        for ((group, state), mut members) in alike {
            let matrix = fit.matrix_as_written(group);
            let start = || Forecast::new(&fit.estimator.records, &matrix, state);
            let mut forecast = start();
            members.sort_by_key(|&at| cases[at].elapsed);
            for &at in &members {
                forecast.advance_to(cases[at].elapsed + 1);
                of_bad[at] = forecast.chance_of_bad(is_bad);
            }
            let mut forecast = start();
            members.sort_by_key(|&at| cases[at].gap);
            for &at in &members {
                forecast.advance_to(cases[at].gap);
                of_found[at] = forecast.chance_of(cases[at].found);
            }
        }
        Self { of_bad, of_found }
    }

    pub fn log_loss(&self, records: &Records, cases: &[Case]) -> LogLoss {
        let moves = crosstab::moves(records);
        let has_events = cases.iter().any(|case| case.found >= records.labels.states.len());
        let columns = if has_events || !records.is_of_survivors() {
            records.labels.width()
        } else {
            records.labels.states.len()
        };
        let by_crosstab = cases.iter().map(|case| {
            let row = &moves[case.last_state];
            (row[case.found] + 0.5) / (row.iter().sum::<f64>() + 0.5 * columns as f64)
        });
        LogLoss {
            model: mean_loss(self.of_found.iter().copied()),
            crosstab: mean_loss(by_crosstab),
        }
    }
}

fn mean_loss(chances: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = chances.len() as f64;
    chances.map(|chance| -chance.ln()).sum::<f64>() / count
}

/// The order of each rule.
pub(super) struct Rankings {
    model: Ranking,
    others: [(&'static str, Ranking); 3],
}

impl Rankings {
    /// `are_bad` has a flag for each case.
    pub fn new(fit: &Fit, cases: &[Case], chances: &[f64], are_bad: &[bool]) -> Self {
        let grades = grades(&fit.estimator.records.labels);
        let by = |score: &dyn Fn(&Case) -> f64| {
            Ranking::new(&cases.iter().map(score).collect_vec(), are_bad)
        };
        let others = [
            ("last-result", by(&|case| grades[case.last_state] as f64)),
            ("mean-result", by(&|case| case.mean_grade)),
            ("oldest-first", by(&|case| case.elapsed as f64)),
        ];
        Self { model: Ranking::new(chances, are_bad), others }
    }

    pub fn scores(&self) -> impl Iterator<Item = (&'static str, RuleScore)> {
        let names = once("model").chain(self.others.iter().map(|&(name, _)| name));
        let rankings = once(&self.model).chain(self.others.iter().map(|(_, ranking)| ranking));
        izip!(names, rankings.map(score))
    }

    pub fn lead(&self) -> Lead {
        let (against, rival) = self.others.iter().fold(&self.others[0], |best, other| {
            if other.1.auc() > best.1.auc() { other } else { best }
        });
        let auc = self.model.auc() - rival.auc();
        let margin = self.model.margin_against(rival);
        Lead { against, auc, low: (auc - margin).max(-1.0), high: (auc + margin).min(1.0) }
    }
}

fn score(ranking: &Ranking) -> RuleScore {
    let shares = (0..=STEPS).map(|step| f64::from(step) / f64::from(STEPS));
    RuleScore {
        auc: ranking.auc(),
        top_fifth: ranking.found_in(0.2),
        curve: shares.map(|share| (share, ranking.found_in(share))).collect(),
    }
}
