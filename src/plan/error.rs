//! Why there is no plan, and what to do about it.

use num_rational::BigRational;

use super::options::{MAX_PERIODS, MAX_RUNS};
use crate::diagnostics::{Message, quoted, say, setting};
use crate::policy::PolicyError;
use crate::scalar::{brief, readable};

/// Why there is no plan.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PlanError {
    /// The roster is empty.
    #[error("there is no facility to plan for")]
    NoFacilities,
    /// The capacity is 0 or less.
    #[error("the capacity is {}, so no visit can be made", brief(.0))]
    NoCapacity(Box<BigRational>),
    /// One visit is more than a period has.
    #[error(
        "a visit to {} takes an effort of {}, which is above the capacity",
        quoted(facility),
        brief(effort)
    )]
    #[non_exhaustive]
    EffortAboveCapacity {
        /// The facility.
        facility: String,
        /// The effort of its visit.
        effort: Box<BigRational>,
    },
    /// The limits on gaps alone need more than the capacity, in the long run.
    #[error(
        "the deadlines alone need an effort of {need:.2} a period, so the least capacity that would do is {}",
        readable(least)
    )]
    #[non_exhaustive]
    DeadlinesExceedCapacity {
        /// The mean effort that they need.
        need: f64,
        /// That, rounded up to what whole visits can add up to.
        least: Box<BigRational>,
    },
    /// A facility's model has no best policy.
    #[error("for {}, {error}", quoted(facility))]
    #[non_exhaustive]
    Policy {
        /// The first facility with that model.
        facility: String,
        /// Why it has none.
        error: PolicyError,
    },
    /// The number of periods or of runs is out of range.
    #[error("a plan has 1 to {MAX_PERIODS} periods, and up to {MAX_RUNS} runs")]
    OutOfRange,
    /// The efforts have too many digits, or a cost is too large or too small for floats.
    #[error("the efforts need over 15 digits to be added up, or a cost is outside 1e-100 to 1e100")]
    UnwieldyNumbers,
    /// The tables of all the kinds of facility would need too much memory.
    #[error(
        "there are {0} kinds of facility, which with their gaps is past the limit of a plan's size"
    )]
    TooLarge(usize),
}

impl PlanError {
    pub(crate) fn remedy(&self) -> Message {
        match self {
            Self::NoFacilities => "add one".into(),
            Self::NoCapacity(_) => {
                say!("give ", setting("capacity"), " the number of visits in one period")
            }
            Self::EffortAboveCapacity { .. } => {
                say!(
                    "raise ",
                    setting("capacity"),
                    ", correct the effort, or plan in longer periods"
                )
            }
            Self::DeadlinesExceedCapacity { .. } => {
                say!(
                    "raise ",
                    setting("capacity"),
                    ", or allow longer gaps with ",
                    setting("max_gap")
                )
            }
            Self::Policy { error, .. } => error.remedy(),
            Self::OutOfRange => say!("change ", setting("periods"), " or ", setting("runs")),
            Self::UnwieldyNumbers => "round the efforts, or count costs in other units".into(),
            Self::TooLarge(_) => say!(
                "round the facilities' own numbers, so that more of them are alike; or limit the gaps with ",
                setting("max_gap")
            ),
        }
    }
}
