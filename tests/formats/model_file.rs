//! Files that must be accepted, and files that must be refused with their place and cause.

use tstar::formats::{ModelOptions, model_from_bytes, parse_model};

use crate::support::{number, parse};

const GOOD: &str = "[transitions]\nN = { N = 0.7, V = 0.2, D = 0.1 }\nV = { V = 0.5, D = 0.5 }\n[penalties]\nD = 14\n";

#[test]
fn numbers_are_read_as_typed() {
    assert_eq!(parse(GOOD).transitions()[0], ["7/10", "1/5"].map(number));
    let respelled = GOOD
        .replace("0.7", "\"70%\"")
        .replace("0.2", "2_0e-2")
        .replace("0.1", "\"1/10\"")
        .replace("14", "0xe");
    assert_eq!(parse(&respelled), parse(GOOD));
    let long = GOOD
        .replace("0.7", "0.700000000000000000000000000001")
        .replace("0.2", "\"199999999999999999999999999999/1e30\"");
    assert_eq!(parse(&long).transitions()[0][0], number("0.7") + number("1e-30"));
    assert_eq!(
        parse(&GOOD.replace("14", "100000000000000000000000")).penalties(),
        [number("1e23")]
    );
}

#[test]
fn the_first_state_written_is_the_start() {
    let model = parse("[transitions]\nZ.A = 1\nA.D = 1\n[penalties]\nD = 1");
    assert_eq!((model.states()[0].as_str(), &model.start()[0]), ("Z", &number("1")));
}

#[test]
fn faults_are_named_with_their_line() {
    let inspection = |body: &str| format!("{GOOD}[inspection]\n{body}");
    let cases = [
        (GOOD.replace("0.2", "0.1985"), 2, "row `N` sums to 0.9985"),
        (GOOD.replace("V = 0.5, D = 0.5", "V = 1.5, D = -0.5"), 3, "from `V` to `D` is negative"),
        (GOOD.replace("14", "-14"), 5, "penalty of `D` is negative"),
        (GOOD.replace("V = 0.2", "v = 0.2"), 2, "did you mean `V`?"),
        (GOOD.replace("[penalties]", "[penalty]"), 4, "did you mean `penalties`?"),
        (GOOD.replace("0.7", "nan"), 2, "`nan`, is not a number"),
        (GOOD.replace("0.7", "\"1/0\""), 2, "divides by zero"),
        (GOOD.replace("0.7", "\"1e999999999\""), 2, "more than 1000 digits"),
        (GOOD.replace("0.7", "1e999999999"), 2, "more than 1000 digits"),
        (GOOD.replace("0.7", "7/10"), 2, "not valid TOML"),
        (GOOD.replace("0.7", "true"), 2, "must be a number"),
        (format!("horizon = 1_000_000_000_000\n{GOOD}"), 1, "from 1 to 100000"),
        (format!("horizon = 0\n{GOOD}"), 1, "from 1 to 100000"),
        (format!("horizon = 2.5\n{GOOD}"), 1, "whole number"),
        (format!("start = \"N\"\n{GOOD}"), 1, "must be a table"),
        (format!("{GOOD}horizon = 12"), 6, "move it to the top"),
        (format!("{GOOD}V = 1"), 3, "both a row and a penalty"),
        (format!("{GOOD}\"\" = 1"), 6, "cannot be a name"),
        (format!("{GOOD}[start]\nN = 0.5"), 6, "the start sums to 0.5"),
        (format!("{GOOD}[start]"), 6, "is empty"),
        (format!("{GOOD}[start]\nD = 1"), 7, "`D` is not a state"),
        (inspection("penalty = 1"), 6, "no `closure`"),
        (inspection("closure.N = 1"), 6, "no `penalty`"),
        (inspection("penalty = -1\nclosure.N = 1"), 7, "is negative"),
        (inspection("penalty = 1\nclosure.N = 30"), 8, "more than 1"),
        (format!("x = {}", "[".repeat(100_000)), 1, "not valid TOML"),
    ];
    for (text, line, expected) in cases {
        let error = parse_model(&text).unwrap_err();
        assert!(
            error.to_string().contains(expected) && error.line() == Some(line),
            "{expected}: {error}"
        );
    }
}

#[test]
fn empty_and_oversized_models_are_refused() {
    assert!(parse_model("# nothing\n").unwrap_err().cause().contains("is empty"));
    let rows = |count| {
        (0..count).map(|state| format!("transitions.S{state}.D = 1\n")).collect::<String>()
            + "penalties.D = 1"
    };
    assert!(parse_model(&rows(200)).is_ok());
    assert!(parse_model(&rows(201)).unwrap_err().cause().contains("the limit is 200"));
}

#[test]
fn every_usual_encoding_gives_the_same_model() {
    let text = GOOD.replace('V', "\"usé\"");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let saved = [
        format!("\u{feff}{text}").into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        utf16(&text, u16::to_le_bytes),
        utf16(&text, u16::to_be_bytes),
        text.chars().map(|letter| letter as u8).collect(),
    ];
    for bytes in saved {
        assert_eq!(
            model_from_bytes("m.toml", &bytes, &ModelOptions::default()).unwrap().content,
            parse(&text)
        );
    }
}
