//! Help, completions and the manual page.

use std::process::Command;

use itertools::Itertools;

use crate::support::{Scratch, tstar};

/// The commands that the grammar knows, as the script for fish lists them.
fn commands() -> Vec<String> {
    let script = tstar("completions fish").out;
    let lines = script.lines().filter(|line| line.contains("__fish_tstar_needs_command\" -f -a"));
    let names = lines.filter_map(|line| line.split('"').nth(3)).filter(|name| *name != "help");
    let names = names.map(str::to_owned).collect_vec();
    assert!(names.len() >= 18, "{script}");
    names
}

fn examples(command: &str) -> Vec<String> {
    let help = tstar(&format!("{command} --help")).out;
    let lines = help.lines().skip_while(|line| !line.starts_with("Example")).skip(1);
    lines.map(|line| line.trim().to_owned()).collect()
}

/// The commands in the order in which `--help` lists them.
fn listed() -> Vec<String> {
    let help = tstar("--help").out;
    let known = commands();
    let names = help.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    names.map(str::to_owned).filter(|name| known.contains(name)).collect()
}

#[test]
fn every_command_is_listed_once_under_its_purpose() {
    assert_eq!(listed().iter().sorted().collect_vec(), commands().iter().sorted().collect_vec());
    assert!(tstar("--help").out.contains("Verify an answer:\n  check "));
}

#[test]
#[cfg(unix)]
fn every_command_has_an_example_that_runs() {
    let scratch = Scratch::new();
    scratch.write("history.csv", include_str!("../../examples/history.csv"));
    scratch.write("inspections.csv", include_str!("../../examples/inspections.csv"));
    scratch.write("hunch.toml", "claim = \"for t: score(t) > 0\"");
    scratch.write(
        "risks.toml",
        "transitions = { NAI.NAI = 1, VAI.VAI = 1, OAI = { OAI = 0.9, D = 0.1 } }\npenalties.D = 50",
    );
    for command in listed() {
        let examples = examples(&command);
        assert!(!examples.is_empty(), "{command}");
        // Its own test runs `reproduce`, which is slow, so here its options are only parsed.
        let only_parse = if command == "reproduce" { " --help" } else { "" };
        for example in examples {
            assert!(example.starts_with(&format!("tstar {command} ")), "{example}");
            let script = format!("tstar() {{ \"$0\" \"$@\"; }}; {example}{only_parse}");
            let run = Command::new("sh")
                .args(["-c", &script, env!("CARGO_BIN_EXE_tstar")])
                .current_dir(scratch.path(""))
                .output()
                .unwrap();
            let refutes = command == "search" || example.contains("--claim");
            assert_eq!(run.status.code(), Some(refutes.into()), "{example}: {run:?}");
        }
    }
}

#[test]
fn the_manual_page_has_every_option_and_example() {
    let page = tstar("man").out.replace("\\-", "-");
    assert!(page.contains(".TH TSTAR 1"));
    for command in commands() {
        let own = page.split("\n.SS ").find(|part| {
            part.trim_start_matches('"').split([' ', '"']).take(2).eq(["tstar", &command])
        });
        let own = own.expect(&command);
        let help = tstar(&format!("{command} -h")).out;
        let flags = help.split([' ', ',', '\n']).filter(|word| word.starts_with("--"));
        let flags = flags.filter(|flag| *flag != "--help").map(str::to_owned);
        for wanted in flags.chain(examples(&command)) {
            assert!(own.contains(&wanted), "{command}: {wanted}");
        }
    }
}

#[test]
#[ignore = "needs bash"]
fn bash_completes_commands_options_and_their_values() {
    for (typed, completed) in
        [("sens", "sensitivity"), ("rank --as", "--as-of"), ("export --to pr", "prism")]
    {
        let script = format!(
            "{}\nCOMP_WORDS=(tstar {typed}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))\n\
             _tstar tstar \"${{COMP_WORDS[-1]}}\" \"${{COMP_WORDS[-2]}}\"; echo \"${{COMPREPLY[@]}}\"",
            tstar("completions bash").out
        );
        let scratch = Scratch::new();
        let run = Command::new("bash").arg(scratch.write("script", script)).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&run.stdout).trim(), completed, "{run:?}");
    }
}
