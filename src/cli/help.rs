//! What `--help` prints: the commands by purpose, and an example under each.

use clap::Command;
use clap::builder::{StyledStr, Styles};
use itertools::Itertools;

use super::catalogue::{self, EXIT_CODES, Entry, GROUPS, Group};

/// The grammar, with that help.
pub fn described() -> Command {
    let grammar = catalogue::grammar();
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
    catalogue::entries().fold(grammar.help_template(template).after_help(closing), with_examples)
}

fn listing(group: &Group, grammar: &Command) -> String {
    let style = *grammar.get_styles().get_literal();
    let lines = group.entries.iter().map(|Entry { name, .. }| {
        let about = grammar.find_subcommand(name).and_then(Command::get_about);
        format!("  {style}{name:<13}{style:#}{}\n", about.unwrap_or(&StyledStr::new()))
    });
    format!("{}\n{}\n", heading(group.purpose), lines.format(""))
}

fn with_examples(grammar: Command, entry: &Entry) -> Command {
    let lines = entry.examples().collect_vec();
    let title = heading(if lines.len() == 1 { "Example" } else { "Examples" });
    let examples = format!("{title}\n  {}", lines.join("\n  "));
    grammar.mut_subcommand(entry.name, |command| command.after_help(examples))
}

fn heading(words: &str) -> String {
    let style = *Styles::default().get_header();
    format!("{style}{words}:{style:#}")
}
