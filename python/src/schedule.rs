//! A schedule as rows for Python, or as columns for polars and pandas.

use std::collections::HashMap;
use std::sync::Arc;

use arrow_array::builder::{Date32Builder, Float64Builder, Int64Builder, StringViewBuilder};
use arrow_array::cast::AsArray;
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::types::{Date32Type, Float64Type, Int64Type};
use arrow_array::{ArrayRef, Int64Array, RecordBatch, RecordBatchIterator};
use jiff::civil::Date;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyCapsule, PyString};
use rayon::prelude::*;
use tstar::portfolio::{Due, Facility, Schedule};

use crate::column::EPOCH;

/// The rows that one thread takes at a time.
const BATCH: usize = 1 << 16;

/// The facility, its name, state, elapsed, score, status, wait, and due day since 1970.
pub type Row =
    (String, Option<String>, String, usize, Option<f64>, &'static str, Option<usize>, Option<i32>);

/// The listed facilities.
#[pyclass(module = "tstar._native", frozen)]
pub struct Columns(Vec<RecordBatch>);

pub fn rows(schedule: &Schedule, first: usize, count: usize) -> Vec<Row> {
    let row = |site: Facility| {
        let name = schedule.has_names().then(|| site.name.to_owned());
        let facility = site.facility.to_owned();
        let state = site.state.to_owned();
        let day = due_day(schedule, &site);
        (facility, name, state, site.elapsed, score(&site), status(&site), waits(&site), day)
    };
    schedule.slice(first..first + count).map(row).collect()
}

impl Columns {
    pub fn of(schedule: &Schedule) -> PyResult<Self> {
        let firsts = (0..schedule.iter().len()).into_par_iter().step_by(BATCH);
        firsts.map(|first| Self::batch(schedule, first)).collect::<PyResult<_>>().map(Self)
    }

    fn pieces(&self, name: &str) -> impl Iterator<Item = &ArrayRef> {
        self.0.iter().filter_map(move |batch| batch.column_by_name(name))
    }

    fn batch(schedule: &Schedule, first: usize) -> PyResult<RecordBatch> {
        let sites = schedule.slice(first..first + BATCH);
        let count = sites.len();
        let [mut facilities, mut names, mut states, mut statuses] =
            [(); 4].map(|()| StringViewBuilder::with_capacity(count));
        let [mut elapsed, mut due_in] = [(); 2].map(|()| Int64Builder::with_capacity(count));
        let mut scores = Float64Builder::with_capacity(count);
        let mut days = Date32Builder::with_capacity(count);
        for site in sites {
            facilities.append_value(site.facility);
            names.append_option(schedule.has_names().then_some(site.name));
            states.append_value(site.state);
            elapsed.append_value(site.elapsed as i64);
            scores.append_option(score(&site));
            statuses.append_value(status(&site));
            due_in.append_option(waits(&site).map(|waits| waits as i64));
            days.append_option(due_day(schedule, &site));
        }
        let columns: [(_, ArrayRef); 9] = [
            ("rank", Arc::new(Int64Array::from_iter_values((first as i64 + 1..).take(count)))),
            ("facility", Arc::new(facilities.finish())),
            ("name", Arc::new(names.finish())),
            ("state", Arc::new(states.finish())),
            ("elapsed", Arc::new(elapsed.finish())),
            ("score", Arc::new(scores.finish())),
            ("status", Arc::new(statuses.finish())),
            ("due_in", Arc::new(due_in.finish())),
            ("due_date", Arc::new(days.finish())),
        ];
        let batch = RecordBatch::try_from_iter_with_nullable(
            columns.map(|(name, array)| (name, array, true)),
        );
        batch.map_err(|error| PyValueError::new_err(error.to_string()))
    }
}

#[pymethods]
impl Columns {
    /// A column of text, as a list. One that is repeated is one object, which saves time and memory.
    fn texts<'py>(
        &self,
        py: Python<'py>,
        name: &str,
        repeats: bool,
    ) -> Vec<Option<Bound<'py, PyString>>> {
        let texts = self.pieces(name).flat_map(|piece| piece.as_string_view());
        if !repeats {
            return texts.map(|text| Some(PyString::new(py, text?))).collect();
        }
        let mut known = HashMap::new();
        let mut shared =
            |text| known.entry(text).or_insert_with(|| PyString::new(py, text)).clone();
        texts.map(|text| text.map(&mut shared)).collect()
    }

    /// A column of numbers or days, as the bytes of 64-bit floats, with NaN for a missing value.
    fn floats<'py>(&self, py: Python<'py>, name: &str) -> Bound<'py, PyByteArray> {
        let mut bytes = Vec::new();
        let mut push = |number: Option<f64>| bytes.extend(number.unwrap_or(f64::NAN).to_ne_bytes());
        for piece in self.pieces(name) {
            if let Some(floats) = piece.as_primitive_opt::<Float64Type>() {
                floats.iter().for_each(&mut push);
            } else if let Some(days) = piece.as_primitive_opt::<Date32Type>() {
                days.iter().for_each(|day| push(day.map(f64::from)));
            } else {
                let counts = piece.as_primitive::<Int64Type>();
                counts.iter().for_each(|count| push(count.map(|count| count as f64)));
            }
        }
        PyByteArray::new(py, &bytes)
    }

    /// Its rows, in the batches that hold them.
    fn batches(&self) -> Vec<Self> {
        self.0.iter().map(|batch| Self(vec![batch.clone()])).collect()
    }

    /// Arrow's way for one library to take another's table.
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        #[expect(unused_variables, reason = "Arrow lets a request be ignored")]
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        let first = self.0.first().ok_or_else(|| PyValueError::new_err("no facility is listed"))?;
        let batches = RecordBatchIterator::new(self.0.clone().into_iter().map(Ok), first.schema());
        PyCapsule::new_with_value(
            py,
            FFI_ArrowArrayStream::new(Box::new(batches)),
            c"arrow_array_stream",
        )
    }
}

fn score(site: &Facility) -> Option<f64> {
    Some(site.score).filter(|score| !score.is_nan())
}

fn status(site: &Facility) -> &'static str {
    match site.due_in {
        Due::In(0) => "now",
        Due::In(_) => "later",
        Due::Never => "never",
        Due::Undecided => "undecided",
    }
}

fn waits(site: &Facility) -> Option<usize> {
    if let Due::In(waits) = site.due_in { Some(waits) } else { None }
}

fn due_day(schedule: &Schedule, site: &Facility) -> Option<i32> {
    let (year, month, day) = schedule.due_date(site)?;
    let since = Date::new(year, month, day).ok()?.duration_since(EPOCH);
    Some((since.as_hours() / 24) as i32)
}
