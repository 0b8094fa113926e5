//! Running a command for Python: it prints nothing, and all that it says is kept.

use std::cell::RefCell;
use std::ffi::OsString;
use std::io;
use std::sync::Arc;

use pyo3::prelude::*;
use tstar::cli::{self, Form, Front, Given, Refusal, Status};

use crate::answer::{Answer, Model};
use crate::frame::Frame;
use crate::worker::perform;

/// An input that Python holds.
#[derive(FromPyObject)]
pub enum Input<'py> {
    Text(String),
    Frame(PyRef<'py, Frame>),
    Model(PyRef<'py, Model>),
}

/// How a command ended.
#[pyclass(module = "tstar._native", frozen, get_all)]
#[derive(Default)]
pub struct Outcome {
    /// The exit code.
    status: u8,
    /// Each note and warning, and whether it is a warning.
    remarks: Vec<(String, bool)>,
    answer: Option<Answer>,
    /// Why there is no answer.
    refusal: Option<String>,
}

struct Listener {
    model: Option<Given>,
    input: Option<Given>,
    heard: RefCell<Outcome>,
}

/// Runs a command line, with `model` and `input` in place of the files that it names.
#[pyfunction]
pub fn run(
    py: Python<'_>,
    arguments: Vec<OsString>,
    model: Option<Input<'_>>,
    input: Option<Input<'_>>,
    threads: Option<u16>,
) -> PyResult<Outcome> {
    let [model, input] = [model, input].map(|input| input.map(Given::from));
    perform(py, threads, move || {
        let listener = Listener { model, input, heard: RefCell::default() };
        let ending = cli::run(arguments, &listener);
        listener.heard.into_inner().after(ending)
    })
}

impl Outcome {
    fn after(self, ending: Result<Status, Refusal>) -> Self {
        match ending {
            Ok(status) => Self { status: status as u8, ..self },
            Err(Refusal { status, message }) => {
                Self { status: status as u8, refusal: Some(message), ..self }
            }
        }
    }
}

impl From<Input<'_>> for Given {
    fn from(input: Input<'_>) -> Self {
        match input {
            Input::Text(text) => Self::Text(text),
            Input::Frame(frame) => Self::Frame(Box::new(frame.clone())),
            Input::Model(model) => Self::Model(Arc::clone(&model.0)),
        }
    }
}

impl Listener {
    /// The notes on a model were told when it was read.
    fn hear(&self, message: &str, is_warning: bool) {
        let is_old = matches!(&self.model, Some(Given::Model(held))
            if held.loaded().notes.iter().any(|note| note == message));
        if !is_old {
            self.heard.borrow_mut().remarks.push((message.to_owned(), is_warning));
        }
    }
}

impl Front for Listener {
    fn note(&self, message: &str) {
        self.hear(message, false);
    }

    fn warn(&self, message: &str) {
        self.hear(message, true);
    }

    fn show(&self, answer: Box<dyn cli::Answer>, _: Form) -> io::Result<()> {
        self.heard.borrow_mut().answer = Some(Answer(answer.into()));
        Ok(())
    }

    /// The answer has the same text, as its document.
    fn print(&self, _: &[u8]) -> io::Result<()> {
        Ok(())
    }

    /// The command is already on the threads that were asked for.
    fn start_threads(&self, _: Option<u16>) -> io::Result<()> {
        Ok(())
    }

    fn given_model(&self) -> Option<&Given> {
        self.model.as_ref()
    }

    fn given_input(&self) -> Option<&Given> {
        self.input.as_ref()
    }
}
