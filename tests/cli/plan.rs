use std::fs::read_to_string;

use calamine::{Data, DataType, Reader, Xlsx, open_workbook};
use itertools::Itertools;
use num_traits::ToPrimitive;
use serde_json::{Value, json};
use tstar::BigRational;

use crate::support::{Scratch, assert_refused, json, tstar};

/// A visit renews. Gaps of 1, 2 and 3 cost 1, 15/8 and 26/11 a period, with 1, 3/8 and 2/11 visits.
const MODEL: &str = "\
[transitions]
N = { N = 0.5, V = 0.5 }
V = { V = 0.5, D = 0.5 }

[penalties]
D = 12

[inspection]
cost = 1
max_gap = 3
after.V = { N = 1 }
";

const TABLE: &str = "\
facility,name,state,elapsed
12,plain,N,0
@home,2024-01-01,N,1
1E3,<b>Bold</b> & Co,N,2
007,=1+1,V,3
";

/// The command, but for its capacity.
fn plan(scratch: &Scratch, model: &str, table: &str) -> String {
    let model = scratch.write("model.toml", model);
    format!("plan {} --model {model} --as-of 2026-01-15", scratch.write("sites.csv", table))
}

/// So many facilities, all seen so many periods ago.
fn alike(count: usize, elapsed: usize) -> String {
    let rows = (0..count).map(|at| format!("F{at},N,{elapsed}\n"));
    format!("facility,state,elapsed\n{}", rows.format(""))
}

fn column(rows: &Value, field: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row.get(field).expect(field).clone()).collect()
}

/// The number is exact text, and is at most a billionth below what is expected.
#[track_caller]
fn assert_just_below(number: &Value, expected: f64) {
    let number = number.as_str().unwrap().parse::<BigRational>().unwrap().to_f64().unwrap();
    assert!((expected - 1e-9..=expected).contains(&number), "{number} is not {expected}");
}

/// With half a visit each, a fifth of the time goes to gaps of 1 and the rest to gaps of 2. They cost
/// the same at the price 7/5, where a wait gains 12/5 in N and loses as much in V.
#[test]
fn the_json_has_the_bound_the_price_and_each_visit() {
    let scratch = Scratch::new();
    let answer = json(&format!("{} --capacity 2 --periods 2", plan(&scratch, MODEL, TABLE)), 0);
    assert_just_below(&answer["bound"], 6.8);
    assert_eq!(answer["price"], "7/5");
    assert_eq!(answer["late"], 0);

    let facilities = &answer["facilities"];
    assert_eq!(column(facilities, "facility"), json!(["007", "1E3", "@home", "12"]));
    assert_eq!(column(facilities, "state"), json!(["V", "N", "N", "N"]));
    assert_eq!(column(facilities, "elapsed"), json!([3, 2, 1, 0]));
    assert_eq!(column(facilities, "period"), json!([0, 0, 1, 1]));
    assert_eq!(column(facilities, "deadline"), json!([0, 1, 2, 3]));
    assert_eq!(facilities[0]["priority"], Value::Null);
    for (at, expected) in [(1, 0.8), (2, 0.0), (3, -2.4)] {
        assert!((facilities[at]["priority"].as_f64().unwrap() - expected).abs() < 1e-9);
    }
    assert_eq!(column(&answer["periods"], "date"), json!(["2026-01-15", "2026-02-15"]));
    assert_eq!(column(&answer["periods"], "effort"), json!([2.0, 2.0]));
    assert_eq!(column(&answer["periods"], "held"), json!([0.0, 0.0]));

    assert_eq!(column(&answer["capacities"], "capacity"), json!(["1", "3", "4"]));
    assert_just_below(&answer["capacities"][1]["bound"], 5.4);
    assert_just_below(&answer["capacities"][2]["bound"], 4.0);
    let rules = answer["rules"].as_object().unwrap();
    assert!(rules.keys().eq(["plan", "oldest-first", "worst-first", "rank"]));
    for rule in rules.values() {
        let [cost, error] = ["cost", "cost_se"].map(|field| rule[field].as_f64().unwrap());
        assert!(cost + 4.0 * error >= 6.8 && cost < 7.5, "{rule}");
    }
}

#[test]
fn a_year_is_laid_out_unless_told_otherwise_and_the_simulation_can_be_left_out() {
    let scratch = Scratch::new();
    let plan = format!("{} --capacity 2 --runs 0", plan(&scratch, MODEL, TABLE));
    let year = json(&plan, 0);
    assert_eq!(year["periods"].as_array().unwrap().len(), 12);
    assert_eq!(year["rules"], json!({}));
    let now = json(&format!("{plan} --periods 1"), 0);
    assert_eq!(column(&now["facilities"], "period"), json!([0, 0, null, null]));
}

