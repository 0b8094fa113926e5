//! Why a model has no best policy, and what to do about it.

use crate::diagnostics::{Message, quoted, say, setting};
use crate::model::MAX_GAP;

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PolicyError {
    /// Every state stays as it was found, so no visit is of any use.
    #[error("a visit changes nothing in this model, since it has no `after`")]
    NothingChanges,
    /// There is no `max_gap`, and from this state there is never an event.
    #[error("from {} the facility can go on for ever with no event, and there is no `max_gap`", quoted(.0))]
    MayNeverEnd(String),
    /// The horizon comes before the shortest gap has passed.
    #[error("a horizon of {horizon} allows gaps of up to {}, and `min_gap` is {min_gap}", horizon - 1)]
    #[non_exhaustive]
    NoGap {
        /// The model's horizon.
        horizon: usize,
        /// Its `min_gap`.
        min_gap: usize,
    },
    /// The results fall into classes with different least costs, which this names.
    #[error("the least cost depends on where the facility starts: {0}")]
    DependsOnStart(String),
    /// A rule to be judged does not give each state a gap.
    #[error("a rule needs a gap for each state: `never`, or from 1 to {MAX_GAP}")]
    BadRule,
    /// The work limit came first.
    #[error("undecided: the exact answer is past the work limit")]
    Undecided,
}

impl PolicyError {
    pub(crate) fn remedy(&self) -> Message {
        match self {
            Self::NothingChanges => say!(
                "say where a visit leaves each state that it can mend: under [inspection], ",
                "write a row such as `after.worn = { sound = 0.8, worn = 0.2 }`"
            ),
            Self::MayNeverEnd(_) => say!(
                "give the most periods that may pass between visits, as `max_gap` under \
                 [inspection] or with ",
                setting("max_gap")
            ),
            Self::NoGap { .. } => "lower `min_gap`, or raise the horizon or leave it out".into(),
            Self::DependsOnStart(_) => say!(
                "give the dearer states a way back, in `after` or in their transitions; ",
                "or give each class a model of its own"
            ),
            Self::BadRule => "correct the rule".into(),
            Self::Undecided => say!(
                "use shorter gaps, as with ",
                setting("max_gap"),
                "; or longer periods, fewer states or shorter decimals"
            ),
        }
    }
}
