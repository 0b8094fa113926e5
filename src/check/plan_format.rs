//! The certificate of a plan's bound, as JSON. Unknown and repeated keys are refused.

use serde::{Deserialize, Serialize};

use super::fault::Checked;
use super::format::{self, Description, Format};
use super::json::{object, objects};
use super::numbers::require_fraction;
use super::policy_format::{Proof, VisitTerms};

pub(crate) const NAME: &str = "tstar-plan-certificate";
pub(crate) const VERSION: u64 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Certificate {
    #[serde(rename = "format", deserialize_with = "object")]
    _format: Format,
    #[serde(deserialize_with = "object")]
    pub claim: Claim,
    pub price: String,
    #[serde(deserialize_with = "objects")]
    pub kinds: Vec<KindOfFacility>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Claim {
    pub capacity: String,
    pub bound: String,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct KindOfFacility {
    pub count: usize,
    pub effort: String,
    #[serde(deserialize_with = "object")]
    pub model: Description,
    #[serde(deserialize_with = "object")]
    pub visits: VisitTerms,
    /// g, if each visit costs the price of its effort more.
    pub cost: String,
    #[serde(deserialize_with = "object")]
    pub proof: Proof,
}

impl Certificate {
    /// Reads it, and checks all of its form but its short numbers.
    pub fn parse(text: &str) -> Checked<Self> {
        let certificate: Self = format::parse(text, NAME, VERSION)?;
        require_fraction(&certificate.claim.bound)?;
        for kind in &certificate.kinds {
            require_fraction(&kind.cost)?;
            kind.proof.require_numbers()?;
        }
        Ok(certificate)
    }
}
