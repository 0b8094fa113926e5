//! What the paper's result figures show, recomputed.

use itertools::Itertools;

use super::models::MODELS;
use super::printed;
use crate::BigRational;
use crate::study::{
    Experiment, PenaltyRange, Rule, Spread, StudyError, ranges, score_rules, simulate,
};

pub(super) const MATRICES_DRAWN: u64 = 200_000;
/// The standard deviations that the paper tries in a matrix's entries.
pub(super) const NOISES: [f64; 2] = [0.01, 0.02];

#[derive(Clone, Debug)]
pub(crate) struct Plots {
    /// For p1, by d.
    pub gains: Vec<(f64, Gain)>,
    /// By matrix: the range of d for which each period is optimal.
    pub steps: Vec<(&'static str, Vec<PenaltyRange>)>,
    /// For p1, by noise: the expected-time period.
    pub histograms: Vec<(f64, Spread)>,
}

/// For p1, what each optimal rule gains over the expected-time rule, on its own kind of value.
#[derive(Clone, Debug)]
pub(crate) struct Gain {
    pub without_closure: BigRational,
    pub with_closure: BigRational,
}

impl Plots {
    pub(super) fn new(seed: u64) -> Result<Self, StudyError> {
        let mut plots = Self { gains: Vec::new(), steps: Vec::new(), histograms: Vec::new() };
        // The figure runs from d = 14 to 30.
        for halves in 28..=60 {
            plots.gains.push((f64::from(halves) / 2.0, Gain::at(&format!("{halves}/2"))?));
        }
        for &matrix in MODELS {
            let model = printed::model(matrix, "0").without_closure();
            plots.steps.push((matrix, ranges(&model, "D", &(4..=22).collect_vec())?));
        }
        for noise in NOISES {
            let experiment = Experiment { runs: MATRICES_DRAWN, noise, seed, fixed: Vec::new() };
            let found = simulate(&printed::model("p1", "18"), &experiment, |_| {})?.uncertainty;
            plots.histograms.extend(found.map(|found| (noise, found.expected_time)));
        }
        Ok(plots)
    }
}

impl Gain {
    pub(super) fn at(d: &str) -> Result<Self, StudyError> {
        let rules = [Rule::Optimal, Rule::OptimalWithClosure, Rule::ExpectedTime];
        let [open, closing, baseline] = score_rules(&printed::model("p1", d), rules)?;
        Ok(Self {
            without_closure: open.against(&baseline).value.unwrap_or_default(),
            with_closure: closing.against(&baseline).value_with_closure.unwrap_or_default(),
        })
    }
}
