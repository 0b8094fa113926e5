//! What a workbook has besides its values: sheets, formulas, merged cells and hidden rows.

use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};
use tstar::ErrorKind;

use crate::saved::{assert_says, matrix, sites, summary};

const SITES: &str = "facility,state,elapsed,penalties.D,remark/a,N,6,100/b,N,6,100";

/// A sheet for each text, in which `/` ends a row. `change` is made to the last.
fn book(sheets: &[&str], change: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    for text in sheets {
        let sheet = workbook.add_worksheet();
        for (line, row) in text.split('/').zip(0..) {
            sheet.write_row(row, 0, line.split(',')).unwrap();
        }
    }
    change(workbook.worksheets_mut().last_mut().unwrap());
    workbook.save_to_buffer().unwrap()
}

#[track_caller]
fn assert_is_sites(bytes: Vec<u8>) -> Vec<String> {
    let loaded = sites(bytes, |_| {}).unwrap();
    let clean = sites(book(&[SITES], |_| {}), |_| {}).unwrap();
    assert_eq!(summary(&loaded.content), summary(&clean.content));
    loaded.notes
}

#[test]
fn the_one_sheet_that_fits_is_read() {
    assert_says(
        &assert_is_sites(book(&["About/Version,3/Year,2025,a,b", "", SITES], |_| {})),
        "`Sheet3`",
    );
    let two = sites(book(&["About", SITES, SITES], |_| {}), |_| {}).unwrap_err();
    assert!(
        two.kind() == ErrorKind::Ambiguous && two.cause().contains("`Sheet2` and `Sheet3`"),
        "{two}"
    );
    let cover = "A model/Version,3/Year,2025";
    assert_says(&matrix(book(&[cover, ",N,D/N,.5,.5"], |_| {}), "D=1").unwrap().notes, "`Sheet2`");
}

#[test]
fn a_formula_with_no_result_is_refused_only_where_it_is_used() {
    let with = |row, column, result: &str| {
        book(&[SITES], |sheet| {
            drop(sheet.write(row, column, Formula::new("=50*2").set_result(result)))
        })
    };
    for (row, column, cell) in [(0, 4, "E1"), (1, 0, "A2"), (2, 2, "C3"), (2, 3, "D3")] {
        let error =
            sites(with(row, column, "0"), |options| options.skip_bad_rows = true).unwrap_err();
        assert!(error.kind() == ErrorKind::Uncomputed && error.cause().contains(cell), "{error}");
    }
    for bytes in [with(2, 3, "100"), with(2, 4, "0"), with(9, 4, "0")] {
        assert_is_sites(bytes);
    }
    for (row, column) in [(1, 1), (1, 0), (0, 1)] {
        let bytes = book(&[",N,D/N,.5,.5"], |sheet| drop(sheet.write_formula(row, column, "=A9")));
        assert_eq!(matrix(bytes, "D=1 normalize").unwrap_err().kind(), ErrorKind::Uncomputed);
    }
}

#[test]
fn merged_cells_hold_their_value_throughout() {
    let text = "/,,,Own/,state,elapsed,penalties.D/a,N/b,N";
    let notes = assert_is_sites(book(&[text], |sheet| {
        let merges = [
            (0, 0, 0, 3, "Facility"),
            (1, 0, 2, 0, "facility"),
            (3, 2, 4, 2, "6"),
            (3, 3, 4, 4, "100"),
        ];
        for (top, left, bottom, right, value) in merges {
            sheet.merge_range(top, left, bottom, right, value, &Format::new()).unwrap();
        }
    }));
    assert_says(&notes, "merged cells");
}

#[test]
fn hidden_rows_are_read_and_counted() {
    let hide = |sheet: &mut Worksheet| {
        [1, 2, 7].into_iter().for_each(|row| drop(sheet.set_row_hidden(row)))
    };
    assert_says(&assert_is_sites(book(&[SITES], hide)), "2 hidden rows");
}

#[test]
fn a_number_too_long_for_a_spreadsheet_is_no_identifier() {
    let with = |id: f64| sites(book(&[SITES], |sheet| drop(sheet.write(1, 0, id))), |_| {});
    assert!(with(123_456_789_012_345.0).is_ok());
    assert!(with(1_234_567_890_123_450_000.0).unwrap_err().cause().contains("lost digits"));
}
