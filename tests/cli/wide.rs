//! A table with a column for each time gives what it would with a row for each visit.

use itertools::Itertools;

use crate::own_numbers::lines;
use crate::support::{Scratch, assert_refused, assert_same_answer, json};

const FIT: &str = "fit --penalty failure=30 --resamples 0 --period year";
const RANK: &str = "rank --model examples/repeating.toml --as-of 2026-07-01 --period year";
const PLAN: &str =
    "plan --model examples/repeating.toml --as-of 2026-07-01 --period year --capacity 1 --runs 0";
/// Under the columns of a facility, its geography, and three times, which are not in order.
const ROWS: &str =
    "a,TX,OAI,NAI,VAI\nb,OH,VAI,NAI,\nc,TX,NA,VAI,failure\nd,OH,,,\ne,TX,-,NAI,NAI\n";
const YEARS: [&str; 3] = ["2024", "2021", "2022"];

fn wide(scratch: &Scratch, headings: [&str; 3], more: &str) -> String {
    scratch.write("wide.csv", format!("facility,state,{}\n{ROWS}{more}", headings.join(",")))
}

/// The same visits, a row each.
fn long(scratch: &Scratch, heading: &str, [last, first, second]: [&str; 3]) -> String {
    let table = format!(
        "facility,{heading},state,region
         a,{first},NAI,TX\na,{second},VAI,TX\na,{last},OAI,TX\nb,{first},NAI,OH\nb,{last},VAI,OH
         c,{first},VAI,TX\nc,{second},failure,TX\ne,{first},NAI,TX\ne,{second},NAI,TX"
    );
    scratch.write("long.csv", table)
}

#[test]
fn every_command_reads_a_column_for_each_year() {
    let scratch = Scratch::new();
    let wide = wide(&scratch, YEARS, "");
    let long = long(&scratch, "period", YEARS);
    for command in [FIT, RANK, PLAN] {
        let notes = lines(&assert_same_answer(command, &wide, &long), "notes");
        assert!(notes.contains("read 3 columns from `2021` to `2024` as visits"), "{notes}");
        assert!(notes.contains("left out 1 row with no visit in any column"), "{notes}");
    }
    let filtered = format!("{wide} --where state=TX --as-of 2022");
    assert_same_answer(FIT, &filtered, &format!("{long} --where region=TX --as-of 2022"));
}

#[test]
fn headings_may_be_years_or_periods_in_their_usual_spellings() {
    let scratch = Scratch::new();
    let long = long(&scratch, "period", YEARS);
    for (headings, options) in [
        (["X2024", "X2021", "X2022"], ""),
        (["FY2024", "FY 2021", "fy_2022"], ""),
        (["2024 rating", "2021 rating", "2022 rating"], ""),
        (["2024.0", "2021.0", "2022.0"], ""),
        (["period 4", "period 1", "period 2"], ""),
        (["1", "-2", "-1"], ""),
        (["2", "0.5", "1.0"], "--step 0.5"),
    ] {
        assert_same_answer(FIT, &format!("{} {options}", wide(&scratch, headings, "")), &long);
    }
}

#[test]
fn headings_may_be_dates() {
    let scratch = Scratch::new();
    let dates = ["2024-03-01", "2021-02-25", "2022-01-02"];
    let long = long(&scratch, "date", dates);
    for headings in [dates, ["01/03/2024", "25/02/2021", "02/01/2022"], ["45352", "44252", "44563"]]
    {
        for command in [FIT, RANK] {
            assert_same_answer(command, &wide(&scratch, headings, ""), &long);
        }
    }
}

#[test]
fn what_may_be_misread_is_warned_of() {
    let scratch = Scratch::new();
    let monthly = format!("fit --penalty failure=30 --resamples 0 {}", wide(&scratch, YEARS, ""));
    assert!(lines(&json(&monthly, 0), "warnings").contains("pass --period year"));
    let draft = wide(&scratch, ["2024 (draft)", "2021", "2022"], "");
    let warnings = lines(&json(&format!("{RANK} {draft}"), 0), "warnings");
    assert!(warnings.contains("no visits were read under `2024 (draft)`"), "{warnings}");
}

#[test]
fn headings_that_do_not_settle_the_times_are_refused() {
    let scratch = Scratch::new();
    for (headings, expected) in [
        (["2021", "2022", "2021"], "are of the same time"),
        (["2", "0.5", "1"], "the heading `0.5` is not a whole number"),
        (["01/03/2024", "05/02/2021", "02/01/2022"], "--date-order"),
        (["202401", "202311", "202312"], "look like a year and a part of it"),
        (["20241", "20233", "20234"], "look like a year and a part of it"),
        (["visit 3", "visit 1", "visit 2"], "each hold classes"),
        (["t-1", "t-3", "t-2"], "each hold classes"),
    ] {
        assert_refused(&format!("{FIT} {}", wide(&scratch, headings, "")), expected);
    }
    for (table, expected) in [
        ("facility,grade 2021,grade 2022,result 2021,result 2022\na,1,2,1,1", "could each hold"),
        ("facility,state,2021,2022\na,NAI,1,2\nb,VAI,2,1", "has no column `date`"),
    ] {
        assert_refused(&format!("{FIT} {}", scratch.write("table.csv", table)), expected);
    }
}

#[test]
fn an_error_gives_the_line_of_its_cell() {
    let scratch = Scratch::new();
    for command in [FIT, RANK] {
        for row in ["f,TX,NAI,VAJ,NAI", "f,TX,NAI,VAI", "f,TX,NAI,#REF!,NAI", ",TX,NAI,,"] {
            assert_refused(&format!("{command} {}", wide(&scratch, YEARS, row)), "wide.csv:7");
        }
    }
}

#[test]
fn a_block_may_have_more_visits_than_a_part_has_room_for() {
    let scratch = Scratch::new();
    let states = |last: &str| "N,".repeat(99) + last;
    let rows = (0..1000).map(|at| format!("f{at},{}\n", states(if at == 900 { "O" } else { "N" })));
    let table = format!("facility,{}\n{}", (1..=100).join(","), rows.collect::<String>());
    let command = "rank --model paper:p1 --as-of 100";
    let ranking = json(&format!("{command} {}", scratch.write("wide.csv", &table)), 0);
    assert_eq!([&ranking["rows"]["read"], &ranking["rows"]["kept"]], [100_000, 1000]);
    assert_eq!(ranking["facilities"][0]["facility"], "f900");
    let spoiled = scratch.write("wide.csv", table.replace(",O", ",Q"));
    assert_refused(&format!("{command} {spoiled}"), "wide.csv:902");
}
