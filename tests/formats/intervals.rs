//! The `[intervals]` of a model file.

use tstar::formats::{ModelOptions, model_from_bytes, parse_model, to_toml};
use tstar::{Interval, solve};

use crate::support::{number, parse};

const MODEL: &str = "[transitions]
N = { N = 0.9, \"worn out\" = 0.1 }
\"worn out\" = { \"worn out\" = 0.75, D = 0.25 }
[penalties]
D = 14
[intervals]
";

fn interval(low: &str, high: &str) -> Interval {
    Interval { low: number(low), high: number(high) }
}

#[test]
fn intervals_are_read_exactly_and_written_back_and_change_no_answer() {
    let model = parse(&format!(
        "{MODEL}penalties.D = [12, 18]\ntransitions.\"worn out\" = {{ D = [\"1/7\", \"30%\"], N = [0, 0.01] }}"
    ));
    assert_eq!(model.penalty_interval("D"), Some(&interval("12", "18")));
    assert_eq!(model.transition_interval("worn out", "D"), Some(&interval("1/7", "0.3")));
    assert_eq!(model.transition_interval("N", "N"), None);
    assert_eq!(parse(&to_toml(&model)), model);
    assert_eq!(model.to_builder().build().unwrap(), model);
    assert_ne!(parse(MODEL), model);
    assert_eq!(solve(&parse(MODEL)).value, solve(&model).value);
}

#[test]
fn a_bad_interval_is_refused_with_its_line() {
    for (line, cause) in [
        ("penalties.D = [15, 18]", "15 to 18, does not hold the model's own 14"),
        ("penalties.D = [18, 12]", "runs backwards"),
        ("penalties.D = [-1, 18]", "is negative"),
        ("penalties.D = [12, 14, 18]", "must be two numbers"),
        ("penalties.D = 14", "must be two numbers"),
        ("penalties.D = [12, true]", "must be a number"),
        ("penalties.N = [0, 1]", "`N` is not an event"),
        ("transitions.N.N = [0.8, 95]", "goes above 1"),
        ("transitions.N.X = [0, 1]", "`X` is not a state or an event"),
        ("transitions.D.N = [0, 1]", "`D` is not a state"),
        ("transitions.N = [0, 1]", "does not name one number"),
        ("transition.N.N = [0, 1]", "did you mean `transitions`"),
    ] {
        let error = parse_model(&format!("{MODEL}{line}")).unwrap_err().to_string();
        assert!(error.starts_with("model.toml:7:") && error.contains(cause), "{error}");
    }
}

#[test]
fn a_penalty_that_is_set_outside_its_interval_drops_that() {
    let read = |penalty: &str| {
        let mut options = ModelOptions::default();
        options.penalties.push(("D".into(), number(penalty)));
        let loaded = model_from_bytes(
            "m.toml",
            format!("{MODEL}penalties.D = [12, 18]").as_bytes(),
            &options,
        )
        .unwrap();
        (loaded.content.penalty_interval("D").is_some(), loaded.notes.len())
    };
    assert_eq!([read("18"), read("19")], [(true, 0), (false, 1)]);
}
