//! The models of Kosmas and Ergun's study, and its figures, recomputed.
//!
//! Their matrices are illustrations. They are not estimates, and say nothing about any real site.

mod claims;
mod models;
mod plots;
mod printed;
mod reproduction;
mod tables;

pub use claims::Claim;
pub(crate) use models::is_illustration;
pub use models::{MODELS, model, source};
pub(crate) use plots::Gain;
pub use reproduction::{Reproduction, reproduce};
pub use tables::{Cell, Table};
