//! A register of sites, beside the table of `plan`, `rank` or `fit`.

use std::fs::read_to_string;

use calamine::{Reader, Xlsx};
use itertools::Itertools;
use serde_json::{Value, json};

use crate::own_numbers::{facility, lines};
use crate::support::{Scratch, assert_refused, json, tstar};

const MODEL: &str = "--model examples/repeating.toml --as-of 2026-07-01";
const PLAN: &str = "plan --capacity 10 --runs 0";
const TABLE: &str = "FEI Number,Legal Name,Classification,elapsed,penalty_failure
0012,Old Name,VAI,5,50
12,Old Name,OAI,9,50
13,Kept Name,NAI,20,70
14,Closed,no such state,2,
15,Burnt Down,failure,3,
";
const REGISTER: &str = "FEI Number,name,region,penalty_failure
12.0,New Name,north,200
013,,\"=south, far\",
15,Rebuilt,east,
16,Newcomer,west,300
";

fn arguments(scratch: &Scratch, command: &str, table: &str, register: impl AsRef<[u8]>) -> String {
    let table = scratch.write("table.csv", table);
    format!("{command} {table} {MODEL} --sites {}", scratch.write("sites.csv", register))
}

fn column(answer: &Value, field: &str) -> Vec<Value> {
    answer["facilities"].as_array().unwrap().iter().map(|site| site[field].clone()).collect()
}

#[test]
fn a_plan_has_the_registers_sites_and_no_others() {
    let scratch = Scratch::new();
    let plan = json(&arguments(&scratch, PLAN, TABLE, REGISTER), 0);
    assert_eq!(column(&plan, "facility").len(), 4);
    let expected = [
        ("0012", json!(["New Name", "VAI", 55, "north"])),
        ("13", json!(["Kept Name", "NAI", 40, "=south, far"])),
        ("15", json!(["Rebuilt", null, 0, "east"])),
        ("16", json!(["Newcomer", null, 0, "west"])),
    ];
    for (name, fields) in expected {
        let site = facility(&plan, name);
        let region = &site["attributes"]["region"];
        assert_eq!(json!([site["name"], site["state"], site["deadline"], region]), fields);
    }
    let notes = lines(&plan, "notes");
    for part in [
        "left out 1 of the table's 4 facilities, as not in the register: `14`",
        "1 site with no visit yet: `16`",
        "last had an event, or have no row that gives a state: `15`",
        "both files give the penalty of `failure`",
    ] {
        assert!(notes.contains(part), "{part}: {notes}");
    }
    assert_eq!(lines(&plan, "warnings"), "");

    // The bound depends on each site's numbers, and not on its last visit.
    let joined =
        "facility,state,elapsed,penalty_failure\na,NAI,0,200\nb,NAI,0,70\nc,NAI,0,\nd,NAI,0,300";
    let by_hand = json(&format!("{PLAN} {} {MODEL}", scratch.write("joined.csv", joined)), 0);
    assert_eq!(plan["bound"], by_hand["bound"]);
}

#[test]
fn each_number_does_in_a_register_what_it_does_in_the_table() {
    let scratch = Scratch::new();
    let headings = "horizon,cost,harm.OAI,min_gap,max_gap,effort,NAI to NAI,NAI to VAI";
    let cells = "30,5,2,4,40,2,0.9,0.1";
    let joined = format!(
        "facility,state,elapsed,penalty_failure,{headings}\na,NAI,7,60,{cells}\nb,VAI,2,,,,,,,,,"
    );
    let joined = scratch.write("joined.csv", joined);
    let table = "facility,state,elapsed,penalty_failure,horizon,cost\na,NAI,7,60,9,1\nb,VAI,2,,,";
    let register = format!("facility,{headings}\nb,,,,,,,,\na,{cells}");
    for command in [PLAN, "rank"] {
        let expected = json(&format!("{command} {joined} {MODEL}"), 0);
        let answer = json(&arguments(&scratch, command, table, &register), 0);
        assert_eq!(answer["facilities"], expected["facilities"], "{command}");
        assert_eq!(answer["bound"], expected["bound"]);
    }
}

