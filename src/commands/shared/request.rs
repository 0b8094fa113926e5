//! What every request can say of itself, and the checks that therefore need writing only once.

use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::answer::Status;
use super::error::{Error, Result};
use super::front::Front;
use super::source::Source;
use super::{files, saving};
use crate::commands::options::Threads;
use crate::diagnostics::{say, setting};

/// A request for one of the commands.
pub trait Command: Send + 'static {
    /// Does the work, and shows the answer. Front ends call [`run`], which checks the files first.
    fn answer(&self, front: &dyn Front) -> Result;

    /// What it reads.
    fn inputs(&self) -> Vec<&Source>;

    /// The files that it is asked to write.
    fn outputs(&self) -> Vec<Output<'_>> {
        Vec::new()
    }

    /// The threads that it asks for, if it is one that spreads its work.
    fn threads(&self) -> Option<Threads> {
        None
    }
}

/// A file to write, and the setting that names it.
pub struct Output<'a> {
    pub setting: &'static str,
    pub path: &'a Path,
}

impl<'a> Output<'a> {
    /// Those of these settings that were given.
    pub(crate) fn among<const N: usize>(
        settings: [(&'static str, Option<&'a PathBuf>); N],
    ) -> Vec<Self> {
        let given = settings.into_iter();
        given.filter_map(|(setting, path)| Some(Self { setting, path: path? })).collect()
    }
}

/// Answers a request, unless that would lose one of the user's files, or its own cannot be written.
pub fn run(request: &dyn Command, front: &dyn Front) -> Result<Status> {
    let inputs = request.inputs();
    let outputs = request.outputs();
    if inputs.iter().filter(|input| input.is_standard_input()).count() > 1 {
        let cause = "only one file can be standard input";
        return Err(Error::bad_request(cause, "give the other by its path"));
    }
    for (output, input) in outputs.iter().cartesian_product(&inputs) {
        if files::would_replace(output.path, input.path()) {
            let cause = format!("{input}: the output would replace this input");
            return Err(Error::bad_request(cause, "write to another file"));
        }
    }
    for [one, other] in outputs.iter().array_combinations() {
        if files::are_one_file(one.path, other.path) {
            let both = say!(setting(one.setting), " and ", setting(other.setting));
            return Err(Error::bad_request(say!(both, " name the same file"), "give each its own"));
        }
    }
    outputs.iter().try_for_each(|output| saving::require_writable(output.path))?;
    request.answer(front)
}
