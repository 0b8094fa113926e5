//! What `compare` and `simulate` tell people, on models whose figures follow in a line or two.

use itertools::Itertools;

use crate::support::{Scratch, tstar};

/// Asserts that each of `lines` is printed, in order, whatever the widths of the columns.
#[track_caller]
fn assert_prints(command: &str, model: &str, lines: &[&str]) {
    let scratch = Scratch::new();
    let run = tstar(&format!("{command} {}", scratch.write("model.toml", model)));
    assert_eq!(run.code, 0, "{}", run.err);
    let mut printed = run.out.lines().map(|line| line.split_whitespace().join(" "));
    for line in lines {
        assert!(printed.any(|printed| printed == *line), "no `{line}` in:\n{}", run.out);
    }
}

#[test]
fn compare_gives_the_figures_of_a_geometric_lifetime() {
    // The chance of no event by period t is s = 0.75^(t−1), so the mean life is 4, with variance 12.
    // V(t) is 4 s − 3, and s / 2 less with closure.
    let model = "transitions.N = { N = 0.75, D = 0.25 }
                 penalties.D = 7
                 inspection = { penalty = 1, closure.N = 0.5 }";
    let lines = [
        "The optimal period is 1 without closure and 1 with it. The expected-time rule's is 3.",
        "rule period caught diff. value diff. with closure diff.",
        "optimal 1 100.00% +43.75% 1.0000 +233.33% 0.5000 +148.48%",
        "expected-time 3 56.25% -0.7500 -1.0313",
        "2 2 75.00% +18.75% 0.0000 +100.00% -0.3750 +63.64%",
        "never never 0.00% -56.25% -3.0000 -300.00% -3.0000 -190.91%",
        "With no inspection, the period of the event has mean 5 and standard deviation 3.4641.",
        "It has come with chance 0.1 by period 2, 0.25 by period 2, 0.5 by period 4, \
         0.75 by period 6, 0.9 by period 10.",
        "The latest period that catches 50% of events is 3.",
    ];
    assert_prints("compare --rule 2 --catch 50%", model, &lines);
}

#[test]
fn compare_names_the_paper_s_three_periods() {
    let line =
        "The optimal period is 27 without closure and 31 with it. The expected-time rule's is 19.";
    assert_prints("compare", tstar::paper::source("p1").unwrap(), &[line]);
}

#[test]
fn compare_says_when_an_event_may_never_come() {
    // The chance of an event by period t is (1 − 0.5^(t−1)) / 2.
    let lines = [
        "With no inspection, the period of the event has mean inf and standard deviation inf.",
        "It has come with chance 0.1 by period 2, 0.25 by period 2, 0.5: never, 0.75: never, 0.9: never.",
        "Every period has a 50% chance of coming before any event.",
    ];
    assert_prints("compare", include_str!("../models/may-never-fail.toml"), &lines);
}

#[test]
fn simulate_gives_the_figures_of_a_certain_course() {
    // Every run fails in period 3, even with noise. V is 1, 2, −3, and closure takes 0.5 from V(2).
    let model = "transitions = { N.V = 1, V.D = 1 }
                 penalties.D = 5
                 inspection = { penalty = 1, closure = { N = 0, V = 0.5 } }";
    let lines = [
        "Counting closures, the rule optimal-with-closure earned 1.5000 ± 0.0000, \
         and expected-time 1.0000 ± 0.0000.",
        "Each ± is one standard error, with the number of runs at 64.",
        "rule period caught value with closure",
        "optimal 2 1.0000 ± 0.0000 2.0000 ± 0.0000 1.5000 ± 0.0000",
        "3 3 0.0000 ± 0.0000 -3.0000 ± 0.0000 -3.0000 ± 0.0000",
        "The end time has mean 3.0000 ± 0.0000, standard deviation 0.0000 and median 3, \
         and ran from 3 to 3.",
        "rule 5% 25% 50% 75% 95% loss",
        "optimal 2 2 2 2 2 0.0000 ± 0.0000",
        "expected-time 1 1 1 1 1",
    ];
    assert_prints("simulate --runs 64 --rule 3 --noise 0.1", model, &lines);
}

#[test]
fn simulate_counts_the_runs_that_cannot_end() {
    let lines = [
        "never never 0.0000 ± 0.0000 inf inf",
        "In 64 runs no event could ever happen, and 0 were given up as too long.",
    ];
    assert_prints("simulate --runs 64", "transitions.N.N = 1", &lines);
}
