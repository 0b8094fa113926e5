//! The paper's hypotheses and statements, checked exactly on one model.
//!
//! ```
//! use tstar::audit::{Verdict, audit};
//!
//! let report = audit(&tstar::paper::model("p1").unwrap());
//! assert!(report.statements.iter().all(|finding| finding.verdict == Verdict::Holds));
//! ```

mod bound;
mod conclusions;
mod evidence;
mod finding;
mod hypotheses;
mod judge;
mod names;
mod plans;
mod scan;
mod scope;
mod statements;
mod witness;
mod witness_search;

pub(crate) use evidence::Evidence;
pub use finding::{Audit, HypothesisFinding, StatementFinding, Verdict};
pub use hypotheses::Hypothesis;
pub use judge::audit;
pub use names::UnknownName;
pub use scope::Scope;
pub use statements::Statement;
pub use witness::{Inequality, Witness};

/// What to say wherever Lemma 2, Theorem 4 or Corollary 3 is reported false.
pub const ERRATUM: &str = "\
Lemma 2, Theorem 4 and Corollary 3 fail as printed, with P[dr] and P[cr] as the paper's model
section defines them. Moving the left side of the α-bound one period later repairs all three,
and the paper's notation table suggests that its authors meant that bound. Their three models
meet both bounds, so their numerical results stand.";
