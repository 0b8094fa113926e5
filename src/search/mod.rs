//! Looking for small models on which a statement fails.
//!
//! ```
//! use tstar::audit::{Hypothesis, Statement};
//! use tstar::search::{Search, search};
//!
//! let mut request = Search::new(Statement::Theorem2);
//! request.dropped.push(Hypothesis::EventsRising);
//! let found = search(&request, |_| {})?.counterexample.unwrap();
//! assert!(found.witness.claim.left < found.witness.claim.right);
//! # Ok::<(), tstar::search::SearchError>(())
//! ```

// `statement` aims at the paper's statements, and `claim::search` at users' claims.
// They share all the other modules here.
pub(crate) mod campaign;
pub(crate) mod candidate;
pub(crate) mod chances;
mod counterexample;
pub(crate) mod limits;
pub(crate) mod random;
pub(crate) mod shrink;
mod simpler;
mod statement;

pub use counterexample::Counterexample;
pub use limits::SearchError;
pub use statement::{Search, Searched, search};
