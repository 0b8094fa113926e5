//! True certificates, and forgeries with the fault that each must be rejected for.

use serde_json::{Value, json};
use tstar::check::Fault::{self, *};
use tstar::engine::value_at;
use tstar::{BigRational, Model};

use crate::support::certificates::edited;
use crate::support::{fixture, number, paper, parse, with_horizon};

pub fn certify(model: &Model) -> Value {
    serde_json::from_str(&tstar::solve(model).certificate(model).unwrap()).unwrap()
}

/// Claims a period with its true value.
fn claiming(model: &Model, period: usize, proof: Value) -> Value {
    edited(
        &certify(model),
        json!({ "/claim": { "period": period, "value": value_at(model, period).unwrap().to_string() }, "/proof": proof }),
    )
}

fn falling(cutoff: usize, roots: &[&str], shift: usize) -> Value {
    json!({ "falling": { "cutoff": cutoff, "ladder": { "roots": roots, "shift": shift } } })
}

fn ceiling(cutoff: usize, w: Value) -> Value {
    json!({ "ceiling": { "cutoff": cutoff, "remainder": { "numerators": w, "denominator": "1" } } })
}

fn below_limit(cutoff: usize, w: Value, roots: &[&str]) -> Value {
    let remainder = json!({ "numerators": w, "denominator": "1" });
    json!({ "below-limit": { "cutoff": cutoff, "remainder": remainder, "ladder": { "roots": roots, "shift": 0 } } })
}

fn never(model: &Model, value: &str, proof: Value) -> Value {
    edited(
        &certify(model),
        json!({ "/claim": { "period": "never", "value": value }, "/proof": proof }),
    )
}

/// States passed through in turn, each failing with chance 1/2 at the next penalty, and the last for
/// certain. A wait gains 1 − (penalty + 1) / 2 there.
fn corridor(penalties: &[u32]) -> Model {
    let mut builder = Model::builder();
    for (at, &penalty) in penalties.iter().enumerate() {
        let state = format!("S{at}");
        let event = format!("E{at}");
        builder.transition(&state, &event, number("1/2")).transition(
            &state,
            &format!("S{}", at + 1),
            number("1/2"),
        );
        builder.penalty(&event, BigRational::from_integer(penalty.into()));
    }
    builder
        .transition(&format!("S{}", penalties.len()), "end", number("1"))
        .penalty("end", number("0"))
        .build()
        .unwrap()
}

/// Proofs that the solver would not write, each true with nothing to spare.
pub fn tight_proofs() -> Vec<Value> {
    let sinking = parse("transitions.N = { N = 0.5, D = 0.5 }\npenalties.D = 3");
    let peak = corridor(&[0, 5]);
    vec![
        claiming(&sinking, 1, ceiling(1, json!({ "N": "-2" }))),
        claiming(&sinking, 1, falling(1, &["0", "0.5"], 0)),
        claiming(&peak, 2, falling(3, &[], 2)),
        claiming(&with_horizon(&sinking, 2), 1, falling(2, &[], 0)),
        claiming(&fixture("reaches-its-limit"), 2, below_limit(2, json!({ "N": "1" }), &[])),
        edited(
            &certify(&sinking),
            json!({ "/model/start": null, "/model/transitions/N/N": "50%", "/claim/value": "1.0" }),
        ),
    ]
}

