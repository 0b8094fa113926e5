//! The Rust, Python and Coq checkers judge the same certificates alike.

use std::cell::RefCell;
use std::process::Command;

use itertools::Itertools;
use serde_json::{Map, Value, json};
use tstar::check::{Fault, check};

use crate::checker::{models, solved};
use crate::forge::{forgeries, forgeries_of_version_2, tight_proofs, tight_proofs_of_version_2};
use crate::mangle::mangled;
use crate::support::certificates::{assert_python_agrees, edited, exit_code, files, stored_optima};
use crate::support::coq::{Sections, assert_proved, fraction};
use crate::support::forged_policies::{certified, forged};
use crate::support::{dice, for_all, forged_plans, number, paper, seeds, setting};

fn true_ones() -> Vec<Value> {
    let stored = stored_optima().into_iter().map(|text| text.parse().unwrap());
    stored.chain(tight_proofs()).chain(tight_proofs_of_version_2()).collect()
}

/// With the certificates of so many generated models, if they examine no more than `periods`.
fn true_and_forged(generated: u64, periods: usize) -> Vec<String> {
    let forged =
        forgeries().into_iter().chain(forgeries_of_version_2()).map(|(_, forged, _)| forged);
    let all = RefCell::new(
        true_ones().into_iter().chain(forged).map(|one| one.to_string()).collect_vec(),
    );
    for_all(generated, models(), |model, _| {
        let (solution, certificate) = solved(&model);
        all.borrow_mut().extend(certificate.filter(|_| solution.examined <= periods));
    });
    all.take()
}

fn many_mangled(certificates: &[Value], count: u64) -> Vec<Vec<u8>> {
    let first = setting("TSTAR_SEED", 1) << 32;
    (0..count * setting("TSTAR_CAMPAIGN", 1))
        .map(|case| mangled(certificates, first + case))
        .collect()
}

#[test]
fn the_format_page_decides_the_files_on_which_checkers_could_differ() {
    let codes = files("tests/certificates/refused")
        .iter()
        .map(|file| (file.file_stem().unwrap().to_string_lossy().into_owned(), exit_code(file)))
        .map(|(name, code)| format!("{name} {code}"))
        .collect_vec();
    assert_eq!(
        codes,
        ["claim-as-array 2", "horizon-200000 1", "remainder-json-ints 2", "version-true 2"]
    );
}

#[test]
fn utf_16_needs_no_mark_whatever_the_names() {
    let text = true_ones()[1].to_string().replace("\"V\"", &format!("\"{}\"", "漢".repeat(150)));
    let file = tempfile::NamedTempFile::new().unwrap();
    for bytes_of in [u16::to_le_bytes, u16::to_be_bytes] {
        std::fs::write(&file, text.encode_utf16().flat_map(bytes_of).collect_vec()).unwrap();
        assert_eq!(exit_code(file.path()), 0);
    }
}

#[test]
fn form_is_judged_before_the_model_and_the_limits_before_the_claim() {
    let false_claim = edited(&true_ones()[1], json!({ "/claim/period": 30 }));
    let fault = |edits| check(&edited(&false_claim, edits).to_string(), None).unwrap_err().fault;
    let roots = "/proof/falling/ladder/roots";
    assert_eq!(fault(json!({ roots: ["x"], "/model/horizon": 0 })), Fault::NotACertificate);
    assert_eq!(fault(json!({ roots: vec!["0"; 201], "/model/horizon": 0 })), Fault::InvalidModel);
    assert_eq!(fault(json!({ roots: vec!["0"; 201] })), Fault::TooMuchWork);
}

#[test]
#[ignore = "needs python3"]
fn python_agrees_on_true_and_forged_certificates() {
    assert_python_agrees(&true_and_forged(100, usize::MAX));
    let refused = files("tests/certificates/refused");
    assert_python_agrees(&refused.iter().map(|file| std::fs::read(file).unwrap()).collect_vec());
}

