//! A data frame, as a table that the commands can read.

use std::ops::Range;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::ffi_stream::RecordBatchStreamReader;
use arrow_array::{Array, ArrayRef, Float64Array, Int64Array, RecordBatch, StringViewArray};
use arrow_pyarrow::FromPyArrow;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use tstar::commands::{self, Cells};

/// Headings, and columns of floats, integers or text.
#[pyclass(module = "tstar._native", frozen, skip_from_py_object)]
#[derive(Clone)]
pub struct Frame {
    headings: Vec<String>,
    batches: Arc<[Batch]>,
    height: usize,
}

/// Some consecutive rows.
struct Batch {
    first: usize,
    columns: Vec<Column>,
}

enum Column {
    Floats(Float64Array),
    Integers(Int64Array),
    Texts(StringViewArray),
}

/// A column from Python: the bytes of its floats, or its texts.
#[derive(FromPyObject)]
enum Listed<'py> {
    Floats(Bound<'py, pyo3::types::PyBytes>),
    Texts(Vec<pyo3::pybacked::PyBackedStr>),
}

#[pymethods]
impl Frame {
    /// Shares the memory of anything that has `__arrow_c_stream__`.
    #[staticmethod]
    fn from_arrow(headings: Vec<String>, stream: &Bound<'_, PyAny>) -> PyResult<Self> {
        let batches = RecordBatchStreamReader::from_pyarrow_bound(stream)?;
        let columns = |batch: Result<RecordBatch, _>| {
            let batch = batch.map_err(|error| PyValueError::new_err(format!("{error}")))?;
            batch.columns().iter().map(Column::shared).collect()
        };
        Self::of(headings, batches.map(columns).collect::<PyResult<_>>()?)
    }

    #[staticmethod]
    fn from_columns(headings: Vec<String>, columns: Vec<Listed<'_>>) -> PyResult<Self> {
        Self::of(headings, vec![columns.into_iter().map(Column::copied).collect()])
    }
}

impl Frame {
    fn of(headings: Vec<String>, runs: Vec<Vec<Column>>) -> PyResult<Self> {
        let mut batches = Vec::new();
        let mut height = 0;
        for columns in runs {
            let rows = columns.first().map_or(0, Column::len);
            if columns.len() != headings.len() || columns.iter().any(|one| one.len() != rows) {
                return Err(PyValueError::new_err("the columns differ in length"));
            }
            batches.extend((rows > 0).then_some(Batch { first: height, columns }));
            height += rows;
        }
        Ok(Self { headings, batches: batches.into(), height })
    }
}

impl commands::Frame for Frame {
    fn headings(&self) -> &[String] {
        &self.headings
    }

    fn height(&self) -> usize {
        self.height
    }

    fn write_column(&self, column: usize, positions: Range<usize>, cells: &mut Cells) {
        let holding = self.batches.partition_point(|batch| batch.first <= positions.start) - 1;
        let batches = self.batches[holding..].iter();
        for Batch { first, columns } in batches.take_while(|batch| batch.first < positions.end) {
            let end = columns[column].len().min(positions.end - first);
            columns[column].write(positions.start.saturating_sub(*first)..end, cells);
        }
    }
}

impl Column {
    fn shared(array: &ArrayRef) -> PyResult<Self> {
        (array.as_primitive_opt().cloned().map(Self::Floats))
            .or_else(|| array.as_primitive_opt().cloned().map(Self::Integers))
            .or_else(|| array.as_string_view_opt().cloned().map(Self::Texts))
            .ok_or_else(|| PyTypeError::new_err(format!("a column of {}", array.data_type())))
    }

    fn copied(column: Listed<'_>) -> Self {
        match column {
            Listed::Floats(bytes) => {
                let (words, _) = bytes.as_bytes().as_chunks();
                Self::Floats(
                    words.iter().copied().map(f64::from_ne_bytes).collect::<Vec<_>>().into(),
                )
            }
            Listed::Texts(texts) => Self::Texts(StringViewArray::from_iter_values(texts)),
        }
    }

    fn len(&self) -> usize {
        match self {
            Self::Floats(floats) => floats.len(),
            Self::Integers(integers) => integers.len(),
            Self::Texts(texts) => texts.len(),
        }
    }

    fn write(&self, rows: Range<usize>, cells: &mut Cells) {
        let first = rows.start;
        let count = rows.len();
        match self {
            Self::Floats(floats) if floats.null_count() == 0 => {
                cells.push_floats(&floats.values()[rows]);
            }
            Self::Floats(floats) => {
                let part = floats.slice(first, count);
                let numbers: Vec<_> =
                    part.iter().map(|number| number.unwrap_or(f64::NAN)).collect();
                cells.push_floats(&numbers);
            }
            Self::Integers(integers) => {
                integers.slice(first, count).iter().for_each(|number| match number {
                    Some(number) => cells.push_integer(number),
                    None => cells.push_text(""),
                });
            }
            Self::Texts(texts) => {
                let part = texts.slice(first, count);
                part.iter().for_each(|text| cells.push_text(text.unwrap_or_default()));
            }
        }
    }
}
