//! `--reopens`: each run is fitted as if it had an identifier of its own.

use crate::own_numbers::lines;
use crate::support::{Scratch, assert_refused, assert_same_answer, json};

const FIT: &str = "fit --penalty failure=30 --resamples 0";
/// A digit tells a facility's runs apart. Counted from its first run, `sound` would come late.
const RUNS: &str = "facility,period,state
a1,1,sound\na1,2,sound\na1,3,worn\na1,4,worn\na1,5,failure\na1,6,failure
a2,40,sound\na2,41,sound\na2,43,worn\na2,44,failure
a3,50,*\na3,51,sound\na3,52,sound
b1,1,sound\nb1,3,worn\nb1,4,failure
";

fn reopened(scratch: &Scratch) -> String {
    scratch.write("reopened.csv", RUNS.replace("a2,", "a1,").replace("a3,", "a1,"))
}

#[test]
fn a_visit_after_an_event_starts_a_new_run() {
    let scratch = Scratch::new();
    let runs = scratch.write("runs.csv", RUNS);
    let reopened = format!("{} --reopens", reopened(&scratch));
    // Only the last run is still going when follow-up ends.
    for (options, pairs) in [("", 10), ("--followed-until 60", 11)] {
        let fit = json(&format!("{FIT} {options} {reopened}"), 0);
        let plain = json(&format!("{FIT} {options} {runs}"), 0);
        assert_eq!(fit["pairs"], pairs);
        assert_eq!(fit["transitions"], plain["transitions"]);
        assert_eq!(fit["log_likelihood"], plain["log_likelihood"]);
        assert!(lines(&fit, "notes").contains("a facility reopens in 2 rows"));
    }
}

#[test]
fn a_facility_is_one_however_many_runs_it_has() {
    let scratch = Scratch::new();
    let fit = json(&format!("{FIT} {} --reopens", reopened(&scratch)), 0);
    assert_eq!(fit["facilities"], 2);
}

#[test]
fn counts_of_visits_after_an_event_are_left_out() {
    let scratch = Scratch::new();
    let counts =
        "from,to,gap,count\nsound,sound,1,9\nsound,worn,1,3\nworn,worn,1,2\nworn,failure,1,2\n";
    let plain = scratch.write("plain.csv", counts);
    let reopened = scratch.write("reopened.csv", format!("{counts}failure,sound,3,500\n"));
    assert_same_answer(FIT, &format!("{reopened} --reopens"), &plain);
    assert_refused(&format!("{FIT} {reopened}"), "pass --reopens");
}

#[test]
fn the_option_is_named_where_it_is_needed_and_where_it_is_not_used() {
    let scratch = Scratch::new();
    assert_refused(&format!("{FIT} {}", reopened(&scratch)), "pass --reopens");
    let fit = json(&format!("{FIT} {} --reopens", scratch.write("runs.csv", RUNS)), 0);
    assert!(lines(&fit, "warnings").contains("--reopens was not used"));
}
