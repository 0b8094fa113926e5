//! A model's groups, as each command applies them or says that it does not.

use serde_json::{Value, json};

use crate::own_numbers::{facility, lines};
use crate::support::{Scratch, assert_refused, json, tstar};

const MODEL: &str = "tests/models/groups.toml";
const RANK: &str = "rank --as-of 2026-07-01";
const PLAN: &str = "plan --as-of 2026-07-01 --capacity 10 --runs 0";
const LEFT_OUT: &str = "the model's own numbers were used, and no group's";
const TABLE: &str = "facility,state,elapsed,Region
a,N,9,home
a,N,1,Foreign
b,N,1,home
c,N,1,
c,N,7,foreign
d,N,1,home
";

fn arguments(scratch: &Scratch, command: &str, table: &str) -> String {
    format!("{command} {} --model {MODEL}", scratch.write("table.csv", table))
}

fn group_of(answer: &Value, name: &str) -> Value {
    facility(answer, name)["attributes"]["group"].clone()
}

#[test]
fn a_command_that_applies_no_group_says_so_unless_one_is_picked() {
    let scratch = Scratch::new();
    let report = format!("report -o {}", scratch.path("page.html"));
    for command in ["solve", "values --at 3", "policy", "export --to prism", &report] {
        let own = tstar(&format!("{command} {MODEL}"));
        assert!(own.err.contains(LEFT_OUT) && own.err.contains("--group"), "{}", own.err);
        let picked = tstar(&format!("{command} {MODEL} --group foreign"));
        assert_eq!(picked.code, 0, "{}", picked.err);
        assert!(!picked.err.contains(LEFT_OUT), "{}", picked.err);
    }
    let exported = tstar(&format!("export --to toml {MODEL}"));
    assert!(exported.out.contains("[groups.foreign]") && exported.err.is_empty());
    assert_refused("solve paper:p1 --group foreign", "the model has none");
}

#[test]
fn a_groups_certificate_is_about_that_group_alone() {
    let scratch = Scratch::new();
    let path = scratch.path("proof.json");
    json(&format!("policy {MODEL} --group foreign --certificate {path}"), 0);
    assert_eq!(tstar(&format!("check {path} --model {MODEL} --group foreign")).code, 0);
    let own = tstar(&format!("check {path} --model {MODEL}"));
    assert_eq!(own.code, 1);
    assert!(own.err.contains(LEFT_OUT));
}

#[test]
fn a_facility_is_in_the_group_of_its_latest_row() {
    let scratch = Scratch::new();
    let ranked = json(&arguments(&scratch, RANK, TABLE), 0);
    assert_eq!(["a", "b", "c"].map(|name| group_of(&ranked, name)), ["foreign", "", ""]);
    // A period on, the belief is 80 : 18 in `foreign`, and else 90 : 9. An event costs 14.
    for (name, risk) in [("a", (80.0 * 0.02 + 18.0 * 0.05) / 98.0), ("b", 1.35 / 99.0)] {
        let score = facility(&ranked, name)["score"].as_f64().unwrap();
        assert!((score - (1.0 - 15.0 * risk)).abs() < 1e-9, "{name}: {score}");
    }
    let notes = lines(&ranked, "notes");
    assert!(notes.contains("by `region`: 1 in `foreign`"), "{notes}");
    assert!(notes.contains("3 facilities have the model's own numbers"), "{notes}");
    assert!(notes.contains("2 with `home` and 1 with a blank"), "{notes}");
    let warnings = lines(&ranked, "warnings");
    assert!(warnings.contains("for `c`, the latest inspection is blank under `Region`"));
    // Only a group has these.
    assert!(warnings.contains("`min_gap` and `max_gap`") && !warnings.contains(LEFT_OUT));
    let csv = tstar(&format!("{} --csv", arguments(&scratch, RANK, TABLE))).out;
    assert!(csv.starts_with("rank,facility,state,elapsed,score,due_in,group\n"), "{csv}");
}

#[test]
fn the_register_wins_where_it_is_not_blank() {
    let scratch = Scratch::new();
    let sites = "facility,region,group\na,,x\nb,foreign,y\nc,2,\nnew,foreign,\n";
    let sites = scratch.write("sites.csv", sites);
    let plan = json(&format!("{} --sites {sites}", arguments(&scratch, PLAN, TABLE)), 0);
    let groups = ["a", "b", "c", "new"].map(|name| group_of(&plan, name));
    assert_eq!(groups, ["foreign", "foreign", "2", "foreign"]);
    let carried = json!({"group": "foreign", "region": "foreign", "site_group": "y"});
    assert_eq!(facility(&plan, "b")["attributes"], carried);
}

#[test]
fn a_plan_by_groups_is_the_plan_with_their_numbers_in_columns() {
    let scratch = Scratch::new();
    let grouped = "facility,state,elapsed,region,cost\na,N,3,foreign,\nb,N,3,,\nc,O,1,foreign,1\n";
    let by_groups = json(&arguments(&scratch, PLAN, grouped), 0);
    let spelled_out = "facility,state,elapsed,cost,N to N,N to V,N to D
a,N,3,5,0.8,0.18,0.02\nb,N,3,,,,\nc,O,1,1,0.8,0.18,0.02\n";
    // The group `2` replaces nothing.
    let by_columns = json(&format!("{} --group 2", arguments(&scratch, PLAN, spelled_out)), 0);
    assert_eq!(by_groups["bound"], by_columns["bound"]);
    assert_eq!(by_groups["periods"], by_columns["periods"]);
    assert_eq!(facility(&by_columns, "a").get("attributes"), None);
}

#[test]
fn a_column_that_is_missing_or_in_doubt_is_refused() {
    let scratch = Scratch::new();
    for command in [RANK, PLAN] {
        let plain = arguments(&scratch, command, "facility,state,elapsed\na,N,1\n");
        assert_refused(&plain, "there is no column `region`");
        assert_refused(&plain, "--sites, or pick one group for all with --group");
        let twice = arguments(&scratch, command, &format!("{TABLE}b,N,1,foreign\n"));
        assert_refused(&twice, "`b` has an earlier row for the same inspection, in another group");
    }
}

#[test]
fn a_warning_says_when_no_facility_has_a_groups_numbers() {
    let scratch = Scratch::new();
    let table = "facility,state,elapsed,region\na,N,1,abroad\n";
    let ranked = json(&arguments(&scratch, RANK, table), 0);
    assert!(lines(&ranked, "warnings").contains("1 with `abroad`; no facility is in `foreign`"));
    let text = include_str!("../models/groups.toml").replace("group_by = \"region\"", "");
    let model = scratch.write("no-column.toml", text);
    let ranked = json(&arguments(&scratch, RANK, TABLE).replace(MODEL, &model), 0);
    assert!(lines(&ranked, "warnings").contains(LEFT_OUT));
}
