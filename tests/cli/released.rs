//! A script that was written for version 0.1.0 still finds what it reads.
//!
//! Each file in tests/released lists runs of that version: their arguments, exit code and JSON. A
//! list that ends in `"…"` was cut short there, and `SCRATCH` stands for a file that may be written.

use serde_json::{Value, json};

use crate::support::{Scratch, tstar};

const UNDECIDED: i64 = 3;

/// The first place at which `now` breaks a promise of `released`. Within an `open` answer, one
/// that was undecided, what was null may have become known.
fn broken_promise(released: &Value, now: &Value, open: bool) -> Option<String> {
    match (released, now) {
        (Value::Object(fields), Value::Object(_)) => {
            let open = open || fields.values().any(|field| field == "undecided");
            fields.iter().find_map(|(key, field)| {
                let fault = match now.get(key) {
                    Some(now) => broken_field(key, field, now, open)?,
                    None => " is gone".to_owned(),
                };
                Some(format!("/{key}{fault}"))
            })
        }
        (Value::Array(items), Value::Array(now)) => {
            let kept = items.strip_suffix(&[json!("…")]).unwrap_or(items);
            if now.len() < items.len() || now.len() > items.len() && kept.len() == items.len() {
                return Some(format!(" has {} items", now.len()));
            }
            itertools::izip!(0.., kept, now).find_map(|(at, item, now)| {
                Some(format!("/{at}{}", broken_promise(item, now, open)?))
            })
        }
        _ if released == now || released == "undecided" || released.is_null() && open => None,
        _ => Some(format!(" was {released}, and is {now}")),
    }
}

fn broken_field(key: &str, released: &Value, now: &Value, open: bool) -> Option<String> {
    let may_differ = match key {
        "examined" | "fallbacks" => now.is_u64(),
        "scope" => released.is_u64() && (now == "all" || now.as_u64() >= released.as_u64()),
        // It stands in for the answer only while there is none.
        "best_so_far" => open && now.is_null(),
        _ => false,
    };
    if may_differ { None } else { broken_promise(released, now, open) }
}

#[test]
fn every_released_field_and_decided_answer_is_kept() {
    let scratch = Scratch::new();
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released");
    let files: Vec<_> =
        std::fs::read_dir(folder).unwrap().map(|file| file.unwrap().path()).collect();
    assert_eq!(files.len(), 12, "one for each command that has JSON");
    for file in files {
        let path = json!(scratch.path("written")).to_string();
        let text =
            std::fs::read_to_string(file).unwrap().replace("SCRATCH", path.trim_matches('"'));
        for case in serde_json::from_str::<Vec<Value>>(&text).unwrap() {
            let arguments = case["arguments"].as_str().unwrap();
            let run = tstar(arguments);
            let is_decided_now = case["exit"] == UNDECIDED && run.code == 0;
            assert!(case["exit"] == run.code || is_decided_now, "{arguments}: {}", run.err);
            let now = serde_json::from_str(&run.out).unwrap();
            assert_eq!(broken_promise(&case["json"], &now, false), None, "{arguments}");
        }
    }
}

#[test]
fn an_answer_may_only_grow() {
    let cases = [
        (json!({ "a": 1 }), json!({ "a": 1, "b": 2 }), true),
        (json!({ "a": 1 }), json!({ "a": 2 }), false),
        (json!({ "a": null }), json!({}), false),
        (json!({ "a": null }), json!({ "a": 1 }), false),
        (json!({ "a": "undecided", "b": null }), json!({ "a": 4, "b": "1/2" }), true),
        (json!({ "a": "undecided", "b": "1" }), json!({ "a": 4, "b": "2" }), false),
        (json!({ "a": 4 }), json!({ "a": "undecided" }), false),
        (json!({ "scope": 9 }), json!({ "scope": 10 }), true),
        (json!({ "scope": 9 }), json!({ "scope": "all" }), true),
        (json!({ "scope": 9 }), json!({ "scope": 8 }), false),
        (json!({ "scope": "all" }), json!({ "scope": 9 }), false),
        (json!({ "examined": 9 }), json!({ "examined": 1 }), true),
        (json!({ "fallbacks": 9 }), json!({ "fallbacks": "9" }), false),
        (json!([1]), json!([1, 2]), false),
        (json!([1, "…"]), json!([1, 2, 3]), true),
        (json!([1, "…"]), json!([1]), false),
    ];
    for (released, now, is_kept) in cases {
        assert_eq!(
            broken_promise(&released, &now, false).is_none(),
            is_kept,
            "{released} to {now}"
        );
    }
}
