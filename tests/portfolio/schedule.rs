//! The schedule, as a program that uses the library builds and prints it.

use serde_json::{Value, json};
use tstar::ErrorKind;
use tstar::formats::PeriodLength;
use tstar::portfolio::{Due, Method, Portfolio, Schedule};

use crate::support::paper;

fn portfolio() -> Portfolio {
    let as_of = Some((2026, 1, 15));
    Portfolio::dated(&paper("p1", "14"), &[], as_of, PeriodLength::Months(1)).unwrap()
}

fn schedule() -> Schedule {
    let mut portfolio = portfolio();
    portfolio.push_dated("101", "Alder, Inc.", "N", (2025, 3, 14), &[]).unwrap();
    portfolio.push_dated("103", "=Cedar", "O", (2025, 9, 3), &[]).unwrap();
    portfolio.schedule(Method::default(), |_| {}).unwrap()
}

#[test]
fn a_facility_added_with_its_date_falls_due_in_the_paper_s_period() {
    let schedule = schedule();
    let alder = schedule.iter().last().unwrap();
    // Period 31 is 30 months on from 14 March 2025, and 10 have passed.
    assert_eq!((alder.name, alder.elapsed, alder.due_in), ("Alder, Inc.", 10, Due::In(20)));
    assert_eq!(schedule.due_date(&alder), Some((2027, 9, 14)));
    let late = portfolio().push_dated("1", "", "N", (2026, 1, 16), &[]).unwrap_err();
    assert_eq!(late.kind(), ErrorKind::BadValue);
}

#[test]
fn its_json_is_the_same_written_or_serialised() {
    let schedule = schedule();
    let mut written = Vec::new();
    schedule.write_json(&mut written).unwrap();
    let written: Value = serde_json::from_slice(&written).unwrap();
    assert_eq!(written, serde_json::to_value(&schedule).unwrap());
    assert_eq!(written["facilities"][1]["due_date"], json!("2027-09-14"));
}

#[test]
fn its_csv_keeps_to_a_budget_and_keeps_names_as_text() {
    let mut written = Vec::new();
    schedule().most_urgent(1).write_csv(&mut written).unwrap();
    assert_eq!(
        String::from_utf8(written).unwrap(),
        "rank,facility,state,elapsed,score,due_in,name,due_date\n1,103,O,4,-1.825,0,'=Cedar,2026-01-15\n"
    );
}
