//! The figures that a sample gives.

use crate::Period;
use crate::study::rules::Rule;

/// A rule's means over the runs. A figure is `None` if its period is undecided, or it needs the end
/// of an unfinished run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SampledRule {
    /// Which rule.
    pub rule: Rule,
    /// When it inspects.
    pub period: Period,
    /// The share of runs in which that was before the event.
    pub caught: Option<Mean>,
    /// What it earned, if inspections never close the facility.
    pub value: Option<Mean>,
    /// What it earned, less the expected cost of closure in the state that it found.
    pub value_with_closure: Option<Mean>,
}

/// The mean of a sample. It may be infinite.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Mean {
    /// The mean.
    pub mean: f64,
    /// Its standard error. This is not a number if there is one run, or the mean is infinite.
    pub error: f64,
}

/// The end times of the runs. A figure is infinite, or not a number, if it depends on a run that
/// could never end, or was left unfinished.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SampledEndTime {
    /// Their mean.
    pub mean: Mean,
    /// Their standard deviation.
    pub sd: f64,
    /// Their lower median: exact up to 16,384, and within 0.1% beyond.
    pub median: f64,
    /// The earliest.
    pub min: f64,
    /// The latest.
    pub max: f64,
    /// How many runs reached a state from which no event can happen.
    pub endless: u64,
    /// How many were given up, after a million changes of state or 10¹² periods.
    pub unfinished: u64,
}

impl Mean {
    /// From the sum of `count` values, and the sum of their squares.
    pub(super) fn of(count: u64, sum: f64, squares: f64) -> Self {
        let count = count as f64;
        let mean = sum / count;
        let spread = squares - sum * mean;
        // Rounding can take it below 0. Unlike `max`, this keeps what is not a number.
        let spread = if spread < 0.0 { 0.0 } else { spread };
        Self { mean, error: (spread / (count - 1.0) / count).sqrt() }
    }
}
