//! Claims of your own: formulas over the paper's quantities, judged on one model or searched for
//! a counterexample. `docs/claims.md` describes the language.
//!
//! One call makes a claim a test. If it is false, the test fails and prints a small model:
//!
//! ```
//! tstar::claim::assert_holds(
//!     r#"claim = "for t: score(t + 1) <= score(t)"
//!        assume = { rising = "events-rising", free-inspection = "closure_penalty = 0" }"#,
//!     500,
//! );
//! ```
//!
//! ```should_panic
//! tstar::claim::assert_holds(r#"claim = "for t: score(t + 1) <= score(t)""#, 500);
//! ```
//!
//! For other settings, use [`Claim::search`]. For one model, use [`Claim::audit`]:
//!
//! ```
//! use tstar::claim::{Claim, Verdict};
//!
//! let claim = Claim::parse(r#"claim = "for t: score(t) > 0""#)?;
//! let finding = claim.audit(&tstar::paper::model("p1").unwrap());
//! assert_eq!(finding.verdict, Verdict::Refuted);
//! assert_eq!(finding.witness.unwrap().variables, [("t".to_owned(), 31)]);
//! # Ok::<(), tstar::formats::InputError>(())
//! ```

mod definition;
mod file;
mod finding;
mod formula;
mod instance;
mod judge;
mod language;
mod model_numbers;
mod number;
mod quantity;
mod search;
mod slots;
mod survey;
mod table;
mod truth;
mod witness;

pub use definition::Claim;
pub use finding::{FailedAssumption, Finding, Verdict};
pub use search::{Counterexample, Difficulty, Grid, Method, Search, Searched};
pub use witness::Witness;

/// Searches so many cases for a counterexample to the claim file whose text is given.
///
/// # Panics
///
/// With the counterexample, if there is one. Also if the text is not a claim, or if no case was
/// eligible, since a test that tested nothing should not pass.
#[track_caller]
pub fn assert_holds(claim: &str, cases: usize) {
    let claim = match Claim::parse(claim) {
        Ok(claim) => claim,
        Err(error) => panic!("{error}"),
    };
    match claim.search(&Search { cases, ..Search::default() }, |_| {}) {
        Ok(searched) => assert!(!searched.is_refuted() && searched.eligible > 0, "{searched}"),
        Err(error) => panic!("{error}"),
    }
}
