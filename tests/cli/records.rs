//! Records that can be read in more than one way: each is read rightly, or with a warning.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::support::{Scratch, assert_refused, json, tstar, tstar_with};

const BY_P1: &str = "--model paper:p1 --as-of 2026-01-15";
const BY_SITE: &str = "--model tests/records/site.toml --as-of 2026-10-01";

fn rank(file: &str, options: &str) -> String {
    format!("rank tests/records/{file} {options}")
}

fn fit(file: &str, options: &str) -> String {
    format!("fit tests/records/{file} {options} --resamples 0")
}

/// One field of each facility, in the order of their identifiers.
fn field(arguments: &str, name: &str) -> Value {
    let ranked = json(arguments, 0);
    let facilities = ranked["facilities"].as_array().unwrap().iter();
    facilities
        .sorted_by_key(|one| one["facility"].to_string())
        .map(|one| one[name].clone())
        .collect()
}

fn warnings(arguments: &str) -> Vec<String> {
    let run = tstar(arguments);
    assert_eq!(run.code, 0, "{arguments}: {}", run.err);
    run.err.lines().filter(|line| line.starts_with("warning: ")).map(str::to_owned).collect()
}

/// Asserts that one warning says all of these.
#[track_caller]
fn assert_warns(arguments: &str, parts: &[&str]) {
    let warnings = warnings(arguments);
    let says_all = |warning: &String| parts.iter().all(|part| warning.contains(part));
    assert!(warnings.iter().any(says_all), "{arguments}: {warnings:#?}");
}

#[test]
fn an_identifier_wins_over_a_name() {
    assert_eq!(field(&rank("name-beside-identifier.csv", BY_P1), "state"), json!(["O", "N"]));
}

#[test]
fn a_bad_cell_does_not_hand_its_role_to_another_column() {
    assert_refused(&rank("previous-result.csv", BY_P1), "previous-result.csv:4: `Pending`");
}

#[test]
fn a_rival_column_is_named_with_the_option_that_chooses_it() {
    assert_warns(&rank("two-dates.csv", BY_P1), &["`Inspection Date`", "--date-column"]);
    assert_warns(&fit("state-is-geography.csv", ""), &["`Results`", "--state-column"]);
    assert!(warnings(&rank("two-dates.csv", &format!("{BY_P1} --date-column date"))).is_empty());
}

#[test]
fn two_counts_of_periods_elapsed_must_agree() {
    let scratch = Scratch::new();
    for (months, expected) in [(3, 0), (9, 1)] {
        let table = format!("facility,state,elapsed,months_ago\nA,N,3,{months}\n");
        let sites = scratch.write("sites.csv", table);
        assert_eq!(warnings(&format!("rank {sites} --model paper:p1")).len(), expected);
    }
}

#[test]
fn an_error_on_headings_quotes_the_headings() {
    assert_refused(&fit("r-row-names.csv", ""), "r-row-names.csv:1:");
}

#[test]
fn the_remedy_for_a_count_of_months_does_not_reverse_time() {
    let arguments = fit("months-since-entry.csv", "--model tests/records/good-worn.toml");
    let help = tstar(&arguments).err;
    assert!(help.contains("--period-column") && !help.contains("--elapsed-column"), "{help}");
    assert_eq!(json(&format!("{arguments} --period-column months"), 0)["period"], 4);
}

#[test]
fn fit_and_rank_both_show_identifiers_that_are_nearly_alike() {
    let model = "--model tests/records/risks.toml";
    for command in [fit, rank] {
        assert_warns(&command("leading-zeros.csv", model), &["`00100`", "`100`"]);
    }
    assert_warns(&rank("case-and-spaces.csv", BY_P1), &["`Plant A`", "`PLANT A`"]);

    let scratch = Scratch::new();
    for (other, expected) in [("F１０", 1), ("f 010", 1), ("F1", 0), ("F100", 0), ("F1.0", 0)] {
        let table = format!("facility,state,elapsed\nF10,N,3\n{other},N,3\n");
        let sites = scratch.write("sites.csv", table);
        assert_eq!(warnings(&format!("rank {sites} --model paper:p1")).len(), expected, "{other}");
    }
}

#[test]
fn a_cell_that_swallowed_rows_is_shown_by_its_line() {
    assert_warns(&rank("stray-quotes.csv", BY_P1), &["line 2", "stray quote"]);
    assert_refused(&fit("stray-quotes.csv", ""), "stray quote");
}

#[test]
fn a_model_fitted_by_the_year_is_ranked_by_the_year() {
    let scratch = Scratch::new();
    let model = scratch.path("yearly.toml");
    json(&fit("years.csv", &format!("--penalty Failed=8 --period year -o {model}")), 0);
    let sites = scratch.write("sites.csv", "facility,state,date\nA,Good,2020-06-01\n");
    let arguments = format!("rank {sites} --model {model} --as-of 2023-07-01");
    assert_eq!(field(&arguments, "elapsed"), json!([3]));
}

#[test]
fn follow_up_ends_where_the_history_is_cut() {
    let options = "--penalty Failed=8 --period year --as-of 2019-12-31 --followed-until";
    let late = json(&fit("dated.csv", &format!("{options} 2024-06-01")), 0);
    let at_the_cut = json(&fit("dated.csv", &format!("{options} 2019-12-31")), 0);
    assert_eq!(late["period"], 3);
    assert_eq!(late["log_likelihood"], at_the_cut["log_likelihood"]);
}