#[test]
#[ignore = "needs python3"]
fn the_python_script_exits_with_its_verdict() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/check_certificate.py");
    for file in ["tests/certificates/v2", "tests/certificates/refused"].into_iter().flat_map(files)
    {
        let run = Command::new("python3").arg(script).arg(&file).output().unwrap();
        assert_eq!(run.status.code(), Some(exit_code(&file).into()), "{run:?}");
        assert!(!String::from_utf8_lossy(&run.stderr).contains("Traceback"), "{run:?}");
    }
}

fn stored(folder: &str) -> Vec<Value> {
    let read = |file| std::fs::read_to_string(file).unwrap().parse().unwrap();
    files(folder).into_iter().map(read).collect()
}

/// `least` is how many in a thousand must have each exit code, from 0 up.
#[track_caller]
fn assert_python_agrees_on_mangled(certificates: &[Value], least: &[usize]) {
    let codes = assert_python_agrees(&many_mangled(certificates, 2000));
    let counts = codes.iter().counts();
    for (code, in_a_thousand) in (0..).zip(least) {
        assert!(counts[&code] * 1000 >= in_a_thousand * codes.len(), "{counts:?}");
    }
}

#[test]
#[ignore = "needs python3"]
fn python_agrees_on_mangled_files() {
    let certificates = [stored("tests/certificates/regret-v1"), true_ones()].concat();
    assert_python_agrees_on_mangled(&certificates, &[50, 200, 200, 1]);
}

#[test]
#[ignore = "needs python3"]
fn python_agrees_on_mangled_policies() {
    assert_python_agrees_on_mangled(&stored("tests/certificates/policy-v1"), &[50, 150, 200]);
}

#[track_caller]
fn assert_python_agrees_on_pairs(genuine: &Value, faults: &[Value]) {
    let pairs = itertools::iproduct!(faults, faults);
    let forged =
        pairs.map(|(one, other)| edited(&edited(genuine, one.clone()), other.clone()).to_string());
    let codes = assert_python_agrees(&forged.collect_vec());
    assert_eq!(codes.into_iter().unique().sorted().collect_vec(), [1, 2, 3]);
}

/// Mangling seldom passes a limit, and still more seldom does that beside another fault.
#[test]
#[ignore = "needs python3"]
fn python_agrees_on_which_of_a_policys_two_faults_comes_first() {
    let genuine = include_str!("../certificates/policy-v1/no-gain.json").parse().unwrap();
    let faults = [
        json!({ "/proof/tail_after_event/no-gain/cutoff": 100_000 }),
        json!({ "/proof/tails/V/no-gain/ladder/roots": vec!["0"; 201] }),
        json!({ "/proof/tails/X": { "no-gain": { "cutoff": 100_000, "ladder": { "roots": [], "shift": 0 } } } }),
        json!({ "/proof/tails/N": null }),
        json!({ "/proof/relative_costs/denominator": "0" }),
        json!({ "/proof/relative_costs/numerators/X": "1.5" }),
        json!({ "/claim/cost": "3" }),
        json!({ "/claim/cost": "1/0" }),
        json!({ "/claim/gaps/V": null }),
        json!({ "/claim/gaps/N": 100_000 }),
        json!({ "/visits/max_gap": 100_000 }),
        json!({ "/visits/harm/D": "1" }),
        json!({ "/visits/cost": "x" }),
        json!({ "/model/horizon": 1 }),
        json!({ "/model/transitions/V": { "V": "1" } }),
    ];
    assert_python_agrees_on_pairs(&genuine, &faults);
}

#[test]
#[ignore = "needs python3"]
fn python_agrees_on_true_and_forged_policies() {
    let all = RefCell::new(stored("tests/certificates/policy-v1"));
    for_all(200, seeds(), |seed, _| {
        let dice = &mut dice(seed);
        if let Some((model, certificate)) = certified(dice) {
            all.borrow_mut().extend((0..10).map(|_| forged(&certificate, &model, dice)));
            all.borrow_mut().push(certificate);
        }
    });
    let codes = assert_python_agrees(&all.take().iter().map(Value::to_string).collect_vec());
    let counts = codes.iter().counts();
    assert!(counts[&0] >= 300 && counts[&1] >= 1000, "{counts:?}");
}

