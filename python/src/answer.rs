//! Answers and models, as Python holds them.

use std::io::{self, Write};
use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use tstar::BigRational;
use tstar::commands::options::Threads;
use tstar::commands::{self, KeptModel, StoredModel};

use crate::schedule::{self, Columns, Row};
use crate::worker::perform;

/// What a command found.
#[pyclass(module = "tstar._native", frozen, skip_from_py_object)]
#[derive(Clone)]
pub struct Answer(pub Arc<dyn commands::Answer>);

/// A model, with the notes on how it was read.
#[pyclass(module = "tstar._native", frozen, skip_from_py_object)]
#[derive(Clone)]
pub struct Model(pub Arc<KeptModel>);

#[pymethods]
impl Answer {
    fn json(&self, py: Python<'_>) -> PyResult<String> {
        self.written(py, |answer, out| answer.write_json(out))
    }

    fn text(&self, py: Python<'_>) -> PyResult<String> {
        self.written(py, |answer, out| answer.write_text(out))
    }

    fn summary(&self, py: Python<'_>) -> PyResult<String> {
        self.written(py, |answer, out| answer.write_summary(out))
    }

    fn figure(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.ask(py, |answer| answer.figure())
    }

    fn document(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.ask(py, |answer| answer.document())
    }

    fn model(&self) -> Option<Model> {
        self.0.model().map(|kept| Model(Arc::new(kept)))
    }

    /// How many facilities it lists.
    fn length(&self) -> usize {
        self.0.schedule().map_or(0, |schedule| schedule.iter().len())
    }

    fn rows(&self, py: Python<'_>, first: usize, count: usize) -> PyResult<Vec<Row>> {
        self.ask(py, move |answer| {
            answer.schedule().map_or_else(Vec::new, |listed| schedule::rows(listed, first, count))
        })
    }

    fn columns(&self, py: Python<'_>) -> PyResult<Option<Columns>> {
        self.ask(py, |answer| answer.schedule().map(Columns::of))?.transpose()
    }
}

impl Answer {
    /// Some answers do their work only as they are written.
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&dyn commands::Answer) -> T + Send + 'static,
    ) -> PyResult<T> {
        let answer = Arc::clone(&self.0);
        perform(py, Threads::default(), move || question(answer.as_ref()))
    }

    fn written(
        &self,
        py: Python<'_>,
        write: fn(&dyn commands::Answer, &mut dyn Write) -> io::Result<()>,
    ) -> PyResult<String> {
        self.ask(py, move |answer| {
            let mut text = Vec::new();
            write(answer, &mut text)?;
            Ok(String::from_utf8(text).map_err(io::Error::other)?)
        })?
    }
}

#[pymethods]
impl Model {
    /// Restores what `__getnewargs__` gave to pickle.
    #[new]
    fn new(stored: StoredModel) -> PyResult<Self> {
        let kept =
            KeptModel::restore(stored).ok_or_else(|| PyValueError::new_err("a damaged model"))?;
        Ok(Self(Arc::new(kept)))
    }

    fn __getnewargs__(&self) -> (StoredModel,) {
        (self.0.store(),)
    }

    fn toml(&self) -> String {
        tstar::formats::to_toml(&self.0.loaded().content)
    }

    /// Its text without its warnings, which make no model differ from another.
    fn numbers(&self) -> String {
        self.0.numbers()
    }

    fn states(&self) -> &[String] {
        self.0.loaded().content.states()
    }

    fn events(&self) -> &[String] {
        self.0.loaded().content.events()
    }

    fn warnings(&self) -> &[String] {
        self.0.loaded().content.warnings()
    }

    fn horizon(&self) -> Option<usize> {
        self.0.loaded().content.horizon()
    }

    /// A row for each state, with its chances of the states and then of the events.
    fn chances(&self) -> Vec<Vec<String>> {
        let model = &self.0.loaded().content;
        let rows = model.transitions().iter().zip(model.event_chances());
        rows.map(|(moves, ends)| moves.iter().chain(ends).map(ToString::to_string).collect())
            .collect()
    }

    fn penalties(&self) -> Vec<String> {
        texts(self.0.loaded().content.penalties())
    }

    fn harm(&self) -> Vec<String> {
        texts(&self.0.loaded().content.harm())
    }

    fn cost(&self) -> String {
        self.0.loaded().content.visit_cost().to_string()
    }

    fn after(&self) -> Vec<Vec<String>> {
        self.0.loaded().content.after().iter().map(|row| texts(row)).collect()
    }

    fn min_gap(&self) -> usize {
        self.0.loaded().content.min_gap()
    }

    fn max_gap(&self) -> Option<usize> {
        self.0.loaded().content.max_gap()
    }

    fn group_by(&self) -> Option<&str> {
        self.0.loaded().content.group_by()
    }

    fn groups(&self) -> Vec<(&str, Self)> {
        let names = self.0.loaded().content.groups();
        names.filter_map(|name| Some((name, Self(Arc::new(self.0.group(name)?))))).collect()
    }
}

fn texts(numbers: &[BigRational]) -> Vec<String> {
    numbers.iter().map(ToString::to_string).collect()
}