#[test]
fn follow_up_counts_back_as_periods_elapsed_do() {
    let scratch = Scratch::new();
    let visits = "facility,state,elapsed\nA,ok,9\nA,ok,8\nB,ok,9\nB,D,8\n";
    let visits = scratch.write("visits.csv", visits);
    let fitted = json(&format!("fit {visits} --penalty D=9 --followed-until 5 --resamples 0"), 0);
    // A is watched for four periods, and B for one, in which it fails.
    let chance = fitted["transitions"]["ok"]["D"]["estimate"].as_f64().unwrap();
    assert!((chance - 0.2).abs() < 1e-6, "{chance}");
    assert_eq!(json(&fit("elapsed.csv", "--penalty Failed=8 --followed-until 12"), 0)["period"], 4);
}

#[test]
fn doubtful_dates_are_shown() {
    assert_warns(&fit("year-2220.csv", "--model tests/records/risks.toml"), &["2220-07-01"]);
    assert_warns(&rank("two-digit-year.csv", BY_P1), &["two-digit years", "--date-order"]);
    assert_warns(&rank("half-converted-dates.xlsx", BY_P1), &["day and month may be swapped"]);
}

#[test]
fn states_that_run_backwards_are_a_warning() {
    let arguments = fit("ratings-count-down.csv", "--penalty closed=30");
    assert_warns(&arguments, &["best to worst", "--states"]);
    let ordered = format!("{arguments} --states 9,8,7");
    assert_eq!(json(&ordered, 0)["period"], 13);
    assert!(!warnings(&ordered).concat().contains("--states"));
}

#[test]
fn a_start_that_leads_to_no_other_state_is_a_warning() {
    assert_warns("solve tests/records/risks.toml", &["`NAI`"]);
    assert!(warnings("solve tests/records/site.toml").is_empty());
}

#[test]
fn a_state_may_be_called_none() {
    assert_refused(&fit("state-called-none.csv", ""), "--states");
}

#[test]
fn rank_takes_what_fit_takes() {
    let closed = rank("closed.csv", BY_SITE);
    assert_eq!(field(&closed, "facility"), json!(["open_site"]));
    assert_eq!(json(&closed, 0)["rows"]["ended"], 1);
    assert_eq!(field(&rank("still-operating.csv", BY_SITE), "state"), json!(["NAI", "VAI"]));

    let scratch = Scratch::new();
    let numbered =
        scratch.write("sites.csv", "facility,state,period\nA,N,3\nA,V,7\nA,O,12\nB,N,1\n");
    let arguments = format!("rank {numbered} --model paper:p1 --as-of 10");
    assert_eq!(field(&arguments, "state"), json!(["V", "N"]));
    assert_eq!(field(&arguments, "elapsed"), json!([3, 9]));
}

#[test]
fn rank_names_a_facility_that_loses_something() {
    assert_warns(
        &rank("overdue.csv", &format!("{BY_SITE} --horizon 60 --budget 1")),
        &["`overdue`"],
    );
    assert!(warnings(&rank("overdue.csv", &format!("{BY_SITE} --horizon 60"))).is_empty());
    assert_warns(&rank("penalty-in-old-row.csv", BY_SITE), &["`sole`", "`penalty_failure`"]);
}

#[test]
fn a_fits_warning_is_in_every_later_answer() {
    const DOUBT: &str = "one matrix does not describe these records";
    let scratch = Scratch::new();
    let model = scratch.path("fitted.toml");
    assert_warns(
        &fit("misfit.csv", &format!("--model tests/records/site.toml -o {model}")),
        &[DOUBT],
    );

    let ranking = format!("rank tests/records/closed.csv --model {model}");
    let asked = ["solve", "audit", "compare", "values --at 3", "robust --within 1%"];
    for arguments in asked.map(|command| format!("{command} {model}")).iter().chain([&ranking]) {
        assert!(tstar(arguments).err.contains(DOUBT), "{arguments}");
        assert!(tstar(&format!("{arguments} --json")).out.contains(DOUBT), "{arguments}");
    }
    for (arguments, name) in [(&format!("report {model}"), "model.html"), (&ranking, "ranks.html")]
    {
        let page = scratch.path(name);
        tstar(&format!("{arguments} -o {page}"));
        assert!(std::fs::read_to_string(page).unwrap().contains(DOUBT), "{arguments}");
    }
    let workbook = scratch.path("ranks.xlsx");
    tstar(&format!("{ranking} -o {workbook}"));
    assert!(cells_of(&workbook).contains(DOUBT));
}

fn cells_of(workbook: &str) -> String {
    use calamine::Reader;
    let sheets = calamine::open_workbook_auto(workbook).unwrap().worksheets();
    sheets.iter().flat_map(|(_, cells)| cells.used_cells().map(|(_, _, cell)| cell)).join("\n")
}

#[test]
fn a_column_with_a_penalty_is_an_event_though_it_is_called_a_total() {
    let arguments = ["solve", "tests/records/total-loss.csv", "--normalize", "--json"];
    let run = tstar_with(&[&arguments[..], &["--penalty", "Total loss=9"]].concat());
    let solved: Value = serde_json::from_str(&run.out).unwrap();
    // One more period earns 1, and risks 9 with a chance of one half. Closure costs nothing.
    assert_eq!(solved["period"], 1);
    assert!(solved["score"].to_string().contains("-4"), "{solved}");
}