#[test]
fn a_ranking_carries_the_other_columns_to_each_of_its_forms() {
    let scratch = Scratch::new();
    let rank = arguments(&scratch, "rank", TABLE, REGISTER);
    let answer = json(&rank, 0);
    assert_eq!(column(&answer, "facility"), ["0012", "13"]);
    assert_eq!(facility(&answer, "13")["attributes"], json!({"region": "=south, far"}));
    assert_eq!(answer["rows"]["unregistered"], 1);
    assert!(lines(&answer, "warnings").contains("no state to be ranked from: `15` and `16`"));

    let csv = tstar(&format!("{rank} --csv")).out;
    let [header, first, second] = csv.lines().collect_array().unwrap();
    assert_eq!(header, "rank,facility,state,elapsed,score,due_in,name,region");
    assert!(first.ends_with(",New Name,north") && second.ends_with(",\"'=south, far\""), "{csv}");

    let [page, workbook] = ["s.html", "s.xlsx"].map(|name| scratch.path(name));
    json(&format!("{rank} -o {page}"), 0);
    let page = read_to_string(page).unwrap();
    assert!(page.contains(">region</th>") && page.contains(">=south, far</td>"));
    json(&format!("{rank} -o {workbook}"), 0);
    let mut workbook: Xlsx<_> = calamine::open_workbook(workbook).unwrap();
    let sheet = workbook.worksheet_range("Schedule").unwrap();
    let last = sheet.rows().map(|row| row.last().unwrap().to_string()).collect_vec();
    assert_eq!(last, ["region", "north", "=south, far"]);
}

#[test]
fn no_two_columns_of_the_output_have_one_heading() {
    let scratch = Scratch::new();
    let table = "facility,name,state,date\na,A,NAI,2026-01-05\n";
    for command in [PLAN, "rank"] {
        let header_with = |register: &str| {
            let csv =
                tstar(&format!("{} --csv", arguments(&scratch, command, table, register))).out;
            csv.lines().next().unwrap().split(',').map(str::to_owned).collect_vec()
        };
        let own = header_with("facility\na\n");
        let mut headings = own.iter().map(String::as_str).collect_vec();
        headings.retain(|heading| !["facility", "name", "effort"].contains(heading));
        headings.extend(["", "zone", "Zone", "zone_2", "site_state"]);
        let register =
            format!("facility,{}\na{}\n", headings.join(","), ",x".repeat(headings.len()));
        let all = header_with(&register);
        assert_eq!(all.len(), own.len() + headings.len());
        assert!(all.iter().map(|heading| heading.to_lowercase()).all_unique(), "{all:?}");
        assert_eq!(all[all.len() - 4..], ["zone", "Zone_3", "zone_2", "site_state"]);
    }
}

#[test]
fn the_column_of_sites_is_found_however_the_register_is_laid_out() {
    let scratch = Scratch::new();
    for register in [
        "FEI Number\n13\n",
        "Sites in operation\n\nfei\r\n0013\r\n",
        "Facility;FEI\nSome Firm;13\n",
        "site_id\tregion\n13\tnorth\n",
        "| facility |\n|---|\n| 13 |\n",
    ] {
        let answer = json(&arguments(&scratch, "rank", TABLE, register), 0);
        assert_eq!(column(&answer, "facility"), ["13"], "{register}");
        assert!(lines(&answer, "warnings").contains("left out 3 of the table's 4 facilities"));
    }
    let table = "plant,state,elapsed\nA-01,NAI,1\nB-2,NAI,1\n";
    for register in ["plant\na-1\nB-2\n", "facility\na-1\nB-2\n"] {
        let answer = json(&arguments(&scratch, "rank --facility-column plant", table, register), 0);
        assert!(lines(&answer, "warnings").contains("took `a-1` and `A-01` for two facilities"));
    }
}

#[test]
fn a_fault_in_the_register_is_shown_there() {
    let scratch = Scratch::new();
    let long = format!("fei,remark\n12,{}\n", "x".repeat(30_001));
    let wide = format!("fei{}\n12\n", ",x".repeat(1000));
    let cases = [
        ("facility\n12\n13\n012\n", "4: `012` is in the register twice: here, and on line 2"),
        ("fei\n77\n", "2: the register matches no facility"),
        ("fei\n", "1: the register has no site"),
        ("12\n13\n", "1: the register's header has no column"),
        ("fei,region\n12,a\n,b\n", "3: the facility is blank"),
        ("fei,region\n12,a\nTotal,\n", "3: `Total` is a heading, a total"),
        ("fei\n12\n```\n", "3: ````` is a heading, a total or a rule"),
        ("fei,region\n12,a\n13\n", "3: the row has 1 cells"),
        ("fei\n12\n3.00281E+09\n", "3: the facility `3.00281E+09` has lost digits"),
        ("fei,effort\n13,1\n12,0\n", "3: in the column `effort`, `0` is not above 0"),
        ("fei,horizon\n13,1\n12,0\n", "3: in the column `horizon`, `0` is not a whole"),
        ("fei,min_gap\n13,\n12,70\n", "3: this facility's `min_gap` is 70"),
        ("fei,penalty_failure\n13,\n12,-1\n", "3: the penalty of `failure` is -1"),
        ("fei,NAI to VAI\n13,\n12,0.5\n", "3: with this facility's own chances"),
        ("fei,penalties.X\n12,1\n", "1: the column `penalties.X` is not a key"),
        (&long, "2: the cell in column 2 has over 30000 bytes"),
        (&wide, "1: the register has 1001 columns"),
    ];
    for (register, fault) in cases {
        assert_refused(&arguments(&scratch, PLAN, TABLE, register), &format!("sites.csv:{fault}"));
    }
}

