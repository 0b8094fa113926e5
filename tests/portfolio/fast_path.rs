//! On every instruction set, floats decide as exact arithmetic does, and mostly without its help.

use itertools::Itertools;
use num_traits::{Signed, Zero};
use proptest::collection::vec;
use proptest::prelude::*;
use tstar::portfolio::{Due, InstructionSet, Method, Portfolio};
use tstar::scalar::Scalar;
use tstar::value::Trajectory;
use tstar::{BigRational, Model, Period};

use crate::support::generate::{any_model, events_rising};
use crate::support::{fixture, for_all, number, oracle, paper, parse, with_horizon};

/// The exact order and waits, once every instruction set has agreed; and the most fallbacks of any.
pub fn agreed(portfolio: &Portfolio) -> (Vec<(String, Due)>, usize) {
    let exact = portfolio.rank(Method::Exact, |_| {}).unwrap();
    let fallbacks = InstructionSet::available().into_iter().map(|instructions| {
        let fast = portfolio.rank(Method::Fast(instructions), |_| {}).unwrap();
        for (fast, exact) in fast.iter().zip_eq(exact.iter()) {
            assert_eq!(
                (fast.facility, fast.due_in),
                (exact.facility, exact.due_in),
                "{instructions}"
            );
            assert!(
                fast.score == exact.score || (fast.score - exact.score).abs() < 5e-10,
                "{instructions}"
            );
        }
        fast.fallbacks()
    });
    let fallbacks = fallbacks.max().unwrap();
    (exact.iter().map(|site| (site.facility.to_owned(), site.due_in)).collect(), fallbacks)
}

pub fn names(order: &[(String, Due)]) -> String {
    order.iter().map(|(name, _)| name).join(" ")
}

pub fn portfolio(model: &Model, keys: &[&str], rows: &[(&str, &str, usize, &[&str])]) -> Portfolio {
    let mut portfolio = Portfolio::new(model, keys).unwrap();
    for (facility, state, elapsed, values) in rows {
        portfolio
            .push(
                facility,
                state,
                *elapsed,
                &values.iter().map(|value| number(value)).collect_vec(),
            )
            .unwrap();
    }
    portfolio
}

/// A facility's score and wait, by starting a new model from its belief. `None` if it has no belief.
fn from_its_belief(model: &Model, state: &str, elapsed: usize) -> Option<(BigRational, Due)> {
    from_its_start(&model.to_builder().start_in(state).build().unwrap(), elapsed)
}

/// The same for a facility that began as the model does.
pub fn from_its_start(model: &Model, elapsed: usize) -> Option<(BigRational, Due)> {
    let trajectory = Trajectory::new(model, elapsed + 1);
    let mut later = model.to_builder();
    for (state, chance) in model.states().iter().zip(trajectory.belief(elapsed + 1)?) {
        later.start_chance(state, chance.clone());
    }
    let later = later
        .horizon(model.horizon().map(|last| last.saturating_sub(elapsed).max(1)))
        .build()
        .unwrap();
    let values = oracle::values(&later, 2);
    let due = match tstar::solve(&later).period {
        Period::At(period) => Due::In(period - 1),
        Period::Never => Due::Never,
        Period::Undecided => Due::Undecided,
    };
    Some((&values[1] - &values[0], due))
}

#[test]
fn order_and_waits_are_those_of_each_facility_solved_alone() {
    let models = prop_oneof![any_model(false), any_model(true), events_rising()];
    let rows = vec((0..6usize, prop_oneof![0..3usize, 0..20usize], 0..=8u32), 1..20);
    let coverage = for_all(
        200,
        (models, proptest::option::weighted(0.3, 1..40usize), rows),
        |(model, horizon, rows), coverage| {
            let model = with_horizon(&model, horizon);
            let mut portfolio = Portfolio::new(&model, &["penalties.E0"]).unwrap();
            let mut expected = Vec::new();
            for (at, (state, elapsed, quarters)) in rows.into_iter().enumerate() {
                let state = &model.states()[state % model.states().len()];
                let penalty = &model.penalties()[0] * number(&format!("{quarters}/4"));
                let own = model
                    .to_builder()
                    .penalty("E0", penalty.clone())
                    .start_in(state)
                    .build()
                    .unwrap();
                let alone = from_its_belief(&own, state, elapsed);
                assert_eq!(
                    portfolio.push(&at.to_string(), state, elapsed, &[penalty]).is_ok(),
                    alone.is_some()
                );
                expected.extend(alone.map(|(score, due)| (score, at.to_string(), due)));
            }
            expected.sort_by(|a, b| a.0.compare(&b.0).then(a.1.cmp(&b.1)));
            let (order, fallbacks) = agreed(&portfolio);
            assert_eq!(
                order,
                expected.iter().map(|(_, name, due)| (name.clone(), *due)).collect_vec()
            );

            coverage.count("a tie", expected.iter().tuple_windows().any(|(a, b)| a.0 == b.0));
            coverage.count("a score of 0", expected.iter().any(|(score, ..)| score.is_zero()));
            coverage.count("undecided", order.iter().any(|(_, due)| *due == Due::Undecided));
            coverage.count("never", order.iter().any(|(_, due)| *due == Due::Never));
            coverage.count(
                "a wait despite the score",
                expected.iter().any(|(score, _, due)| score.is_negative() && *due != Due::In(0)),
            );
            coverage.count("mostly floats", 2 * fallbacks < order.len());
        },
    );
    for (feature, percent) in [
        ("a tie", 40),
        ("a score of 0", 5),
        ("never", 30),
        ("a wait despite the score", 3),
        ("mostly floats", 50),
    ] {
        coverage.require(feature, percent);
    }
    coverage.require_at_most("undecided", 1, 1000);
}

