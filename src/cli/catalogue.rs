//! Every command, under its purpose and with examples. `--help`, the manual page and completions
//! all come from this table.

use clap::{ArgMatches, Args, Command};

use super::terminal::{self, Invocation};
use crate::commands::{self, Result};

/// Commands that serve one purpose.
pub struct Group {
    pub purpose: &'static str,
    pub entries: &'static [Entry],
}

pub struct Entry {
    pub name: &'static str,
    /// What follows the name, in each example.
    examples: &'static [&'static str],
    /// Gives a command its description and its options.
    define: fn(Command) -> Command,
    pub action: Action,
}

pub enum Action {
    /// Answers the request that the arguments make.
    Answer(fn(&ArgMatches) -> Result),
    PrintTemplate,
    PrintCompletions,
    PrintManual,
}

pub const GROUPS: [Group; 6] = [
    Group {
        purpose: "Make a model",
        entries: &[
            Entry::new::<Init>("init", &["> site.toml"], Action::PrintTemplate),
            request::<commands::fit::Request>(
                "fit",
                &[
                    "history.csv -o moves.toml",
                    "history.csv --model risks.toml -o site.toml",
                    "history.csv --model risks.toml --after -o repeating.toml",
                ],
            ),
            request::<commands::backtest::Request>(
                "backtest",
                &["history.csv --cut 2023-12-31 --after --report backtest.html"],
            ),
            request::<commands::export::Request>("export", &["paper:p1 --to prism > p1.prism"]),
        ],
    },
    Group {
        purpose: "Decide when to inspect",
        entries: &[
            request::<commands::solve::Request>(
                "solve",
                &["paper:p1", "site.toml --penalty D=20 --certificate proof.json"],
            ),
            request::<commands::robust::Request>("robust", &["paper:p1 --within 5%"]),
            request::<commands::policy::Request>(
                "policy",
                &["repeating.toml", "repeating.toml --every 24 --certificate proof.json"],
            ),
            request::<commands::rank::Request>(
                "rank",
                &["inspections.csv --model site.toml -o schedule.xlsx"],
            ),
            request::<commands::plan::Request>(
                "plan",
                &["inspections.csv --model repeating.toml --capacity 8 -o plan.xlsx"],
            ),
            request::<commands::report::Request>("report", &["site.toml -o site.html"]),
        ],
    },
    Group {
        purpose: "Explore a model",
        entries: &[
            request::<commands::values::Request>("values", &["paper:p1 --periods 36"]),
            request::<commands::compare::Request>("compare", &["paper:p1 --rule 12 --rule 36"]),
            request::<commands::simulate::Request>(
                "simulate",
                &["paper:p1 --noise 0.01 --runs 1000"],
            ),
            request::<commands::sensitivity::Request>("sensitivity", &["paper:p1 --vary D"]),
        ],
    },
    Group {
        purpose: "Verify an answer",
        entries: &[
            request::<commands::check::Request>("check", &["proof.json"]),
            request::<commands::prove::Request>("prove", &["paper:p1 -o p1.v"]),
        ],
    },
    Group {
        purpose: "Test the paper, or a claim of your own",
        entries: &[
            request::<commands::audit::Request>(
                "audit",
                &["paper:p1", "paper:p1 --claim hunch.toml"],
            ),
            request::<commands::search::Request>(
                "search",
                &["theorem-4", "hunch.toml -o counterexample.toml"],
            ),
            request::<commands::reproduce::Request>("reproduce", &["-o paper-tables"]),
        ],
    },
    Group {
        purpose: "Set up your shell",
        entries: &[
            Entry::new::<Completions>(
                "completions",
                &["bash > tstar.bash"],
                Action::PrintCompletions,
            ),
            Entry::new::<Man>("man", &["> tstar.1"], Action::PrintManual),
        ],
    },
];

/// What each exit code means, from 0.
pub const EXIT_CODES: [&str; 4] = [
    "answered",
    "refuted, counterexample found or certificate rejected",
    "bad input or usage",
    "undecided within the work limit, or a fit that did not converge",
];

/// Print a commented model to start from
#[derive(Args)]
struct Init;

/// Print a script with which your shell completes these commands
#[derive(Args)]
pub struct Completions {
    /// The shell that is to read it
    pub shell: clap_complete::Shell,
}

/// Print the manual page, for `man`
#[derive(Args)]
struct Man;

pub fn entries() -> impl Iterator<Item = &'static Entry> {
    GROUPS.iter().flat_map(|group| group.entries)
}

/// The commands and their options, with no more help than their own.
pub fn grammar() -> Command {
    Command::new("tstar")
        .bin_name("tstar")
        .version(env!("CARGO_PKG_VERSION"))
        .about("When to inspect a facility that degrades unseen, in exact arithmetic")
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(entries().map(|entry| (entry.define)(Command::new(entry.name))))
}

const fn request<R: commands::Command + Args>(
    name: &'static str,
    examples: &'static [&'static str],
) -> Entry {
    Entry::new::<Invocation<R>>(name, examples, Action::Answer(terminal::answer::<R>))
}

impl Entry {
    const fn new<A: Args>(
        name: &'static str,
        examples: &'static [&'static str],
        action: Action,
    ) -> Self {
        Self { name, examples, define: A::augment_args, action }
    }

    /// The whole command lines.
    pub fn examples(&self) -> impl Iterator<Item = String> {
        self.examples.iter().map(|rest| format!("tstar {} {rest}", self.name))
    }
}
