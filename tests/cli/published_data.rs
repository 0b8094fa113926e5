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

/// A file of histories, with figures that a separate program found for it.
struct Known {
    file: &'static str,
    states: &'static str,
    by: &'static str,
    cut: &'static str,
    /// Of a plain fit, a crosstab, and a fit with `after`.
    log_likelihoods: [f64; 3],
    tested_and_bad: [u64; 2],
    /// Of `oldest-first`, `last-result` and `mean-result`.
    plain_aucs: [f64; 3],
    /// Of groups that were fitted apart, with `after`.
    auc: f64,
}

const KNOWN: [Known; 4] = [
    Known {
        file: "fda_sites_2008_2012",
        states: "NAI,VAI,OAI",
        by: "region",
        cut: "2011-09-01",
        log_likelihoods: [-2130.7882, -2048.6367, -2041.5837],
        tested_and_bad: [1090, 42],
        plain_aucs: [0.4262, 0.7184, 0.7173],
        auc: 0.751,
    },
    Known {
        file: "fda_sites_2019_2026",
        states: "NAI,VAI,OAI",
        by: "region",
        cut: "2024-05-01",
        log_likelihoods: [-1139.2097, -1093.3423, -1089.0093],
        tested_and_bad: [747, 152],
        plain_aucs: [0.3133, 0.7114, 0.7194],
        auc: 0.730,
    },
    Known {
        file: "chicago_food",
        states: "Pass,Conditional,Fail",
        by: "tier",
        cut: "2013-12-01",
        log_likelihoods: [-12559.1045, -12409.5865, -12400.3038],
        tested_and_bad: [6797, 1241],
        plain_aucs: [0.5091, 0.5630, 0.5705],
        auc: 0.572,
    },
    Known {
        file: "nyc_restaurants",
        states: "A,B,C",
        by: "borough",
        cut: "2014-12-01",
        log_likelihoods: [-59075.3471, -58625.5396, -58517.4790],
        tested_and_bad: [18081, 1784],
        plain_aucs: [0.4128, 0.5753, 0.6061],
        auc: 0.596,
    },
];

impl Known {
    fn run(&self, command: &str, options: &str) -> serde_json::Value {
        let path = data(&format!("histories/{}.csv", self.file));
        json(&format!("{command} {path} --states {} {options}", self.states), 0)
    }
}

#[test]
#[ignore = "needs the published data"]
fn real_histories_reach_their_known_likelihoods_with_after() {
    for known in &KNOWN {
        let [plain, after] = ["", "--after"].map(|options| known.run("fit", options));
        let found =
            [&plain["log_likelihood"], &plain["crosstab_log_likelihood"], &after["log_likelihood"]];
        for (found, expected) in found.into_iter().zip(known.log_likelihoods) {
            assert!((found.as_f64().unwrap() - expected).abs() < 0.01, "{}: {found}", known.file);
        }
        assert!(plain["warnings"].to_string().contains("`--after`"), "{}", known.file);
    }
}

#[test]
#[ignore = "needs the published data"]
fn real_backtests_have_their_known_aucs() {
    for known in &KNOWN {
        let test = known.run("backtest", &format!("--cut {} --after --by {}", known.cut, known.by));
        let auc = |rule: &str| test["rules"][rule]["auc"].as_f64().unwrap();
        assert_eq!(
            ["facilities", "bad"].map(|field| test[field].as_u64().unwrap()),
            known.tested_and_bad
        );
        let rules = ["oldest-first", "last-result", "mean-result"];
        for (rule, expected) in rules.into_iter().zip(known.plain_aucs) {
            assert!((auc(rule) - expected).abs() < 5.1e-5, "{}: {rule}", known.file);
        }
        assert!(auc("model") >= known.auc - 0.02, "{}: {}", known.file, auc("model"));
    }
}
