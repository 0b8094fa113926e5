//! Everything that the paper's study prints, beside what we compute.

use serde::{Serialize, Serializer};
use serde_json::json;

use super::{claims, tables};
use crate::study::{PenaltyRange, Spread, StudyError};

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

/// Cells of one kind.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Table {
    /// The cells, in the paper's order.
    pub cells: Vec<Cell>,
}

/// A printed figure, and ours in the same form.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Cell {
    /// The matrix, and the noise and the penalty where they apply.
    pub setting: String,
    /// What the figure is.
    pub quantity: String,
    /// As printed.
    pub theirs: String,
    /// As computed.
    pub ours: String,
    /// Whether they agree: within one unit of the last digit if the figure is exact, and within four
    /// standard errors if it was simulated. `None` for the extremes of a sample, which are not judged.
    pub agrees: Option<bool>,
}

/// Something that the text says.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Claim {
    /// The claim, in our words.
    pub claim: String,
    /// Whether it is borne out.
    pub holds: bool,
    /// What we find.
    pub finding: String,
}

/// What the paper's result figures show.
#[derive(Clone, Debug)]
pub(crate) struct Plots {
    /// For p1, by d: the gain over the expected-time rule, without closure and with it.
    pub gains: Vec<(f64, [f64; 2])>,
    pub steps: Vec<(&'static str, Vec<PenaltyRange>)>,
    /// For p1, by noise: the expected-time period.
    pub histograms: Vec<(f64, Spread)>,
}

impl Table {
    /// How many cells were judged.
    pub fn judged(&self) -> usize {
        self.cells.iter().filter(|cell| cell.agrees.is_some()).count()
    }

    /// How many agree.
    pub fn agreeing(&self) -> usize {
        self.cells.iter().filter(|cell| cell.agrees == Some(true)).count()
    }
}

/// Recomputes the paper's study, in some seconds. Only what the paper simulated depends on the seed.
pub fn reproduce(seed: u64) -> Result<Reproduction, StudyError> {
    let samples = tables::Samples::new(seed)?;
    let plots = claims::plots(seed)?;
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
