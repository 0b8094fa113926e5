//! The paper's own models and figures.

use itertools::Itertools;
use tstar::audit::{Scope, Verdict, audit};
use tstar::solve;

use crate::support::paper;

/// The matrix, d, t_V, t_VC and t_E.
fn printed_periods() -> Vec<[&'static str; 5]> {
    let rows = include_str!("../../src/paper/printed/inspection-periods.csv").lines().skip(1);
    rows.map(|row| row.split(',').collect_array().unwrap()).collect()
}

#[test]
fn all_26_optimal_periods_are_as_printed() {
    assert_eq!(printed_periods().len(), 13);
    for [matrix, d, without_closure, with_closure, _] in printed_periods() {
        let model = paper(matrix, d);
        for (model, printed) in [(model.without_closure(), without_closure), (model, with_closure)]
        {
            let solution = solve(&model);
            assert_eq!(
                solution.period.to_string(),
                printed.replace("Inf", "never"),
                "{matrix}, d = {d}"
            );
            assert_eq!(solution.one_step_period, solution.period);
        }
    }
}

#[test]
fn the_three_models_meet_every_hypothesis_in_every_period() {
    // The α-bounds only get looser as d rises from the built-in value.
    for name in tstar::paper::MODELS {
        let report = audit(&tstar::paper::model(name).unwrap());
        assert!(
            report.hypotheses.iter().all(|finding| finding.holds && finding.scope == Scope::All)
        );
        for finding in report.statements {
            let enumerates_paths =
                ["theorem-1", "theorem-3"].contains(&finding.statement.to_string().as_str());
            assert_eq!(
                (finding.verdict, finding.scope == Scope::All),
                (Verdict::Holds, !enumerates_paths)
            );
            assert!(finding.scope > Scope::Through(20));
        }
    }
}

#[test]
fn the_study_is_reproduced_but_for_three_misprints_and_one_claim() {
    let found = tstar::paper::reproduce(0).unwrap();
    let counts = [&found.periods, &found.ranges, &found.values]
        .map(|table| (table.agreeing(), table.judged()));
    assert_eq!(counts, [(39, 39), (9, 9), (660, 663)]);
    let misprints = found
        .values
        .cells
        .iter()
        .filter(|cell| cell.agrees == Some(false))
        .map(|cell| &cell.theirs);
    assert_eq!(misprints.collect_vec(), ["-44.265%", "-41.820%", "-100.327%"]);
    assert_eq!((found.end_times.agreeing(), found.end_times.judged()), (45, 45));
    let false_claim = found.claims.iter().filter(|claim| !claim.holds).exactly_one().unwrap();
    assert!(false_claim.claim.contains("quadratic") && false_claim.finding.contains("35.1987"));
}
