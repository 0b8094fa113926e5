//! Everything that the paper's study prints, beside what we compute.

use serde::{Serialize, Serializer};
use serde_json::json;

use super::claims::{self, Claim};
use super::plots::Plots;
use super::tables::{self, Table};
use crate::study::StudyError;

/// The paper's tables and claims, checked. It serialises as `reproduce --json`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Reproduction {
    /// The 663 cells of the nine tables of values and shares caught.
    #[serde(rename = "cells", serialize_with = "with_counts")]
    pub values: Table,
    /// The 39 inspection periods.
    #[serde(serialize_with = "with_counts")]
    pub periods: Table,
    /// The nine ranges of d behind the step plot, each with its period.
    #[serde(serialize_with = "with_counts")]
    pub ranges: Table,
    /// The statistics of the end time.
    #[serde(serialize_with = "with_counts")]
    pub end_times: Table,
    /// What the running text says.
    pub claims: Vec<Claim>,
    #[serde(skip)]
    pub(crate) plots: Plots,
}

/// Recomputes the paper's study, in some seconds. Only what the paper simulated depends on the seed.
pub fn reproduce(seed: u64) -> Result<Reproduction, StudyError> {
    let samples = tables::Samples::new(seed)?;
    let plots = Plots::new(seed)?;
    Ok(Reproduction {
        periods: tables::periods()?,
        values: tables::values(&samples)?,
        end_times: tables::end_times(&samples),
        ranges: tables::ranges()?,
        claims: claims::claims(&plots)?,
        plots,
    })
}

fn with_counts<S: Serializer>(table: &Table, to: S) -> Result<S::Ok, S::Error> {
    json!({ "total": table.judged(), "agree": table.agreeing(), "list": table.cells }).serialize(to)
}
