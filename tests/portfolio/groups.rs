//! Each facility has its group's numbers, and the order is exact across groups.

use itertools::Itertools;
use num_traits::Zero;
use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;
use tstar::formats::{PortfolioOptions, portfolio_from_bytes, to_toml};
use tstar::portfolio::{Due, Portfolio};
use tstar::scalar::Scalar;
use tstar::{BigRational, Model};

use crate::after::{alone, row_of, wait_by_trial};
use crate::fast_path::{agreed, from_its_start, names};
use crate::support::generate::{any_model, events_rising};
use crate::support::{fixture, for_all, number, parse, with_horizon};

/// A state, and the weights of a row for it.
type Row = Option<(usize, Vec<u32>)>;

/// A group as a file has it, and as the builder makes it with no help from groups.
struct Group {
    lines: String,
    model: Model,
    after: Vec<Vec<BigRational>>,
}

impl Group {
    fn new(model: &Model, moves: Row, after: Row, nudge: &str) -> Self {
        let states = model.states();
        let targets = [states, model.events()].concat();
        let penalty = &model.penalties()[0] + number(nudge);
        let mut lines = format!("penalties.E0 = '{penalty}'\n");
        let mut builder = model.to_builder();
        builder.penalty("E0", penalty);
        if let Some((state, weights)) = moves {
            let from = &states[state % states.len()];
            let row = row_of(&weights[..targets.len()], state % states.len());
            for (to, chance) in targets.iter().zip(row) {
                lines += &format!("transitions.{from}.{to} = '{chance}'\n");
                builder.transition(from, to, chance);
            }
        }
        let mut rows = model.after();
        if let Some((state, weights)) = after {
            let found = state % states.len();
            rows[found] = row_of(&weights[..states.len()], found);
            for (to, chance) in states.iter().zip(&rows[found]) {
                lines += &format!("inspection.after.{}.{to} = '{chance}'\n", states[found]);
            }
        }
        Self { lines, model: builder.build().unwrap(), after: rows }
    }
}

fn read(table: &str, model: &Model, options: &PortfolioOptions) -> Portfolio {
    portfolio_from_bytes("t.csv", table.as_bytes(), model, options).unwrap().content.portfolio
}

#[test]
fn order_and_waits_are_those_of_each_facility_solved_alone_in_its_group() {
    let models = prop_oneof![any_model(false), any_model(true), events_rising()];
    let row = || weighted(0.6, (0..6usize, vec(prop_oneof![Just(0), 0..=3u32], 12)));
    let nudges = prop::sample::select(vec!["0", "0", "0", "1e-20", "1e-14", "3"]);
    let sites = vec(
        (0..4usize, 0..6usize, prop_oneof![0..3usize, 0..20usize], weighted(0.2, 1..4u32)),
        1..24,
    );
    let cases =
        (models, vec((row(), row(), nudges), 3), weighted(0.4, 1..30usize), sites, any::<bool>());
    let coverage = for_all(150, cases, |(model, changes, horizon, sites, has_own), coverage| {
        let model = with_horizon(&model, horizon);
        let changes = changes.into_iter().chain([(None, None, "0")]);
        let groups = changes.map(|(moves, after, nudge)| Group::new(&model, moves, after, nudge));
        let groups = groups.collect_vec();
        // The last is not in the file, and so has the model's own numbers.
        let tables = (0..3).map(|at| format!("[groups.g{at}]\n{}", groups[at].lines)).join("");
        let grouped = parse(&format!("group_by = 'kind'\n{}{tables}", to_toml(&model)));

        let heading = if has_own { "penalties.E0" } else { "remark" };
        let mut table = format!("facility,state,elapsed,kind,{heading}\n");
        table += &format!("seen,{},0,,\n", model.states()[0]);
        let first = from_its_start(&alone(&model, &model.after()[0], &model.penalties()[0]), 0);
        let mut expected = Vec::from_iter(first.map(|(score, due)| (score, "seen".into(), due, 3)));
        let mut impossible = Vec::new();
        for (at, (kind, found, elapsed, own)) in sites.into_iter().enumerate() {
            let Group { model, after, .. } = &groups[kind];
            let found = found % model.states().len();
            let cell = own.filter(|_| has_own).map(|own| own.to_string());
            let penalty = cell.as_deref().map_or_else(|| model.penalties()[0].clone(), number);
            let state = &model.states()[found];
            table += &format!("f{at},{state},{elapsed},g{kind},{}\n", cell.unwrap_or_default());
            let own = alone(model, &after[found], &penalty);
            match from_its_start(&own, elapsed) {
                Some((score, due)) => {
                    let due = wait_by_trial(&own, elapsed).unwrap_or(due);
                    expected.push((score, format!("f{at}"), due, kind));
                }
                None => impossible.push(at),
            }
        }
        expected.sort_by(|a, b| a.0.compare(&b.0).then(a.1.cmp(&b.1)));
        let mut options = PortfolioOptions::default();
        options.skip_bad_rows = true;
        let (order, fallbacks) = agreed(&read(&table, &grouped, &options));
        assert_eq!(order, expected.iter().map(|it| (it.1.clone(), it.2)).collect_vec());

        let across = expected.iter().tuple_windows().filter(|(a, b)| a.3 != b.3);
        let gaps = across.map(|(a, b)| &b.0 - &a.0).collect_vec();
        let is_near = |gap: &BigRational| !gap.is_zero() && *gap < number("1e-13");
        coverage.count("a tie across groups", gaps.iter().any(Zero::is_zero));
        coverage.count("a near tie across groups", gaps.iter().any(is_near));
        coverage.count("an impossible row", !impossible.is_empty());
        coverage.count("a later wait", order.iter().any(|(_, due)| matches!(due, Due::In(1..))));
        coverage.count("mostly floats", 2 * fallbacks < order.len());
    });
    for (feature, percent) in [
        ("a tie across groups", 20),
        ("a near tie across groups", 15),
        ("an impossible row", 5),
        ("a later wait", 15),
        ("mostly floats", 20),
    ] {
        coverage.require(feature, percent);
    }
}

#[test]
fn groups_that_differ_only_where_a_facility_cannot_go_tie_with_no_help() {
    // `foreign` differs in its cost, and in the row of N, to which V never leads.
    let table = "facility,state,elapsed,region\nc,V,9,foreign\nb,V,9,home\na,V,9,2\nd,V,9,\n";
    let (order, fallbacks) = agreed(&read(table, &fixture("groups"), &PortfolioOptions::default()));
    assert_eq!((names(&order).as_str(), fallbacks), ("a b c d", 0));
}

#[test]
fn a_facilitys_own_chances_must_complete_its_groups_row() {
    // The chance of D from N is 0.01, but 0.02 in `foreign`.
    let model = fixture("groups");
    let table = |rows: &str| format!("facility,state,elapsed,region,N to N,N to V\n{rows}");
    let options = PortfolioOptions::default();
    let valid = table("a,N,0,home,0.5,0.49\nb,N,0,foreign,0.5,0.48\nc,N,0,foreign,,\n");
    assert_eq!(names(&agreed(&read(&valid, &model, &options)).0), "b c a");
    let invalid = table("a,N,0,home,0.5,0.49\nb,N,0,foreign,0.5,0.49\n");
    let error = portfolio_from_bytes("t.csv", invalid.as_bytes(), &model, &options).unwrap_err();
    assert_eq!(error.line(), Some(3));
    assert!(error.cause().starts_with("in the group `foreign`, "), "{error}");
}
