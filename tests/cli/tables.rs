//! The files in tests/tables, and the options that say how a table is to be read.

use itertools::Itertools;
use rust_xlsxwriter::Workbook;
use serde_json::Value;
use tstar::scalar::{decimal, parse_number};

use crate::support::{Scratch, assert_refused, json, tstar};

fn workbook(sheets: &[(&str, [[&str; 3]; 2])]) -> Vec<u8> {
    let mut workbook = Workbook::new();
    for (name, rows) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        sheet.write_row_matrix(0, 0, *rows).unwrap();
    }
    workbook.save_to_buffer().unwrap()
}

#[test]
fn a_matrix_is_read_from_the_sheet_that_is_named() {
    let scratch = Scratch::new();
    let sheets = [
        ("Old", [["from", "N", "D"], ["N", "0.5", "0.5"]]),
        ("New", [["from", "N", "D"], ["N", "0.75", "0.25"]]),
    ];
    let solve = format!("solve {} --penalty D=7", scratch.write("matrix.xlsx", workbook(&sheets)));
    // A wait gains 1 − 8 P[D].
    assert_eq!(json(&solve, 0)["score"], "-3");
    assert_eq!(json(&format!("{solve} --sheet New"), 0)["score"], "-1");
    assert_refused(&format!("{solve} --sheet Newer"), "`Newer`");
}

#[test]
fn a_portfolio_is_read_from_the_sheet_that_is_named() {
    let scratch = Scratch::new();
    let header = ["facility", "state", "elapsed"];
    let sheets = [("East", [header, ["Salem", "N", "0"]]), ("West", [header, ["Reno", "O", "0"]])];
    let rank = format!("rank {} --model paper:p1", scratch.write("sites.xlsx", workbook(&sheets)));
    let first = |options| json(&format!("{rank} {options}"), 0)["facilities"][0]["facility"].take();
    assert_eq!([first(""), first("--sheet West")], ["Salem", "Reno"]);
}

#[test]
fn a_matrix_is_decoded_as_its_encoding_says() {
    // The byte C4 is Д in Windows-1251, and Ä in the Windows-1252 that is otherwise assumed.
    let scratch = Scratch::new();
    let solve = format!("solve {}", scratch.write("matrix.csv", b"from,N,\xc4\nN,0.75,0.25\n"));
    assert_eq!(json(&format!("{solve} --encoding windows-1251 --penalty Д=7"), 0)["score"], "-1");
    assert_eq!(json(&format!("{solve} --penalty Ä=7"), 0)["score"], "-1");
    assert_refused(&format!("{solve} --encoding runic --penalty Д=7"), "runic");
}

#[test]
fn a_portfolio_is_decoded_as_its_encoding_says() {
    let scratch = Scratch::new();
    let file = scratch.write("sites.csv", b"facility,state,elapsed\n\xd3\xf4\xe0,N,0\n");
    let found = json(&format!("rank {file} --model paper:p1 --encoding windows-1251"), 0);
    assert_eq!(found["facilities"][0]["facility"], "Уфа");
}

#[test]
fn python_s_names_for_encodings_are_known() {
    let scratch = Scratch::new();
    let cases: [(&str, &[u8], &str); 6] = [
        ("utf_8_sig", "Д".as_bytes(), "Д"),
        ("latin-1", b"\xc4", "Ä"),
        ("cp1251", b"\xc4", "Д"),
        ("mac_roman", b"\x80", "Ä"),
        ("koi8_r", b"\xe4", "Д"),
        ("cp932", b"\x88\x9f", "亜"),
    ];
    for (encoding, bytes, event) in cases {
        let file = scratch.write("matrix.csv", [b"from,N,", bytes, b"\nN,0.75,0.25\n"].concat());
        let answer = json(&format!("solve {file} --encoding {encoding} --penalty {event}=7"), 0);
        assert_eq!(answer["score"], "-1", "{encoding}");
    }
}

/// For `solve` the period and the value; for `rank` each facility's state, periods elapsed and wait.
fn answer_in(document: &Value, expected: &str) -> (String, String) {
    let rounded = |value: &str| decimal(&parse_number(value).unwrap(), 6);
    if let Some(sites) = document["facilities"].as_array() {
        let site = |site: &Value| {
            ["state", "elapsed", "due_in"].map(|field| &site[field]).iter().join("/")
        };
        return (sites.iter().map(site).join(" ").replace('"', ""), expected.to_owned());
    }
    let (period, value) = expected.split_once(' ').unwrap();
    let found = format!("{} {}", document["period"], rounded(document["value"].as_str().unwrap()));
    (found, format!("{period} {}", rounded(value)))
}

#[test]
fn each_stored_table_gives_its_expected_result() {
    for line in include_str!("../tables/expected.csv").lines().skip(1) {
        let [command, exit, answer, says] = line.split(',').collect_array().unwrap();
        let command = command
            .replace(" matrix-", " tests/tables/matrix-")
            .replace(" rank-", " tests/tables/rank-");
        let as_of = if command.starts_with("rank") { "--as-of 2026-01-15" } else { "" };
        let run = tstar(&format!("{command} {as_of} --json"));
        assert!(run.code.to_string() == exit && run.err.contains(says), "{line}\n{}", run.err);
        assert!(!run.err.contains("panicked"), "{line}");
        if run.code == 0 {
            let document: Value = serde_json::from_str(&run.out).unwrap();
            assert!(document["notes"].to_string().contains(says), "{line}");
            if !answer.is_empty() {
                let (found, expected) = answer_in(&document, answer);
                assert_eq!(found, expected, "{line}");
            }
        }
    }
}

#[test]
fn a_warning_stands_apart_and_comes_last() {
    let rank = "rank tests/tables/rank-blank-project-area.csv --model paper:p1 --as-of 2026-01-15";
    let run = tstar(rank);
    let document = json(rank, 0);
    let [warning] = &document["warnings"].as_array().unwrap()[..] else { panic!("{document}") };
    assert!(
        run.err.ends_with(&format!("\n\nwarning: {}\n", warning.as_str().unwrap())),
        "{}",
        run.err
    );
    assert_eq!(
        (&document["rows"]["blank_area"], &document["rows"]["other_areas"]),
        (&1.into(), &0.into())
    );
}
