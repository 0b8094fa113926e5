//! Running a command for Python: it prints nothing, and all that it says is kept.

use std::cell::RefCell;
use std::io;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use tstar::commands::options::Threads;
use tstar::commands::{self, Front, Note, Status, read};

use crate::answer::{Answer, Model};
use crate::keywords::Keywords;
use crate::requests;
use crate::spelling::in_python;
use crate::worker::perform;

/// How a command ended.
#[pyclass(module = "tstar._native", frozen, get_all)]
#[derive(Default)]
pub struct Outcome {
    /// The exit code.
    status: u8,
    /// Each note, and whether it is a warning.
    notes: Vec<(String, bool)>,
    answer: Option<Answer>,
    /// What `read_model` read.
    model: Option<Model>,
    /// Why there is no answer.
    error: Option<String>,
}

#[derive(Default)]
struct Listener(RefCell<Outcome>);

/// Answers the request that the keywords make of a command.
#[pyfunction]
pub fn run(py: Python<'_>, command: &str, keywords: Bound<'_, PyDict>) -> PyResult<Outcome> {
    let keywords = Keywords::new(keywords)?;
    let request = requests::request(command, &keywords)?;
    keywords.require_all_known()?;
    perform(py, request.threads().unwrap_or_default(), move || {
        let listener = Listener::default();
        let ending = commands::run(request.as_ref(), &listener);
        listener.outcome(ending)
    })
}

/// Reads the model that the keywords give. The other arguments are fields of [`read::Request`].
#[pyfunction]
#[pyo3(signature = (keywords, *, is_generated = false, sections = None, has_own_start = false))]
pub fn read_model(
    py: Python<'_>,
    keywords: Bound<'_, PyDict>,
    is_generated: bool,
    sections: Option<String>,
    has_own_start: bool,
) -> PyResult<Outcome> {
    let keywords = Keywords::new(keywords)?;
    let model = requests::model(&keywords)?;
    keywords.require_all_known()?;
    let request = read::Request { model, is_generated, sections, has_own_start };
    perform(py, Threads::default(), move || {
        let listener = Listener::default();
        let ending = request.read(&listener).map(|kept| {
            listener.0.borrow_mut().model = Some(Model(Arc::new(kept)));
            Status::Answered
        });
        listener.outcome(ending)
    })
}

impl Listener {
    fn outcome(self, ending: commands::Result) -> Outcome {
        let heard = self.0.into_inner();
        match ending {
            Ok(status) => Outcome { status: status as u8, ..heard },
            Err(error) => {
                let message = in_python(&error.message());
                Outcome { status: error.status() as u8, error: Some(message), ..heard }
            }
        }
    }
}

impl Front for Listener {
    fn tell(&self, note: &Note) {
        self.0.borrow_mut().notes.push((in_python(&note.message), note.is_warning()));
    }

    fn show(&self, answer: Box<dyn commands::Answer>) -> io::Result<()> {
        self.0.borrow_mut().answer = Some(Answer(answer.into()));
        Ok(())
    }

    /// The answer has the same text, as its document.
    fn print(&self, _: &[u8]) -> io::Result<()> {
        Ok(())
    }
}
