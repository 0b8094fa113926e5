//! The certificate as JSON. Unknown and repeated keys are refused, so a file has one reading.

use std::fmt;
use std::marker::PhantomData;

use indexmap::IndexMap;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Signed;
use serde::de::{DeserializeOwned, Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::arithmetic::Budget;
use super::{Checked, Fault};
use crate::model::{MAX_EVENTS, MAX_STATES, Model, ModelBuilder, Period, Worth, quoted};
use crate::scalar::parse_number;

pub(crate) const NAME: &str = "tstar-certificate";
const LATEST_VERSION: u64 = 2;
pub(crate) const MAX_BYTES: usize = 64 << 20;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Certificate {
    pub format: Format,
    pub model: Description,
    pub claim: Claim,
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
    #[serde(skip_serializing_if = "Option::is_none")]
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
        remainder: Remainder,
    },
    BelowLimit {
        cutoff: usize,
        remainder: Remainder,
        #[serde(default, deserialize_with = "present", skip_serializing_if = "Option::is_none")]
        ladder: Option<Ladder>,
        #[serde(default, deserialize_with = "present", skip_serializing_if = "Option::is_none")]
        cone: Option<Cone>,
    },
}

/// A proof that a sign is kept. A rule that needs one has just one of the two.
#[derive(Clone, Copy)]
pub(super) enum Signs<'a> {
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

/// The vector w.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Remainder {
    pub numerators: Table<String>,
    pub denominator: String,
}

/// Entries by name, in the order written.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Table<T>(pub IndexMap<String, T>);

impl Certificate {
    pub(super) fn parse(text: &str) -> Checked<Self> {
        let certificate: Self = parse(text, NAME, LATEST_VERSION)?;
        let version = certificate.format.version;
        certificate.proof.signs()?;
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

fn from_json<T: DeserializeOwned>(text: &str) -> Checked<T> {
    serde_json::from_str(text).map_err(|error| Fault::NotACertificate.because(error.to_string()))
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

    /// Its ladder or its cone, if its rule has one.
    pub(super) fn signs(&self) -> Checked<Option<Signs<'_>>> {
        let (Self::Falling { ladder, cone, .. }
        | Self::Rising { ladder, cone, .. }
        | Self::BelowLimit { ladder, cone, .. }) = self
        else {
            return Ok(None);
        };
        match (ladder, cone) {
            (Some(ladder), None) => Ok(Some(Signs::Ladder(ladder))),
            (None, Some(cone)) => Ok(Some(Signs::Cone(cone))),
            _ => {
                Err(Fault::NotACertificate.because("its rule needs either a `ladder` or a `cone`"))
            }
        }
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

/// A number in any form of a model file.
pub(super) fn number(text: &str) -> Checked<BigRational> {
    parse_number(text)
        .map_err(|error| Fault::NotACertificate.because(format!("{} {error}", quoted(text))))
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

/// A number that may be far longer than a model's. It is not reduced, which would be slow.
pub(super) fn fraction(text: &str, budget: &mut Budget) -> Checked<BigRational> {
    if let Some(short) = (text.len() <= 100).then(|| parse_number(text).ok()).flatten() {
        return Ok(short);
    }
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    let (above, below) = (integer(above, budget)?, integer(below, budget)?);
    Fault::NotACertificate
        .unless(below.is_positive(), || format!("{} needs a positive denominator", quoted(text)))?;
    Ok(BigRational::new_raw(above, below))
}

pub(super) fn integer(text: &str, budget: &mut Budget) -> Checked<BigInt> {
    budget.spend(&[text.len() as u64 / 19; 2])?;
    let is_plain = text.strip_prefix('-').unwrap_or(text).bytes().all(|byte| byte.is_ascii_digit());
    let malformed =
        || Fault::NotACertificate.because(format!("{} is not an exact number", quoted(text)));
    text.parse().ok().filter(|_| is_plain).ok_or_else(malformed)
}

/// A key that may be left out may still not be null.
pub(super) fn present<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    from: D,
) -> Result<Option<T>, D::Error> {
    T::deserialize(from).map(Some)
}

pub(super) fn period<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Period, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "the period must be a whole number or \"never\"")]
    enum Written {
        At(usize),
        Word(String),
    }
    match Written::deserialize(deserializer)? {
        Written::At(period) => Ok(Period::At(period)),
        Written::Word(word) if word == "never" => Ok(Period::Never),
        Written::Word(word) => Err(Error::custom(format!("{} is not a period", quoted(&word)))),
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Table<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Entries<T>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>> Visitor<'de> for Entries<T> {
            type Value = Table<T>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an object")
            }

            fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<Table<T>, M::Error> {
                let mut entries = IndexMap::new();
                while let Some((name, value)) = map.next_entry::<String, T>()? {
                    if entries.insert(name, value).is_some()
                        || entries.len() > MAX_STATES + MAX_EVENTS
                    {
                        return Err(Error::custom("an object repeats a key, or has too many"));
                    }
                }
                Ok(Table(entries))
            }
        }
        deserializer.deserialize_map(Entries(PhantomData))
    }
}
