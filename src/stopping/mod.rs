//! The problem that the solvers solve: when to stop a chain, given a gain for each wait.
//!
//! A [`Stopping`] problem may have any gain and any worth of stopping. A model gives one of them, by
//! the formulas in [`payoffs`]. Only the checker and the paper's own evaluators derive those again,
//! so that their agreement means something.

pub(crate) mod floats;
pub(crate) mod payoffs;
mod problem;

pub(crate) use problem::Stopping;