#[rustfmt::skip]
pub fn forgeries() -> Vec<(&'static str, Value, Fault)> {
    let p1 = paper("p1", "14");
    let p3 = paper("p3", "18");
    let period = certify(&p1);
    let unending = certify(&p3);
    let diagonal = ["3/4", "33/40", "73/80"];
    let off = |certificate: &Value| (number(certificate["claim"]["value"].as_str().unwrap()) + number("1e-40")).to_string();
    let reaches = fixture("reaches-its-limit");
    let touches = fixture("touches-its-limit");
    let immortal = certify(&parse("transitions = { N = { S = 0.5, V = 0.5 }, S.S = 1, V.O = 1, O.D = 1, X.X = 1 }\npenalties.D = 1"));
    // V is 1, 1, 1, 1⅛, 1⅛, …: the gain comes late, and then the facility is gone.
    let late = corridor(&[1, 1, 0]);
    // V is 1, 2, 1, 1, …, and w is 0, −1: it passes its limit and comes back.
    let overshoot = parse("transitions = { N.V = 1, V.D = 1 }\npenalties.D = 1");
    // V is 1, 2, 2, …, and w is 1 in N.
    let brief = parse("transitions = { N.V = 1, V.D = 1 }\npenalties.D = 0");
    // V is 1, 2, 3, 2, 2, …, and w is 1, 0, −1.
    let hump = parse("transitions = { N.V = 1, V.O = 1, O.D = 1 }\npenalties.D = 1");
    let hump_w = || json!({ "N": "1", "O": "-1" });
    // V is 1, 1½, 1¾, …, and w is 1.
    let rising = parse("transitions.N = { N = 0.5, D = 0.5 }\npenalties.D = 0");
    // The gains alternate, −1 and then 1 a period: with a root of −½ the first difference is 0.
    let seesaw = parse("transitions = { N = { V = 0.5, D = 0.5 }, V = { N = 0.5, C = 0.5 } }\npenalties = { D = 2, C = 0 }");

    vec![
        ("a value off by 1e-40", edited(&period, json!({ "/claim/value": off(&period) })), WrongValue),
        ("a limit off by 1e-40", edited(&unending, json!({ "/claim/value": off(&unending) })), WrongValue),
        ("a neighbour with the optimal value", edited(&period, json!({ "/claim/period": 30 })), WrongValue),
        ("the period before", claiming(&p1, 30, falling(40, &diagonal, 0)), BetterPeriod),
        ("the period after", claiming(&p1, 32, falling(40, &diagonal, 0)), BetterPeriod),
        ("a period past the cut-off", claiming(&p1, 41, falling(40, &diagonal, 0)), UnsuitableProof),
        ("period 0", edited(&period, json!({ "/claim": { "period": 0, "value": "0" } })), UnsuitableProof),
        ("a later tied period", claiming(&fixture("tie"), 2, falling(5, &[], 0)), EarlierTie),
        ("never, when period 2 reaches the limit", never(&reaches, "2", below_limit(2, json!({ "N": "1" }), &["9/10"])), BetterPeriod),
        ("the same, cut off before it", never(&reaches, "2", below_limit(1, json!({ "N": "1" }), &["9/10"])), TailNotShown),
        ("the same, with no root", never(&reaches, "2", below_limit(1, json!({ "N": "1" }), &[])), TailNotShown),
        ("the same, with a root of 0", never(&brief, "2", below_limit(1, json!({ "N": "1" }), &["0"])), TailNotShown),
        ("never, when period 2 touches the limit", never(&touches, "2", below_limit(9, json!({ "N": "1" }), &["1/100"])), BetterPeriod),
        ("the same, cut off before it", never(&touches, "2", below_limit(1, json!({ "N": "1" }), &["1/100"])), TailNotShown),
        ("never, by a rule for periods", never(&rising, "2", ceiling(1, json!({ "N": "1" }))), UnsuitableProof),
        ("never, under a horizon", edited(&unending, json!({ "/model/horizon": 5000 })), UnsuitableProof),
        ("a cut-off that comes too early", claiming(&p1, 20, falling(20, &diagonal, 0)), TailNotShown),
        ("a cut-off before a late gain", claiming(&late, 1, falling(1, &["0", "0", "0"], 0)), TailNotShown),
        ("too few roots to see a late gain", claiming(&late, 1, falling(1, &["0"], 0)), TailNotShown),
        ("a shift that skips a late gain", claiming(&late, 1, falling(3, &[], 2)), TailNotShown),
        ("a shift as long as the cut-off", claiming(&late, 1, falling(3, &[], 3)), UnsuitableProof),
        ("a cut-off of 0", claiming(&late, 1, falling(0, &[], 0)), UnsuitableProof),
        ("wrong roots", claiming(&p1, 31, falling(31, &["1", "1"], 0)), TailNotShown),
        ("a negative root", claiming(&seesaw, 1, falling(1, &["-1/2"], 0)), NegativeRoot),
        ("a ceiling before a hump", claiming(&hump, 2, ceiling(2, hump_w())), TailNotShown),
        ("a ceiling while V rises", claiming(&rising, 1, ceiling(1, json!({ "N": "1" }))), TailNotShown),
        ("a limit that a later period passes", claiming(&hump, 2, below_limit(2, hump_w(), &[])), TailNotShown),
        ("the same, from the start", claiming(&overshoot, 1, below_limit(1, json!({ "V": "-1" }), &["0"])), TailNotShown),
        ("a period below the limit", claiming(&rising, 3, below_limit(3, json!({ "N": "1" }), &["1/2"])), TailNotShown),
        ("a made-up w", claiming(&rising, 1, ceiling(1, json!({}))), WrongRemainder),
        ("w with both signs turned", edited(&claiming(&rising, 1, ceiling(1, json!({ "N": "-1" }))), json!({ "/proof/ceiling/remainder/denominator": "-1" })), WrongRemainder),
        ("w over 0", edited(&claiming(&rising, 1, ceiling(1, json!({}))), json!({ "/proof/ceiling/remainder/denominator": "0" })), WrongRemainder),
        ("a horizon removed", edited(&certify(&with_horizon(&p1, 12)), json!({ "/model/horizon": null })), UnsuitableProof),
        ("a horizon before the period", edited(&period, json!({ "/model/horizon": 30 })), UnsuitableProof),
        ("a proof from another model", edited(&unending, json!({ "/proof": certify(&paper("p3", "17"))["proof"] })), WrongRemainder),
        ("a claim from another model", edited(&period, json!({ "/model": certify(&paper("p2", "10"))["model"] })), WrongValue),
        ("two changed matrix entries", edited(&period, json!({ "/model/transitions/N": { "N": "0.9", "V": "0.1" } })), WrongValue),
        ("one changed matrix entry", edited(&period, json!({ "/model/transitions/N/N": "0.9" })), InvalidModel),
        ("closure removed", edited(&period, json!({ "/model/inspection": null })), WrongValue),
        ("another start", edited(&period, json!({ "/model/start": { "V": "1" } })), WrongValue),
        ("a negative penalty", edited(&period, json!({ "/model/penalties/C": "-5" })), InvalidModel),
        ("inf, by a finite rule", edited(&unending, json!({ "/claim/value": "inf" })), UnsuitableProof),
        ("inf, from a state that can fail later", edited(&immortal, json!({ "/proof/unbounded/state": "V" })), TailNotShown),
        ("inf, from a state out of reach", edited(&immortal, json!({ "/proof/unbounded/state": "X" })), TailNotShown),
        ("inf, in a period", edited(&immortal, json!({ "/claim/period": 1 })), UnsuitableProof),
        ("inf, under a horizon", edited(&immortal, json!({ "/model/horizon": 9 })), UnsuitableProof),
        ("a finite value, by the unbounded rule", edited(&immortal, json!({ "/claim/value": "7" })), UnsuitableProof),
        ("a later version", edited(&period, json!({ "/format/version": 3, "/proof": 0 })), UnknownVersion),
        ("another format", edited(&period, json!({ "/format/name": "other" })), NotACertificate),
        ("a misspelled horizon", edited(&period, json!({ "/model/horizen": 12 })), NotACertificate),
        ("an undecided claim", edited(&unending, json!({ "/claim/period": "undecided" })), NotACertificate),
        ("a value over 0", edited(&period, json!({ "/claim/value": "0/0" })), NotACertificate),
        ("a value that is no number", edited(&period, json!({ "/claim/value": "1_0" })), NotACertificate),
        ("no proof", edited(&period, json!({ "/proof": null })), NotACertificate),
    ]
}

