//! `rank -o`: a schedule to forward.

use std::fs::read_to_string;

use calamine::{Data, DataType, Reader, Xlsx, open_workbook};
use itertools::Itertools;

use crate::support::{Scratch, assert_refused, tstar};

/// With p1, a facility that was seen in N falls due 30 months later, and one in O at once.
const TABLE: &str = "facility,name,state,date
007,=1+1,O,2025-12-01
1E3,<b>Bold</b> & Co,N,2025-01-10
@home,2024-01-01,N,2025-01-05
12,plain,N,2025-11-30
";

/// Writes the schedule of [`TABLE`] to a file of this name, and gives its path.
fn written(scratch: &Scratch, name: &str, options: &str) -> String {
    let table = scratch.write("sites.csv", TABLE);
    let path = scratch.path(name);
    let run =
        tstar(&format!("rank {table} --model paper:p1 --as-of 2026-01-15 -o {path} {options}"));
    let headline = "As of 2026-01-15, 1 of 4 facilities are due now, and 0 never fall due.";
    assert_eq!((run.code, run.out), (0, format!("{headline}\nWrote {path}.\n")), "{}", run.err);
    path
}

#[test]
fn the_csv_is_what_would_be_printed_and_has_no_formula() {
    let scratch = Scratch::new();
    let text = read_to_string(written(&scratch, "schedule.CSV", "")).unwrap();
    let command = format!("rank {} --model paper:p1 --as-of 2026-01-15", scratch.path("sites.csv"));
    assert_eq!(text, tstar(&format!("{command} --csv")).out);
    assert_eq!(text, tstar(&format!("{command} -o -")).out);
    assert!(text.contains(",'=1+1,") && text.contains(",'@home,"), "{text}");
}

#[test]
fn the_workbook_has_real_dates_and_names_as_text() {
    let scratch = Scratch::new();
    let mut book: Xlsx<_> = open_workbook(written(&scratch, "schedule.xlsx", "")).unwrap();
    let sheet = book.worksheet_range("Schedule").unwrap();
    let column = |at: usize| sheet.rows().skip(1).map(|row| row[at].clone()).collect_vec();
    let texts = |texts: [&str; 4]| texts.map(|text| Data::String(text.to_owned()));
    assert_eq!(column(1), texts(["007", "1E3", "@home", "12"]));
    assert_eq!(column(2), texts(["=1+1", "<b>Bold</b> & Co", "2024-01-01", "plain"]));
    assert_eq!(column(6), [0.0, 18.0, 18.0, 29.0].map(Data::Float));
    let day = |cell: &Data| cell.get_datetime().map(|moment| moment.to_ymd_hms_milli());
    let days = [(2026, 1, 15), (2027, 7, 10), (2027, 7, 5), (2028, 5, 30)];
    assert!(column(7).iter().map(day).eq(days.map(|(y, m, d)| Some((y, m, d, 0, 0, 0, 0)))));
    assert!(book.worksheet_formula("Schedule").unwrap().is_empty());
    let about = book.worksheet_range("About").unwrap();
    assert!(about.cells().any(|(_, _, cell)| cell.to_string().contains("not an estimate")));
}

#[test]
fn the_page_counts_every_facility_by_period_and_names_stay_text() {
    let scratch = Scratch::new();
    let page = read_to_string(written(&scratch, "schedule.html", "--budget 2")).unwrap();
    let cells = page.split("</td>").map(|cell| cell.rsplit('>').next().unwrap()).take(9);
    let counts = ["0", "1", "now", "18", "2", "2027-07-05 to 2027-07-10", "29", "1", "2028-05-30"];
    assert_eq!(cells.collect_vec(), counts);
    assert_eq!(page.matches("<polygon").count(), 3);
    assert!(page.contains("&lt;b&gt;Bold&lt;/b&gt; &amp; Co") && !page.contains("<b>"));
    assert!(page.contains("These are the 2 most urgent.") && !page.contains("@home"));
    assert!(page.contains("not an estimate") && !page.contains(&scratch.path("")));
}

#[test]
fn an_unknown_format_or_an_input_is_not_written() {
    let scratch = Scratch::new();
    let table = scratch.write("sites.csv", TABLE);
    let to = |path: &str| format!("rank {table} --model paper:p1 -o {path}");
    assert_refused(&to(&scratch.path("schedule.xls")), "end its name in .csv, .xlsx or .html");
    assert_refused(&to(&table), "would replace this input");
    assert_eq!(read_to_string(&table).unwrap(), TABLE);
}

#[test]
fn a_page_says_that_facilities_have_numbers_which_its_model_does_not_show() {
    let scratch = Scratch::new();
    let table = scratch.write("own.csv", "facility,state,elapsed,penalty_D\na,N,0,500\n");
    tstar(&format!("rank {table} --model paper:p1 -o {}", scratch.path("page.html")));
    let page = read_to_string(scratch.path("page.html")).unwrap();
    assert!(page.contains("Facilities have their own numbers from `penalty_D`"), "{page}");
}
