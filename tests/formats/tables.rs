//! Matrices and portfolios, saved in the ways that people save them.

use itertools::Itertools;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};
use tstar::Model;
use tstar::formats::{
    InputError, Inspections, ModelOptions, PortfolioOptions, model_from_bytes,
    portfolio_from_bytes, read_portfolio,
};
use tstar::portfolio::Method;

use crate::support::{number, paper};

const MATRIX: &str = "from,N,V,O,D,C\nN,0.9125,0.0875,0,0,0\nV,0,0.825,0.1125,0.045,0.0175\nO,0,0,0.75,0.175,0.075\n";
const EXPORT: &str =
    "FEI Number,Legal Name,State,Inspection End Date,Classification,Project Area,penalties.D
0012,Élan Labs,Ohio,03/05/2025,No Action Indicated (NAI),Drug Quality Assurance,14.5
0012,Élan Labs,Ohio,03/05/2025,Voluntary Action Indicated (VAI),Drug Quality Assurance,14.5
0012,Élan Labs,Ohio,01/20/2020,Official Action Indicated (OAI),Drug Quality Assurance,
12,Other Works,Utah,11/30/2025,NAI,Drug Quality Assurance,
12,Other Works,Utah,06/01/2026,OAI,Drug Quality Assurance,
77,A Bakery,Iowa,02/02/2025,OAI,Foodborne Biological Hazards,
";

fn matrix_with(bytes: &[u8], change: impl Fn(&mut ModelOptions)) -> Result<Model, InputError> {
    let mut options = ModelOptions::default();
    options.penalties = vec![("D".into(), number("14")), ("C".into(), number("5"))];
    change(&mut options);
    model_from_bytes("matrix.csv", bytes, &options).map(|loaded| loaded.content)
}

fn inspections_with(
    bytes: &[u8],
    change: impl Fn(&mut PortfolioOptions),
) -> Result<Inspections, InputError> {
    let mut options = PortfolioOptions::default();
    options.as_of = Some((2026, 3, 4));
    change(&mut options);
    portfolio_from_bytes("sites.csv", bytes, &paper("p1", "14"), &options)
        .map(|loaded| loaded.content)
}

/// Each facility, with its name, state, periods elapsed and score.
fn summary(inspections: &Inspections) -> Vec<String> {
    let ranking = inspections.portfolio.rank(Method::default(), |_| {}).unwrap();
    ranking
        .iter()
        .map(|site| {
            format!(
                "{}|{}|{}|{}|{:.9}",
                site.facility, site.name, site.state, site.elapsed, site.score
            )
        })
        .collect()
}

fn workbook(text: &str) -> Vec<u8> {
    let mut workbook = Workbook::new();
    workbook.add_worksheet();
    let sheet = workbook.add_worksheet();
    sheet.write(0, 0, "A title").unwrap();
    for (line, row) in text.lines().zip(2..) {
        for (cell, column) in line.split(',').zip(1..).filter(|(cell, _)| !cell.is_empty()) {
            match (cell.split('/').collect_array(), cell.parse::<f64>()) {
                (Some([month, day, year]), _) => {
                    let date =
                        ExcelDateTime::parse_from_str(&format!("{year}-{month}-{day}")).unwrap();
                    sheet.write_with_format(
                        row,
                        column,
                        date,
                        &Format::new().set_num_format("dd/mm/yyyy"),
                    )
                }
                (_, Ok(number)) if !cell.starts_with("00") => sheet.write(row, column, number),
                _ => sheet.write(row, column, cell),
            }
            .unwrap();
        }
    }
    workbook.save_to_buffer().unwrap()
}

