//! Each language, for a model in which a wait earns 1 − 0.01 d − 0.15 × 5.

use crate::support::{Scratch, assert_refused, json, tstar};

const EXPORT: &str = "export tests/models/tie.toml --penalty D=5";

#[test]
fn each_language_has_the_model_s_chances_and_rewards() {
    let cases = [
        ("prism", ["[wait] s=0 -> 21/25 : (s'=0) + 4/25 :", "[wait] s=0 : 1/5;"]),
        ("pomdp", ["T: wait : s0_N : s0_N 0.84\n", "R: wait : s0_N : * : * 0.2\n"]),
        ("toml", ["N = { N = 0.84, D = 0.01, C = 0.15 }\n", "D = 5\n"]),
    ];
    for (language, lines) in cases {
        let command = format!("{EXPORT} --to {language}");
        let text = tstar(&command).out;
        assert!(lines.iter().all(|line| text.contains(line)), "{text}");
        assert_eq!(json(&command, 0)["text"], text);
    }
}

#[test]
fn a_model_file_carries_the_options_with_it() {
    let scratch = Scratch::new();
    let file = scratch.write("model.toml", tstar(&format!("{EXPORT} --horizon 2 --to toml")).out);
    let answer = json(&format!("solve {file}"), 0);
    // V(2) is 1 + 0.2 − 0.16: the second period earns nothing after an event.
    assert_eq!((answer["period"].as_u64(), answer["value"].as_str()), (Some(2), Some("26/25")));
}

#[test]
fn too_many_copies_of_the_states_are_refused() {
    let scratch = Scratch::new();
    let rows: String = (0..20).map(|state| format!("S{state} = {{ D = 1 }}\n")).collect();
    let file = scratch.write("wide.toml", format!("penalties.D = 1\n[transitions]\n{rows}"));
    assert_refused(&format!("export {file} --horizon 100000 --to pomdp"), "use a shorter horizon");
}

#[test]
fn an_export_is_refused_as_a_model_by_the_name_of_its_language() {
    let scratch = Scratch::new();
    for (to, language) in [("pomdp", "Cassandra's"), ("prism", "PRISM")] {
        let file = scratch.write("exported", tstar(&format!("export paper:p1 --to {to}")).out);
        assert_refused(&format!("solve {file}"), language);
    }
}
