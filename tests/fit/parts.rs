//! A history that is read once, and then cut, split and fitted.

use itertools::Itertools;
use tstar::ErrorKind;
use tstar::fit::{Fit, FitOptions, fit_history};
use tstar::formats::{InputError, Loaded};
use tstar::history::{History, HistoryOptions, Moment};

use crate::{fitted, with_event};

const HEADER: &str = "facility,date,state,region";
const CUT: (i16, i8, i8) = (2020, 4, 15);

/// Up to the cut, `good` comes before `worn`. With what follows it, which is listed first, `worn`
/// comes before `good`, and there is a third state. Facility `b` moves, and is seen on the cut's day.
const ROWS: [&str; 16] = [
    "c,2022-01-10,good,south",
    "c,2022-02-10,poor,south",
    "c,2022-03-10,good,south",
    "a,2021-06-10,good,north",
    "a,2020-04-16,worn,north",
    "a,2020-01-10,good,north",
    "a,2020-02-10,good,north",
    "a,2020-03-10,worn,north",
    "a,2020-04-10,worn,north",
    "b,2020-01-20,good,north",
    "b,2020-02-20,worn,north",
    "b,2020-03-20,good,south",
    "b,2020-04-15,worn,south",
    "c,2020-01-05,good,south",
    "c,2020-02-05,worn,south",
    "c,2020-04-05,worn,south",
];

fn table_where(is_kept: impl Fn(&str) -> bool) -> String {
    format!("{HEADER}\n{}\n", ROWS.iter().filter(|row| is_kept(row)).join("\n"))
}

fn read(table: &str, attributes: &[&str]) -> Result<History, InputError> {
    let options = HistoryOptions::default();
    Ok(History::from_bytes("visits.csv", table.as_bytes(), &options, attributes)?.content)
}

fn whole() -> History {
    read(&table_where(|_| true), &["Region"]).unwrap()
}

/// The model file, and the JSON with the period's interval.
fn written(fit: Loaded<Fit>) -> (String, String) {
    let mut fit = fit.content;
    fit.resample(20, 1, |_| {});
    (fit.to_toml(), serde_json::to_string(&fit).unwrap())
}

#[track_caller]
fn assert_fits_as(history: &History, expected: Loaded<Fit>) {
    assert_eq!(written(fit_history(history, &FitOptions::default()).unwrap()), written(expected));
}

#[test]
fn a_whole_history_has_the_fit_and_the_notes_of_its_file() {
    let table = table_where(|_| true) + "d,never,good,north\nd,2020-01-01,,north";
    let mut options = FitOptions::default();
    options.history.skip_bad_rows = true;
    let history = History::from_bytes("visits.csv", table.as_bytes(), &options.history, &[]);
    let history = history.unwrap();
    assert!(history.warnings[0].starts_with("skipped 1 row; the first bad row is on line 18"));
    let found = fit_history(&history.content, &options).unwrap();
    let expected = fitted(&table, &options);
    assert_eq!(found.notes, expected.notes);
    assert_eq!(written(found), written(expected));
}

#[test]
fn nothing_after_a_cut_reaches_the_fit() {
    let (earlier, later) = whole().cut(Moment::Day(CUT)).unwrap();
    assert_eq!((earlier.len(), later.len()), (11, 5));
    let states = |history| {
        let fit = fit_history(history, &FitOptions::default()).unwrap();
        fit.content.model.states().to_vec()
    };
    assert_eq!(states(&earlier), ["good", "worn"]);
    let whole = whole();
    assert_eq!(states(&whole), ["worn", "good", "poor"]);

    let mut as_of = FitOptions::default();
    as_of.history.as_of = Some(CUT);
    assert_fits_as(&earlier, fitted(&table_where(|_| true), &as_of));
    let after_the_cut = table_where(|row| &row[2..12] > "2020-04-15");
    assert_fits_as(&later, fitted(&after_the_cut, &FitOptions::default()));
}

#[test]
fn periods_are_cut_by_their_numbers_and_those_elapsed_count_back_from_0() {
    for (column, last, sizes) in [("period", 1, (2, 1)), ("elapsed", -2, (1, 2))] {
        let history = read(&format!("facility,{column},state\na,0,N\na,1,V\na,2,N"), &[]).unwrap();
        let (earlier, later) = history.cut(Moment::Period(last)).unwrap();
        assert_eq!((earlier.len(), later.len()), sizes, "{column}");
    }
}

#[test]
fn a_part_of_a_split_has_the_fit_of_a_file_with_only_its_rows() {
    let regions = whole().split("region").unwrap();
    assert_eq!(regions.keys().collect_vec(), ["north", "south"]);
    for (region, part) in &regions {
        let own_rows = table_where(|row| row.ends_with(region.as_str()));
        assert_fits_as(part, fitted(&own_rows, &FitOptions::default()));
    }
}

#[test]
fn an_error_in_a_part_names_the_line_of_the_whole_file() {
    // With the most padding, the file is too large to be held in memory.
    for padding in [1, 60_000] {
        let others = "z,2020-01-01,N,south\n".repeat(padding);
        let table = format!("{HEADER}\n{others}a,2020-01-01,D,north\na,2020-02-01,N,north\n");
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, table).unwrap();
        let history = History::read(file.path(), &HistoryOptions::default(), &["region"]).unwrap();
        let (earlier, _) = history.content.cut(Moment::Day(CUT)).unwrap();
        let error = fit_history(&earlier.split("region").unwrap()["north"], &with_event());
        let error = error.map(drop).unwrap_err().to_string();
        let place =
            format!("{}:{}: this row is 1 period after", file.path().display(), padding + 3);
        assert!(error.starts_with(&place) && error.contains("| a,2020-02-01,N,north"), "{error}");
    }
}

#[test]
fn what_cannot_be_done_is_refused_with_its_cause() {
    let mixed = read("facility,date,elapsed,state\na,2020-01-01,,N\na,,3,V", &[]).unwrap();
    let (nothing, _) = whole().cut(Moment::Day((2019, 1, 1))).unwrap();
    let mut as_of = FitOptions::default();
    as_of.history.as_of = Some(CUT);
    let refusals = [
        (whole().cut(Moment::Period(3)).map(drop), ErrorKind::Ambiguous, "the cut is a number"),
        (whole().cut(Moment::Day((2021, 2, 29))).map(drop), ErrorKind::BadValue, "is not a date"),
        (mixed.cut(Moment::Day(CUT)).map(drop), ErrorKind::Ambiguous, ":3: some rows have a date"),
        (whole().split("date").map(drop), ErrorKind::UnknownName, "`date` was not kept"),
        (read(HEADER, &["regoin"]).map(drop), ErrorKind::UnknownName, ":1: there is no column"),
        (fit_history(&whole(), &as_of).map(drop), ErrorKind::Malformed, "was not read up to"),
        (fit_history(&nothing, &with_event()).map(drop), ErrorKind::Empty, ":1: no facility"),
    ];
    for (outcome, kind, cause) in refusals {
        let error = outcome.expect_err(cause);
        let message = error.to_string();
        assert_eq!(error.kind(), kind, "{message}");
        assert!(message.starts_with("visits.csv:") && message.contains(cause), "{message}");
    }
}
