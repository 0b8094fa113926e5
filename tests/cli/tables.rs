//! The options that say how a table is to be read.

use rust_xlsxwriter::Workbook;

use crate::support::{Scratch, assert_refused, json};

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
    let (scratch, header) = (Scratch::new(), ["facility", "state", "elapsed"]);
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