#[test]
#[ignore = "needs python3"]
fn python_agrees_on_mangled_plans() {
    assert_python_agrees_on_mangled(&stored("tests/certificates/plan-v1"), &[50, 100, 200]);
}

#[test]
#[ignore = "needs python3"]
fn python_agrees_on_which_of_a_plans_two_faults_comes_first() {
    let genuine = include_str!("../certificates/plan-v1/tails.json").parse().unwrap();
    let faults = [
        json!({ "/claim/bound": "13" }),
        json!({ "/claim/bound": "x" }),
        json!({ "/claim/capacity": "-1" }),
        json!({ "/price": "1/0" }),
        json!({ "/price": "-1" }),
        json!({ "/kinds/0/cost": "3" }),
        json!({ "/kinds/0/visits/min_gap": 0 }),
        json!({ "/kinds/0/model/transitions/V": { "V": "1" } }),
        json!({ "/kinds/0/proof/tails/N/no-gain/cutoff": 100_000 }),
        json!({ "/kinds/2/effort": "x" }),
        json!({ "/kinds/2/cost": "1/0" }),
        json!({ "/kinds/2/visits/cost": "x" }),
        json!({ "/kinds/2/visits/max_gap": 100_000 }),
        json!({ "/kinds/2/model/penalties/D": "x" }),
        json!({ "/kinds/2/proof/tails/V/no-gain/ladder/roots": vec!["0"; 201] }),
    ];
    assert_python_agrees_on_pairs(&genuine, &faults);
}

#[test]
#[ignore = "needs python3"]
fn python_agrees_on_true_and_forged_plans() {
    let all = RefCell::new(stored("tests/certificates/plan-v1"));
    for_all(100, seeds(), |seed, _| {
        let dice = &mut dice(seed);
        if let Some((portfolio, certificate)) = forged_plans::certified(dice) {
            let forged = (0..10).map(|_| forged_plans::forged(&certificate, &portfolio, dice));
            all.borrow_mut().extend(forged);
            all.borrow_mut().push(certificate);
        }
    });
    let codes = assert_python_agrees(&all.take().iter().map(Value::to_string).collect_vec());
    let counts = codes.iter().counts();
    assert!(counts[&0] >= 200 && counts[&1] >= 200, "{counts:?}");
}

#[test]
#[ignore = "needs coqc"]
fn coq_agrees_on_true_forged_and_mangled_certificates() {
    // Coq knows nothing of the limits on names and sizes, which a mangled model may break.
    let mangled = many_mangled(&true_ones(), 500)
        .into_iter()
        .filter_map(|bytes| String::from_utf8(bytes).ok());
    let mangled = mangled.filter(|text| {
        check(text, None).err().is_none_or(|error| error.fault != Fault::InvalidModel)
    });
    let file = tstar::prove::optimum(&paper("p1", "14")).unwrap().text;
    let mut script = Sections::of(&file).library();
    let mut verdicts = Vec::new();
    for text in true_and_forged(40, 100).into_iter().chain(mangled).unique() {
        let fault = check(&text, None).err().map(|error| error.fault);
        if matches!(
            fault,
            Some(Fault::NotACertificate | Fault::UnknownVersion | Fault::TooMuchWork)
        ) {
            continue;
        }
        if let Some(test) = in_coq(&text.parse().unwrap()) {
            let verdict = fault.is_none();
            script += &format!(
                "Goal {test} = {verdict}. Proof. vm_cast_no_check (eq_refl {verdict}). Qed.\n"
            );
            verdicts.push(verdict);
        }
    }
    let counts = verdicts.iter().counts();
    assert!(counts[&true] >= 60 && counts[&false] >= 100, "{counts:?}");
    assert_proved(&script, 0);
}

