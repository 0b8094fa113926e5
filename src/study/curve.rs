//! The value of inspecting in each of a run of periods, by any of the three evaluators.

use std::ops::RangeInclusive;

use itertools::Either;
use num_rational::BigRational;
use serde::{Serialize, Serializer};

use crate::scalar::Scalar;
use crate::{Model, TooMuchWork, Worth, engine, value};

/// How values are computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Evaluator {
    /// The [`engine`]: fraction-free, and fast.
    Engine,
    /// Eq. (1), as printed.
    Recursion,
    /// Eqs. (2) and (3), as printed.
    Paths,
}

/// V(t) for consecutive periods, exactly or in floats. It serialises as `values --json`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Curve<S = BigRational> {
    periods: RangeInclusive<usize>,
    source: Values<S>,
}

#[derive(Clone, Debug)]
enum Values<S> {
    Known(Vec<S>),
    /// Exact values grow with the period, so the engine computes them as they are read.
    Pending(Box<Model>),
}

/// Why there is no [`Curve`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CurveError {
    /// The range of periods is empty, or starts at 0.
    #[error("ask for at least one period, counting from 1")]
    Periods,
    /// Paths were asked for, and this state recovers.
    #[error(
        "the sum over paths is wrong for a model with recovery, \
         and `{0}` can be left and entered again"
    )]
    Recovery(String),
    /// It would take too long.
    #[error(transparent)]
    TooMuchWork(#[from] TooMuchWork),
    /// Floats were asked for, and cannot hold a value.
    #[error("a value is too large for a float")]
    Overflow,
}

impl Curve {
    /// The exact values, whatever the model's horizon.
    pub fn exact(
        model: &Model,
        periods: RangeInclusive<usize>,
        by: Evaluator,
    ) -> Result<Self, CurveError> {
        Self::new(model, periods, by)
    }
}

impl Curve<f64> {
    /// The values as floats. The engine rounds its exact ones, and the others work in `f64`.
    pub fn floats(
        model: &Model,
        periods: RangeInclusive<usize>,
        by: Evaluator,
    ) -> Result<Self, CurveError> {
        let values: Vec<f64> = Self::new(model, periods.clone(), by)?.values().collect();
        if !values.iter().all(|value| value.is_finite()) {
            return Err(CurveError::Overflow);
        }
        Ok(Self { periods, source: Values::Known(values) })
    }
}

impl<S: Scalar> Curve<S> {
    fn new(
        model: &Model,
        periods: RangeInclusive<usize>,
        by: Evaluator,
    ) -> Result<Self, CurveError> {
        let first = *periods.start();
        let last = *periods.end();
        if first == 0 || periods.is_empty() {
            return Err(CurveError::Periods);
        }
        if let Some(state) = model.recovering_state().filter(|_| by == Evaluator::Paths) {
            return Err(CurveError::Recovery(state.to_owned()));
        }
        let waits = first - 1..=last - 1;
        let values = match by {
            Evaluator::Engine if first < last => {
                // This refuses what is too much work, and computes nothing yet.
                drop(engine::values(model, last)?);
                return Ok(Self { periods, source: Values::Pending(Box::new(model.clone())) });
            }
            Evaluator::Engine => vec![S::from_exact(&engine::value_at(model, last)?)],
            Evaluator::Recursion => value::each_by_recursion(&model.to_scalar(), waits)?,
            Evaluator::Paths => value::each_by_paths(&model.to_scalar(), waits)?,
        };
        Ok(Self { periods, source: Values::Known(values) })
    }

    /// The value of each period that was asked for, in order.
    pub fn values(&self) -> impl Iterator<Item = S> {
        match &self.source {
            Values::Known(values) => Either::Left(values.iter().cloned()),
            Values::Pending(model) => {
                let all = engine::values(model, *self.periods.end()).expect("`new` admitted them");
                Either::Right(all.skip(self.periods.start() - 1).map(|value| S::from_exact(&value)))
            }
        }
    }
}

impl Serialize for Curve {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_map([("values", Streamed(self))])
    }
}

impl Serialize for Curve<f64> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_map([("values", self.values().collect::<Vec<_>>())])
    }
}

/// A list that holds one value at a time.
struct Streamed<'a>(&'a Curve);

impl Serialize for Streamed<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(self.0.values().map(Worth::Finite))
    }
}
