//! Where something fails, with both sides of the comparison.

use std::fmt;

use num_rational::BigRational;
use serde::Serialize;

use crate::scalar::{contrast, json};

/// A place where a conclusion fails.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Witness {
    /// The t of the statement.
    pub period: usize,
    /// The latest period in which one of the plans compared inspects.
    pub horizon: usize,
    /// The comparison that the statement starts from, which is true here.
    pub premise: Option<Inequality>,
    /// The comparison that it concludes, which is false here.
    #[serde(flatten)]
    pub claim: Inequality,
}

/// A comparison of two quantities. It displays as what is true of them.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Inequality {
    /// The left side, in the paper's notation.
    pub left_name: String,
    /// Its value.
    #[serde(serialize_with = "json::exact")]
    pub left: BigRational,
    /// What is asserted between the sides: `>=` or `=`, and in a claim also `<`, `<=`, `!=` or `>`.
    pub relation: &'static str,
    /// The right side, in the paper's notation.
    pub right_name: String,
    /// Its value.
    #[serde(serialize_with = "json::exact")]
    pub right: BigRational,
}

impl Inequality {
    /// Each side is a name and a value.
    pub(super) fn at_least(
        (left_name, left): (String, BigRational),
        (right_name, right): (String, BigRational),
    ) -> Self {
        Self { left_name, left, relation: ">=", right_name, right }
    }
}

impl fmt::Display for Inequality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&contrast(&self.left_name, &self.left, &self.right_name, &self.right))
    }
}

impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "at t = {}, ", self.period)?;
        if let Some(premise) = &self.premise {
            write!(f, "{premise}, yet ")?;
        }
        self.claim.fmt(f)
    }
}
