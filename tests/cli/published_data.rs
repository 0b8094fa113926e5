//! Real records and matrices, which the project does not carry. `TSTAR_DATA` names their folder.

use crate::support::{Scratch, assert_refused, json};

fn data(file: &str) -> String {
    format!(
        "{}/{file}",
        std::env::var("TSTAR_DATA").expect("TSTAR_DATA names the folder of published data")
    )
}

#[test]
#[ignore = "needs the published data"]
fn the_fda_s_records_are_ranked_as_they_come() {
    let count = |file: &str, options: &str| {
        json(&format!("rank {} --model paper:p1 --as-of 2026-11-14 {options}", data(file)), 0)["facilities"].as_array().unwrap().len()
    };
    assert_eq!(count("fda/carboplatin_makers_inspections.csv", ""), 46);
    assert_eq!(count("fda/dashboard_export_5_rows.csv", "--project-area all"), 5);
    assert_refused(
        &format!("rank {} --model paper:p1", data("fda/dashboard_export_5_rows.csv")),
        "Foodborne Biological Hazards",
    );
}

#[test]
#[ignore = "needs the published data"]
fn published_matrices_solve_or_name_the_remedy() {
    let solve = |file: &str, options: &str| {
        format!("solve {} {options}", data(&format!("matrices/{file}.csv")))
    };
    assert_eq!(
        json(&solve("sp_credit_ratings_percent", "--normalize --penalty D=100"), 0)["period"],
        47
    );
    assert_eq!(
        json(&solve("lethanh_bridge_avalanche", "--normalize --penalty 6=100"), 0)["period"],
        48
    );
    assert_eq!(json(&solve("chancellor_hiv_monotherapy", "--penalty D=100"), 0)["period"], 1);
    assert_eq!(json(&solve("craig_sendi_cd4_counts", "--normalize"), 0)["value"], "inf");
    assert_refused(&solve("chancellor_hiv_monotherapy", ""), "--penalty D=X");
    assert_refused(&solve("craig_sendi_cd4_counts", ""), "sums to 740");
    assert_refused(&solve("lethanh_bridge_avalanche", "--penalty 6=100"), "--normalize");
}

#[test]
#[ignore = "needs the published data"]
fn the_fda_s_histories_reach_their_known_optima() {
    let [early, late] =
        ["2008_2012", "2019_2026"].map(|years| data(&format!("histories/fda_{years}.csv")));
    let [first, second] = [&early, &late].map(|path| std::fs::read_to_string(path).unwrap());
    let scratch = Scratch::new();
    let both = scratch.write("both.csv", first + second.split_once('\n').unwrap().1);
    for (path, known) in [(&early, -2130.788246), (&late, -1139.209671), (&both, -3412.252357)] {
        let fit = json(&format!("fit {path}"), 0);
        assert!((fit["log_likelihood"].as_f64().unwrap() - known).abs() < 1e-4, "{fit}");
        assert_eq!(fit["transitions"]["O"]["N"]["estimate"] == 0.0, *path == late);
    }
}
