//! How rows become pairs, and which are refused.

use tstar::fit::{FitOptions, Moment};
use tstar::formats::PeriodLength;

use crate::{assert_says, fitted, try_fit, with_event, with_model};

const VISITS: &str =
    "facility,period,state\na,0,N\na,2,V\na,5,V\nb,1,N\nb,4,N\nb,5,D\nc,0,V\nc,1,N\n";
const COUNTS: &str = "from,to,gap,count\nN,V,2,1\nV,V,3,1\nN,N,3,1\nN,D,1,1\nV,N,1,1\n";
const NO_RECOVERY: &str =
    "[transitions]\nN = {N = 0.5, V = 0.4, D = 0.1}\nV = {V = 0.5, D = 0.5}\n[penalties]\nD = 3";

#[track_caller]
fn assert_refused(table: &str, options: &FitOptions, line: usize, cause: &str) {
    let error = try_fit(table, options).map(drop).expect_err(cause).to_string();
    assert!(error.starts_with(&format!("visits.csv:{line}:")) && error.contains(cause), "{error}");
}

#[track_caller]
fn assert_same_fit(table: &str, options: &FitOptions) -> Vec<String> {
    let found = fitted(table, options);
    let expected = fitted(COUNTS, &with_event());
    assert_eq!(found.content.pairs, 5);
    assert!((found.content.log_likelihood - expected.content.log_likelihood).abs() < 1e-7);
    found.notes
}

#[test]
fn observations_and_their_counts_give_one_fit() {
    assert_same_fit(VISITS, &with_event());
    let respelled = VISITS.replace("\na,0", "\nÉ\u{a0}1,0").replace("\na,", "\nE\u{301} 1,");
    assert_same_fit(&respelled, &with_event());
    assert_same_fit(&VISITS.replace("a,2,V", "a,2.0,v").replace(',', ";"), &with_event());
}

#[test]
fn harmless_rows_are_counted_in_a_note() {
    for (rows, note) in [
        ("a,2,N", "merged 1 row"),
        ("b,6,D\nb,7,D", "2 rows in which an event is repeated"),
        ("z,3,N", "seen in only one period: 1"),
        ("z,3,D", "an event has no state before it"),
    ] {
        assert_says(&assert_same_fit(&format!("{VISITS}{rows}"), &with_event()), note);
    }
}

#[test]
fn the_worst_class_of_a_period_counts_in_any_order_of_the_states() {
    let visits = "facility,period,state\na,0,NAI\na,1,VAI\na,1,OAI\na,2,NAI";
    for states in [["NAI", "OAI", "VAI"], ["O", "V", "N"]] {
        let mut options = FitOptions::default();
        options.states = states.map(String::from).to_vec();
        let [both, worst] =
            [visits, &visits.replace("a,1,VAI\n", "")].map(|table| fitted(table, &options));
        assert_eq!(both.content.model, worst.content.model);
        let order = if states[0] == "O" { "`N`, `V` and `O`" } else { "`NAI`, `VAI` and `OAI`" };
        assert_says(&both.notes, order);
    }
}

#[test]
fn numbered_periods_beside_dates_are_not_passed_over_in_silence() {
    let visits = "facility,period,date,state\na,0,2020-01-01,N\na,1,2020-04-01,V\na,2,2020-07-01,N";
    let mut options = FitOptions::default();
    assert_says(&fitted(visits, &options).notes, "the column `period` is not used");
    options.history.date_column = Some("date".into());
    assert!(!fitted(visits, &options).notes.concat().contains("is not used"));
}

#[test]
fn a_date_belongs_to_its_calendar_period() {
    let export = "FEI Number,Inspection End Date,Classification,Project Area
        001,2020-01-31,NAI,Drug Quality Assurance\n1,2020-07-01,VAI,Drug Quality Assurance
        1,2020-09-30,No Action Indicated (NAI),Drug Quality Assurance\n1,2021-04-01,VAI,Drug Quality Assurance
        1,2020-11-01,OAI,Bioresearch Monitoring
        2,2020-06-30,NAI,Drug Quality Assurance\n2,2021-01-01,NAI,Drug Quality Assurance
        2,2021-04-01,D,Drug Quality Assurance
        3,2020-03-31,VAI,Drug Quality Assurance\n3,2020-04-01,NAI,Drug Quality Assurance";
    let mut options = with_event();
    options.period = PeriodLength::Months(3);
    assert_says(&assert_same_fit(export, &options), "left out 1 of other project areas");
    assert_eq!(fitted(export, &options).content.model.states(), ["NAI", "VAI"]);

    options.followed_until = Some(Moment::Period(7));
    assert!(try_fit(export, &options).unwrap_err().to_string().contains("give it a date"));
}

