use serde_json::json;

use crate::support::{assert_refused, json};

#[test]
fn every_method_prints_the_same_values() {
    for method in ["engine", "recursion", "paths"] {
        let values = |options| {
            json(&format!("values tests/models/zero-diagonal.toml --method {method} {options}"), 0)
        };
        assert_eq!(values("--periods 3"), json!({ "values": ["1", "2", "3/2"] }));
        assert_eq!(values("--at 3"), json!({ "values": ["3/2"] }));
        assert_eq!(values("--at 3 --float"), json!({ "values": [1.5] }));
    }
}

#[test]
fn what_cannot_be_done_is_refused_with_the_reason() {
    assert_refused(
        "values tests/models/recovery.toml --at 5 --method paths",
        "left and entered again",
    );
    assert_refused(
        "values paper:p1 --at 10000 --method paths",
        "more paths than can be enumerated",
    );
    assert_refused("values paper:p1 --at 100000 --method recursion", "use --method engine");
    assert_refused("values paper:p1 --at 5 --float --penalty D=1e400", "too large for a float");
    assert_refused("values paper:p1 --at 0", "1..=100000");
    assert_refused("values paper:p1", "--periods");
}