/// N lasts with chance 1/2, and each wait gains 1/2: V is 1, 1½, 1¾, …, and w is 1.
const RISING: &str = "transitions.N = { N = 0.5, D = 0.5 }\npenalties.D = 0";
/// N and V swap with chance 1/2. A wait gains 1/2 in N and −1/2 in V, and w is 1/3 and −1/3.
const SWAPPING: &str = "transitions = { N = { V = 0.5, C = 0.5 }, V = { N = 0.5, D = 0.5 } }
                        penalties = { C = 0, D = 2 }";

/// A certificate of version 2 with this claim and proof.
fn second_version(model: &Model, period: Value, value: &str, proof: Value) -> Value {
    let claim = json!({ "period": period, "value": value });
    edited(&certify(model), json!({ "/format/version": 2, "/claim": claim, "/proof": proof }))
}

/// That the rising model is best left alone, by a cone of one vector and a stride of 2.
fn by_a_cone() -> Value {
    let cone = json!({ "stride": 2, "scale": "3", "vectors": [{ "N": "3" }], "weights": [["1"]], "denominator": "4" });
    let remainder = json!({ "numerators": { "N": "1" }, "denominator": "1" });
    let proof = json!({ "below-limit": { "cutoff": 2, "remainder": remainder, "cone": cone } });
    second_version(&parse(RISING), json!("never"), "2", proof)
}

fn rising(model: &Model, period: usize, cutoff: usize, roots: &[&str]) -> Value {
    let proof = json!({ "rising": { "cutoff": cutoff, "ladder": { "roots": roots, "shift": 0 } } });
    second_version(model, json!(period), &value_at(model, period).unwrap().to_string(), proof)
}

/// V is 1, −1, −½, −¼, …: it rises from period 2 on, but never back to period 1.
fn dip(horizon: usize) -> Model {
    parse(&format!(
        "horizon = {horizon}\ntransitions = {{ N = {{ V = 0.5, C = 0.5 }}, V = {{ V = 0.5, D = 0.5 }} }}
         penalties = {{ C = 5, D = 0 }}"
    ))
}