/// Coq's checker applied to a certificate, if its claim can be written there, and is quick to check.
/// `prove` writes no false certificate, so this does not use it.
fn in_coq(certificate: &Value) -> Option<String> {
    let Value::Object(rows) = &certificate["model"]["transitions"] else { return None };
    let horizon = certificate["model"]["horizon"].as_u64();
    let (rule, fields) = certificate["proof"].as_object()?.iter().next()?;
    let is_long = |text: &str| {
        text.split(|letter: char| !letter.is_ascii_digit()).any(|digits| digits.len() > 400)
    };
    if horizon.max(fields["cutoff"].as_u64()) > Some(5000) || is_long(&certificate.to_string()) {
        return None;
    }
    let claim = match (&certificate["claim"]["period"], certificate["claim"]["value"].as_str()?) {
        (Value::Number(period), _) if period.as_u64() > Some(5000) => return None,
        (Value::Number(_), "inf") => return None,
        (Value::Number(period), value) => {
            format!("(InPeriod {period} {})", fraction(&number(value)))
        }
        (_, "inf") => "Unbounded".to_owned(),
        (_, value) => format!("(Never {})", fraction(&number(value))),
    };
    let horizon = horizon.map_or("None".to_owned(), |last| format!("(Some {last}%nat)"));
    Some(format!(
        "accepts {} {horizon} {claim} {}",
        model(&certificate["model"]),
        proof(rule, fields, rows)?
    ))
}

fn rational(written: &Value) -> String {
    fraction(&number(written.as_str().unwrap_or("0")))
}

fn integer(written: &Value) -> String {
    format!("({})%Z", written.as_str().unwrap_or("0"))
}

fn list(mut items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.join("; "))
}

fn model(written: &Value) -> String {
    let [states, events] =
        ["transitions", "penalties"].map(|key| written[key].as_object().unwrap());
    let vector =
        |table: &Value, names: &Map<_, _>| list(names.keys().map(|name| rational(&table[name])));
    let [moves, risks] =
        [states, events].map(|to| list(states.values().map(|row| vector(row, to))));
    let has_start = written["start"].as_object().is_some_and(|start| !start.is_empty());
    format!(
        "(listed {moves} {risks} {} {} {} {})",
        vector(&written["penalties"], events),
        rational(&written["inspection"]["penalty"]),
        vector(&written["inspection"]["closure"], states),
        if has_start { vector(&written["start"], states) } else { "[1]".to_owned() }
    )
}

fn proof(rule: &str, fields: &Value, states: &Map<String, Value>) -> Option<String> {
    let vector = |table: &Value| list(states.keys().map(|state| integer(&table[state])));
    let items = |array: &Value, write: &dyn Fn(&Value) -> String| {
        list(array.as_array().into_iter().flatten().map(write))
    };
    let [cutoff, w, ladder, cone] =
        ["cutoff", "remainder", "ladder", "cone"].map(|key| &fields[key]);
    if ladder["shift"].as_u64().max(cone["stride"].as_u64()) > Some(5000) {
        return None;
    }
    let w = format!("(Remainder {} {})", vector(&w["numerators"]), integer(&w["denominator"]));
    let kept = if cone.is_null() {
        format!("(Ladder {} {})", items(&ladder["roots"], &rational), ladder["shift"])
    } else {
        let vectors = items(&cone["vectors"], &vector);
        let weights = items(&cone["weights"], &|row| items(row, &integer));
        format!(
            "(Cone {} {} {vectors} {weights} {})",
            cone["stride"],
            integer(&cone["scale"]),
            integer(&cone["denominator"])
        )
    };
    Some(match rule {
        "horizon" => "Horizon".to_owned(),
        "unbounded" => format!(
            "(Immortal {})",
            states.keys().take_while(|&name| fields["state"] != *name).count()
        ),
        "falling" => format!("(Falling {cutoff} {kept})"),
        "rising" => format!("(Rising {cutoff} {kept})"),
        "ceiling" => format!("(Ceiling {cutoff} {w})"),
        _ => format!("(BelowLimit {cutoff} {w} {kept})"),
    })
}
