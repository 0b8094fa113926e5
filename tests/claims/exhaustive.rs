//! An exhaustive search goes through every model of a grid, once.

use itertools::iproduct;
use tstar::claim::{Claim, Grid, Method, Search};

use crate::support::number;
use crate::{claim, example, file};

fn on_grid(states: usize, steps: u32, penalties: &[&str]) -> Search {
    let mut request = Search::default();
    let mut grid = Grid::default();
    grid.steps = steps;
    grid.penalties = penalties.iter().copied().map(number).collect();
    request.states = states..=states;
    request.events = 1..=1;
    request.method = Method::Exhaustive(grid);
    request
}

fn eligible(claim: &Claim, request: &Search) -> usize {
    let searched = claim.search(request, |_| {}).unwrap();
    assert!(!searched.is_refuted() && searched.cases == claim.cases(request).unwrap());
    searched.eligible
}

#[test]
fn it_counts_the_models_first_and_varies_only_what_the_claim_reads() {
    let count = |formula| claim(formula).cases(&on_grid(2, 2, &["0", "3", "3.0"])).unwrap();
    // Two halves go to three places in 6 ways, and to two places in 3.
    assert_eq!(count("risk(1, 1) >= 0"), 6 * 6);
    assert_eq!(count("belief(1, 2) >= 0"), 6 * 6 * 3);
    assert_eq!(count("loss(2) >= 0"), 6 * 6 * 3 * 2);
    assert_eq!(count("score(1) < 9"), 6 * 6 * 3 * 2 * (3 * 3 * 2));
}

#[test]
fn each_model_of_the_grid_is_tested_exactly_once() {
    let rows = || iproduct!(0..=2, 0..=2).filter(|(stay, leave)| stay + leave <= 2);
    let request = on_grid(2, 2, &["1/3", "5"]);
    for ((a, b), (c, d), start, penalty) in iproduct!(rows(), rows(), 0..=2, ["1/3", "5"]) {
        let only = file(&format!(
            "claim = '1 = 1'
             assume.first = 'move(1, 1) = {a}/2 and move(1, 2) = {b}/2 and belief(1, 1) = {start}/2'
             assume.second = 'move(2, 1) = {c}/2 and move(2, 2) = {d}/2 and penalty(1) = {penalty}'"
        ));
        assert_eq!(eligible(&only, &request), 1);
    }
    for (first, second, penalty) in iproduct!(0..=2, 0..=2, ["1/3", "5"]) {
        let closing = claim(&format!(
            "closure_chance(1) = {first}/2 and closure_chance(2) = {second}/2
             and closure_penalty = {penalty} implies 1 = 1"
        ));
        assert_eq!(eligible(&closing, &request), 6 * 6);
    }
}

#[test]
fn it_refutes_the_printed_theorem_4_and_proves_the_correction_of_a_grid() {
    let request = on_grid(2, 2, &["0", "1", "2"]);
    assert!(example("paper/theorem-4").search(&request, |_| {}).unwrap().is_refuted());
    assert!(eligible(&example("paper/theorem-4-corrected"), &request) > 100);
}

#[test]
fn too_many_models_are_refused_with_their_count() {
    // C(13, 3)³ matrices, and 66 starts.
    let refusal = claim("belief(1, 2) >= 0").cases(&on_grid(3, 10, &["1"])).unwrap_err();
    assert!(refusal.to_string().contains(&(286_u64.pow(3) * 66).to_string()), "{refusal}");
    assert!(claim("score(1) > 0").cases(&on_grid(8, 1_000_000, &["1"])).is_err());
    assert!(claim("score(1) > 0").cases(&on_grid(2, 0, &["1"])).is_err());
    assert!(claim("score(1) > 0").cases(&on_grid(2, 2, &["-1"])).is_err());
}
