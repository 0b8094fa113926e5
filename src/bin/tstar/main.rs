//! The `tstar` command.

mod audit;
mod check;
mod compare;
mod export;
mod files;
mod fit;
mod init;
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
mod threads;
mod values;

use std::io::{BufWriter, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// When to inspect a facility that degrades unseen, in exact arithmetic.
#[derive(Parser)]
#[command(version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "Try: tstar solve paper:p1

Exit codes: 0 answered; 1 refuted, counterexample found or certificate rejected;
2 bad input or usage; 3 undecided within the work limit.";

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
    /// Compare them by simulation, with or without noise in the matrix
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
    /// Print a model in another tool's language
    Export(export::Arguments),
    /// Print a commented model to start from
    Init,
}

/// How a command ended, as its exit code.
#[derive(Clone, Copy)]
enum Status {
    Answered = 0,
    Refuted = 1,
    BadInput = 2,
    Undecided = 3,
}

type Result<T = Status> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    hush_damaged_workbooks();
    let command = Cli::parse().command;
    let mut out = BufWriter::with_capacity(1 << 16, output::Stdout::default());
    let status = run(command, &mut out).and_then(|status| Ok(out.flush().map(|()| status)?));
    ExitCode::from(status.unwrap_or_else(|error| {
        output::error(&error);
        let undecided =
            matches!(error.downcast_ref(), Some(tstar::study::StudyError::Undecided(_)));
        if undecided { Status::Undecided } else { Status::BadInput }
    }) as u8)
}

/// The library catches calamine's panics, and gives an error that says what to do.
fn hush_damaged_workbooks() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|place| place.file().contains("calamine")) {
            report(panic);
        }
    }));
}

fn run(command: Command, out: &mut dyn Write) -> Result {
    match command {
        Command::Solve(arguments) => solve::run(&arguments, out),
        Command::Robust(arguments) => robust::run(&arguments, out),
        Command::Values(arguments) => values::run(&arguments, out),
        Command::Audit(arguments) => audit::run(&arguments, out),
        Command::Search(arguments) => search::run(&arguments, out),
        Command::Check(arguments) => check::run(&arguments, out),
        Command::Prove(arguments) => prove::run(&arguments, out),
        Command::Rank(arguments) => rank::run(&arguments, out),
        Command::Fit(arguments) => fit::run(&arguments, out),
        Command::Compare(arguments) => compare::run(&arguments, out),
        Command::Simulate(arguments) => simulate::run(&arguments, out),
        Command::Sensitivity(arguments) => sensitivity::run(&arguments, out),
        Command::Report(arguments) => report::run(&arguments, out),
        Command::Reproduce(arguments) => reproduce::run(&arguments, out),
        Command::Export(arguments) => export::run(&arguments, out),
        Command::Init => init::run(out),
    }
}
