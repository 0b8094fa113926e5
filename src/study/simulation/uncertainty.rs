//! How the best periods vary across drawn matrices, and what planning on the mean matrix loses.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_traits::Zero;

use super::Mean;
use super::noise::PLACES;
use crate::model::{MAX_PERIOD, Parameter};
use crate::portfolio::{Due, Method, Portfolio};
use crate::study::floats::{FloatRows, dot};
use crate::study::rules::period_of;
use crate::study::{Rule, StudyError};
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

pub(super) struct Study {
    /// Without closure and with it: the model, and the period planned on it.
    variants: [(Model, Period); 2],
    /// The entries of [Q R] that are drawn.
    entries: Vec<(usize, usize)>,
}

#[derive(Default)]
pub(super) struct Observed {
    expected_time: Counts,
    /// For each variant.
    optimal: [Counts; 2],
    /// For each variant, the sum of the losses and of their squares.
    losses: [(f64, f64); 2],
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

impl Study {
    pub fn new(model: &Model, rules: &[(Rule, Period)]) -> Self {
        let matrix = FloatRows::of(model);
        let entries = (0..matrix.0.len())
            .cartesian_product(0..matrix.0[0].len())
            .filter(|&(from, to)| matrix.0[from][to] > 0.0)
            .collect();
        Self {
            variants: [
                (model.without_closure(), period_of(rules, Rule::Optimal)),
                (model.clone(), period_of(rules, Rule::OptimalWithClosure)),
            ],
            entries,
        }
    }

    pub fn observe(&self, matrices: &[FloatRows]) -> Result<Observed, StudyError> {
        let mut observed = Observed::default();
        for (variant, (model, planned)) in self.variants.iter().enumerate() {
            let floats = model.to_scalar::<f64>();
            for (matrix, best) in matrices.iter().zip(self.optima(model, matrices)?) {
                *observed.optimal[variant].entry(key(best)).or_default() += 1;
                let loss = if best == *planned {
                    0.0
                } else {
                    (gained(matrix, &floats, best) - gained(matrix, &floats, *planned)).abs()
                };
                observed.losses[variant].0 += loss;
                observed.losses[variant].1 += loss * loss;
            }
        }
        let model = self.variants[0].0.to_scalar::<f64>();
        for matrix in matrices {
            let lifetime = matrix.lifetime_total(model.start(), &vec![1.0; matrix.0.len()]);
            // A whole number must not be rounded up by the last bit of a float.
            let period = ((lifetime * (1.0 - 1e-12)).ceil() - 1.0)
                .clamp(1.0, model.horizon().map_or(f64::INFINITY, |last| last as f64));
            let period = if period.is_infinite() {
                NEVER
            } else if period > MAX_PERIOD as f64 {
                UNDECIDED
            } else {
                period as usize
            };
            *observed.expected_time.entry(period).or_default() += 1;
        }
        Ok(observed)
    }

    /// The exact optimum of each matrix, by the fast path. A facility there starts in one state, so
    /// for a mixed start it is one period past an added state that leads to that mixture.
    fn optima(&self, model: &Model, matrices: &[FloatRows]) -> Result<Vec<Period>, StudyError> {
        let invalid = |error: crate::ModelError| StudyError::Invalid(error.to_string());
        let certain =
            model.start().iter().position(|chance| chance.is_integer() && !chance.is_zero());
        let (model, first, elapsed) = match certain {
            Some(state) => (model.clone(), state, 0),
            None => (model.with_prelude(), model.states().len(), 1),
        };
        let states = self.variants[0].0.states().len();
        let parameter = |&(from, to): &(usize, usize)| {
            Parameter::Chance(from, if to < states { to } else { to + elapsed })
        };
        let rows =
            matrices.iter().map(|matrix| self.entries.iter().map(|&(from, to)| matrix.0[from][to]));
        let portfolio = Portfolio::of_decimals(
            &model,
            self.entries.iter().map(parameter).collect(),
            (first, elapsed),
            rows,
            PLACES,
        )
        .map_err(invalid)?;
        let period = |due_in: Due| match due_in {
            Due::In(waits) => Period::At(waits + 1),
            Due::Never => Period::Never,
            Due::Undecided => Period::Undecided,
        };
        Ok(portfolio
            .assess(Method::default(), |_| {})?
            .iter()
            .map(|facility| period(facility.due_in))
            .collect())
    }
}

impl Observed {
    pub fn conclude(self, runs: u64) -> Uncertainty {
        let loss =
            |(sum, squares): (f64, f64)| (!sum.is_nan()).then(|| Mean::of(runs, sum, squares));
        let [open, closing] = self.optimal;
        let [open_loss, closing_loss] = self.losses.map(loss);
        Uncertainty {
            expected_time: spread(self.expected_time, None),
            optimal: spread(open, open_loss),
            optimal_with_closure: spread(closing, closing_loss),
        }
    }

    pub fn add(&mut self, other: Self) {
        let optimal = self.optimal.iter_mut().zip(other.optimal);
        for (ours, theirs) in optimal.chain([(&mut self.expected_time, other.expected_time)]) {
            theirs.into_iter().for_each(|(key, count)| *ours.entry(key).or_default() += count);
        }
        for (ours, theirs) in self.losses.iter_mut().zip(other.losses) {
            *ours = (ours.0 + theirs.0, ours.1 + theirs.1);
        }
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