#[test]
fn bad_observations_are_refused_with_their_line() {
    for (row, cause) in [
        ("b,9,N", "4 periods after the facility's event `D`"),
        ("c,1000000001,N", "a gap of 1000000000 periods is past the limit"),
        ("c,2.5,N", "`2.5` is not a whole number"),
        ("c,3,", "the state is missing"),
        ("c,3,Vv", "no facility is seen again after `Vv`"),
    ] {
        assert_refused(&format!("{VISITS}{row}"), &with_event(), 10, cause);
    }
    assert_refused(
        &format!("{VISITS}c,3,X"),
        &with_model(NO_RECOVERY),
        10,
        "`X` is not a state or an event",
    );
    assert_refused(VISITS, &FitOptions::default(), 7, "no facility is seen again after `D`");
    assert_refused(
        "facility,period,state\na,1,N\nb,2,V\nb,2,N",
        &with_event(),
        1,
        "no facility is seen in two",
    );
    assert_refused(
        "facility,period,state\na,202412,N\na,202501,N",
        &with_event(),
        2,
        "look like a year",
    );
}

#[test]
fn bad_counts_are_refused_with_their_line() {
    for (row, cause) in [
        ("N,V,-1,3", "the gap `-1` is not a whole number of 1 or more"),
        ("N,V,0,3", "the gap `0` is not"),
        ("N,V,1,-3", "the count `-3` is not a whole number of 0 or more"),
        ("N,V,1,0.25", "the count `0.25` is not"),
        ("N,V,1e9,3", "a gap of 1000000000 periods is past the limit"),
        ("N,V,1,1e30", "the count is past the limit"),
        ("D,N,1,3", "visits after the event `D`"),
        ("*,N,1,3", "cannot begin in a state that was not seen"),
    ] {
        let table = format!("{COUNTS}{row}");
        let mut options = with_event();
        assert_refused(&table, &options, 7, cause);
        options.history.skip_bad_rows = true;
        assert_says(&assert_same_fit(&table, &options), "skipped 1 row");
    }
    assert_refused("from,to,count\nN,V,1", &with_event(), 1, "no column `gap`");
}

#[test]
fn a_move_that_kept_zeros_forbid_is_refused() {
    let mut options = with_model(NO_RECOVERY);
    options.keep_zeros = true;
    assert_refused(VISITS, &options, 9, "a move from `V` to `N` in 1 period is impossible");
    assert_refused(COUNTS, &options, 6, "--keep-zeros");
}

#[test]
fn a_state_with_little_to_go_on_gets_a_warning() {
    let mut options = with_event();
    options.states = ["N", "V", "O"].map(String::from).into();
    let warnings =
        |rows: &str, options: &FitOptions| fitted(&format!("{COUNTS}{rows}"), options).warnings;
    assert_says(&warnings("V,O,2,4", &options), "no facility is seen again after `O`");
    assert_says(&warnings("V,O,2,4\nO,O,3,9", &options), "no facility is seen to leave `O`");
    let unseen = with_model(&NO_RECOVERY.replace("[pen", "O = {O = 0.25, D = 0.75}\n[pen"));
    assert_says(&warnings("", &unseen), "`O` is in no pair");
}

#[test]
fn states_are_ordered_by_their_drift_and_not_by_the_alphabet() {
    let counts = "from,to,gap,count\nFair,Fair,1,9\nFair,Poor,1,3\nGood,Fair,1,4\nGood,Good,1,20\nPoor,Poor,1,5";
    assert_eq!(
        fitted(counts, &FitOptions::default()).content.model.states(),
        ["Good", "Fair", "Poor"]
    );
}

#[test]
fn packed_dates_are_refused_at_the_first_row_though_another_is_earlier() {
    let visits = "facility,period,state\na,202501,V\na,202412,N";
    assert_refused(visits, &FitOptions::default(), 2, "periods such as 202501");
}
