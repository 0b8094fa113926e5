//! The search of a built-in statement. It aims by solving for the penalties.

mod aim;
mod draw;
mod exact;
mod reaim;
mod request;
mod sequences;
mod window;

use serde::{Serialize, Serializer};

pub use self::request::Search;

use self::reaim::PenaltySolving;
use super::campaign::{Campaign, Trial};
use super::candidate::Candidate;
use super::random::Random;
use super::shrink::shrink;
use super::{Counterexample, SearchError};
use crate::model::to_toml;

/// How a search ended. It serialises as `search --json`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Searched {
    /// How many models were tested, up to and including a counterexample.
    pub cases: usize,
    /// How many of them met the hypotheses as asked, and met the statement's premise somewhere.
    pub eligible: usize,
    /// The first counterexample, shrunk.
    pub counterexample: Option<Counterexample>,
}

impl Searched {
    /// Whether a counterexample was found.
    pub fn is_refuted(&self) -> bool {
        self.counterexample.is_some()
    }
}

impl Serialize for Searched {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let found = self.counterexample.as_ref();
        let fields = serde_json::json!({
            "found": found.is_some(),
            "cases": self.cases,
            "eligible": self.eligible,
            "model": found.map(|found| to_toml(&found.model)),
            "witness": found.map(|found| &found.witness),
        });
        fields.serialize(to)
    }
}

/// Tests models until one breaks the statement's conclusion. `progress` hears how many are done.
pub fn search(request: &Search, progress: impl Fn(usize)) -> Result<Searched, SearchError> {
    request.validate()?;
    let campaign = Campaign { cases: request.cases, seed: request.seed };
    let result = campaign.run(
        |case, random| (test_case(request, case, random), ()),
        |_, ()| {},
        progress,
    )?;
    let counterexample = result.broken.map(|broken| {
        let shrunk = shrink(broken, request.least_sizes(), &mut PenaltySolving::new(request));
        exact::counterexample(request, &shrunk).expect("shrinking keeps only counterexamples")
    });
    Ok(Searched { cases: result.cases, eligible: result.eligible, counterexample })
}

fn test_case(request: &Search, case: usize, random: &mut Random) -> Trial<Candidate> {
    match draw::draw_aimed(request, case, random) {
        Some(candidate) => exact::test(request, candidate),
        None => Trial::Ineligible,
    }
}
