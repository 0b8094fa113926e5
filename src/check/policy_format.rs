//! The certificate of a policy, as JSON. Unknown and repeated keys are refused.

use serde::{Deserialize, Serialize};

use super::fault::{Checked, Fault};
use super::format::{self, Cone, Description, Format, Ladder, Remainder, Signs, Table};
use super::json::{gap, gaps, nullable, object, object_table, present};
use super::numbers::{number, require_fraction};
use crate::model::{Gap, ModelBuilder, quoted};

pub(crate) const NAME: &str = "tstar-policy-certificate";
pub(crate) const VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Certificate {
    #[serde(deserialize_with = "object")]
    pub format: Format,
    #[serde(deserialize_with = "object")]
    pub model: Description,
    #[serde(deserialize_with = "object")]
    pub visits: VisitTerms,
    #[serde(deserialize_with = "object")]
    pub claim: Claim,
    #[serde(deserialize_with = "object")]
    pub proof: Proof,
}

/// What a model says of visits that repeat.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct VisitTerms {
    pub cost: String,
    pub harm: Table<String>,
    pub after: Table<Table<String>>,
    pub min_gap: usize,
    #[serde(deserialize_with = "nullable")]
    pub max_gap: Option<usize>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Claim {
    pub cost: String,
    #[serde(deserialize_with = "gaps")]
    pub gaps: Table<Gap>,
    #[serde(deserialize_with = "gap")]
    pub gap_after_event: Gap,
}

/// That no rule costs less than some g.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Proof {
    /// h.
    #[serde(deserialize_with = "object")]
    pub relative_costs: Remainder,
    #[serde(deserialize_with = "object_table")]
    pub tails: Table<Tail>,
    #[serde(deserialize_with = "object")]
    pub tail_after_event: Tail,
}

/// What covers the gaps that are not examined one by one, after one result.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) enum Tail {
    AllGaps {},
    NoGain {
        cutoff: usize,
        #[serde(default, deserialize_with = "present", skip_serializing_if = "Option::is_none")]
        ladder: Option<Ladder>,
        #[serde(default, deserialize_with = "present", skip_serializing_if = "Option::is_none")]
        cone: Option<Cone>,
    },
    BoundedGain {
        cutoff: usize,
        #[serde(deserialize_with = "object")]
        remainder: Remainder,
        #[serde(default, deserialize_with = "present", skip_serializing_if = "Option::is_none")]
        ladder: Option<Ladder>,
        #[serde(default, deserialize_with = "present", skip_serializing_if = "Option::is_none")]
        cone: Option<Cone>,
    },
}

impl Certificate {
    /// Reads it, and checks all of its form but the model's numbers.
    pub(super) fn parse(text: &str) -> Checked<Self> {
        let certificate: Self = format::parse(text, NAME, VERSION)?;
        require_fraction(&certificate.claim.cost)?;
        certificate.proof.require_numbers()?;
        Ok(certificate)
    }
}

impl VisitTerms {
    /// The description of a model with these terms.
    pub(super) fn added_to(&self, model: &Description) -> Checked<ModelBuilder> {
        let mut builder = model.builder()?;
        builder.visit_cost(number(&self.cost)?).min_gap(self.min_gap).max_gap(self.max_gap);
        for (state, harm) in &self.harm.0 {
            builder.harm(state, number(harm)?);
        }
        for (found, row) in &self.after.0 {
            builder.after_row(found);
            for (to, chance) in &row.0 {
                builder.after(found, to, number(chance)?);
            }
        }
        Ok(builder)
    }
}

impl Proof {
    pub(super) fn all_tails(&self) -> impl Iterator<Item = &Tail> {
        self.tails.0.values().chain([&self.tail_after_event])
    }

    pub(super) fn require_numbers(&self) -> Checked {
        self.relative_costs.require_numbers()?;
        for tail in self.all_tails() {
            if let Tail::BoundedGain { remainder, .. } = tail {
                remainder.require_numbers()?;
            }
            tail.signs()?.map_or(Ok(()), Signs::require_numbers)?;
        }
        Ok(())
    }
}

impl Tail {
    pub(super) fn cutoff(&self) -> Option<usize> {
        match self {
            Self::AllGaps {} => None,
            Self::NoGain { cutoff, .. } | Self::BoundedGain { cutoff, .. } => Some(*cutoff),
        }
    }

    /// Its ladder or its cone, if its rule has one.
    pub(super) fn signs(&self) -> Checked<Option<Signs<'_>>> {
        match self {
            Self::AllGaps {} => Ok(None),
            Self::NoGain { ladder, cone, .. } | Self::BoundedGain { ladder, cone, .. } => {
                Signs::one_of(ladder, cone).map(Some)
            }
        }
    }
}

impl<T> Table<T> {
    /// Its entry for each state, in order. It must have those, and no others.
    pub(super) fn for_each_of(&self, states: &[String], key: &str) -> Checked<Vec<&T>> {
        let refuse = |fault: &str, name: &str| {
            Fault::UnsuitableProof.because(format!("`{key}` {fault} {}", quoted(name)))
        };
        if let Some(stray) = self.0.keys().find(|name| !states.contains(name)) {
            return Err(refuse("must name each state, and nothing else, such as", stray));
        }
        let entry = |state: &String| {
            self.0.get(state).ok_or_else(|| refuse("must name each state, and lacks", state))
        };
        states.iter().map(entry).collect()
    }
}
