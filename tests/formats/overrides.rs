//! The columns that give a facility its own numbers.

use itertools::Itertools;
use tstar::portfolio::Method;
use tstar::{ErrorKind, Model};

use crate::saved::{assert_says, matrix, sites, sites_of, summary};

/// A table of one facility, which has its own cells under some headings.
fn site(headings: &str, cells: &str) -> String {
    format!("facility,state,elapsed,{headings}\na,N,6,{cells}")
}

#[test]
fn the_obvious_spellings_are_overrides_and_are_named() {
    let cases = [
        (
            "penalties.D",
            "100",
            &["penalty_D", "Penalty (D)", "D penalty", "penalty.d", "PenaltyD"][..],
        ),
        (
            "transitions.N.N,transitions.N.V",
            ".8,.2",
            &["transition N N,transition_N_V", "N->N,N → V", "N to N,from_N_to_V"],
        ),
        ("inspection.closure.V", "1", &["closure_V", "V closure"]),
        ("inspection.penalty", "5", &["closure penalty"]),
    ];
    let unchanged = summary(&sites(site("remark", "x"), |_| {}).unwrap().content);
    for (keys, cells, spellings) in cases {
        let expected = summary(&sites(site(keys, cells), |_| {}).unwrap().content);
        assert_ne!(expected, unchanged);
        for headings in spellings {
            let loaded = sites(site(headings, cells), |_| {}).unwrap();
            assert_eq!(summary(&loaded.content), expected, "{headings}");
            headings
                .split(',')
                .for_each(|heading| assert_says(&loaded.notes, &format!("`{heading}` for ")));
        }
    }
}

#[test]
fn a_column_that_only_looks_like_an_override_is_warned_of() {
    for heading in [
        "penalty",
        "penalty_X",
        "penality D",
        "cost_D",
        "Horizon (months)",
        "N_V",
        "transition N Z",
    ] {
        assert_says(
            &sites(site(heading, "1"), |_| {}).unwrap().warnings,
            &format!("ignored `{heading}`"),
        );
    }
    let export = site("City,Zip,Country/Area,Fiscal Year,Posted Citations,No", "a,b,c,d,e,f");
    assert_eq!(sites(export, |_| {}).unwrap().notes, [""; 0]);
}

fn ranked(model: &Model, text: &str) -> Vec<(String, String)> {
    let portfolio =
        sites_of(model, text, |options| options.normalize = true).unwrap().content.portfolio;
    let by_method = [Method::default(), Method::Exact].map(|method| {
        let ranking = portfolio.rank(method, |_| {}).unwrap();
        ranking
            .iter()
            .map(|site| (format!("{:.8}", site.score), site.due_in.to_string()))
            .collect_vec()
    });
    assert_eq!(by_method[0], by_method[1]);
    by_method[0].clone()
}

#[test]
fn a_facility_s_numbers_go_in_before_a_row_is_divided() {
    let model = |row: &str| {
        matrix(format!(",N,V,D\nN,{row}\nV,0,330,70"), "D=14 normalize").unwrap().content
    };
    let cases = [
        ("365,35,0", "transitions.N.V", "35", "365,35,0"),
        ("365,35,0", "transitions.N.V", "70", "365,70,0"),
        ("365,35,0", "transitions.N.V,transitions.N.D", ",1", "365,35,1"),
        ("360,36,4", "transitions.N.N,transitions.N.V", "0.79,0.2", "79,20,1"),
        ("0.911,0.088,0", "transitions.N.V", "0.1", "911,100,0"),
    ];
    for (row, headings, cells, equivalent) in cases {
        let expected = ranked(&model(equivalent), &site("remark", "x"));
        assert_eq!(ranked(&model(row), &site(headings, cells)), expected, "{cells}");
    }
    let mixed = sites_of(&model("365,35,0"), site("transitions.N.V", "0.1"), |options| {
        options.normalize = true
    });
    assert_eq!(mixed.unwrap_err().kind(), ErrorKind::Ambiguous);
}

#[test]
fn a_facility_s_computed_chances_are_divided_too() {
    let own = |cells: &str| sites(site("transitions.N.N,transitions.N.V", cells), |_| {});
    let computed = own("0.6666666666666666,0.3333333333333333").unwrap();
    assert_eq!(summary(&computed.content), summary(&own("2/3,1/3").unwrap().content));
    assert_says(&computed.notes, "floating-point");
    assert_eq!(own("0.666666,0.333333").unwrap_err().kind(), ErrorKind::BadSum);
}
