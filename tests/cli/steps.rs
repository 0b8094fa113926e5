//! `--step`: a table gives what it would with its times counted in periods.

use itertools::Itertools;

use crate::own_numbers::lines;
use crate::support::{Scratch, assert_refused, assert_same_answer, json, tstar};

const FIT: &str = "fit --penalty failure=30 --resamples 0";
const RANK: &str = "rank --model examples/repeating.toml";
const VISITS: [(&str, u32, &str); 8] = [
    ("a", 1, "NAI"),
    ("a", 3, "NAI"),
    ("a", 6, "VAI"),
    ("a", 7, "VAI"),
    ("a", 10, "NAI"),
    ("b", 2, "NAI"),
    ("b", 3, "VAI"),
    ("b", 4, "failure"),
];

/// The visits, with the time that `written` gives for each period.
fn table(scratch: &Scratch, name: &str, heading: &str, written: impl Fn(u32) -> String) -> String {
    let rows =
        VISITS.map(|(facility, period, state)| format!("{facility},{},{state}", written(period)));
    scratch.write(name, format!("facility,{heading},state\n{}", rows.iter().join("\n")))
}

/// In floats, 0.3 / 0.1 and 0.7 / 0.1 are not whole.
fn tenths(period: u32) -> String {
    format!("{}.{}", period / 10, period % 10)
}

#[test]
fn periods_and_the_options_that_name_one_are_divided_exactly() {
    let scratch = Scratch::new();
    let plain = table(&scratch, "plain.csv", "period", |period| period.to_string());
    let tenths = table(&scratch, "tenths.csv", "period", tenths) + " --step 0.1";
    let sixes = table(&scratch, "sixes.csv", "period", |period| (6 * period).to_string());
    for (command, option) in [(FIT, "--followed-until"), (FIT, "--as-of"), (RANK, "--as-of")] {
        for (table, in_periods) in [
            (format!("{tenths} {option} 0.7"), 7),
            (format!("{tenths} {option} 2"), 20),
            (format!("{sixes} --step 6 {option} 72"), 12),
        ] {
            assert_same_answer(command, &table, &format!("{plain} {option} {in_periods}"));
        }
    }
    let ranking = json(&format!("{RANK} {sixes} --step 6"), 0);
    assert!(lines(&ranking, "warnings").contains("taken to be period 60 now"));
    assert!(lines(&ranking, "notes").contains("one period is 6 of the table's time"));
}

#[test]
fn so_are_periods_elapsed_and_gaps() {
    let scratch = Scratch::new();
    let plain = table(&scratch, "plain.csv", "elapsed", |period| (20 - period).to_string());
    let stepped = table(&scratch, "stepped.csv", "elapsed", |period| tenths(20 - period));
    for command in [FIT, RANK] {
        assert_same_answer(command, &format!("{stepped} --step 1/10"), &plain);
    }
    let counts = |[short, long]: [&str; 2]| {
        format!("from,to,gap,count\nN,N,{short},9\nN,V,{long},3\nV,V,{short},4\nV,failure,{long},1")
    };
    let plain = scratch.write("plain.csv", counts(["1", "4"]));
    let stepped = scratch.write("stepped.csv", counts(["0.5", "2"]));
    assert_same_answer(FIT, &format!("{stepped} --step 0.5"), &plain);
    assert_refused(&format!("{FIT} {stepped}"), "give that to --step");
}

#[test]
fn a_quotient_is_not_taken_for_a_year_or_a_packed_date() {
    let scratch = Scratch::new();
    let halves = scratch.write("halves.csv", "facility,period,state\na,1000,NAI\nb,1000.5,VAI");
    let ranking = json(&format!("{RANK} {halves} --step 0.5 --period year"), 0);
    assert_eq!(ranking["facilities"][0]["elapsed"], 0);
    let rows = "facility,period,state\na,2020.1,N\na,2020.2,N\na,2021.1,V\na,2021.2,failure";
    let tenths = scratch.write("tenths.csv", rows);
    assert_eq!(json(&format!("{FIT} {tenths} --step 0.1"), 0)["pairs"], 3);
}

#[test]
fn a_fraction_without_a_step_names_the_option_and_not_skipping() {
    let scratch = Scratch::new();
    for heading in ["period", "elapsed"] {
        let run = tstar(&format!("{FIT} {}", table(&scratch, "tenths.csv", heading, tenths)));
        assert_eq!(run.code, 2);
        assert!(run.err.contains("--step") && !run.err.contains("skip"), "{}", run.err);
    }
}

#[test]
fn what_the_step_does_not_fit_is_refused() {
    let scratch = Scratch::new();
    let tenths = table(&scratch, "tenths.csv", "period", tenths);
    for (options, expected) in [
        ("--step 0.2", "`0.1` is not a multiple of the step, 0.2"),
        ("--step 0", "--step is not above 0"),
        ("--step -0.1 --as-of 1", "--step is not above 0"),
        ("--step 0.1 --followed-until 1.25", "--followed-until 1.25 is not a multiple"),
        ("--as-of 1.5", "--as-of 1.5 is not a whole number"),
    ] {
        assert_refused(&format!("{FIT} {tenths} {options}"), expected);
    }
    assert_refused("fit examples/history.csv --step 0.5", "the table has dates");
}
