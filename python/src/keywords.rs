//! A Python function's keywords, read as the types that a request's fields have.

use std::cell::RefCell;
use std::ffi::OsString;
use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use clap::ValueEnum;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyMapping};
use tstar::commands::options::{ColumnValue, EventNumber};
use tstar::commands::{Contents, Source};

use crate::answer::Model;
use crate::frame::Frame;

pyo3::import_exception!(tstar, InputError);

type Value<'py> = Bound<'py, PyAny>;

pub struct Keywords<'py> {
    given: Bound<'py, PyDict>,
    /// The names that the request has asked for. Any other is a mistake.
    known: RefCell<Vec<&'static str>>,
    /// `tstar._text`, which knows what Python's many types mean.
    text: Bound<'py, PyModule>,
}

/// What Python's `Source` holds in memory.
#[derive(FromPyObject)]
enum InMemory<'py> {
    Text(String),
    Frame(PyRef<'py, Frame>),
    Model(PyRef<'py, Model>),
}

impl<'py> Keywords<'py> {
    pub fn new(given: Bound<'py, PyDict>) -> PyResult<Self> {
        let text = given.py().import("tstar._text")?;
        Ok(Self { given, known: RefCell::default(), text })
    }

    pub fn switch(&self, name: &'static str) -> PyResult<bool> {
        let Some(value) = self.value(name)? else { return Ok(false) };
        // numpy's booleans are not Python's, but they equal them.
        let is_boolean = !self.is_several(&value)? && (value.eq(true)? || value.eq(false)?);
        require(is_boolean, name, "True or False")?;
        value.is_truthy()
    }

    pub fn one<T: FromStr<Err: Display>>(&self, name: &'static str) -> PyResult<Option<T>> {
        self.word(name)?.map(|word| parse(name, word, str::parse)).transpose()
    }

    /// One of a few words.
    pub fn choice<T: ValueEnum>(&self, name: &'static str) -> PyResult<Option<T>> {
        self.word(name)?.map(|word| parse(name, word, choose)).transpose()
    }

    pub fn path(&self, name: &'static str) -> PyResult<Option<PathBuf>> {
        Ok(self.word(name)?.map(PathBuf::from))
    }

    /// One value, or any iterable of them.
    pub fn several<T: FromStr<Err: Display>>(&self, name: &'static str) -> PyResult<Vec<T>> {
        self.words(name)?.into_iter().map(|word| parse(name, word, str::parse)).collect()
    }

    /// The same, where one text may also list them with commas.
    pub fn listed<T: FromStr<Err: Display>>(&self, name: &'static str) -> PyResult<Vec<T>> {
        let texts: Vec<String> = self.several(name)?;
        let words = texts.iter().flat_map(|text| text.split(','));
        words.map(|word| parse(name, word.into(), str::parse)).collect()
    }

    pub fn by_event(&self, name: &'static str) -> PyResult<Vec<EventNumber>> {
        self.by_name(name, r#"a dict such as {"failure": 14}"#, EventNumber::new)
    }

    /// A value for each of some names. `expected` shows the user how to give them.
    pub fn by_name<T: FromStr<Err: Display>, Pair>(
        &self,
        name: &'static str,
        expected: &str,
        pair: fn(String, T) -> Pair,
    ) -> PyResult<Vec<Pair>> {
        let Some(value) = self.value(name)? else { return Ok(Vec::new()) };
        let is_named = self.text.call_method1("is_named", (&value,))?.is_truthy()?;
        require(is_named, name, expected)?;
        let mut pairs = Vec::new();
        for item in value.call_method0("items")?.try_iter()? {
            let (key, own): (Value, Value) = item?.extract()?;
            let text = self.text.call_method1("text_of", (own,))?.extract()?;
            pairs.push(pair(key.to_string(), parse(name, text, str::parse)?));
        }
        Ok(pairs)
    }

    /// Texts such as `type=routine`, or a mapping from each heading to one value or several.
    pub fn column_values(&self, name: &'static str) -> PyResult<Vec<ColumnValue>> {
        let Some(given) = self.value(name)? else { return Ok(Vec::new()) };
        if !given.is_instance_of::<PyMapping>() {
            return self.several(name);
        }
        let mut pairs = Vec::new();
        for item in given.call_method0("items")?.try_iter()? {
            let (heading, kept): (Value, Value) = item?.extract()?;
            let values: Vec<Value> = if self.is_several(&kept)? {
                kept.try_iter()?.collect::<PyResult<_>>()?
            } else {
                vec![kept]
            };
            // With no value, the column would be dropped, and every row kept.
            require(!values.is_empty(), name, "given at least one value for each column")?;
            for value in values {
                let text = self.text.call_method1("text_of", (value,))?.extract()?;
                pairs.push(ColumnValue::new(heading.to_string(), text));
            }
        }
        Ok(pairs)
    }

    pub fn source(&self, name: &'static str) -> PyResult<Option<Source>> {
        let Some(value) = self.value(name)? else { return Ok(None) };
        let (path, in_memory): (OsString, Option<InMemory>) = value.extract()?;
        let contents = match in_memory {
            None => Contents::AsNamed,
            Some(InMemory::Text(text)) => Contents::Text(text),
            Some(InMemory::Frame(frame)) => Contents::Frame(Arc::new(frame.clone())),
            Some(InMemory::Model(model)) => Contents::Model(Arc::clone(&model.0)),
        };
        Ok(Some(Source::new(path, contents)))
    }

    /// What `read` makes of a keyword that cannot be left out.
    pub fn required<T>(
        &self,
        name: &'static str,
        read: impl FnOnce(&Self, &'static str) -> PyResult<Option<T>>,
    ) -> PyResult<T> {
        read(self, name)?.ok_or_else(|| InputError::new_err(format!("`{name}` must be given")))
    }

    /// Refuses a keyword that was not asked for, as Python would refuse it for a function's own.
    pub fn require_all_known(&self) -> PyResult<()> {
        let known = self.known.borrow();
        let given: Vec<String> = self.given.keys().extract()?;
        let Some(unknown) = given.iter().find(|name| !known.contains(&name.as_str())) else {
            return Ok(());
        };
        let difflib = self.given.py().import("difflib")?;
        let alike: Vec<String> =
            difflib.call_method1("get_close_matches", (unknown, known.as_slice(), 1))?.extract()?;
        let hint =
            alike.first().map(|name| format!("; did you mean '{name}'?")).unwrap_or_default();
        Err(PyTypeError::new_err(format!("unexpected keyword argument '{unknown}'{hint}")))
    }

    /// `None` is the same as leaving a keyword out.
    fn value(&self, name: &'static str) -> PyResult<Option<Value<'py>>> {
        self.known.borrow_mut().push(name);
        Ok(self.given.get_item(name)?.filter(|value| !value.is_none()))
    }

    fn word(&self, name: &'static str) -> PyResult<Option<OsString>> {
        let Some(value) = self.value(name)? else { return Ok(None) };
        require(!self.is_several(&value)?, name, "one value")?;
        self.word_of(name, &value).map(Some)
    }

    fn words(&self, name: &'static str) -> PyResult<Vec<OsString>> {
        let Some(value) = self.value(name)? else { return Ok(Vec::new()) };
        if !self.is_several(&value)? {
            return Ok(vec![self.word_of(name, &value)?]);
        }
        value.try_iter()?.map(|item| self.word_of(name, &item?)).collect()
    }

    fn word_of(&self, name: &str, value: &Value) -> PyResult<OsString> {
        require(!value.is_instance_of::<PyBool>(), name, "a value, and not True or False")?;
        self.text.call_method1("word_of", (value,))?.extract()
    }

    fn is_several(&self, value: &Value) -> PyResult<bool> {
        self.text.call_method1("is_several", (value,))?.is_truthy()
    }
}

fn require(is_so: bool, name: &str, expected: &str) -> PyResult<()> {
    if is_so { Ok(()) } else { Err(PyTypeError::new_err(format!("`{name}` must be {expected}"))) }
}

fn parse<T, E: Display>(
    name: &str,
    word: OsString,
    read: impl FnOnce(&str) -> Result<T, E>,
) -> PyResult<T> {
    let word = word.to_string_lossy();
    read(&word)
        .map_err(|why| InputError::new_err(format!("invalid value '{word}' for '{name}': {why}")))
}

fn choose<T: ValueEnum>(word: &str) -> Result<T, String> {
    T::from_str(word, false).map_err(|_| {
        let choices = T::value_variants().iter().filter_map(T::to_possible_value);
        let words: Vec<_> = choices.map(|choice| format!("\"{}\"", choice.get_name())).collect();
        format!("use one of {}", words.join(", "))
    })
}
