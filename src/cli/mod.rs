//! The commands: arguments in, a library call, an answer out.
//!
//! The `tstar` binary and the Python package both run them, each through its own [`Front`], so that
//! the two cannot differ. None of this is part of the library's API.

mod audit;
mod check;
mod compare;
mod export;
mod files;
mod fit;
mod front;
mod help;
mod init;
mod manual;
mod model;
mod output;
mod progress;
mod prove;
mod rank;
mod report;
mod reproduce;
mod robust;
mod rows;
mod search;
mod sensitivity;
mod simulate;
mod solve;
mod terminal;
mod threads;
mod values;
mod workbook;

use std::error::Error;
use std::ffi::OsString;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

pub use self::front::{Answer, Form, Front, Given, Held, Stored};
use self::terminal::Terminal;
pub use self::threads::pool;
pub use crate::diagnostics::interrupt::Interrupt;
pub use crate::diagnostics::{Message, Note, NoteKind, Setting, Severity, Usage};
use crate::study::StudyError;
pub use crate::table::{Cells, Frame};

/// When to inspect a facility that degrades unseen, in exact arithmetic.
#[derive(Parser)]
#[command(name = "tstar", bin_name = "tstar", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Find the best period to inspect
    Solve(solve::Arguments),
    /// Choose a period when the numbers are only known roughly, and bound its loss
    Robust(robust::Arguments),
    /// Verify a certificate, without trusting the solver
    Check(check::Arguments),
    /// Write the answer as a theorem, in one file that Coq checks
    Prove(prove::Arguments),
    /// Rank many facilities by urgency, and say when each falls due
    Rank(Box<rank::Arguments>),
    /// Fit a model to inspection histories
    Fit(Box<fit::Arguments>),
    /// Print the value of inspecting in each period
    Values(values::Arguments),
    /// Compare inspection rules, exactly
    Compare(compare::Arguments),
    /// Compare inspection rules by simulation, with or without noise in the matrix
    Simulate(simulate::Arguments),
    /// Find the penalties for which each period is optimal
    Sensitivity(sensitivity::Arguments),
    /// Write one HTML page with the answer, its figures and the audit
    Report(report::Arguments),
    /// Check the paper's statements, or a claim of your own, on a model
    Audit(audit::Arguments),
    /// Look for a small model on which a statement or a claim fails
    Search(search::Arguments),
    /// Recompute the paper's tables and figures
    Reproduce(reproduce::Arguments),
    /// Print a model as a model file, or in another tool's language
    Export(export::Arguments),
    /// Print a commented model to start from
    Init,
    /// Print a script with which your shell completes these commands
    Completions {
        /// The shell that is to read it
        shell: clap_complete::Shell,
    },
    /// Print the manual page, for `man`
    Man,
}

/// How a command ended, as its exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Answered = 0,
    Refuted = 1,
    BadInput = 2,
    Undecided = 3,
}

/// Why a command has no answer.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Refusal {
    pub status: Status,
    pub message: String,
}

type Result<T = Status> = std::result::Result<T, Box<dyn Error>>;

/// Runs a command line in the terminal, and gives its exit code. The process should then end.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    hush_damaged_workbooks();
    let command = parse(help::described(), arguments).unwrap_or_else(|error| error.exit());
    let status = command.run(&Terminal).unwrap_or_else(|error| {
        let refusal = Refusal::of(error);
        Terminal::error(&refusal);
        refusal.status
    });
    status as u8
}

/// Runs a command line for another front end.
pub fn run(
    arguments: impl IntoIterator<Item = OsString>,
    front: &dyn Front,
) -> std::result::Result<Status, Refusal> {
    let command = parse(Cli::command(), arguments)
        .map_err(|error| Refusal { status: Status::BadInput, message: without_usage(&error) })?;
    command.run(front).map_err(Refusal::of)
}

/// The library catches calamine's panics, and gives an error that says what to do.
pub fn hush_damaged_workbooks() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|place| place.file().contains("calamine")) {
            report(panic);
        }
    }));
}

fn parse(
    grammar: clap::Command,
    arguments: impl IntoIterator<Item = OsString>,
) -> clap::error::Result<Command> {
    Ok(Cli::from_arg_matches(&grammar.try_get_matches_from(arguments)?)?.command)
}

/// What is wrong with the arguments, without the advice that only suits a shell.
fn without_usage(error: &clap::Error) -> String {
    let text = error.to_string();
    let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
    cause.lines().map(str::trim).collect::<Vec<_>>().join(" ")
}

impl Status {
    fn of(is_refuted: bool, is_undecided: bool) -> Self {
        match (is_refuted, is_undecided) {
            (true, _) => Self::Refuted,
            (_, true) => Self::Undecided,
            _ => Self::Answered,
        }
    }

    fn undecided_if(is_undecided: bool) -> Self {
        Self::of(false, is_undecided)
    }
}

impl Refusal {
    fn of(error: Box<dyn Error>) -> Self {
        let status = match (error.downcast_ref(), error.downcast_ref()) {
            (Some(&Self { status, .. }), _) => status,
            (_, Some(StudyError::Undecided(_))) => Status::Undecided,
            _ => Status::BadInput,
        };
        Self { status, message: error.to_string() }
    }
}

impl Command {
    fn run(self, front: &dyn Front) -> Result {
        match self {
            Self::Solve(arguments) => solve::run(&arguments, front),
            Self::Robust(arguments) => robust::run(&arguments, front),
            Self::Values(arguments) => values::run(&arguments, front),
            Self::Audit(arguments) => audit::run(&arguments, front),
            Self::Search(arguments) => search::run(&arguments, front),
            Self::Check(arguments) => check::run(&arguments, front),
            Self::Prove(arguments) => prove::run(&arguments, front),
            Self::Rank(arguments) => rank::run(&arguments, front),
            Self::Fit(arguments) => fit::run(&arguments, front),
            Self::Compare(arguments) => compare::run(&arguments, front),
            Self::Simulate(arguments) => simulate::run(&arguments, front),
            Self::Sensitivity(arguments) => sensitivity::run(&arguments, front),
            Self::Report(arguments) => report::run(&arguments, front),
            Self::Reproduce(arguments) => reproduce::run(&arguments, front),
            Self::Export(arguments) => export::run(&arguments, front),
            Self::Init => print(init::TEMPLATE.as_bytes(), front),
            Self::Completions { shell } => print(&help::completions(shell), front),
            Self::Man => print(manual::page().as_bytes(), front),
        }
    }
}

fn print(contents: &[u8], front: &dyn Front) -> Result {
    front.print(contents)?;
    Ok(Status::Answered)
}
