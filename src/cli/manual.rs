//! `tstar man`: one page for all the commands, where clap_mangen would write a page for each.

use clap::Command;
use roff::{Roff, bold, roman};

use super::catalogue::{self, EXIT_CODES, Entry, GROUPS};

const DESCRIPTION: &str = "A facility moves between states that nobody sees, until an event such as \
    a failure, or an inspection. tstar finds the best period in which to inspect it, in exact \
    arithmetic, and makes the answer checkable. It implements and audits Kosmas and Ergun, When \
    Should the FDA Inspect Pharmaceutical Manufacturing Facilities to Better Mitigate Drug \
    Shortages? (arXiv:2310.15146). The built-in models paper:p1, paper:p2 and paper:p3 are that \
    paper's illustrations, and not estimates for any real site.";

pub fn page() -> String {
    let mut grammar = catalogue::grammar().disable_help_subcommand(true);
    grammar.build();
    let about = grammar.get_about().cloned().unwrap_or_default();
    let mut roff = Roff::new();
    roff.control("TH", ["TSTAR", "1", "\"\"", concat!("tstar ", env!("CARGO_PKG_VERSION"))]);
    roff.control("SH", ["NAME"]).text([roman(format!("tstar - {about}"))]);
    roff.control("SH", ["SYNOPSIS"]).text([bold("tstar"), roman(" COMMAND [OPTIONS]")]);
    roff.control("SH", ["DESCRIPTION"]).text([roman(DESCRIPTION)]);
    for group in &GROUPS {
        roff.control("SH", [group.purpose.to_uppercase().as_str()]);
        for entry in group.entries {
            let command = grammar.find_subcommand(entry.name);
            describe(command.expect("the grammar is made of the entries"), entry, &mut roff);
        }
    }
    roff.control("SH", ["EXIT STATUS"]);
    for (code, meaning) in EXIT_CODES.into_iter().enumerate() {
        roff.control("TP", []).text([bold(code.to_string())]).text([roman(meaning)]);
    }
    roff.render()
}

fn describe(command: &Command, entry: &Entry, roff: &mut Roff) {
    let usage = command.clone().render_usage().to_string();
    roff.control("SS", [usage.lines().next().unwrap_or_default().trim_start_matches("Usage: ")]);
    roff.text([roman(format!("{}.", command.get_about().cloned().unwrap_or_default()))]);
    for argument in command.get_arguments().filter(|argument| argument.get_id() != "help") {
        let short = argument.get_short().map(|letter| format!("-{letter}, ")).unwrap_or_default();
        roff.control("TP", []).text([bold(format!("{short}{argument}"))]);
        roff.text([roman(meaning(argument))]);
    }
    for example in entry.examples() {
        roff.control("PP", []).text([roman("Example: "), bold(example)]);
    }
}

/// An argument's help, with its choices and its default.
fn meaning(argument: &clap::Arg) -> String {
    let mut text = argument.get_help().cloned().unwrap_or_default().to_string();
    if argument.get_action().takes_values() {
        let choices = argument.get_possible_values();
        let choices: Vec<_> = choices.iter().map(|choice| choice.get_name().into()).collect();
        let defaults = argument.get_default_values().iter().map(|value| value.to_string_lossy());
        for (kind, values) in [("one of", choices), ("default", defaults.collect())] {
            if !values.is_empty() {
                text += &format!(" [{kind}: {}]", values.join(", "));
            }
        }
    }
    text
}
