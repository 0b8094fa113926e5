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

mod course;
mod file;
mod finding;
mod formula;
mod instance;
mod judge;
mod language;
mod number;
mod quantity;
mod search;
mod survey;
mod truth;
mod witness;

use std::path::Path;

pub use finding::{FailedAssumption, Finding, Verdict};
pub use search::{Counterexample, Difficulty, Grid, Method, Search, Searched};
pub use witness::Witness;

use self::formula::Formula;
use self::survey::{Sizes, Survey};
use crate::diagnostics::{Loaded, Notes};
use crate::input::{InputError, text};

const MAX_BYTES: u64 = 1 << 20;

/// A formula, and the named assumptions under which it is claimed.
#[derive(Clone, Debug)]
pub struct Claim {
    conclusion: Formula,
    assumptions: Vec<Assumption>,
    survey: Survey,
}

#[derive(Clone, Debug)]
struct Assumption {
    name: String,
    formula: Formula,
}

impl Claim {
    /// Reads the text of a claim file.
    pub fn parse(text: &str) -> Result<Self, InputError> {
        Ok(Self::from_bytes("claim.toml", text.as_bytes())?.content)
    }

    /// Reads a claim file. `-` stands for standard input.
    pub fn read(path: &Path) -> Result<Loaded<Self>, InputError> {
        Self::from_bytes(&text::name_of(path), &text::read_bytes(path, MAX_BYTES)?)
    }

    /// Reads the contents of a claim file, which errors call `name`.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Loaded<Self>, InputError> {
        let mut notes = Notes::default();
        let text = text::decode_lines(name, bytes, None, &mut notes)?;
        let (conclusion, assumptions) = file::read(&text).map_err(|error| error.in_file(name))?;
        let mut claim = Self { conclusion, assumptions, survey: Survey::default() };
        claim.survey = Survey::of(claim.formulas());
        Ok(notes.on(claim))
    }

    fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.assumptions.iter().map(|assumption| &assumption.formula).chain([&self.conclusion])
    }

    /// How many parts are visited in judging it on a model of some size.
    fn steps(&self, sizes: Sizes) -> f64 {
        self.formulas().map(|formula| formula.steps(sizes)).sum()
    }
}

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
