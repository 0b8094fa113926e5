//! Tables of inspections, as people's tools write them.

use itertools::Itertools;
use tstar::ErrorKind;
use tstar::formats::{
    DateOrder, InputError, Inspections, PortfolioOptions, model_from_bytes, portfolio_from_bytes,
};
use tstar::portfolio::Method;

use crate::saved::{assert_says, respellings, sites, summary};

const EXPORT: &str =
    "FEI Number,Legal Name,State,Inspection End Date,Classification,Project Area,penalties.D
0012,Élan Labs,Ohio,03/05/2025,No Action Indicated (NAI),Drug Quality Assurance,14.5
0012,Élan Labs,Ohio,03/05/2025,Voluntary Action Indicated (VAI),Drug Quality Assurance,14.5
0012,Élan Labs,Ohio,01/20/2020,Official Action Indicated (OAI),Drug Quality Assurance,
13,Other Works,Utah,11/30/2025,NAI,Drug Quality Assurance,
13,Other Works,Utah,06/01/2026,OAI,Drug Quality Assurance,
77,A Bakery,Iowa,02/02/2025,OAI,Foodborne Biological Hazards,
";

fn inspections_with(
    bytes: &[u8],
    change: impl Fn(&mut PortfolioOptions),
) -> Result<Inspections, InputError> {
    sites(bytes, change).map(|loaded| loaded.content)
}

#[test]
fn the_latest_inspection_counts_and_its_worst_class() {
    let inspections = inspections_with(EXPORT.as_bytes(), |_| {}).unwrap();
    let tally = inspections.tally;
    assert_eq!(
        [tally.read, tally.kept, tally.merged, tally.other_areas, tally.too_late],
        [6, 2, 2, 1, 1]
    );
    let plain = inspections_with(
        "facility,name,state,elapsed,penalties.D\n13,Other Works,N,3,14\n0012,Élan Labs,V,11,14.5"
            .as_bytes(),
        |_| {},
    );
    assert_eq!(summary(&inspections), summary(&plain.unwrap()));
}

#[test]
fn a_respelled_export_is_the_same_portfolio() {
    let mut all = respellings(EXPORT);
    let (header, rows) = EXPORT.split_once('\n').unwrap();
    let texts = [
        ("upper case", format!("{}\n{rows}", header.to_uppercase())),
        ("underscores", format!("{}\n{rows}", header.replace(' ', "_"))),
        ("an unusual class column", EXPORT.replace("Classification", "cls")),
        ("rows in reverse", format!("{header}\n{}", rows.lines().rev().join("\n"))),
        ("other dates", EXPORT.replace("03/05/2025", "5-Mar-25").replace("11/30/2025", "45991")),
        (
            "day first, in a column of one's own",
            EXPORT
                .replace("Inspection End ", "")
                .replace("03/05", "05/03")
                .replace("01/20/", "20/01/")
                .replace("11/30", "30/11")
                .replace("06/01", "01/06"),
        ),
        ("zeros guarded for Excel", EXPORT.replace("0012", "=\"0012\"")),
    ];
    all.extend(texts.map(|(way, text)| (way, text.into_bytes())));
    let expected = summary(&inspections_with(EXPORT.as_bytes(), |_| {}).unwrap());
    for (way, bytes) in all {
        assert_eq!(
            summary(
                &inspections_with(&bytes, |_| {}).unwrap_or_else(|error| panic!("{way}: {error}"))
            ),
            expected,
            "{way}"
        );
    }
}

#[test]
fn a_bad_row_is_an_error_with_its_line_unless_it_may_be_skipped() {
    let cases = [
        ("b,X,1,", "`X` is not a state", true),
        ("b,N,1.5,", "not a whole number", true),
        ("b,N,-1,", "not a whole number", true),
        ("b,N,1", "the row has 3 cells", true),
        ("b, Inc.,N,1,0.9125", "the row has 5 cells", true),
        (",N,1,", "the facility is blank", true),
        ("b,N,1,0.9", "sums to 0.9875", true),
        ("a,N,1,\"0.9125", "not closed", false),
    ];
    for (row, expected, skippable) in cases {
        let text = format!("facility,state,elapsed,transitions.N.N\na,N,1,\n{row}\nc,V,2,0.9125\n");
        let error = inspections_with(text.as_bytes(), |_| {}).err().unwrap();
        assert!(
            error.to_string().contains(expected) && error.line() == Some(3),
            "{expected}: {error}"
        );
        let skipping = inspections_with(text.as_bytes(), |options| options.skip_bad_rows = true);
        assert_eq!(
            skipping.ok().map(|found| (found.tally.bad, found.portfolio.len())),
            skippable.then_some((1, 2)),
            "{row}"
        );
    }
}

