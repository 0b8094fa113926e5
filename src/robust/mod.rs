//! A period for numbers that are only known roughly, and the most that it can lose.
//!
//! In each period, each state's row may be any that lies within its intervals and sums to 1, and
//! each penalty any within its own. The *regret* of period p is the supremum of V(s) − V(p), over
//! all of these and all periods s.
//!
//! ```
//! use tstar::{Period, check::check_regret, robust, scalar::parse_number};
//!
//! let model = tstar::paper::model("p1").unwrap().within(&parse_number("1%")?)?;
//! let answer = robust::choose(&model)?;
//! assert_eq!(answer.own_period, Period::At(31));
//! let proved = check_regret(&answer.certificate(), Some(&model))?;
//! assert_eq!((proved.period, proved.regret), (answer.period, answer.regret));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cautions;
mod certificate;
mod corners;
mod costs;
mod fixed;
mod least;
mod periods;
mod regret;
mod rivals;
mod worst;

use num_rational::BigRational;
use rayon::prelude::*;
use serde::Serialize;

use self::corners::Corners;
pub use self::costs::Cost;
pub use self::fixed::Fixed;
use self::periods::{NEVER, period_at, position, value_of};
use self::rivals::Rivals;
use crate::TooMuchWork;
use crate::check::regret_format::Certificate;
use crate::engine::{Work, best_period};
use crate::model::{MAX_PERIOD, Model, Period, quoted};
use crate::scalar::json;

/// A period, and the most that it can lose. It serialises as `robust --json`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Robust {
    /// The period that was chosen or judged, or `Never`.
    pub period: Period,
    /// At least its regret, and at most 10⁻⁹ more.
    #[serde(serialize_with = "json::exact")]
    pub regret: BigRational,
    /// What it is worth by the model's own numbers, unless that is past the work limit.
    #[serde(serialize_with = "json::exact_or_null")]
    pub value: Option<BigRational>,
    /// The optimum by the model's own numbers.
    pub own_period: Period,
    /// The same bound for that period, unless it is undecided.
    #[serde(serialize_with = "json::exact_or_null")]
    pub own_regret: Option<BigRational>,
    /// What models that do not drift were seen to do, unless that is past the work limit.
    pub fixed: Option<Fixed>,
    /// Up to twelve intervals, the costliest first. It is empty if that is past the work limit.
    pub costs: Vec<Cost>,
    /// Sentences on intervals that are missing, or have no effect.
    #[serde(skip)]
    pub cautions: Vec<String>,
    #[serde(skip)]
    pub(crate) has_rough_numbers: bool,
    #[serde(skip)]
    certificate: Certificate,
}

impl Robust {
    /// A certificate for [`check_regret`](crate::check::check_regret), as JSON. It holds the model
    /// and its intervals, and claims that the period loses at most the regret.
    pub fn certificate(&self) -> String {
        let json = serde_json::to_string_pretty(&self.certificate);
        json.expect("its keys are strings") + "\n"
    }
}

/// Why there is no bound.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RobustError {
    /// There is no horizon, and from this state the facility may run for ever.
    #[error(
        "the intervals allow a facility in {} that never fails, so any period may lose without bound",
        quoted(.0)
    )]
    MayNeverFail(String),
    /// The period to judge is not one that the model allows.
    #[error("the period must be from 1 to {last}, and not {period}")]
    Period {
        /// The one that was asked for.
        period: Period,
        /// The horizon, or else the latest period that can be judged.
        last: usize,
    },
    /// The answer is past the work limit.
    #[error(transparent)]
    Undecided(#[from] TooMuchWork),
}

/// A period whose regret is least, to within 10⁻⁹. The model's own optimum wins a tie.
pub fn choose(model: &Model) -> Result<Robust, RobustError> {
    answer(model, None)
}

/// The regret of one period, or of `Never` if there is no horizon.
pub fn judge(model: &Model, period: Period) -> Result<Robust, RobustError> {
    let last = model.horizon().unwrap_or(MAX_PERIOD);
    match period {
        Period::At(at) if (1..=last).contains(&at) => answer(model, Some(period)),
        Period::Never if model.horizon().is_none() => answer(model, Some(period)),
        _ => Err(RobustError::Period { period, last }),
    }
}

/// The regrets of some periods within the horizon, for those that are within the work limit.
pub(crate) fn regrets(model: &Model, periods: &[usize]) -> Vec<Option<BigRational>> {
    let latest = periods.iter().copied().fold(1, usize::max);
    let Some(rivals) = Rivals::new(model, latest, &mut Work::full()) else { return Vec::new() };
    let regret = |&period: &usize| rivals.regret(period, &mut Work::share(periods.len() as u64));
    periods.par_iter().map(regret).map(|regret| Some(rivals.stated(&regret?))).collect()
}

fn answer(model: &Model, asked: Option<Period>) -> Result<Robust, RobustError> {
    if let Some(state) = model.state_that_may_never_fail().filter(|_| model.horizon().is_none()) {
        return Err(RobustError::MayNeverFail(model.states()[state].clone()));
    }
    let own_period = best_period(model);
    let own = (own_period != Period::Undecided).then(|| position(own_period));
    let known = own.into_iter().chain(asked.map(position));
    let latest = known.filter(|&period| period != NEVER).fold(1, usize::max);

    let work = &mut Work::full();
    let rivals = Rivals::new(model, latest, work).ok_or_else(too_long)?;
    let first = rivals.regret(own.unwrap_or(1), work).ok_or_else(too_long)?;
    let own_regret = own.map(|_| rivals.stated(&first));
    let regret = match asked {
        Some(period) => rivals.regret(position(period), work),
        None => rivals.least_regret(first, work),
    };
    let regret = regret.ok_or_else(too_long)?;

    let period = period_at(regret.period);
    let corners = Corners::new(model, rivals.span);
    let tried = corners.search(regret.period, regret.rival);
    // The first climb is towards the worst rival, and its corner may open states that the model never enters.
    let slopes = corners.slopes(&corners.model_at(&tried[0].corner), regret.period, regret.rival);
    let (fixed, costs) = rayon::join(
        || fixed::among(model, period, &tried),
        || costs::ranked(model, regret.period, &corners.own, &slopes),
    );
    Ok(Robust {
        period,
        regret: rivals.stated(&regret),
        value: value_of(model, period),
        own_period,
        own_regret,
        fixed,
        costs,
        cautions: cautions::about(model),
        has_rough_numbers: !model.rough_numbers().is_empty(),
        certificate: certificate::of(model, &rivals, &regret),
    })
}

fn too_long() -> TooMuchWork {
    TooMuchWork::new(
        "the regret is undecided: following the facility for as long as it may last is past the work limit"
            .to_owned(),
    )
}
