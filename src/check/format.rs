//! The certificate as JSON. Unknown and repeated keys are refused, so a file has one reading.

use num_rational::BigRational;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::arithmetic::Budget;
use super::fault::{Checked, Fault};
pub(crate) use super::json::Table;
use super::json::{from_json, object, object_or_null, period, present};
use super::numbers::{fraction, number, require_fraction, require_integer};
use crate::model::{MAX_STATES, Model, ModelBuilder, Period, Worth, quoted};

pub(crate) const NAME: &str = "tstar-certificate";
const LATEST_VERSION: u64 = 2;
pub(crate) const MAX_BYTES: usize = 64 << 20;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Certificate {
    #[serde(deserialize_with = "object")]
    pub format: Format,
    #[serde(deserialize_with = "object")]
    pub model: Description,
    #[serde(deserialize_with = "object")]
    pub claim: Claim,
    #[serde(deserialize_with = "object")]
    pub proof: Proof,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Format {
    pub name: String,
    pub version: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Description {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub horizon: Option<usize>,
    pub transitions: Table<Table<String>>,
    pub penalties: Table<String>,
    #[serde(default, deserialize_with = "object_or_null", skip_serializing_if = "Option::is_none")]
    pub inspection: Option<Inspection>,
    pub start: Option<Table<String>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Inspection {
    pub penalty: String,
    pub closure: Table<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Claim {
    #[serde(deserialize_with = "period")]
    pub period: Period,
    pub value: String,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) enum Proof {
    Horizon {},
    Unbounded {
        state: String,
    },
    Falling {
        cutoff: usize,
        #[serde(default, deserialize_with = "present", skip_serializing_if = "Option::is_none")]
        ladder: Option<Ladder>,
        #[serde(default, deserialize_with = "present", skip_serializing_if = "Option::is_none")]
        cone: Option<Cone>,
    },
    Rising {
        cutoff: usize,
        #[serde(default, deserialize_with = "present", skip_serializing_if = "Option::is_none")]
        ladder: Option<Ladder>,
        #[serde(default, deserialize_with = "present", skip_serializing_if = "Option::is_none")]
        cone: Option<Cone>,
    },
    Ceiling {
        cutoff: usize,
        #[serde(deserialize_with = "object")]
        remainder: Remainder,
    },
    BelowLimit {
        cutoff: usize,
        #[serde(deserialize_with = "object")]
        remainder: Remainder,
        #[serde(default, deserialize_with = "present", skip_serializing_if = "Option::is_none")]
        ladder: Option<Ladder>,
        #[serde(default, deserialize_with = "present", skip_serializing_if = "Option::is_none")]
        cone: Option<Cone>,
    },
}

/// A proof that a sign is kept. A rule that needs one has just one of the two.
#[derive(Clone, Copy)]
pub(crate) enum Signs<'a> {
    Ladder(&'a Ladder),
    Cone(&'a Cone),
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Ladder {
    pub roots: Vec<String>,
    pub shift: usize,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Cone {
    pub stride: usize,
    pub scale: String,
    pub vectors: Vec<Table<String>>,
    pub weights: Vec<Vec<String>>,
    pub denominator: String,
}

/// A vector by state, such as w.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Remainder {
    pub numerators: Table<String>,
    pub denominator: String,
}

impl Certificate {
    /// Reads it, and checks all of its form but the model's numbers.
    pub(super) fn parse(text: &str) -> Checked<Self> {
        let certificate: Self = parse(text, NAME, LATEST_VERSION)?;
        let version = certificate.format.version;
        certificate.proof.require_numbers()?;
        if certificate.claim.value != "inf" {
            require_fraction(&certificate.claim.value)?;
        }
        Fault::NotACertificate.unless(certificate.proof.least_version() <= version, || {
            format!("its proof is not one of version {version}")
        })?;
        Ok(certificate)
    }
}

impl Format {
    /// It is read first and alone, since another format or version may differ in everything else.
    pub(super) fn of(text: &str) -> Checked<Self> {
        #[derive(Deserialize)]
        struct Header {
            #[serde(deserialize_with = "object")]
            format: Format,
        }
        Fault::NotACertificate
            .unless(text.len() <= MAX_BYTES, || "it is larger than 64 MB".into())?;
        from_json(text).map(|Header { format }| format)
    }
}

/// Reads a certificate that has this format, in a version up to the latest.
pub(super) fn parse<T: DeserializeOwned>(text: &str, format: &str, latest: u64) -> Checked<T> {
    let Format { name, version } = Format::of(text)?;
    Fault::NotACertificate
        .unless(name == format, || format!("its format is {}, not `{format}`", quoted(&name)))?;
    Fault::UnknownVersion.unless((1..=latest).contains(&version), || {
        let known =
            if latest == 1 { "version 1".into() } else { format!("versions 1 to {latest}") };
        format!("it has version {version}, and this release knows {known}")
    })?;
    from_json(text)
}

impl Proof {
    pub fn least_version(&self) -> u64 {
        match self {
            Self::Rising { .. }
            | Self::Falling { cone: Some(_), .. }
            | Self::BelowLimit { cone: Some(_), .. } => 2,
            _ => 1,
        }
    }

    /// Its cut-off, if its rule has one of its own.
    pub fn cutoff(&self) -> Option<usize> {
        match self {
            Self::Horizon {} | Self::Unbounded { .. } => None,
            Self::Falling { cutoff, .. }
            | Self::Rising { cutoff, .. }
            | Self::Ceiling { cutoff, .. }
            | Self::BelowLimit { cutoff, .. } => Some(*cutoff),
        }
    }

    fn require_numbers(&self) -> Checked {
        if let Self::Ceiling { remainder, .. } | Self::BelowLimit { remainder, .. } = self {
            remainder.require_numbers()?;
        }
        self.signs()?.map_or(Ok(()), Signs::require_numbers)
    }

    /// Its ladder or its cone, if its rule has one.
    pub fn signs(&self) -> Checked<Option<Signs<'_>>> {
        let (Self::Falling { ladder, cone, .. }
        | Self::Rising { ladder, cone, .. }
        | Self::BelowLimit { ladder, cone, .. }) = self
        else {
            return Ok(None);
        };
        Signs::one_of(ladder, cone).map(Some)
    }
}

impl<'a> Signs<'a> {
    pub(super) fn one_of(ladder: &'a Option<Ladder>, cone: &'a Option<Cone>) -> Checked<Self> {
        match (ladder, cone) {
            (Some(ladder), None) => Ok(Self::Ladder(ladder)),
            (None, Some(cone)) => Ok(Self::Cone(cone)),
            _ => {
                Err(Fault::NotACertificate.because("its rule needs either a `ladder` or a `cone`"))
            }
        }
    }

    pub(super) fn require_numbers(self) -> Checked {
        match self {
            Self::Ladder(ladder) => ladder.roots.iter().try_for_each(|root| require_fraction(root)),
            Self::Cone(Cone { scale, vectors, weights, denominator, .. }) => {
                let entries = vectors.iter().flat_map(|vector| vector.0.values());
                let mut texts = entries.chain(weights.iter().flatten()).chain([scale, denominator]);
                texts.try_for_each(|text| require_integer(text))
            }
        }
    }

    pub(super) fn within_limits(self) -> Checked {
        let (count, most, things) = match self {
            Self::Ladder(ladder) => (ladder.roots.len(), MAX_STATES, "roots"),
            Self::Cone(cone) => (cone.vectors.len(), 2 * MAX_STATES, "vectors in its cone"),
        };
        Fault::TooMuchWork.unless(count <= most, || format!("it has more than {most} {things}"))
    }
}

impl Remainder {
    pub(super) fn require_numbers(&self) -> Checked {
        let mut texts = self.numerators.0.values().chain([&self.denominator]);
        texts.try_for_each(|text| require_integer(text))
    }
}

impl Table<String> {
    /// The entries of a vector, in the model's order. A state that is left out has 0.
    pub fn by_state(&self, model: &Model) -> impl Iterator<Item = &str> {
        model.states().iter().map(|state| self.0.get(state).map_or("0", String::as_str))
    }
}

impl Ladder {
    pub fn exact_roots(&self) -> Checked<Vec<BigRational>> {
        self.roots.iter().map(|root| fraction(root, &mut Budget::new())).collect()
    }
}

impl Description {
    pub(super) fn builder(&self) -> Checked<ModelBuilder> {
        let mut builder = Model::builder();
        for (from, row) in &self.transitions.0 {
            builder.state(from);
            for (to, chance) in &row.0 {
                builder.transition(from, to, number(chance)?);
            }
        }
        for (event, penalty) in &self.penalties.0 {
            builder.penalty(event, number(penalty)?);
        }
        if let Some(Inspection { penalty, closure }) = &self.inspection {
            builder.closure_penalty(number(penalty)?);
            for (state, chance) in &closure.0 {
                builder.closure_chance(state, number(chance)?);
            }
        }
        for (state, chance) in self.start.iter().flat_map(|start| &start.0) {
            builder.start_chance(state, number(chance)?);
        }
        builder.horizon(self.horizon);
        Ok(builder)
    }
}

pub(super) fn build(builder: &ModelBuilder) -> Checked<Model> {
    builder.build().map_err(|error| {
        Fault::InvalidModel.because(format!("its model is not valid: {}", error.cause()))
    })
}

impl Claim {
    pub(super) fn read(&self, budget: &mut Budget) -> Checked<(Period, Worth)> {
        let value = if self.value == "inf" {
            Worth::Infinite
        } else {
            Worth::Finite(fraction(&self.value, budget)?)
        };
        Ok((self.period, value))
    }
}