#[test]
fn what_is_ambiguous_is_never_guessed_or_skipped() {
    let cases = [
        ("facility,state,date\na,N,01/02/2024", "--date-order"),
        (
            "FEI Number,Classification,Inspection End Date\n1,NAI,01/02/2024\n2,NAI,25/02/2024",
            "--date-order",
        ),
        ("facility,state,elapsed,penalties.DD\na,N,1,30", "did you mean `penalties.D`?"),
        ("facility,state,elapsed,penalties.D\na,N,1,30\na,N,1,20", "with other numbers"),
        ("FEI,first,second,date\n1,NAI,OAI,2024-01-01", "--state-column"),
        ("site,state,elapsed\na,N,1", "--facility-column"),
        ("facility,state,elapsed,Project Area\na,N,1,Food", "--project-area all"),
    ];
    for (text, remedy) in cases {
        let error = inspections_with(text.as_bytes(), |options| options.skip_bad_rows = true)
            .err()
            .unwrap();
        assert!(error.to_string().contains(remedy), "{error}");
    }
}

#[test]
fn a_row_can_have_its_own_counts_and_horizon() {
    let counts = b"facility,state,elapsed,transitions.N.N,transitions.N.V,horizon\na,N,5,73,7,\nb,N,5,,,10\n";
    let portfolio = inspections_with(counts, |options| options.normalize = true).unwrap().portfolio;
    for method in [Method::default(), Method::Exact] {
        // The paper's period is 31, which is 25 waits on from period 6.
        assert_eq!(
            portfolio.rank(method, |_| {}).unwrap().iter().map(|site| site.due_in).join(" "),
            "25 4"
        );
    }
}

#[test]
fn only_an_fei_number_is_the_same_with_zeros_around_it() {
    let rows = "\n0012,O,9\n12.0,N,1\n120,N,1";
    let by_fei = sites(format!("FEI Number,Classification,elapsed{rows}"), |_| {}).unwrap();
    assert_eq!(summary(&by_fei.content).iter().map(|site| &site[..7]).join(" "), "12||N|1 120||N|");
    assert_says(&by_fei.notes, "for one facility");
    let by_text = sites(format!("facility,state,elapsed{rows}"), |_| {}).unwrap();
    assert_eq!(by_text.content.tally.kept, 3);
    assert_says(&by_text.warnings, "`0012` and `12.0` for two facilities");
}

#[test]
fn a_facility_is_the_same_whatever_no_reader_could_see() {
    let table = "facility,state,elapsed\nÉlan Labs,O,9\nE\u{301}lan\u{a0}Labs,N,1\nElan Labs,N,1";
    let read = sites(table, |_| {}).unwrap();
    assert_eq!((read.content.tally.kept, read.warnings.len()), (2, 0));
}

#[test]
fn an_fei_number_is_the_same_however_it_is_formatted() {
    let with = |first: &str, second: &str| {
        sites(format!("FEI,name,Classification,elapsed\n{first},A,OAI,9\n{second},B,NAI,1"), |_| {})
            .unwrap()
    };
    for spelling in
        ["3.002808123e+09", "3.002808123000000000e+09", "\"3,002,808,123\"", "'03002808123"]
    {
        assert_eq!(with(spelling, "3002808123").content.tally.kept, 1, "{spelling}");
    }
    assert_says(&with("3002810000", "3002810000").warnings, "check that it was not rounded");
}

#[test]
fn a_damaged_identifier_is_refused() {
    let read = |id: &str, skip| {
        sites(format!("facility,state,elapsed\na,N,1\n{id},O,1"), |options| {
            options.skip_bad_rows = skip
        })
    };
    assert_eq!(read("3.00281E+09", true).unwrap_err().kind(), ErrorKind::Ambiguous);
    for missing in
        ["#N/A", "#REF!", "#NAME?", "#DIV/0!", "#NV", "########", "NA", "nan", "<NA>", "NULL", "."]
    {
        assert_eq!(read(missing, false).unwrap_err().line(), Some(3), "{missing}");
        assert_eq!(read(missing, true).unwrap().content.tally.bad, 1);
    }
}

