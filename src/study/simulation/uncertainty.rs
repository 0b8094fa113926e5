//! How the best periods vary across drawn matrices, and what planning on the mean matrix loses.

use std::collections::BTreeMap;

use super::means::Mean;
use super::optima::DrawnSolver;
use crate::model::MAX_PERIOD;
use crate::stopping::floats::{FloatRows, dot};
use crate::study::rules::{Rule, period_of};
use crate::{Model, Period};

/// What each drawn matrix would have called for, had it been known.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Uncertainty {
    /// The expected-time rule's period.
    pub expected_time: Spread,
    /// The truly optimal period, if inspections never close the facility.
    pub optimal: Spread,
    /// The same, if they can.
    pub optimal_with_closure: Spread,
}

/// One rule's period, across the matrices.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Spread {
    /// How many matrices gave each period: the periods ascending, then never, then undecided.
    pub counts: Vec<(Period, u64)>,
    /// For an optimal rule, how much more it earns knowing the matrix than planning on the model's.
    pub loss: Option<Mean>,
}

/// What each drawn matrix is set against.
pub(super) struct MatrixStudy {
    without_closure: Planned,
    with_closure: Planned,
}

/// A model, and the optimal period that was planned on it.
struct Planned {
    floats: Model<f64>,
    solver: DrawnSolver,
    period: Period,
}

/// What some of the matrices called for.
#[derive(Default)]
pub(super) struct Observed {
    expected_time: Counts,
    without_closure: Optima,
    with_closure: Optima,
}

/// The matrices' own optima, and the sums of what the planned period lost and of its squares.
#[derive(Default)]
struct Optima {
    counts: Counts,
    losses: f64,
    squares: f64,
}

/// How many matrices gave each period, by its [`key`].
type Counts = BTreeMap<usize, u64>;

const NEVER: usize = usize::MAX - 1;
const UNDECIDED: usize = usize::MAX;

impl Spread {
    /// The first period by which at least `percent` of the matrices call for an inspection.
    pub(crate) fn percentile(&self, percent: u8) -> Period {
        let total: u64 = self.counts.iter().map(|(_, count)| count).sum();
        let mut reached = 0;
        let found = self.counts.iter().find(|(_, count)| {
            reached += count;
            100 * reached >= u64::from(percent) * total
        });
        found.map_or(Period::Undecided, |&(period, _)| period)
    }
}

impl MatrixStudy {
    pub fn new(model: &Model, rules: &[(Rule, Period)]) -> Self {
        Self {
            without_closure: Planned::new(
                &model.without_closure(),
                period_of(rules, Rule::Optimal),
            ),
            with_closure: Planned::new(model, period_of(rules, Rule::OptimalWithClosure)),
        }
    }

    pub fn observe(&self, matrices: &[FloatRows]) -> Observed {
        let mut expected_time = Counts::new();
        for matrix in matrices {
            let period = expected_time_period(matrix, &self.without_closure.floats);
            *expected_time.entry(key(period)).or_default() += 1;
        }
        Observed {
            expected_time,
            without_closure: self.without_closure.against(matrices),
            with_closure: self.with_closure.against(matrices),
        }
    }
}

impl Planned {
    fn new(model: &Model, period: Period) -> Self {
        Self { floats: model.to_scalar(), solver: DrawnSolver::new(model), period }
    }

    fn against(&self, matrices: &[FloatRows]) -> Optima {
        let mut optima = Optima::default();
        for (matrix, best) in matrices.iter().zip(self.solver.optima(matrices)) {
            *optima.counts.entry(key(best)).or_default() += 1;
            if best != self.period {
                let planned = gained(matrix, &self.floats, self.period);
                let loss = (gained(matrix, &self.floats, best) - planned).abs();
                optima.losses += loss;
                optima.squares += loss * loss;
            }
        }
        optima
    }
}

impl Observed {
    pub fn add(&mut self, other: Self) {
        add_counts(&mut self.expected_time, other.expected_time);
        self.without_closure.add(other.without_closure);
        self.with_closure.add(other.with_closure);
    }

    pub fn conclude(self, runs: u64) -> Uncertainty {
        Uncertainty {
            expected_time: spread(self.expected_time, None),
            optimal: self.without_closure.conclude(runs),
            optimal_with_closure: self.with_closure.conclude(runs),
        }
    }
}

impl Optima {
    fn add(&mut self, other: Self) {
        add_counts(&mut self.counts, other.counts);
        self.losses += other.losses;
        self.squares += other.squares;
    }

    fn conclude(self, runs: u64) -> Spread {
        // An undecided period leaves its loss, and so the sum, not a number.
        let loss = (!self.losses.is_nan()).then(|| Mean::of(runs, self.losses, self.squares));
        spread(self.counts, loss)
    }
}

fn add_counts(counts: &mut Counts, more: Counts) {
    for (key, count) in more {
        *counts.entry(key).or_default() += count;
    }
}

/// ⌈μ⌉ − 1 under a drawn matrix, or the horizon if that comes first.
fn expected_time_period(matrix: &FloatRows, model: &Model<f64>) -> Period {
    let lifetime = matrix.lifetime_total(model.start(), &vec![1.0; matrix.0.len()]);
    // A whole number must not be rounded up by the last bit of a float.
    let rounded_up = (lifetime * (1.0 - 1e-12)).ceil();
    let last = model.horizon().map_or(f64::INFINITY, |last| last as f64);
    let period = (rounded_up - 1.0).clamp(1.0, last);
    if period.is_infinite() {
        Period::Never
    } else if period > MAX_PERIOD as f64 {
        Period::Undecided
    } else {
        Period::At(period as usize)
    }
}

fn spread(counts: Counts, loss: Option<Mean>) -> Spread {
    let period = |key: usize| match key {
        NEVER => Period::Never,
        UNDECIDED => Period::Undecided,
        period => Period::At(period),
    };
    Spread { counts: counts.into_iter().map(|(key, count)| (period(key), count)).collect(), loss }
}

/// A number that sorts the periods first, then never, then undecided.
fn key(period: Period) -> usize {
    match period {
        Period::At(period) => period,
        Period::Never => NEVER,
        Period::Undecided => UNDECIDED,
    }
}

/// V(period) − V(1), under a drawn matrix.
fn gained(matrix: &FloatRows, model: &Model<f64>, period: Period) -> f64 {
    let gains = matrix.gains(model);
    match period {
        Period::At(period) => itertools::iterate(model.start().to_vec(), |mass| matrix.step(mass))
            .take(period - 1)
            .map(|mass| dot(&mass, &gains))
            .sum(),
        Period::Never => matrix.lifetime_total(model.start(), &gains),
        Period::Undecided => f64::NAN,
    }
}
