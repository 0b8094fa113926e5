//! Some consecutive values of a frame's column.

use std::ops::Range;

use arrow_array::builder::StringViewBuilder;
use arrow_array::cast::AsArray;
use arrow_array::ffi_stream::RecordBatchStreamReader;
use arrow_array::{
    Array, ArrayRef, Date32Array, Float32Array, Float64Array, Int64Array, StringViewArray,
};
use arrow_pyarrow::FromPyArrow;
use jiff::SignedDuration;
use jiff::civil::Date;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyString;
use tstar::commands::Cells;

/// The day from which Arrow and numpy count.
pub const EPOCH: Date = Date::constant(1970, 1, 1);
/// numpy's `NaT`, which stands for a missing integer here too.
const MISSING: i64 = i64::MIN;

/// The values, in the pieces that Arrow had them in.
#[pyclass(module = "tstar._native", frozen, skip_from_py_object)]
#[derive(Clone)]
pub struct Column(Vec<Piece>);

#[derive(Clone)]
enum Piece {
    Floats(Float64Array),
    NarrowFloats(Float32Array),
    Integers(Int64Array),
    Days(Date32Array),
    Texts(StringViewArray),
}

#[pymethods]
impl Column {
    /// Shares the memory of a table of one column that has `__arrow_c_stream__`.
    #[staticmethod]
    fn from_arrow(stream: &Bound<'_, PyAny>) -> PyResult<Self> {
        let mut pieces = Vec::new();
        for batch in RecordBatchStreamReader::from_pyarrow_bound(stream)? {
            let batch = batch.map_err(|error| PyValueError::new_err(error.to_string()))?;
            for array in batch.columns() {
                pieces.push(Piece::shared(array)?);
            }
        }
        Ok(Self(pieces))
    }

    /// Copies the bytes of a numpy array of this `dtype`.
    #[staticmethod]
    fn from_buffer(dtype: &str, bytes: &[u8]) -> PyResult<Self> {
        let integers = || {
            let numbers = bytes.as_chunks().0.iter().copied().map(i64::from_ne_bytes);
            numbers.map(|number| (number != MISSING).then_some(number))
        };
        let piece = match dtype {
            "float64" => Piece::Floats(Float64Array::from_iter_values(
                bytes.as_chunks().0.iter().copied().map(f64::from_ne_bytes),
            )),
            "float32" => Piece::NarrowFloats(Float32Array::from_iter_values(
                bytes.as_chunks().0.iter().copied().map(f32::from_ne_bytes),
            )),
            "int64" => Piece::Integers(integers().collect()),
            // A day too far to fit is no date either way.
            "datetime64[D]" => Piece::Days(
                integers().map(|day| Some(i32::try_from(day?).unwrap_or(i32::MAX))).collect(),
            ),
            _ => return Err(PyTypeError::new_err(format!("a buffer of {dtype}"))),
        };
        Ok(Self(vec![piece]))
    }

    /// Copies any values. `cell` gives the text of each that is not already a `str`.
    #[staticmethod]
    fn from_values(values: &Bound<'_, PyAny>, cell: &Bound<'_, PyAny>) -> PyResult<Self> {
        let mut texts = StringViewBuilder::with_capacity(values.len()?);
        for value in values.try_iter()? {
            let mut value = value?;
            if !value.is_exact_instance_of::<PyString>() {
                value = cell.call1((value,))?;
            }
            texts.append_value(value.cast::<PyString>()?.to_string_lossy());
        }
        Ok(Self(vec![Piece::Texts(texts.finish())]))
    }
}

impl Column {
    pub fn len(&self) -> usize {
        self.0.iter().map(Piece::len).sum()
    }

    pub fn write(&self, mut rows: Range<usize>, cells: &mut Cells) {
        for piece in &self.0 {
            let length = piece.len();
            if rows.start < length && !rows.is_empty() {
                piece.write(rows.start..rows.end.min(length), cells);
            }
            rows = rows.start.saturating_sub(length)..rows.end.saturating_sub(length);
        }
    }
}

impl Piece {
    fn shared(array: &ArrayRef) -> PyResult<Self> {
        (array.as_primitive_opt().cloned().map(Self::Floats))
            .or_else(|| array.as_primitive_opt().cloned().map(Self::NarrowFloats))
            .or_else(|| array.as_primitive_opt().cloned().map(Self::Integers))
            .or_else(|| array.as_primitive_opt().cloned().map(Self::Days))
            .or_else(|| array.as_string_view_opt().cloned().map(Self::Texts))
            .ok_or_else(|| PyTypeError::new_err(format!("a column of {}", array.data_type())))
    }

    fn len(&self) -> usize {
        match self {
            Self::Floats(floats) => floats.len(),
            Self::NarrowFloats(floats) => floats.len(),
            Self::Integers(integers) => integers.len(),
            Self::Days(days) => days.len(),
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
            Self::Floats(floats) => push_floats(floats.slice(first, count).iter(), cells),
            Self::NarrowFloats(floats) => {
                push_floats(floats.slice(first, count).iter().map(|float| widened(float?)), cells);
            }
            Self::Integers(integers) => {
                integers.slice(first, count).iter().for_each(|number| match number {
                    Some(number) => cells.push_integer(number),
                    None => cells.push_text(""),
                });
            }
            Self::Days(days) => {
                let part = days.slice(first, count);
                part.iter().for_each(|day| cells.push_text(&day.map(iso).unwrap_or_default()));
            }
            Self::Texts(texts) => {
                let part = texts.slice(first, count);
                part.iter().for_each(|text| cells.push_text(text.unwrap_or_default()));
            }
        }
    }
}

fn push_floats(floats: impl Iterator<Item = Option<f64>>, cells: &mut Cells) {
    cells.push_floats(&floats.map(|float| float.unwrap_or(f64::NAN)).collect::<Vec<_>>());
}

/// By way of its own shortest decimal form, or 0.1 would be 0.10000000149011612.
fn widened(float: f32) -> Option<f64> {
    float.to_string().parse().ok()
}

fn iso(days: i32) -> String {
    match EPOCH.checked_add(SignedDuration::from_hours(24 * i64::from(days))) {
        Ok(day) => day.to_string(),
        Err(_) => format!("{days} days after {EPOCH}"),
    }
}
