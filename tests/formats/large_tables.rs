//! The shortcuts for large tables change nothing.

use itertools::Itertools;
use tstar::formats::{
    InputError, Inspections, PortfolioOptions, portfolio_from_bytes, read_portfolio,
};
use tstar::portfolio::Method;

use crate::saved::sites;
use crate::support::paper;

#[test]
fn lines_inside_quotes_are_not_rows_however_a_large_file_is_divided() {
    let rows = (0..20_000).map(|at| format!("{at},N,{},\"see\nx,V,1,below\"", at % 30)).join("\n");
    let inspections =
        sites(format!("facility,state,elapsed,remarks\n{rows}"), |_| {}).unwrap().content;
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
    let file = tempfile::NamedTempFile::new().unwrap();
    let model = paper("p1", "14");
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
    let portfolio = sites(text, |_| {}).unwrap().content.portfolio;
    let ranking = portfolio.rank(Method::default(), |_| {}).unwrap();
    assert_eq!(ranking.iter().map(|site| site.facility).unique().count(), 39_000);
    assert_eq!(ranking.len(), 39_000);
    for (a, b) in ranking.iter().tuple_windows() {
        let is_tie = (a.score - b.score).abs() < 1e-11;
        assert!(if is_tie { a.facility < b.facility } else { a.score < b.score }, "{a:?} {b:?}");
    }
}
