//! A data frame, as a table that the commands can read. Python converts a column when it is asked for.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use pyo3::prelude::*;
use tstar::commands::{self, Cells};

use crate::column::Column;

/// The rows that a reader may look at in every column, to find out which it needs.
const HEAD: usize = 512;

type Converted = Result<Column, String>;

/// Headings, and the Python object that has the columns under them.
#[pyclass(module = "tstar._native", frozen, skip_from_py_object)]
#[derive(Clone)]
pub struct Frame {
    headings: Vec<String>,
    height: usize,
    /// It has the methods of `_frames.Columns`.
    source: Arc<Py<PyAny>>,
    converted: Arc<[Cache]>,
}

/// What has been converted of a column so far.
#[derive(Default)]
struct Cache {
    head: OnceLock<Converted>,
    whole: OnceLock<Converted>,
}

#[pymethods]
impl Frame {
    #[new]
    fn new(headings: Vec<String>, height: usize, source: Py<PyAny>) -> Self {
        let converted = headings.iter().map(|_| Cache::default()).collect();
        Self { headings, height, source: Arc::new(source), converted }
    }
}

impl Frame {
    fn convert(&self, column: usize, rows: Range<usize>) -> Converted {
        let converted = Python::attach(|py| -> PyResult<Column> {
            let arguments = (column, rows.start, rows.end);
            let converted = self.source.bind(py).call_method1("convert", arguments)?;
            Ok(converted.cast::<Column>()?.get().clone())
        });
        match converted {
            Ok(column) if column.len() == rows.len() => Ok(column),
            Ok(_) => Err("its length changed while it was read".to_owned()),
            Err(error) => Err(error.to_string()),
        }
    }
}

impl commands::Frame for Frame {
    fn headings(&self) -> &[String] {
        &self.headings
    }

    fn height(&self) -> usize {
        self.height
    }

    fn write_column(
        &self,
        column: usize,
        positions: Range<usize>,
        cells: &mut Cells,
    ) -> Result<(), String> {
        let Cache { head, whole } = &self.converted[column];
        let converted = match whole.get() {
            Some(whole) => whole,
            None if positions.end <= HEAD => {
                head.get_or_init(|| self.convert(column, 0..self.height.min(HEAD)))
            }
            // These are rows for a message to quote, so the column may still be one that is not used.
            None if positions.len() <= HEAD => {
                self.convert(column, positions.clone())?.write(0..positions.len(), cells);
                return Ok(());
            }
            None => whole.get_or_init(|| self.convert(column, 0..self.height)),
        };
        converted.as_ref().map_err(String::clone)?.write(positions, cells);
        Ok(())
    }

    /// A column that cannot even be asked is refused when its cells are.
    fn has_rounded_integers(&self, column: usize) -> bool {
        Python::attach(|py| {
            let answer = self.source.bind(py).call_method1("has_rounded_integers", (column,));
            answer.and_then(|answer| answer.is_truthy()).unwrap_or(false)
        })
    }
}
