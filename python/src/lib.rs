//! The module `tstar._native`. It fills in the requests of [`tstar::commands`] from what Python
//! holds, and hands their answers back. Options, mathematics and JSON are all theirs.

mod answer;
mod column;
mod frame;
mod front;
mod keywords;
mod requests;
mod schedule;
mod spelling;
mod worker;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs a command line in the terminal, and gives its exit code.
#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    // The code with which a Rust program ends if it panics.
    py.detach(|| std::panic::catch_unwind(|| tstar::cli::main(arguments)).unwrap_or(101))
}

#[pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::answer::{Answer, Model};
    #[pymodule_export]
    use super::column::Column;
    #[pymodule_export]
    use super::frame::Frame;
    #[pymodule_export]
    use super::front::{Outcome, read_model, run};
    #[pymodule_export]
    use super::main;
    #[pymodule_export]
    use super::schedule::Columns;
    #[pymodule_export]
    use super::worker::fail_as_a_bug_would;

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        tstar::commands::hush_damaged_workbooks();
        module.add("VERSION", env!("CARGO_PKG_VERSION"))
    }
}
