//! `--where`: a table gives what it would with the other rows deleted.

use serde_json::json;

use crate::own_numbers::lines;
use crate::support::{Scratch, assert_refused, assert_same_answer, json};

const FIT: &str = "fit --penalty failure=30 --resamples 0";
const RANK: &str = "rank --model examples/repeating.toml --as-of 9";
const PLAN: &str = "plan --model examples/repeating.toml --as-of 9 --capacity 1 --runs 0";
const KEPT: &str = "facility,period,state,Visit Type,tier
a,1,NAI,routine,1
a,2,NAI,Routine,1.0
a,4,VAI,routine,1
b,1,VAI,routine,2
b,2,VAI,routine,2
b,3,failure,routine,2
";
const OTHERS: &str = "a,5,OAI,complaint,1
b,no time,no state,complaint,2
c,1,OAI,routine,3
c,2,failure,routine,3
";
const CHOICE: &str = "--where visit_type=ROUTINE --where tier=1 --where tier=2";

fn mixed(scratch: &Scratch, more: &str) -> String {
    scratch.write("mixed.csv", format!("{KEPT}{OTHERS}{more}"))
}

#[test]
fn a_row_must_match_in_every_column_with_any_of_its_values() {
    let scratch = Scratch::new();
    let kept = scratch.write("kept.csv", KEPT);
    let mixed = mixed(&scratch, "");
    for command in [FIT, RANK, PLAN] {
        let filtered = assert_same_answer(command, &format!("{mixed} {CHOICE}"), &kept);
        assert!(!lines(&filtered, "warnings").contains("--where"), "{filtered}");
    }
    let notes = lines(&json(&format!("{FIT} {mixed} {CHOICE}"), 0), "notes");
    assert!(notes.contains("read 10 rows; left out 4 without the values that were"), "{notes}");
    let rows = &json(&format!("{RANK} {mixed} {CHOICE}"), 0)["rows"];
    assert_eq!(json!([rows["read"], rows["unmatched"], rows["kept"]]), json!([10, 4, 1]));
}

#[test]
fn a_table_of_counts_is_filtered_too() {
    let scratch = Scratch::new();
    let kept =
        "from,to,gap,count,region\nN,N,1,9,east\nN,V,1,3,east\nV,V,1,4,east\nV,failure,1,1,east\n";
    let mixed = scratch.write("mixed.csv", format!("{kept}N,V,1,50,west\n"));
    let kept = scratch.write("kept.csv", kept);
    let fit = assert_same_answer(FIT, &format!("{mixed} --where region=east"), &kept);
    assert!(lines(&fit, "notes").contains("read 5 rows; left out 1 without"));
    assert_refused(&format!("{FIT} {mixed} --where region=north"), "values: `east`, `west`");
}

#[test]
fn what_is_not_in_the_table_is_refused_with_what_is() {
    let scratch = Scratch::new();
    let mixed = mixed(&scratch, "");
    for command in [FIT, RANK] {
        for (choice, expected) in [
            ("kind=routine", "columns: `facility`, `period`, `state`, `Visit Type`, `tier`"),
            ("tier=4", "no row has `4` in the column `tier`"),
            ("tier=3 --where tier=4", "values: `3`, `1`, `1.0`, `2`"),
            ("tier=3 --where visit_type=complaint", "in all of `Visit Type` and `tier`"),
            ("tier", "as in type=routine"),
            ("tier!=3", "as in type=routine"),
        ] {
            assert_refused(&format!("{command} {mixed} --where {choice}"), expected);
        }
    }
}

#[test]
fn a_value_is_met_wherever_it_is_in_a_long_table() {
    let scratch = Scratch::new();
    let mixed = mixed(&scratch, &"d,1,NAI,complaint,1\n".repeat(30_000));
    assert_eq!(json(&format!("{RANK} {mixed} {CHOICE}"), 0)["rows"]["unmatched"], 30_004);
}

#[test]
fn blanks_and_events_that_are_left_out_are_warned_of() {
    let scratch = Scratch::new();
    let mixed = mixed(&scratch, "a,6,failure,,1\ne,1,NAI,routine,1\n");
    for command in [FIT, RANK] {
        let warnings = lines(&json(&format!("{command} {mixed} {CHOICE}"), 0), "warnings");
        assert!(warnings.contains("left out 1 row whose `Visit Type` is blank"), "{warnings}");
        assert!(warnings.contains("left out an event of 1 facility whose"), "{warnings}");
        let with_blanks = json(&format!("{command} {mixed} {CHOICE} --where visit_type="), 0);
        assert!(!lines(&with_blanks, "warnings").contains("--where"));
    }
}

#[test]
fn it_is_suggested_only_for_several_kinds_of_visit() {
    let scratch = Scratch::new();
    let several = format!("{KEPT}a,5,VAI,complaint,1\n");
    for (table, choice, is_suggested) in [
        (several.clone(), "", true),
        (several.clone(), "--where visit_type=routine", false),
        (several.replace("Visit Type", "Facility Type"), "", false),
        (KEPT.to_owned(), "", false),
    ] {
        let path = scratch.write("table.csv", &table);
        let notes = lines(&json(&format!("{FIT} {path} {choice}"), 0), "notes");
        assert_eq!(notes.contains("--where keeps one kind"), is_suggested, "{table}{notes}");
    }
}

#[test]
fn a_chosen_project_area_takes_the_place_of_the_default() {
    let scratch = Scratch::new();
    let table = "facility,period,state,Project Area\na,1,NAI,Drug Quality Assurance\nb,1,VAI,Food";
    let path = scratch.write("table.csv", table);
    let ranking = json(&format!("{RANK} {path} --where project_area=food"), 0);
    assert_eq!(ranking["facilities"][0]["facility"], "b");
    assert_eq!(ranking["rows"]["unmatched"], 1);
}
