//! The functions that Coq's theorems are about give the values that the command prints.

use std::cell::RefCell;
use std::process::Command;

use itertools::Itertools;
use proptest::prelude::*;
use tstar::{BigRational, Model};

use crate::support::coq::{assert_proved, fraction};
use crate::support::generate::any_model;
use crate::support::{fixture, for_all, paper};

const PERIODS: usize = 5;

fn coq_list(numbers: &[BigRational]) -> String {
    format!("[{}]", numbers.iter().map(fraction).join("; "))
}

fn coq_model(model: &Model) -> String {
    let [moves, risks] = [model.transitions(), model.event_chances()]
        .map(|rows| format!("[{}]", rows.iter().map(|row| coq_list(row)).join("; ")));
    let [penalties, closures, start] =
        [model.penalties(), model.closure_chances(), model.start()].map(coq_list);
    format!(
        "listed {moves} {risks} {penalties} {} {closures} {start}",
        fraction(model.closure_penalty())
    )
}

#[test]
#[ignore = "needs coqc"]
fn coq_evaluates_its_definitions_to_what_tstar_values_prints() {
    let folder = tempfile::tempdir().unwrap();
    let printed = |model: &Model, method: &str| {
        let file = folder.path().join("model.toml");
        std::fs::write(&file, tstar::formats::to_toml(model)).unwrap();
        let mut tstar = Command::new(option_env!("CARGO_BIN_EXE_tstar").unwrap_or("tstar"));
        let run = tstar
            .arg("values")
            .arg(file)
            .args(["--json", "--method", method, "--periods", &PERIODS.to_string()])
            .output()
            .unwrap();
        let document: serde_json::Value = serde_json::from_slice(&run.stdout).unwrap();
        document["values"]
            .as_array()
            .unwrap()
            .iter()
            .map(|value| value.as_str().unwrap().parse().unwrap())
            .collect::<Vec<BigRational>>()
    };
    let models = RefCell::new(vec![
        paper("p1", "14"),
        fixture("theorem-4-witness"),
        fixture("zero-diagonal"),
        fixture("certain-failure"),
        fixture("recovery"),
    ]);
    // Coq recomputes a belief wherever it is used, so its work is exponential in the period.
    let small = prop_oneof![any_model(false), any_model(true)]
        .prop_filter("at most four states", |model| model.states().len() <= 4);
    for_all(24, small, |model, _| models.borrow_mut().push(model));

    let mut script = include_str!("../../proofs-notes/coq/Definitions.v").to_owned();
    for (at, model) in models.take().iter().enumerate() {
        script += &format!("Definition m{at} := {}.\n", coq_model(model));
        let mut claim = |function: &str, first: usize, values: &[BigRational]| {
            let computed = format!(
                "map (fun j => Qred ({function} m{at} (start m{at}) j)) (seq {first} {})",
                PERIODS - first
            );
            script += &format!(
                "Goal {computed} = {}. Proof. vm_compute. reflexivity. Qed.\n",
                coq_list(&values[first..])
            );
        };
        let values = printed(model, "engine");
        assert_eq!(printed(model, "recursion"), values);
        claim("value", 0, &values);
        // The command refuses the sum over paths where it is wrong, but it must be wrong in the same way.
        let by_paths = match model.recovering_state() {
            None => printed(model, "paths"),
            Some(_) => tstar::value::each_by_paths(model, 0..=PERIODS - 1).unwrap(),
        };
        claim("equation_3", 1, &by_paths);
    }
    assert_proved(&script, 0);
}
