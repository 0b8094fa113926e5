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
mod plans;
mod scan;
mod statements;
mod witness_search;

pub(crate) use evidence::Evidence;
pub use finding::{
    Audit, HypothesisFinding, Inequality, Scope, StatementFinding, Verdict, Witness,
};
pub use hypotheses::Hypothesis;
pub use statements::Statement;

use crate::Model;

/// Checks the seven hypotheses and the twelve statements, up to the model's horizon.
///
/// Without a horizon, a model with no recovery is decided for every period where the work limit
/// allows, and one with recovery up to period 120. Each finding gives its own scope.
pub fn audit(model: &Model) -> Audit {
    let evidence = Evidence::new(model);
    let hypotheses: Vec<_> =
        Hypothesis::ALL.iter().map(|hypothesis| hypothesis.check(&evidence)).collect();
    let statements =
        Statement::ALL.iter().map(|statement| statement.judge(&evidence, &hypotheses)).collect();
    Audit { hypotheses, statements }
}

/// A name that is not the id of any statement or hypothesis.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{name} is not a {kind}; the valid ones are {valid}")]
pub struct UnknownName {
    name: String,
    kind: &'static str,
    valid: String,
}

fn find_by_id<T: Copy + std::fmt::Display>(
    all: &[T],
    kind: &'static str,
    id: &str,
) -> Result<T, UnknownName> {
    all.iter().copied().find(|known| known.to_string() == id).ok_or_else(|| UnknownName {
        name: crate::model::quoted(id),
        kind,
        valid: itertools::join(all, ", "),
    })
}

/// What to say wherever Lemma 2, Theorem 4 or Corollary 3 is reported false.
pub const ERRATUM: &str = "\
Lemma 2, Theorem 4 and Corollary 3 fail as printed, with P[dr] and P[cr] as the paper's model
section defines them. Moving the left side of the α-bound one period later repairs all three,
and the paper's notation table suggests that its authors meant that bound. Their three models
meet both bounds, so their numerical results stand.";