fn respellings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let each_cell = |change: fn(&str) -> String| {
        text.lines().map(|line| line.split(',').map(change).join(",")).join("\n")
    };
    let continental =
        text.replace(',', ";").replace(".D", "@").replace('.', ",").replace('@', ".D");
    let tabs = text.replace(',', "\t");
    vec![
        ("a byte-order mark", format!("\u{feff}{text}").into()),
        (
            "UTF-16 with tabs",
            format!("\u{feff}{tabs}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ),
        ("Windows-1252", text.chars().map(|letter| letter as u8).collect()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("semicolons and decimal commas", continental.clone().into()),
        ("a sep line", format!("sep=;\r\n{continental}").into()),
        ("title rows", format!("Figures, as of today\nNot for release,,,\n\n{text}").into()),
        ("empty rows", text.replace('\n', "\n\n,,,\n").into()),
        ("quotes", each_cell(|cell| format!("\"{cell}\"")).into()),
        ("spaces", each_cell(|cell| format!(" {cell}\u{a0}")).into()),
        ("trailing delimiters", text.replace('\n', ",,\n").into()),
        ("a workbook", workbook(text)),
    ]
}

#[test]
fn a_respelled_matrix_is_the_same_model() {
    let mut all = respellings(MATRIX);
    let texts = [
        ("blanks", MATRIX.replace(",0,0,0\n", ",,,\n").replace(",0,0,", ",,,")),
        ("absorbing rows", format!("{MATRIX}D,0,0,0,1,0\nC,,,,,1\n")),
        ("no corner cell", MATRIX.replace("from,", "")),
        ("rows in another case", MATRIX.replace("\nV", "\nv")),
        (
            "shuffled percentages",
            ",D,O,N,C,V\nN,,,91.25,,8.75\nV,4.5,11.25,,1.75,82.5\nO,17.5,75,,7.5,\nD,100".into(),
        ),
        ("percent signs", MATRIX.replace("0.75", "75%")),
    ];
    all.extend(texts.map(|(way, text)| (way, text.into_bytes())));
    for (way, bytes) in all {
        assert_eq!(
            matrix_with(&bytes, |_| {}).unwrap_or_else(|error| panic!("{way}: {error}")),
            paper("p1", "14").without_closure(),
            "{way}"
        );
    }
}

#[test]
fn a_penalty_finds_its_column_in_another_case() {
    let model = matrix_with(MATRIX.replace(",D,C", ",d,c").as_bytes(), |_| {}).unwrap();
    assert_eq!(model.penalties(), ["14", "5"].map(number));
}

#[test]
fn a_transposed_matrix_is_reported_even_when_normalizing() {
    let by_columns = b"to,N,V,O\nN,0.9125,0,0\nV,0.0875,0.825,0\nO,0,0.1125,0.75\nD,0,0.045,0.175\nC,0,0.0175,0.075\n";
    assert!(
        matrix_with(by_columns, |options| options.normalize = true)
            .unwrap_err()
            .remedy()
            .contains("--transpose")
    );
    assert_eq!(
        matrix_with(by_columns, |options| options.transpose = true).unwrap(),
        paper("p1", "14").without_closure()
    );
}

#[test]
fn a_bad_matrix_is_refused_with_its_line() {
    let cases = [
        (MATRIX.replace("0.825", "0.8235"), 3, "row `V` sums to 0.9985"),
        (MATRIX.replace("0.175,0.075", ","), 4, "row `O` sums to 0.75"),
        ("from,N,D,C,Total\nN,90,5,5,100".into(), 1, "is the total of the others"),
        (MATRIX.replace("0.825", "x"), 3, "from `V` to `V`, `x`, is not a number"),
        (MATRIX.replace("0.825", "-0.175"), 3, "is negative"),
        (MATRIX.replace("0.825", "0,825"), 3, "more cells than the header"),
        (MATRIX.replace("\nO", "\nQ"), 4, "`Q` has no column"),
        (MATRIX.replace("\nO", "\nV"), 4, "is there twice"),
        (MATRIX.replace(",C\n", ",C,X\n"), 1, "--penalty X=X"),
        (MATRIX.replace("0.825", "\"0.825"), 3, "not closed"),
        ("0.9,0.1\n0,1\n".into(), 1, "no row names the states"),
    ];
    for (text, line, expected) in cases {
        let error = matrix_with(text.as_bytes(), |_| {}).unwrap_err();
        assert!(
            error.to_string().contains(expected) && error.line() == Some(line),
            "{expected}: {error}"
        );
    }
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
        "facility,name,state,elapsed,penalties.D\n12,Other Works,N,3,14\n0012,Élan Labs,V,11,14.5"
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
        ("facility,state,elapsed,penalty.D\na,N,1,30", "did you mean `penalties.D`?"),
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
fn lines_inside_quotes_are_not_rows_however_a_large_file_is_divided() {
    let rows = (0..20_000).map(|at| format!("{at},N,{},\"see\nx,V,1,below\"", at % 30)).join("\n");
    let inspections =
        inspections_with(format!("facility,state,elapsed,remarks\n{rows}").as_bytes(), |_| {})
            .unwrap();
    assert_eq!((inspections.tally.read, inspections.portfolio.len()), (20_000, 20_000));
}

/// Everything that reading gives, with the facilities in the order of their rows.
fn outcome(
    read: Result<tstar::formats::Loaded<Inspections>, InputError>,
) -> Result<Vec<String>, String> {
    let loaded = read.map_err(|error| format!("{:?} {}", error.line(), error.cause()))?;
    let assessment = loaded.content.portfolio.assess(Method::default(), |_| {}).unwrap();
    let sites = assessment.iter().map(|site| {
        format!(
            "{}|{}|{}|{:?}|{}|{:.9}|{}",
            site.facility, site.name, site.state, site.seen, site.elapsed, site.score, site.due_in
        )
    });
    Ok(sites.chain(loaded.notes).chain([loaded.content.tally.to_string()]).collect())
}

#[test]
fn a_large_file_read_in_pieces_is_the_same_as_read_whole() {
    const ROWS: usize = 30_000;
    let remark = "x".repeat(130);
    let row = |at: usize| {
        format!(
            "{},Élan {at},{},{},{}.5,{remark}",
            at % 29_000,
            ["N", "V", "O"][at % 3],
            at % 37,
            10 + at % 20
        )
    };
    let clean = format!(
        "facility,name,state,elapsed,penalties.D,remarks\n{}\n",
        (0..ROWS).map(row).join("\n")
    );
    assert!(clean.len() > 4 << 20);
    // The row is on line 25,002, well past the start from which conventions are learned.
    let with_row =
        |text: &str| clean.replace(&format!("\n{}\n", row(25_000)), &format!("\n{text}\n"));
    let mut stray_byte = with_row("a,?,N,1,14,").into_bytes();
    stray_byte.iter_mut().filter(|byte| **byte == b'?').for_each(|byte| *byte = 0xe9);
    // These lines would pass for rows, and are long enough that a piece begins among them.
    let long_quote = format!("a,A,N,1,14,\"{}\"", "\nb,B,V,1,14,".repeat(30_000));
    let cases: [(&str, Vec<u8>, Option<usize>); 10] = [
        ("clean", clean.clone().into(), None),
        (
            "a byte-order mark and CRLF",
            format!("\u{feff}{clean}").replace('\n', "\r\n").into(),
            None,
        ),
        ("no last line break", clean.trim_end().into(), None),
        ("a quoted line break", with_row("a,\"A\nb,B,V,1,14,\",N,1,14,").into(), None),
        ("a quote across pieces", with_row(&long_quote).into(), None),
        ("not UTF-8", stray_byte, None),
        ("a bad row", with_row("a,A,X,1,14,").into(), Some(25_002)),
        (
            "a bad row, with CRLF",
            format!("\u{feff}{}", with_row("a,A,N,1")).replace('\n', "\r\n").into(),
            Some(25_002),
        ),
        ("a rival row", with_row("1,A,V,1,99,").into(), Some(25_002)),
        ("an unclosed quote", with_row("a,\"A,N,1,14,").into(), Some(25_002)),
    ];
    let (file, model) = (tempfile::NamedTempFile::new().unwrap(), paper("p1", "14"));
    let name = file.path().display().to_string();
    for (way, bytes, bad_line) in cases {
        std::fs::write(&file, &bytes).unwrap();
        for skip_bad_rows in [false, true].into_iter().filter(|&skip| !skip || bad_line.is_some()) {
            let mut options = PortfolioOptions::default();
            options.skip_bad_rows = skip_bad_rows;
            let whole = portfolio_from_bytes(&name, &bytes, &model, &options);
            if !skip_bad_rows {
                assert_eq!(whole.as_ref().err().map(InputError::line), bad_line.map(Some), "{way}");
            }
            assert!(
                outcome(read_portfolio(file.path(), &model, &options)) == outcome(whole),
                "{way}"
            );
        }
    }
}

#[test]
fn short_decimals_read_by_the_column_are_the_same_as_read_one_by_one() {
    let header = "facility,state,elapsed,date,horizon,penalties.D,transitions.N.N,transitions.N.V,inspection.closure.O";
    let rows = [
        "b,V,3,,,7,0.9,0.1,1",
        "b,O,,2025-01-02,40, 7.25 ,.5,0.50,0.3\r",
        "b,N,,2030-01-02,,,,,",
        "b,N,2,,,65536,0.912345678,0.087654322,0",
        "b,N,2,,,12345678901,1,0,0",
        "b,N,2,,,0.0000000000001,0,1,0",
        "b,N,2,,,14,73,7,0",
        "b,N,2,,,14,0,0,0",
        "b,N,2,,,14,0.9,0.1,1.01",
        "b,N,2,,,1.4.,0.9,0.1,0",
        "b,N,2,,,.,0.9,0.1,0",
        "b,N,2,,,14,0.9,0.1\nc,N,2,,,14,0.9,0.1,0,",
        "a,N,1,,,14.50,0.9125,0.0875,",
        ",,,,,,,,",
    ];
    for (row, normalize) in itertools::iproduct!(rows, [false, true]) {
        // A padded cell is too long for a word, and so is read alone.
        let [by_columns, by_cells] = [",", ",         "].map(|delimiter| {
            let rows = format!("a,N,1,,,14.5,,,\n{row}\nz,V,4,,,20,0.8,0.2,\n");
            let text = format!("{header}\n{}", rows.replace(',', delimiter));
            let mut options = PortfolioOptions::default();
            (options.as_of, options.normalize) = (Some((2026, 3, 4)), normalize);
            outcome(portfolio_from_bytes(
                "sites.csv",
                text.as_bytes(),
                &paper("p1", "14"),
                &options,
            ))
        });
        assert_eq!(by_columns, by_cells, "{row}");
    }
}

#[test]
fn a_large_portfolio_is_in_order_with_ties_by_facility() {
    let row = |at: usize| {
        format!(
            "facility {},{},{},{}\n",
            at * 7919 % 39_000,
            ["N", "V", "O"][at % 3],
            at % 7,
            10 + at % 1009
        )
    };
    let text = format!("facility,state,elapsed,penalties.D\n{}", (0..40_000).map(row).join(""));
    let portfolio = inspections_with(text.as_bytes(), |_| {}).unwrap().portfolio;
    let ranking = portfolio.rank(Method::default(), |_| {}).unwrap();
    assert_eq!(ranking.iter().map(|site| site.facility).unique().count(), 39_000);
    assert_eq!(ranking.len(), 39_000);
    for (a, b) in ranking.iter().tuple_windows() {
        let is_tie = (a.score - b.score).abs() < 1e-11;
        assert!(if is_tie { a.facility < b.facility } else { a.score < b.score }, "{a:?} {b:?}");
    }
}
