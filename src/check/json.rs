//! Stricter JSON than serde reads by itself, so that a file has one reading in every checker.

use std::fmt;
use std::marker::PhantomData;

use indexmap::IndexMap;
use serde::de::value::MapAccessDeserializer;
use serde::de::{DeserializeOwned, Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::fault::{Checked, Fault};
use crate::model::{Gap, MAX_EVENTS, MAX_STATES, Period, quoted};

/// Entries by name, in the order written.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Table<T>(pub IndexMap<String, T>);

/// A record that is written as an object. Serde would also take an array of its fields.
struct Object<T>(T);

pub(super) fn from_json<T: DeserializeOwned>(text: &str) -> Checked<T> {
    match serde_json::from_str(text) {
        Ok(Object(record)) => Ok(record),
        Err(error) => Err(Fault::NotACertificate.because(error.to_string())),
    }
}

pub(super) fn object<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    from: D,
) -> Result<T, D::Error> {
    Object::deserialize(from).map(|Object(record)| record)
}

pub(super) fn object_or_null<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    from: D,
) -> Result<Option<T>, D::Error> {
    Ok(Option::deserialize(from)?.map(|Object(record)| record))
}

/// An object that may be left out may still not be null.
pub(super) fn present<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    from: D,
) -> Result<Option<T>, D::Error> {
    object(from).map(Some)
}

pub(super) fn period<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Period, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "a period or a gap must be a whole number or \"never\"")]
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

/// A key that may be null, and may not be left out.
pub(super) fn nullable<'de, D: Deserializer<'de>>(from: D) -> Result<Option<usize>, D::Error> {
    Option::deserialize(from)
}

pub(super) fn objects<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    from: D,
) -> Result<Vec<T>, D::Error> {
    Ok(Vec::deserialize(from)?.into_iter().map(|Object(record)| record).collect())
}

pub(super) fn object_table<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    from: D,
) -> Result<Table<T>, D::Error> {
    let Table(entries) = Table::deserialize(from)?;
    Ok(Table(entries.into_iter().map(|(name, Object(record))| (name, record)).collect()))
}

/// A gap is written as a period is.
pub(super) fn gap<'de, D: Deserializer<'de>>(from: D) -> Result<Gap, D::Error> {
    Ok(period(from)?.number().map_or(Gap::Never, Gap::Periods))
}

pub(super) fn gaps<'de, D: Deserializer<'de>>(from: D) -> Result<Table<Gap>, D::Error> {
    #[derive(Deserialize)]
    struct Written(#[serde(deserialize_with = "gap")] Gap);
    let Table(entries) = Table::deserialize(from)?;
    Ok(Table(entries.into_iter().map(|(name, Written(gap))| (name, gap)).collect()))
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

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Object<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Fields<T>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>> Visitor<'de> for Fields<T> {
            type Value = T;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an object")
            }

            fn visit_map<M: MapAccess<'de>>(self, map: M) -> Result<T, M::Error> {
                T::deserialize(MapAccessDeserializer::new(map))
            }
        }
        deserializer.deserialize_map(Fields(PhantomData)).map(Object)
    }
}
