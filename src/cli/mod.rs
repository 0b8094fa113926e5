//! The terminal's front end: it turns a command line into a request, and prints the answer.
//!
//! None of this is part of the library's API.

mod catalogue;
mod help;
mod init;
mod manual;
mod terminal;

use std::ffi::OsString;

use clap::{ArgMatches, FromArgMatches};

use self::catalogue::{Action, Completions};
use crate::commands::{Result, Status, Stdout, hush_damaged_workbooks};

/// Runs a command line in the terminal, and gives its exit code. The process should then end.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    hush_damaged_workbooks();
    let status = run(&help::described().get_matches_from(arguments)).unwrap_or_else(|error| {
        terminal::report(&error);
        error.status()
    });
    status as u8
}

fn run(line: &ArgMatches) -> Result {
    let (entry, arguments) = catalogue::entries()
        .find_map(|entry| Some((entry, line.subcommand_matches(entry.name)?)))
        .expect("the grammar requires one of the catalogue's commands");
    match entry.action {
        Action::Answer(answer) => answer(arguments),
        Action::PrintTemplate => print(init::TEMPLATE.as_bytes()),
        Action::PrintCompletions => print(&completions(arguments)),
        Action::PrintManual => print(manual::page().as_bytes()),
    }
}

fn completions(arguments: &ArgMatches) -> Vec<u8> {
    let Completions { shell } =
        Completions::from_arg_matches(arguments).unwrap_or_else(|error| error.exit());
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut catalogue::grammar(), "tstar", &mut script);
    script
}

fn print(contents: &[u8]) -> Result {
    Stdout::print(contents)?;
    Ok(Status::Answered)
}
