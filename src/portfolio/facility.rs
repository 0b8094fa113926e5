//! What is found for one facility.

use std::fmt;

use num_rational::BigRational;
use serde::{Serialize, Serializer};

/// The optimal number of further waits. In JSON it is an integer, `"never"` or `"undecided"`.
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
    /// The gain from one more wait, within 5 × 10⁻¹⁰ unless there is an exact one.
    /// Lower is more urgent. It is NaN if it is past the work limit, and the wait is then undecided.
    pub score: f64,
    /// The exact score, if it is too large for a float to hold that closely. It may be unreduced.
    pub exact_score: Option<&'a BigRational>,
    /// When to inspect.
    pub due_in: Due,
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

impl Serialize for Due {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::In(waits) => waits.serialize(serializer),
            word => serializer.collect_str(word),
        }
    }
}