#[test]
fn a_project_area_that_is_not_known_is_not_another() {
    let read = |area: &str| {
        sites(
            format!(
                "facility,state,elapsed,Project Area\na,N,1,Drug Quality Assurance\nb,O,1,{area}"
            ),
            |_| {},
        )
    };
    for blank in ["", "NA"] {
        let loaded = read(blank).unwrap();
        assert_eq!((loaded.content.tally.blank_area, loaded.content.tally.other_areas), (1, 0));
        assert_says(&loaded.warnings, "1 row whose project area is blank");
    }
    assert_eq!(read("#N/A").unwrap_err().line(), Some(3));
}

/// The periods elapsed since each date under the FDA's heading, and the warnings.
fn months_since(dates: &str, order: Option<DateOrder>) -> Result<(String, Vec<String>), ErrorKind> {
    let rows = dates.split(' ').enumerate().map(|(at, date)| format!("{at},NAI,{date}")).join("\n");
    let text = format!("FEI Number,Classification,Inspection End Date\n{rows}");
    let loaded = sites(text, |options| options.date_order = order).map_err(|error| error.kind())?;
    let assessment = loaded.content.portfolio.assess(Method::default(), |_| {}).unwrap();
    Ok((assessment.iter().map(|site| site.elapsed).join(" "), loaded.warnings))
}

#[test]
fn only_slashes_are_month_first_under_the_fda_s_heading() {
    for (dates, months) in
        [("01/11/2025", "13"), ("01.11.2025 25.01.2026", "4 1"), ("01-11-2025 01-25-2026", "13 1")]
    {
        assert_eq!(months_since(dates, None), Ok((months.to_owned(), Vec::new())), "{dates}");
    }
    for dates in ["01.11.2025", "01-11-2025", "01.11.2025 01/25/2026"] {
        assert_eq!(months_since(dates, None), Err(ErrorKind::Ambiguous), "{dates}");
    }
}

#[test]
fn a_date_that_may_have_been_misread_is_warned_of() {
    let (months, warnings) = months_since("25-03-14", None).unwrap();
    assert_eq!(months, "143");
    assert_says(&warnings, "if that one is 2025-03-14, pass --date-order ymd");
    assert_eq!(months_since("25-03-14", Some(DateOrder::YearFirst)), Ok(("11".into(), Vec::new())));
    assert_eq!(months_since("03/04/25 03/14/25", None), Ok(("12 11".into(), Vec::new())));
    assert_says(&months_since("45991 23814", None).unwrap().1, "from 1965-03-13 to 2025-11-30");
}

#[test]
fn a_project_area_that_no_row_has_is_a_warning() {
    // The one row of the second area is in a later block than the first rows.
    let rows = (0..100_000).map(|site| format!("s{site},N,1,Drugs\n")).join("");
    let table = format!("facility,state,elapsed,Project Area\n{rows}b,O,1,Bioresearch");
    let warnings = |second: &str| {
        let areas = vec!["drugs".to_owned(), second.to_owned()];
        sites(&table, |options| options.project_areas.clone_from(&areas)).unwrap().warnings
    };
    assert_eq!(warnings("bioresearch"), [""; 0]);
    assert_eq!(
        warnings("Bioreserch"),
        ["no row has the project area `Bioreserch`; did you mean `Bioresearch`?"]
    );
}

#[test]
fn a_note_gives_the_order_that_chose_between_states_of_one_day() {
    let notes = |[first, second]: [&str; 2], rows: &str| {
        let model = format!(
            "[transitions]\n{first} = {{{first} = 0.5, D = 0.5}}\n{second} = {{D = 1}}\n[penalties]\nD = 3"
        );
        let model = model_from_bytes("m.toml", model.as_bytes(), &Default::default());
        let model = model.unwrap().content;
        let table = format!("facility,state,elapsed\n{rows}");
        portfolio_from_bytes("t.csv", table.as_bytes(), &model, &Default::default()).unwrap().notes
    };
    let both = notes(["Fair", "Good"], "a,Good,0\na,Fair,0");
    assert_says(&both, "the worst counts, in the order `Fair` and `Good`");
    for (states, rows) in [
        (["Fair", "Good"], "a,Good,0\na,Fair,1"),
        (["Fair", "Good"], "a,Good,0\na,Good,0"),
        (["OAI", "NAI"], "a,NAI,0\na,OAI,0"),
    ] {
        assert!(!notes(states, rows).concat().contains("in the order"), "{rows}");
    }
}
