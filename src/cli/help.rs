//! What each command is for, and an example of it: for `--help`, the manual page and completions.

use clap::builder::StyledStr;
use clap::{Command, CommandFactory};
use clap_complete::Shell;
use itertools::Itertools;

use super::Cli;

/// Commands that serve one purpose, each with its examples.
pub struct Group {
    pub purpose: &'static str,
    pub commands: &'static [(&'static str, &'static [&'static str])],
}

pub const GROUPS: [Group; 6] = [
    Group {
        purpose: "Make a model",
        commands: &[
            ("init", &["> site.toml"]),
            ("fit", &["history.csv -o moves.toml", "history.csv --model risks.toml -o site.toml"]),
            ("export", &["paper:p1 --to prism > p1.prism"]),
        ],
    },
    Group {
        purpose: "Decide when to inspect",
        commands: &[
            ("solve", &["paper:p1", "site.toml --penalty D=20 --certificate proof.json"]),
            ("robust", &["paper:p1 --within 5%"]),
            ("rank", &["inspections.csv --model site.toml -o schedule.xlsx"]),
            ("report", &["site.toml -o site.html"]),
        ],
    },
    Group {
        purpose: "Explore a model",
        commands: &[
            ("values", &["paper:p1 --periods 36"]),
            ("compare", &["paper:p1 --rule 12 --rule 36"]),
            ("simulate", &["paper:p1 --noise 0.01 --runs 1000"]),
            ("sensitivity", &["paper:p1 --vary D"]),
        ],
    },
    Group {
        purpose: "Verify an answer",
        commands: &[("check", &["proof.json"]), ("prove", &["paper:p1 -o p1.v"])],
    },
    Group {
        purpose: "Test the paper, or a claim of your own",
        commands: &[
            ("audit", &["paper:p1", "paper:p1 --claim hunch.toml"]),
            ("search", &["theorem-4", "hunch.toml -o counterexample.toml"]),
            ("reproduce", &["-o paper-tables"]),
        ],
    },
    Group {
        purpose: "Set up your shell",
        commands: &[("completions", &["bash > tstar.bash"]), ("man", &["> tstar.1"])],
    },
];

pub const EXIT_CODES: [&str; 4] = [
    "answered",
    "refuted, counterexample found or certificate rejected",
    "bad input or usage",
    "undecided within the work limit, or a fit that did not converge",
];

/// The grammar, with the commands listed by purpose and an example under each.
pub fn described() -> Command {
    let grammar = Cli::command();
    let template = format!(
        "{{about}}\n\n{{usage-heading}} {{usage}}\n\n{}{}\n{{options}}{{after-help}}",
        GROUPS.iter().map(|group| listing(group, &grammar)).join(""),
        heading("Options"),
    );
    let codes = EXIT_CODES.iter().zip(0..).map(|(meaning, code)| format!("  {code}  {meaning}"));
    let closing = format!(
        "{}\n{}\n\nTry `tstar solve paper:p1`. For a command's options, run `tstar help COMMAND`.",
        heading("Exit codes"),
        codes.format("\n")
    );
    grammar.help_template(template).after_help(closing).mut_subcommands(with_examples)
}

/// The whole command lines.
pub fn examples(command: &str) -> impl Iterator<Item = String> {
    let own = GROUPS.iter().flat_map(|group| group.commands).filter(move |row| row.0 == command);
    own.flat_map(|(name, examples)| examples.iter().map(move |rest| format!("tstar {name} {rest}")))
}

pub fn completions(shell: Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "tstar", &mut script);
    script
}

fn listing(group: &Group, grammar: &Command) -> String {
    let style = *grammar.get_styles().get_literal();
    let line = |(name, _): &(&str, _)| {
        let about = grammar.find_subcommand(name).and_then(Command::get_about);
        format!("  {style}{name:<13}{style:#}{}\n", about.unwrap_or(&StyledStr::new()))
    };
    format!("{}\n{}\n", heading(group.purpose), group.commands.iter().map(line).join(""))
}

fn with_examples(command: Command) -> Command {
    let lines = examples(command.get_name()).collect_vec();
    let title = heading(if lines.len() == 1 { "Example" } else { "Examples" });
    command.after_help(format!("{title}\n  {}", lines.join("\n  ")))
}

fn heading(words: &str) -> String {
    let style = *clap::builder::Styles::default().get_header();
    format!("{style}{words}:{style:#}")
}