#[test]
fn the_threads_and_the_order_of_rows_change_nothing() {
    let scratch = Scratch::new();
    let rows = (0..60).map(|at| format!("F{at},N,{},{}\n", at % 4, 10 + at % 40)).collect_vec();
    let answer = |rows: String, threads: usize| {
        let table = format!("facility,state,elapsed,penalty_D\n{rows}");
        let plan = plan(&scratch, MODEL, &table);
        json(&format!("{plan} --capacity 25 --runs 20 --seed 3 --threads {threads}"), 0)
    };
    let alone = answer(rows.concat(), 1);
    assert_eq!(alone, answer(rows.concat(), 2));
    assert_eq!(alone, answer(rows.concat(), 7));
    let backwards = answer(rows.into_iter().rev().collect(), 1);
    for field in ["facility", "period", "reason"] {
        assert_eq!(column(&alone["facilities"], field), column(&backwards["facilities"], field));
    }
}

/// Writes the plan of [`TABLE`] to a file of this name, and gives its path.
fn written(scratch: &Scratch, name: &str) -> String {
    let path = scratch.path(name);
    let run = tstar(&format!("{} --capacity 2 -o {path}", plan(scratch, MODEL, TABLE)));
    assert!(run.code == 0 && run.out.ends_with(&format!("Wrote {path}.\n")), "{}", run.err);
    path
}

#[test]
fn the_csv_is_what_would_be_printed_and_has_no_formula() {
    let scratch = Scratch::new();
    let text = read_to_string(written(&scratch, "plan.csv")).unwrap();
    assert_eq!(text, tstar(&format!("{} --capacity 2 --csv", plan(&scratch, MODEL, TABLE))).out);
    assert!(text.contains("\n1,007,'=1+1,V,3,0,2026-01-15,deadline,0,,,1\n"), "{text}");
    assert!(text.contains(",'@home,"), "{text}");
}

#[test]
fn the_workbook_has_real_dates_and_names_as_text() {
    let scratch = Scratch::new();
    let mut book: Xlsx<_> = open_workbook(written(&scratch, "plan.xlsx")).unwrap();
    let sheet = book.worksheet_range("Plan").unwrap();
    let column = |at: usize| sheet.rows().skip(1).map(|row| row[at].clone()).collect_vec();
    let texts = |texts: [&str; 4]| texts.map(|text| Data::String(text.to_owned()));
    assert_eq!(column(1), texts(["007", "1E3", "@home", "12"]));
    assert_eq!(column(2), texts(["=1+1", "<b>Bold</b> & Co", "2024-01-01", "plain"]));
    assert_eq!(column(5), [0.0, 0.0, 1.0, 1.0].map(Data::Float));
    let day = |cell: &Data| cell.get_datetime().map(|moment| moment.to_ymd_hms_milli());
    let days = [1, 1, 2, 2].map(|month| Some((2026, month, 15, 0, 0, 0, 0)));
    assert!(column(6).iter().map(day).eq(days));
    assert!(book.worksheet_formula("Plan").unwrap().is_empty());
    let about = book.worksheet_range("About").unwrap();
    for part in ["Proved", "Simulated", "Only the first period is firm", "`after`"] {
        assert!(about.cells().any(|(_, _, cell)| cell.to_string().contains(part)), "{part}");
    }
}

#[test]
fn on_the_page_the_names_of_facilities_and_states_stay_text() {
    let scratch = Scratch::new();
    let path = scratch.path("plan.html");
    let model = MODEL.replace('V', "\"<i>V\"");
    let plan = plan(&scratch, &model, &TABLE.replace('V', "<i>V").replace("12,", "<u>12,"));
    json(&format!("{plan} --capacity 2 -o {path}"), 0);
    let page = read_to_string(path).unwrap();
    for tag in ["b", "i", "u"] {
        assert!(page.contains(&format!("&lt;{tag}&gt;")), "{tag}");
        assert!(!page.contains(&format!("<{tag}>")), "{tag}");
    }
    assert!(!page.contains(&scratch.path("")) && !page.contains("NaN"));
}

