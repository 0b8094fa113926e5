//! Seeded damage to certificates, aimed at where two JSON readers are apt to differ.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Draw;
use serde_json::{Value, json};

/// Stands in a string for JSON that `serde_json` would not write.
const RAW: char = '§';

#[rustfmt::skip]
const LITERALS: &[&str] = &[
    "null", "true", "false", "[]", "{}", "[[]]", "[{}]", "0", "1", "2", "3", "7", "-0", "-1", "1.0", "1e0", "01", "NaN",
    "100001", "18446744073709551615", "18446744073709551616", r#""\ud800""#, r#""\u0031""#, r#""\ud83d\ude00""#,
];

#[rustfmt::skip]
const TEXTS: &[&str] = &[
    "", " ", "0", "1", "2", "-1", "-0", "+1", "--1", "−1", "007", "1/2", "2/4", "1/0", "0/0", "1/-2", "-1/-2", "1/2/3", "1 / 2",
    "0.5", ".5", "1.", ".", "50%", "50 %", "1/2%", "1%/2", "5e-1", "5E−1", "1e", "1e+00000", "1e999", "1e1000", "0e4000", "0e4001",
    "1_0", "1,0", "0x1", "١", " 1", "1\n", "\u{a0}1", "\u{1c}1", "\u{feff}1", "nan", "inf", "-inf", "never", "undecided",
    "tstar-certificate", "tstar-regret-certificate", "tstar-policy-certificate", "tstar-plan-certificate",
];

#[rustfmt::skip]
const KEYS: &[&str] = &[
    "N", "V", "O", "D", "C", "X", "", " ", "\u{a0}", "\u{1f}", "\u{85}", "é", "horizon", "start", "inspection", "intervals", "cutoff",
    "ladder", "cone", "remainder", "tail", "state", "falling", "rising", "ceiling", "below-limit", "unbounded",
    "all-gaps", "no-gain", "bounded-gain", "max_gap", "after", "count", "effort",
];

/// One of the certificates, with up to three things done to it.
pub fn mangled(certificates: &[Value], seed: u64) -> Vec<u8> {
    let draw = &mut Draw::seed_from_u64(seed);
    let mut certificate = certificates.choose(draw).unwrap().clone();
    for _ in 0..*[1, 1, 1, 2, 3].choose(draw).unwrap() {
        let donor = certificates.choose(draw).unwrap();
        let place = places(&certificate).choose(draw).unwrap().clone();
        change(certificate.pointer_mut(&place).unwrap(), donor.pointer(&place), draw);
    }
    let mut text = certificate.to_string();
    for (at, literal) in LITERALS.iter().enumerate() {
        text = text.replace(&format!("\"{RAW}{at}\""), literal);
    }
    saved(text, draw)
}

/// The JSON pointer of every value.
fn places(value: &Value) -> Vec<String> {
    let children: Vec<(String, &Value)> = match value {
        Value::Object(fields) => fields.iter().map(|(key, child)| (key.clone(), child)).collect(),
        Value::Array(items) => (0..).map(|at: usize| at.to_string()).zip(items).collect(),
        _ => Vec::new(),
    };
    let below = children.into_iter().flat_map(|(key, child)| {
        places(child).into_iter().map(move |place| format!("/{key}{place}"))
    });
    below.chain([String::new()]).collect()
}

fn change(value: &mut Value, donated: Option<&Value>, draw: &mut Draw) {
    let key = *KEYS.choose(draw).unwrap();
    let literal = format!("{RAW}{}", draw.random_range(0..LITERALS.len()));
    match (draw.random_range(0..8), &mut *value) {
        (0, _) => *value = literal.into(),
        (1 | 2, _) if donated.is_some() => *value = donated.cloned().unwrap(),
        (3, Value::Object(fields)) => *value = fields.values().cloned().collect(),
        (4, Value::Object(fields)) => drop(fields.insert(key.into(), literal.into())),
        (5, Value::Object(fields)) => drop(fields.insert(key.into(), json!("0"))),
        (choice, Value::Object(fields)) if !fields.is_empty() => {
            let old = fields.keys().nth(draw.random_range(0..fields.len())).cloned().unwrap();
            let entry = fields.shift_remove(&old).unwrap();
            match choice {
                6 => drop(fields.insert(key.into(), entry)),
                7 => drop(fields.insert(old, entry)),
                _ => {}
            }
        }
        (3 | 4, Value::Array(items)) => drop(items.pop()),
        (5, Value::Array(items)) if items.len() < 9 => *items = vec![items.clone(); 201].concat(),
        (_, Value::Array(items)) => items.push(items.choose(draw).cloned().unwrap_or(json!("1/2"))),
        (choice, Value::Number(count)) => {
            *value =
                json!(count.as_u64().unwrap().saturating_add_signed([-2, -1, 1, 2][choice % 4]));
        }
        (3, Value::String(text)) => *text = padded(text, draw),
        (4, Value::String(text)) => *text = format!("{text}{}", draw.random_range(0..10)),
        (5, _) => *value = key.into(),
        _ => *value = (*TEXTS.choose(draw).unwrap()).into(),
    }
}

/// The same number, at about a length where some limit lies.
fn padded(text: &str, draw: &mut Draw) -> String {
    let length: usize = *[100, 101, 4000, 4001].choose(draw).unwrap();
    let padding = ["0", " "].choose(draw).unwrap().repeat(length.saturating_sub(text.len()));
    padding + text
}

/// As some editor or accident may leave it.
fn saved(text: String, draw: &mut Draw) -> Vec<u8> {
    let state = "\"N\"";
    let at = draw.random_range(0..text.len());
    let text = match draw.random_range(0..40) {
        0 => text.replace(state, &format!("\"{}\"", KEYS.choose(draw).unwrap())),
        1 => text.replace(state, &format!("\"{}\"", "é".repeat(draw.random_range(200..=201)))),
        2 => text.replacen("\"cutoff\"", "\"cutoff\":1,\"cutoff\"", 1),
        3 => format!("\u{feff}{text}\r\n"),
        4 => text + ["x", "{}", "\u{c}", " "].choose(draw).unwrap(),
        _ => text,
    };
    let mut bytes = text.clone().into_bytes();
    match draw.random_range(0..60) {
        0 => return format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        1 => return text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        2 => bytes.iter_mut().filter(|byte| **byte == b'V').for_each(|byte| *byte = 0xe9),
        3 => bytes.truncate(at),
        4 => bytes.iter_mut().skip(at).take(1).for_each(|byte| *byte = draw.random()),
        _ => {}
    }
    bytes
}
