//! Numbers in JSON. An exact one is a string in lowest terms, and infinity is `"inf"`.

use num_rational::BigRational;
use serde::{Serialize, Serializer};
use serde_json::Value;

use super::long;

pub(crate) fn exact<S: Serializer>(number: &BigRational, to: S) -> Result<S::Ok, S::Error> {
    to.serialize_str(&long::text(number))
}

pub(crate) fn exact_or_null<S: Serializer>(
    number: &Option<BigRational>,
    to: S,
) -> Result<S::Ok, S::Error> {
    number.as_ref().map(long::text).serialize(to)
}

/// What is not a number becomes `null`.
pub(crate) fn float(number: f64) -> Value {
    if number == f64::INFINITY { "inf".into() } else { number.into() }
}