#[test]
fn a_certificate_is_accepted_for_its_own_model_but_for_the_facilities_own_numbers() {
    let scratch = Scratch::new();
    let file = scratch.path("plan.json");
    let table = "facility,state,elapsed,penalty_D\na,N,1,20\nb,N,2,30\n";
    let plan = plan(&scratch, MODEL, table);
    let answer = json(&format!("{plan} --capacity 1 --runs 0 --certificate {file}"), 0);
    let verdict = json(&format!("check {file}"), 0);
    assert_eq!(verdict["bound"], answer["bound"]);

    let check = format!("check {file} --model {}", scratch.path("model.toml"));
    assert!(tstar(&check).out.contains("own numbers in the penalty of `D`"));
    assert_eq!(json(&check, 0)["valid"], true);
    for other in ["--cost 4", "--harm V=1", "--min-gap 2", "--max-gap 9"] {
        let verdict = json(&format!("{check} {other}"), 1);
        assert!(verdict["reason"].as_str().unwrap().contains("another model"), "{verdict}");
    }
}

#[test]
fn a_capacity_that_holds_no_visit_is_refused() {
    let scratch = Scratch::new();
    let plan = plan(&scratch, MODEL, TABLE);
    assert_refused(&format!("{plan} --capacity 0"), "--capacity: the capacity is 0");
    assert_refused(&format!("{plan} --capacity -1"), "--capacity: the capacity is -1");
    assert_refused(
        &format!("{plan} --capacity 0.9"),
        "an effort of 1, which is above the capacity",
    );
}

#[test]
fn a_facilitys_own_effort_counts_against_the_capacity() {
    let scratch = Scratch::new();
    let table = "facility,state,elapsed,effort\nlarge,V,3,2.5\nsmall,N,2,0.5\nother,N,2,1\n";
    let plan = plan(&scratch, MODEL, table);
    let answer = json(&format!("{plan} --capacity 3 --periods 1"), 0);
    assert_eq!(column(&answer["facilities"], "facility"), json!(["large", "small", "other"]));
    assert_eq!(column(&answer["facilities"], "period"), json!([0, 0, null]));
    assert_eq!(answer["periods"][0]["effort"], 3.0);
    assert_refused(
        &format!("{plan} --capacity 2"),
        "`large` takes an effort of 2.5, which is above",
    );
}

/// Each facility needs 2/11 of a visit a period.
#[test]
fn a_capacity_that_the_deadlines_exceed_is_refused_with_the_least_that_would_do() {
    let scratch = Scratch::new();
    json(&format!("{} --capacity 2", plan(&scratch, MODEL, &alike(11, 0))), 0);
    let plan = plan(&scratch, MODEL, &alike(12, 0));
    for capacity in ["2", "2.9"] {
        let cause = "an effort of 2.18 a period, so the least capacity that would do is 3";
        assert_refused(&format!("{plan} --capacity {capacity}"), cause);
    }
    json(&format!("{plan} --capacity 3"), 0);
}

#[test]
fn a_backlog_is_planned_with_a_warning() {
    let scratch = Scratch::new();
    let plan = format!("{} --capacity 2 --runs 0", plan(&scratch, MODEL, &alike(5, 7)));
    let answer = json(&plan, 0);
    assert_eq!(answer["late"], 3);
    assert_eq!(column(&answer["facilities"], "period"), json!([0, 0, 1, 1, 2]));
    assert_eq!(column(&answer["facilities"], "late"), json!([false, false, true, true, true]));
    let warning = answer["warnings"][0].as_str().unwrap();
    assert!(warning.contains("3 facilities") && warning.contains("deadline"), "{warning}");
    assert!(tstar(&plan).err.contains(warning));
}

#[test]
fn a_model_that_policy_refuses_is_refused_and_nothing_is_written() {
    let scratch = Scratch::new();
    let file = scratch.path("plan.csv");
    let endless = MODEL.replace("V = 0.5, D = 0.5", "V = 1").replace("max_gap = 3", "");
    let ruin = MODEL.replace("\n\n[penalties]", "\nruin = { ruin = 1 }\n\n[penalties]");
    for (model, options, cause) in [
        (MODEL.replace("after.V = { N = 1 }", ""), "", "a visit changes nothing"),
        (endless, "", "the facility can go on for ever"),
        (MODEL.to_owned(), "--min-gap 3 --horizon 3", "gaps of up to 2"),
        (ruin, "--harm ruin=5", "the least cost depends on where"),
    ] {
        let plan = plan(&scratch, &model, &alike(4, 1));
        assert_refused(&format!("policy {} {options}", scratch.path("model.toml")), cause);
        assert_refused(&format!("{plan} --capacity 2 {options} -o {file}"), cause);
    }
    assert!(!std::path::Path::new(&file).exists());
}
