//! Exports, judged by reading them back: here for .POMDP, and by Storm for PRISM.

use std::collections::HashMap;
use std::process::Command;

use itertools::Itertools;
use proptest::strategy::Strategy;
use tstar::formats::{to_pomdp, to_prism};
use tstar::scalar::Scalar;
use tstar::{BigRational, Model};

use crate::support::generate::any_model;
use crate::support::{fixture, for_all, number, oracle, paper, parse, with_horizon};

fn awkward_names() -> Model {
    parse(
        r#"transitions = { '<b>&"x"' = { '<b>&"x"' = "2/3", O = "1/3" }, O = { O = 0.499999999999999999999999, "é */" = 0.500000000000000000000001 } }
             penalties."é */" = 7"#,
    )
}

/// What waiting so many times and then inspecting earns, by the lines of a .POMDP file.
fn replay(file: &str, waits: usize) -> f64 {
    let lines = file
        .lines()
        .filter(|line| !line.starts_with('#'))
        .map(|line| line.split([' ', ':']).filter(|word| !word.is_empty()).collect_vec())
        .collect_vec();
    let listed =
        |key: &str| lines.iter().find(|line| line.first() == Some(&key)).unwrap()[1..].to_vec();
    let plain = |word: &str| {
        assert!(word.bytes().all(|byte| b"-.0123456789".contains(&byte)), "{word}");
        number(word)
    };
    let states = listed("states");
    assert!(
        states.iter().all_unique()
            && states.iter().all(|name| name.len() > 1
                && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_'))
    );
    let mut belief: HashMap<&str, BigRational> =
        states.iter().copied().zip_eq(listed("start").into_iter().map(plain)).collect();
    let mut total = number("0");
    for action in std::iter::repeat_n("wait", waits).chain(["inspect"]) {
        let mut next = HashMap::new();
        for line in lines.iter().filter(|line| {
            line.len() > 3 && [action, "*"].contains(&line[1]) && ["T", "R"].contains(&line[0])
        }) {
            let share =
                belief.get(line[2]).cloned().unwrap_or_default() * plain(line[line.len() - 1]);
            *(if line[0] == "R" { &mut total } else { next.entry(line[3]).or_default() }) += share;
        }
        assert_eq!(next.values().sum::<BigRational>(), number("1"));
        belief = next;
    }
    f64::from_exact(&total)
}

#[test]
fn a_pomdp_file_has_the_model_s_values_and_its_horizon() {
    let same = |model: Model| {
        let file = to_pomdp(&model).unwrap();
        let values = oracle::values(&model, 4);
        for waits in [0, 3] {
            let expected = &values[waits.min(model.horizon().map_or(waits, |last| last - 1))];
            assert!((replay(&file, waits) - f64::from_exact(expected)).abs() < 1e-9, "{file}");
        }
    };
    same(awkward_names());
    for_all(30, any_model(true), |model, _| {
        [with_horizon(&model, None), with_horizon(&model, 3)].into_iter().for_each(same)
    });
}

#[test]
fn names_appear_only_in_comments() {
    for (file, comment) in
        [(to_prism(&awkward_names()), "//"), (to_pomdp(&awkward_names()).unwrap(), "#")]
    {
        let named =
            file.lines().filter(|line| line.contains("<b>") || line.contains('é')).collect_vec();
        assert!(!named.is_empty() && named.iter().all(|line| line.starts_with(comment)));
    }
}

#[test]
fn the_last_rewards_have_none_below_zero() {
    let p1 = to_prism(&paper("p1", "14"));
    assert!(p1.contains(" : -") && p1.contains("rewards \"shifted\""));
    for_all(100, any_model(true), |model, _| {
        let file = to_prism(&model);
        let (_, last) = file.rsplit_once("\nrewards").unwrap();
        assert!(!last.contains('-'), "{file}");
    });
}

#[test]
#[ignore = "needs python3 with stormpy"]
fn storm_s_exact_bounds_enclose_our_value() {
    let folder = tempfile::tempdir().unwrap();
    let models = std::cell::RefCell::new(vec![
        paper("p1", "14"),
        paper("p2", "10"),
        paper("p3", "18"),
        fixture("recovery"),
        awkward_names(),
    ]);
    // Storm can take minutes on a dense model with more pairs of a state and a period.
    let is_small = |model: &Model| model.states().len() * model.horizon().unwrap() <= 24;
    let small = any_model(true).prop_filter("small", is_small);
    for_all(16, small, |model, _| models.borrow_mut().push(model));
    for_all(8, any_model(false), |model, _| models.borrow_mut().push(with_horizon(&model, None)));
    let mut command = Command::new("python3");
    command.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/storm_bounds.py"));
    let mut cases = Vec::new();
    for (at, model) in models.take().into_iter().enumerate() {
        let Some(value) = tstar::solve(&model).value.unwrap().finite().cloned() else { continue };
        let file = folder.path().join(format!("{at}.prism"));
        std::fs::write(&file, to_prism(&model)).unwrap();
        command.arg(file);
        cases.push((model, value));
    }
    let run = command.output().unwrap();
    assert!(run.status.success(), "{run:?}");
    let output = String::from_utf8(run.stdout).unwrap();
    let printed = |label| output.lines().filter_map(move |line| line.strip_prefix(label));
    let both = ["bounds ", "shifted "].map(|label| cases.iter().cloned().zip_eq(printed(label)));
    for ((model, value), bounds) in both.into_iter().flatten() {
        let [lower, upper] = bounds
            .split(' ')
            .map(|bound| bound.parse::<BigRational>().unwrap())
            .collect_array()
            .unwrap();
        assert!(lower <= value && value <= upper, "{bounds} for {value}: {}", to_prism(&model));
        // Under a horizon Storm explores every belief, so its lower bound is the value itself.
        assert!(
            if model.horizon().is_some() { lower == value } else { value - lower < number("0.01") },
            "{bounds}: {}",
            to_prism(&model)
        );
    }
}
