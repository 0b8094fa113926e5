//! The time from one visit to the next.

use std::fmt;

use serde::{Serialize, Serializer};

use super::Period;

/// How long to wait before the next visit. In JSON it is an integer or `"never"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Gap {
    /// So many periods. With 1, the next visit is in the next period.
    Periods(usize),
    /// Until there has been an event.
    Never,
}

impl Gap {
    /// Its number, unless it is `never`.
    pub(crate) fn periods(self) -> Option<usize> {
        match self {
            Self::Periods(periods) => Some(periods),
            Self::Never => None,
        }
    }

    /// The period of the next visit, if the last was in period 1.
    pub(crate) fn period(self) -> Period {
        match self {
            Self::Periods(periods) => Period::At(periods.saturating_add(1)),
            Self::Never => Period::Never,
        }
    }
}

impl fmt::Display for Gap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Periods(periods) => periods.fmt(f),
            Self::Never => f.pad("never"),
        }
    }
}

impl Serialize for Gap {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Periods(periods) => periods.serialize(serializer),
            Self::Never => serializer.collect_str(self),
        }
    }
}