#[test]
fn a_footnote_does_not_pass_for_a_new_site_in_silence() {
    let scratch = Scratch::new();
    let plan = json(&arguments(&scratch, PLAN, TABLE, "fei\n12\n13\n16\nSource: licences\n"), 0);
    assert!(lines(&plan, "warnings").contains("are numbers, but for `Source: licences`, which"));
}

#[test]
fn the_register_may_be_another_sheet_of_the_tables_workbook() {
    let scratch = Scratch::new();
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let visits = [["facility", "state", "elapsed"], ["a", "NAI", "1"], ["b", "NAI", "2"]];
    workbook.add_worksheet().set_name("Visits").unwrap().write_row_matrix(0, 0, visits).unwrap();
    let sites = [["facility", "zone"], ["b", ""]];
    workbook.add_worksheet().set_name("Sites").unwrap().write_row_matrix(0, 0, sites).unwrap();
    let path = scratch.write("both.xlsx", workbook.save_to_buffer().unwrap());
    let rank = format!("rank {path} {MODEL} --sheet Visits");
    let answer = json(&format!("{rank} --sites {path} --sites-sheet Sites"), 0);
    assert_eq!(column(&answer, "facility"), ["b"]);
    let unused = json(&format!("{rank} --sites-sheet Sites"), 0);
    assert!(lines(&unused, "warnings").contains("--sites-sheet was not used"));
}

#[test]
fn sites_keep_their_own_numbers_across_many_blocks_on_any_threads() {
    let scratch = Scratch::new();
    // The table has the even sites, backwards. A site's effort and zone follow from its number.
    let rows: String =
        (0..20_000).rev().map(|at| format!("site-number-{},NAI,1\n", 2 * at)).collect();
    let sites: String =
        (0..40_000).map(|at| format!("site-number-{at},{},z{at}\n", 1 + at % 3)).collect();
    let table = format!("facility,state,elapsed\n{rows}");
    let plan = "plan --capacity 9000 --runs 0 --periods 1 --csv";
    let plan = arguments(&scratch, plan, &table, format!("facility,effort,zone\n{sites}"));
    let [one, several] = [1, 7].map(|threads| tstar(&format!("{plan} --threads {threads}")).out);
    assert!(one == several && one.lines().count() == 40_001);
    for line in one.lines().skip(1) {
        let cells = line.split(',').collect_vec();
        let at: usize = cells[1].trim_start_matches("site-number-").parse().unwrap();
        assert_eq!(cells[2].is_empty(), at % 2 == 1, "{line}");
        assert!(line.ends_with(&format!(",{},z{at}", 1 + at % 3)), "{line}");
    }
}

#[test]
fn no_output_replaces_the_register() {
    let scratch = Scratch::new();
    for command in [PLAN, "rank", "fit"] {
        let arguments = arguments(&scratch, command, TABLE, REGISTER);
        let replacing = format!("{arguments} -o {}", scratch.path("sites.csv"));
        assert_refused(&replacing, "the output would replace this input");
    }
}

#[test]
fn a_fit_is_that_of_the_registered_facilities_rows() {
    let scratch = Scratch::new();
    let rows = "facility,period,state\na,1,NAI\na,2,VAI\na,3,NAI\nb,1,NAI\nb,2,NAI\nb,3,VAI\nb,4,failure\n";
    let fit = "fit --resamples 0 --penalty failure=9";
    let alone = json(&format!("{fit} {}", scratch.write("alone.csv", rows)), 0);
    let table = scratch.write("all.csv", format!("{rows}c,1,VAI\nc,2,failure\n"));
    let sites = scratch.write("sites.csv", "facility\na\nb\nd\n");
    let answer = json(&format!("{fit} {table} --sites {sites}"), 0);
    assert_eq!(answer["transitions"], alone["transitions"]);
    assert!(lines(&answer, "notes").contains("those with no visit: 1 site"));
    assert!(lines(&answer, "warnings").contains("chances of events are understated"));
    let counts = scratch.write("counts.csv", "from,to,gap,count\nNAI,VAI,1,3\n");
    assert_refused(&format!("{fit} {counts} --sites {sites}"), "--sites needs facilities");
}

#[test]
fn a_damaged_register_gives_a_plan_or_a_message() {
    let scratch = Scratch::new();
    let damage = b"\",\n\0\xff-e;";
    let mut codes = Vec::new();
    for (at, &byte) in (0..REGISTER.len()).zip(damage.iter().cycle()) {
        let mut register = REGISTER.as_bytes().to_vec();
        register[at] = byte;
        let run = tstar(&arguments(&scratch, PLAN, TABLE, register));
        assert!(run.code == 0 || run.code == 2 && run.err.contains("help: "), "{at}: {}", run.err);
        codes.push(run.code);
    }
    assert!(codes.contains(&0) && codes.contains(&2));
}
