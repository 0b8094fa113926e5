//! What a fit found of each group.

use indexmap::IndexMap;
use serde::Serialize;

use super::estimate::{Entry, by_state_and_target};
use crate::Period;

/// The groups of a fit, and whether they differ.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Grouping {
    /// The heading of the column that names them.
    #[serde(rename = "group_by")]
    pub column: String,
    /// Whether the records show that they differ: by a likelihood-ratio test at one in twenty, and
    /// by predicting held-out facilities better.
    #[serde(rename = "groups_differ")]
    pub differ: bool,
    /// How much likelier the groups' models make held-out facilities than the pooled one does, in
    /// the logarithm.
    pub held_out_gain: f64,
    /// Each group, by its name.
    pub groups: IndexMap<String, GroupFit>,
}

/// One group's chances, which are drawn towards the pooled ones.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct GroupFit {
    /// How many pairs begin in the group.
    pub pairs: u64,
    /// How many facilities have one.
    pub facilities: usize,
    /// How many pairs those of the other groups count as, in its fit.
    pub borrowed: f64,
    /// The optimal period of its model, unless nothing gives the chances of events.
    pub period: Option<Period>,
    /// The entries of its matrix, row by row.
    #[serde(serialize_with = "by_state_and_target")]
    pub transitions: Vec<Entry>,
    /// The entries of its `after`, if that was fitted or given.
    #[serde(serialize_with = "by_state_and_target", skip_serializing_if = "Vec::is_empty")]
    pub after: Vec<Entry>,
}
