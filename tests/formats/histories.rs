//! Every row of a table, read with no model.

use itertools::Itertools;
use proptest::prelude::*;
use tstar::ErrorKind;
use tstar::history::{HistoryOptions, history_from_bytes};

use crate::support::for_all;

#[test]
fn superseded_rows_are_part_of_a_history() {
    let export = "FEI Number,Legal Name,State,Inspection End Date,Classification,Project Area
        7,Alder,Ohio,01/20/2020,Official Action Indicated (OAI),Drug Quality Assurance
        8,A Bakery,Iowa,02/02/2025,OAI,Foodborne Biological Hazards
        7,Alder,Ohio,03/05/2025,nai,Drug Quality Assurance";
    let loaded =
        history_from_bytes("sites.csv", export.as_bytes(), &HistoryOptions::default()).unwrap();
    let visits = loaded.content.iter().map(|visit| (&*visit.facility, visit.date, &*visit.state));
    assert_eq!(
        visits.collect_vec(),
        [("7", Some((2020, 1, 20)), "OAI"), ("7", Some((2025, 3, 5)), "NAI")]
    );
    assert!(loaded.notes.iter().any(|note| note.contains("1 of other project areas")));
}

#[test]
fn an_error_has_a_kind_and_takes_a_front_end_s_names() {
    let table = b"facility,state,date\na,worn,01/02/2024";
    let error = history_from_bytes("sites.csv", table, &HistoryOptions::default()).unwrap_err();
    assert_eq!((error.kind(), error.line()), (ErrorKind::Ambiguous, Some(2)));
    let remedy = error.naming(|setting| Some(format!("`{setting}=`"))).remedy().to_owned();
    assert!(remedy.starts_with("pass `date_order=` mdy") && !remedy.contains("--"), "{remedy}");
}

#[test]
fn what_the_csv_crate_writes_is_read_back() {
    let names = proptest::collection::vec("[a-cé]([a-c ,;\t|\"=\n]{0,90}[a-c\"])?", 1..20);
    let delimiters = proptest::sample::select(&b",;\t|"[..]);
    let coverage =
        for_all(300, (names, delimiters, any::<[bool; 2]>()), |(names, delimiter, ways), seen| {
            let [quote_all, crlf] = ways;
            let mut builder = csv::WriterBuilder::new();
            builder.delimiter(delimiter);
            if quote_all {
                builder.quote_style(csv::QuoteStyle::Always);
            }
            if crlf {
                builder.terminator(csv::Terminator::CRLF);
            }
            let mut writer = builder.from_writer(Vec::new());
            writer.write_record(["facility", "name", "state", "elapsed"]).unwrap();
            for (at, name) in names.iter().enumerate() {
                writer.write_record([name, name, "N", &at.to_string()]).unwrap();
            }
            let text = writer.into_inner().unwrap();
            let read = history_from_bytes("sites.csv", &text, &HistoryOptions::default()).unwrap();
            let found = read.content.iter().map(|visit| (&visit.name, visit.elapsed.unwrap()));
            assert_eq!(found.collect_vec(), names.iter().zip(0..).collect_vec());
            seen.count("a line break", names.iter().any(|name| name.contains('\n')));
            seen.count("a cell longer than a window", names.iter().any(|name| name.len() > 64));
        });
    coverage.require("a line break", 50);
    coverage.require("a cell longer than a window", 30);
}
