//! Answers and counterexamples as theorems, each in one file that Coq checks with nothing of ours.
//!
//! ```
//! let model = tstar::paper::model("p1").unwrap();
//! let theorem = tstar::prove::optimum(&model)?;
//! assert_eq!(theorem.proved.period, tstar::Period::At(31));
//! assert!(theorem.text.ends_with("Print Assumptions answer.\n"));
//! // Save `theorem.text` as p1.v, and run `coqc p1.v`.
//! # Ok::<(), tstar::prove::ProveError>(())
//! ```

mod answer;
mod effort;
mod file;
mod refutation;
mod sources;
mod terms;

use serde::{Serialize, Serializer};
use serde_json::json;

pub use self::refutation::refutation;
use crate::Model;
use crate::check::{CheckError, Proved, check_with_proof};

/// A Coq file which proves that an answer is true of Eq. (1).
///
/// It serialises as `prove --json`, without its text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Theorem {
    /// The whole file.
    pub text: String,
    /// The model, and what the file claims of it.
    pub proved: Proved,
    /// If Coq will take minutes or more, a sentence that says so and why.
    pub warning: Option<String>,
}

/// Why there is no theorem.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ProveError {
    /// The optimum, or its exact value, is past the solver's work limit.
    #[error("the optimum is undecided within the work limit")]
    Undecided,
    /// The checker did not accept the certificate.
    #[error(transparent)]
    NotAccepted(#[from] CheckError),
}

/// Solves the model, and writes its answer as a theorem.
pub fn optimum(model: &Model) -> Result<Theorem, ProveError> {
    certified(&crate::solve(model).certificate(model).ok_or(ProveError::Undecided)?)
}

/// Writes the claim of an optimum's certificate as a theorem, once the checker has accepted it.
pub fn certified(certificate: &str) -> Result<Theorem, ProveError> {
    let (proved, proof) = check_with_proof(certificate, None)?;
    let text = answer::file(&proved, &proof)?;
    Ok(Theorem { text, warning: effort::warning(&proved.model, &proof), proved })
}

impl Serialize for Theorem {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let Proved { period, value, .. } = &self.proved;
        json!({ "period": period, "value": value, "slow": self.warning.is_some() }).serialize(to)
    }
}
