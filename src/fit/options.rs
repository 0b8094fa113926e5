//! What to fit, and how to read the records.

use num_rational::BigRational;

use crate::Model;
use crate::calendar::PeriodLength;
use crate::diagnostics::Progress;
use crate::history::{HistoryOptions, Moment};

/// What is known besides the records. The default takes the states from them, in monthly periods.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FitOptions {
    /// Gives the states, events, penalties, closure, start and horizon, and what it says of visits
    /// that repeat. If the records hold no event, it gives the chances of events too.
    pub model: Option<Model>,
    /// Whatever the model has as 0 stays 0.
    pub keep_zeros: bool,
    /// Fit what a visit changes, apart from what time does. Otherwise the model's own `after` is held.
    pub after: bool,
    /// Fit a model for each value of this column, drawn towards the pooled one.
    pub by: Option<String>,
    /// An event came at some time in the gap before its row, and not in that row's own period.
    pub found_at_visit: bool,
    /// A visit after an event starts a new run of the same facility, instead of being refused.
    pub reopens: bool,
    /// Without a model: the states, from best to worst, unless they are to be found in the records.
    pub states: Vec<String>,
    /// Without a model: the labels that are events, and their penalties.
    pub penalties: Vec<(String, BigRational)>,
    /// Without a model: the state to start in, if not the first.
    pub start: Option<String>,
    /// Without a model: the horizon.
    pub horizon: Option<usize>,
    /// Without a model: the cost of a period in some states.
    pub(crate) harm: Vec<(String, BigRational)>,
    /// Without a model: the cost of a visit.
    pub(crate) cost: Option<BigRational>,
    /// Without a model: the fewest periods between visits.
    pub(crate) min_gap: Option<usize>,
    /// Without a model: the most.
    pub(crate) max_gap: Option<usize>,
    /// When each facility with no event was last known to be operating. Beside periods elapsed, a
    /// period counts back as those do.
    pub followed_until: Option<Moment>,
    /// How long a period is. Where the records have no dates, the model says so unless it is the default.
    pub period: PeriodLength,
    /// Whether even the default was asked for.
    pub(crate) is_period_stated: bool,
    /// Which rows and columns to read.
    pub history: HistoryOptions,
    /// Hears how far the fit has got.
    pub(crate) progress: Progress,
}

impl FitOptions {
    /// The length of a period, unless it is only the default.
    pub(super) fn stated_period(&self) -> Option<PeriodLength> {
        Some(self.period)
            .filter(|&period| self.is_period_stated || period != PeriodLength::default())
    }
}
