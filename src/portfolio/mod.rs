//! Many facilities: which to visit first, and when the rest fall due.
//!
//! Floats do the work wherever a proven error bound settles it, and the exact engine does the rest.
//! So the order and the waits are always the exact ones.
//!
//! ```
//! use tstar::portfolio::{Due, Method, Portfolio};
//!
//! let model = tstar::paper::model("p1").unwrap().without_closure();
//! let mut portfolio = Portfolio::new(&model, &["penalties.D"])?;
//! portfolio.push("north", "N", 6, &[tstar::scalar::parse_number("14")?])?;
//! portfolio.push("south", "O", 2, &[tstar::scalar::parse_number("30")?])?;
//! let ranking = portfolio.rank(Method::default(), |_| {})?;
//! let schedule: Vec<_> = ranking.iter().map(|site| (site.facility, site.due_in)).collect();
//! assert_eq!(schedule, [("south", Due::In(0)), ("north", Due::In(20))]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assess;
mod clusters;
mod decimals;
mod names;
mod number;
mod order;
mod overrides;
mod part;
mod sort;
mod values;

use std::fmt;

pub use assess::Assessment;
pub(crate) use decimals::Decimals;
use num_rational::BigRational;
pub(crate) use number::{Number, short_decimal, short_digits};
pub use order::Ranking;
pub(crate) use overrides::Overrides;
pub(crate) use part::{Id, Part, Sighting};
pub(crate) use values::Values;

pub use crate::fast::InstructionSet;
use crate::model::{Place, did_you_mean, quoted};
use crate::{Model, ModelError, TooMuchWork};

/// Facilities that follow one model, each last seen in some state, some periods ago.
pub struct Portfolio {
    pub(crate) overrides: Overrides,
    pub(crate) parts: Vec<Part>,
}

/// How to compute. The order and the waits are the same either way.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Method {
    /// In floats, with exact arithmetic wherever they are unsure. The default, with the fastest set.
    Fast(InstructionSet),
    /// In exact arithmetic throughout.
    Exact,
}

/// The optimal number of further waits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Due {
    /// After this many: 0 is now, or overdue.
    In(usize),
    /// No period is as good as waiting on.
    Never,
    /// The exact engine reached its work limit.
    Undecided,
}

/// What was found for one facility.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Facility<'a> {
    /// Its identifier.
    pub facility: &'a str,
    /// Its name, if the table had names, and else empty.
    pub name: &'a str,
    /// The state in which it was last seen.
    pub state: &'a str,
    /// The day on which it was, if the table had dates: the year, month and day.
    pub seen: Option<(i16, i8, i8)>,
    /// The whole periods since then.
    pub elapsed: usize,
    /// The gain from one more wait, within 5 × 10⁻¹⁰ unless there is an exact one. Lower is more urgent.
    pub score: f64,
    /// The exact score, if it is too large for a float to hold that closely. It may be unreduced.
    pub exact_score: Option<&'a BigRational>,
    /// When to inspect.
    pub due_in: Due,
}

impl Portfolio {
    /// An empty portfolio. Each facility will have its own value for each of `keys`, which are keys
    /// of a model file such as `penalties.D` and `transitions.N.V`.
    pub fn new(model: &Model, keys: &[&str]) -> Result<Self, ModelError> {
        let known = model.parameters();
        let find = |key: &&str| {
            let unknown = || {
                ModelError::new(
                    Place::Transitions,
                    format!("{} is not a key of the model", quoted(key)),
                    did_you_mean(key, known.iter().map(|(key, _)| key)),
                )
            };
            known
                .iter()
                .find(|(known, _)| known == key)
                .map(|&(_, parameter)| parameter)
                .ok_or_else(unknown)
        };
        let parameters = keys.iter().map(find).collect::<Result<_, _>>()?;
        Ok(Self { overrides: Overrides::new(model, parameters, false)?, parts: Vec::new() })
    }

    /// Adds a facility that was in `state` when seen, `elapsed` periods ago, with a value for each key.
    pub fn push(
        &mut self,
        facility: &str,
        state: &str,
        elapsed: usize,
        values: &[BigRational],
    ) -> Result<(), ModelError> {
        let model = &self.overrides.model;
        let unknown = || {
            ModelError::new(
                Place::Start,
                format!("{} is not a state", quoted(state)),
                did_you_mean(state, model.states()),
            )
        };
        let state = model.states().iter().position(|known| known == state).ok_or_else(unknown)?;
        let sighting = Sighting::new(facility, state, elapsed, model.horizon());
        if values.len() != self.overrides.parameters.len() {
            let cause = format!(
                "there are {} values for {} keys",
                values.len(),
                self.overrides.parameters.len()
            );
            return Err(ModelError::new(Place::Transitions, cause, "give one value for each key"));
        }
        let numbers = values.iter().cloned().map(Number::from_exact).enumerate();
        let mut values = Values::new(&self.overrides);
        numbers.for_each(|(column, number)| values.set(&self.overrides, column, number));
        let part = Part::with_room(&mut self.parts, &self.overrides, 0);
        part.push(&self.overrides, &sighting, &values)?;
        part.require_belief(&self.overrides, part.len() - 1)
            .inspect_err(|_| part.leave_out(part.len() - 1))
    }

    /// How many facilities there are.
    pub fn len(&self) -> usize {
        self.parts.iter().map(|part| part.kept().count()).sum()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Scores the facilities and sorts them: the lowest score first, and equal ones by identifier.
    ///
    /// `progress` hears how many are done. It fails if an exact score is past the work limit.
    pub fn rank(
        &self,
        method: Method,
        progress: impl Fn(usize) + Sync,
    ) -> Result<Ranking<'_>, TooMuchWork> {
        Ranking::new(self.assess(method, progress)?)
    }

    /// Scores the facilities without sorting them.
    pub fn assess(
        &self,
        method: Method,
        progress: impl Fn(usize) + Sync,
    ) -> Result<Assessment<'_>, TooMuchWork> {
        Assessment::new(self, method, &progress)
    }

    /// Nameless facilities, all seen in one state so many periods ago, whose values are the floats
    /// of decimals with at most `places` places.
    pub(crate) fn of_decimals(
        model: &Model,
        parameters: Vec<crate::model::Parameter>,
        (state, elapsed): (usize, usize),
        rows: impl Iterator<Item = impl Iterator<Item = f64>>,
        places: u8,
    ) -> Result<Self, ModelError> {
        let (overrides, mut parts) = (Overrides::new(model, parameters, false)?, Vec::new());
        let sighting = Sighting::new("-", state, elapsed, model.horizon());
        let mut values = Values::new(&overrides);
        for row in rows {
            values.begin();
            row.enumerate()
                .for_each(|(column, float)| values.set_decimal(&overrides, column, float, places));
            Part::with_room(&mut parts, &overrides, 0).push(&overrides, &sighting, &values)?;
        }
        Ok(Self { overrides, parts })
    }

    pub(crate) fn locate(&self, id: Id) -> (&Part, usize) {
        (&self.parts[id.part()], id.row())
    }
}

impl Default for Method {
    fn default() -> Self {
        Self::Fast(InstructionSet::available().pop().unwrap_or(InstructionSet::Portable))
    }
}

impl fmt::Display for Due {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::In(waits) => waits.fmt(f),
            Self::Never => f.pad("never"),
            Self::Undecided => f.pad("undecided"),
        }
    }
}
