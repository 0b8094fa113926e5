//! What to fit, and how to read the records.

use num_rational::BigRational;

use crate::Model;
use crate::calendar::PeriodLength;
use crate::history::{HistoryOptions, Moment};

/// What is known besides the records. The default takes the states from them, in monthly periods.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FitOptions {
    /// Gives the states, events, penalties, closure, start and horizon. If the records hold no
    /// event, it gives the chances of events too.
    pub model: Option<Model>,
    /// Whatever the model has as 0 stays 0.
    pub keep_zeros: bool,
    /// Without a model: the states, from best to worst, unless they are to be found in the records.
    pub states: Vec<String>,
    /// Without a model: the labels that are events, and their penalties.
    pub penalties: Vec<(String, BigRational)>,
    /// Without a model: the state to start in, if not the first.
    pub start: Option<String>,
    /// Without a model: the horizon.
    pub horizon: Option<usize>,
    /// When each facility with no event was last known to be operating.
    pub followed_until: Option<Moment>,
    /// How long a period is, where the records have dates.
    pub period: PeriodLength,
    /// Which rows and columns to read.
    pub history: HistoryOptions,
}