#[test]
fn perturbed_matrices_with_ties_and_nevers_stay_on_the_fast_path() {
    let keys = [
        "penalties.D",
        "transitions.N.N",
        "transitions.N.V",
        "transitions.V.V",
        "transitions.V.O",
        "transitions.O.O",
        "transitions.O.D",
    ];
    let row = (0..3usize, 0..37usize, 8..31u32, [7000..9900u32, 6000..9300, 7000..7010]);
    for_all(4, (vec(row, 500), any::<bool>()), |(rows, closure), _| {
        let model = if closure { paper("p1", "14") } else { paper("p1", "14").without_closure() };
        let mut portfolio = Portfolio::new(&model, &keys).unwrap();
        for (at, (state, elapsed, d, [n, v, o])) in rows.into_iter().enumerate() {
            let values = [d * 10_000, n, 10_000 - n, v, 9375 - v, o, 9250 - o]
                .map(|units| number(&format!("{units}e-4")));
            portfolio.push(&at.to_string(), &model.states()[state], elapsed, &values).unwrap();
        }
        let (order, fallbacks) = agreed(&portfolio);
        assert!(
            fallbacks <= 5 && order.iter().filter(|(_, due)| *due == Due::Never).count() > 10,
            "{fallbacks}"
        );
    });
}

#[test]
fn near_ties_of_1e_minus_20_are_put_in_order() {
    let rows = [
        ("a", "V", 7, &["14"][..]),
        ("b", "V", 7, &["14.00000000000000000001"]),
        ("c", "V", 7, &["13.99999999999999999999"]),
        ("d", "V", 7, &["14"]),
    ];
    assert_eq!(
        names(&agreed(&portfolio(&paper("p1", "14"), &["penalties.D"], &rows)).0),
        "b a d c"
    );
}

#[test]
fn a_gain_within_rounding_of_zero_is_left_to_the_engine() {
    let rows = [
        ("a", "N", 3, &["9"][..]),
        ("b", "N", 3, &["8.99999999999999999999"]),
        ("c", "N", 3, &["9.00000000000000000001"]),
    ];
    let (order, _) = agreed(&portfolio(&fixture("tie"), &["penalties.D"], &rows));
    assert_eq!(
        order,
        [("c".into(), Due::In(0)), ("a".into(), Due::In(0)), ("b".into(), Due::Never)]
    );
}

#[test]
fn gaps_of_thousands_of_periods_do_not_underflow() {
    // Scores fall towards their limit, and differ by far less than a float can show.
    let rows = [
        ("a", "N", 9000, &[][..]),
        ("b", "N", 9001, &[]),
        ("c", "V", 12_000, &[]),
        ("d", "O", 20_000, &[]),
        ("e", "N", 0, &[]),
    ];
    assert_eq!(names(&agreed(&portfolio(&paper("p1", "14"), &[], &rows)).0), "d c b a e");
    let brief = parse("transitions.N = { N = 0.01, D = 0.99 }\npenalties.D = 0");
    assert_eq!(
        agreed(&portfolio(&brief, &[], &[("a", "N", 50_000, &[])])),
        (vec![("a".into(), Due::Never)], 0)
    );
}

#[test]
fn a_trace_too_faint_for_floats_still_decides_the_wait() {
    let model = parse("transitions = { N = { N = 0.1, D = 0.9 }, S.S = 1 }\npenalties.D = 5");
    let faint = (number("0.1") - number("1e-400")).to_string();
    let rows = [("a", "N", 2, &[faint.as_str(), "1e-400"][..]), ("b", "N", 2, &["0.1", "0"])];
    let (order, _) = agreed(&portfolio(&model, &["transitions.N.N", "transitions.N.S"], &rows));
    assert_eq!(order, [("b".into(), Due::In(0)), ("a".into(), Due::Never)]);
}

#[test]
fn penalties_too_large_for_floats_keep_their_order_and_exact_scores() {
    let rows = [
        ("a", "O", 1, &["1e400"][..]),
        ("b", "O", 1, &["2e400"]),
        ("c", "O", 1, &["1e9"]),
        ("d", "N", 0, &["14"]),
    ];
    let portfolio = portfolio(&paper("p1", "14").without_closure(), &["penalties.D"], &rows);
    assert_eq!(names(&agreed(&portfolio).0), "b a c d");
    let ranking = portfolio.rank(Method::default(), |_| {}).unwrap();
    assert!(
        ranking
            .iter()
            .nth(2)
            .unwrap()
            .exact_score
            .unwrap()
            .compare(&number("-174999999.625"))
            .is_eq()
    );
}

#[test]
fn a_facility_must_make_a_valid_model() {
    let mut portfolio =
        Portfolio::new(&paper("p1", "14"), &["transitions.N.N", "inspection.closure.V"]).unwrap();
    for (values, cause) in [
        (["0.9", "0.3"], "sums to 0.9875"),
        (["0.9125", "1.5"], "is 1.5"),
        (["0.9125", "-1"], "is -1"),
    ] {
        assert!(
            portfolio.push("a", "N", 0, &values.map(number)).unwrap_err().cause().contains(cause)
        );
    }
    assert!(portfolio.is_empty());
    assert!(
        Portfolio::new(&paper("p1", "14"), &["penalties.d"])
            .err()
            .unwrap()
            .remedy()
            .contains("penalties.D")
    );
}
