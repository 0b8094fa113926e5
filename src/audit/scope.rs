//! The periods that something is known for.

use std::fmt;

use serde::{Serialize, Serializer};

/// How far a finding reaches. In JSON it is an integer or `"all"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scope {
    /// Up to this period, and no further.
    Through(usize),
    /// Every period that has a belief.
    All,
}

impl fmt::Display for Scope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Through(period) => write!(f, "to period {period}"),
            Self::All => f.write_str("all periods"),
        }
    }
}

impl Serialize for Scope {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Through(period) => period.serialize(serializer),
            Self::All => serializer.serialize_str("all"),
        }
    }
}