pub fn tight_proofs_of_version_2() -> Vec<Value> {
    let sinking = parse("transitions.N = { N = 0.5, D = 0.5 }\npenalties.D = 3");
    let cone = json!({ "stride": 1, "scale": "1", "vectors": [{ "N": "1" }], "weights": [["0"]], "denominator": "1" });
    vec![
        by_a_cone(),
        rising(&with_horizon(&parse(RISING), 7), 7, 1, &["1/2"]),
        rising(&with_horizon(&parse(RISING), 7), 7, 7, &["1/2"]),
        rising(&dip(9), 1, 2, &["1/2"]),
        second_version(
            &sinking,
            json!(1),
            "1",
            json!({ "falling": { "cutoff": 1, "cone": cone } }),
        ),
    ]
}

#[rustfmt::skip]
pub fn forgeries_of_version_2() -> Vec<(&'static str, Value, Fault)> {
    let cone = |field: &str, value: Value| edited(&by_a_cone(), json!({ format!("/proof/below-limit/cone/{field}"): value }));
    let to_7 = with_horizon(&parse(RISING), 7);
    let swapping = parse(SWAPPING);
    let true_rise = rising(&to_7, 7, 1, &["1/2"]);
    // This cone is kept, and holds x_1 and x_3. But x_2·w is negative.
    let alternate = |cutoff: usize, stride: usize| {
        let cone = json!({ "stride": stride, "scale": "3", "vectors": [{ "N": "1", "V": "-1" }], "weights": [["1"]], "denominator": "4" });
        let remainder = json!({ "numerators": { "N": "1", "V": "-1" }, "denominator": "3" });
        second_version(&swapping, json!(2), "3/2", json!({ "below-limit": { "cutoff": cutoff, "remainder": remainder, "cone": cone } }))
    };
    // V is 1, 2, 2, …, so it reaches its limit, and its horizon is no better than period 2.
    let brief = parse("transitions = { N.V = 1, V.D = 1 }\npenalties.D = 0");
    let reaching = json!({ "/model": certify(&brief)["model"], "/proof/below-limit/cutoff": 1, "/proof/below-limit/cone/stride": 1 });
    let ladder = json!({ "roots": ["1/2"], "shift": 0 });
    vec![
        ("a cone in version 1", edited(&by_a_cone(), json!({ "/format/version": 1 })), NotACertificate),
        ("a rise in version 1", edited(&true_rise, json!({ "/format/version": 1 })), NotACertificate),
        ("a cone and a ladder", edited(&by_a_cone(), json!({ "/proof/below-limit/ladder": ladder })), NotACertificate),
        ("neither", edited(&by_a_cone(), json!({ "/proof/below-limit/cone": null })), NotACertificate),
        ("a stride of 0", cone("stride", json!(0)), UnsuitableProof),
        ("a stride past the cut-off", cone("stride", json!(3)), UnsuitableProof),
        ("a scale of 0", cone("scale", json!("0")), UnsuitableProof),
        ("a negative denominator", cone("denominator", json!("-4")), UnsuitableProof),
        ("no weights", cone("weights", json!([])), UnsuitableProof),
        ("a short row of weights", cone("weights", json!([[]])), UnsuitableProof),
        ("no vectors", edited(&cone("vectors", json!([])), json!({ "/proof/below-limit/cone/weights": [] })), UnsuitableProof),
        ("a first vector above w", cone("scale", json!("2")), TailNotShown),
        ("a weight that is too large", cone("denominator", json!("3")), TailNotShown),
        ("a negative weight", cone("weights", json!([["-1"]])), NegativeRoot),
        ("never, by a vector of 0", cone("vectors", json!([{}])), TailNotShown),
        ("never, by a weight of 0", edited(&cone("weights", json!([["0"]])), reaching), TailNotShown),
        ("a stride with its first period outside", alternate(3, 2), TailNotShown),
        ("a stride with its last period outside", alternate(2, 2), TailNotShown),
        ("a stride that the cone does not last", alternate(3, 1), TailNotShown),
        ("a rise with no horizon", edited(&true_rise, json!({ "/model/horizon": null })), UnsuitableProof),
        ("a rise to a period before the horizon", rising(&to_7, 6, 1, &["1/2"]), UnsuitableProof),
        ("a rise with the wrong value", edited(&true_rise, json!({ "/claim/value": "2" })), WrongValue),
        ("a period that the rise passes", rising(&to_7, 2, 2, &["1/2"]), TailNotShown),
        ("a rise that does not make up a dip", rising(&dip(9), 9, 2, &["1/2"]), BetterPeriod),
        ("a rise that starts too soon", rising(&dip(9), 1, 1, &["1/2"]), TailNotShown),
        ("a rise that levels off", rising(&with_horizon(&brief, 5), 5, 1, &["0"]), TailNotShown),
    ]
}
