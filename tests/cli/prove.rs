use std::fs::read_to_string;
use std::path::Path;

use crate::support::{Scratch, assert_refused, json, tstar};

const P1: &str = include_str!("../certificates/v1/p1.json");

#[test]
fn a_model_and_its_certificate_give_the_same_file() {
    let scratch = Scratch::new();
    let file = scratch.path("p1.v");
    let again = scratch.path("again.v");
    let answer = json(&format!("prove paper:p1 --no-closure -o {file}"), 0);
    assert_eq!((&answer["period"], &answer["slow"]), (&27.into(), &false.into()));

    let certificate = scratch.path("certificate");
    tstar(&format!("solve paper:p1 --no-closure --certificate {certificate}"));
    let run = tstar(&format!("prove {certificate} -o {again}"));
    assert!(
        run.out.contains("period 27") && run.out.contains(&format!("coqc {again}")),
        "{}",
        run.out
    );
    assert_eq!(read_to_string(&file).unwrap(), read_to_string(again).unwrap());
    assert_eq!(tstar(&format!("prove {certificate} -o -")).out, read_to_string(file).unwrap());
}

#[test]
fn nothing_is_written_without_a_true_answer() {
    let scratch = Scratch::new();
    let file = scratch.path("proof.v");
    for (old, new, code, cause) in [
        ("\"period\": 31", "\"period\": 30", 1, "is above V(30)"),
        ("\"cutoff\": ", "\"cutoff\": 1000000", 3, "past the limit"),
        ("tstar-", "tstar-regret-", 2, "not the certificate of an optimum"),
        ("{\n  \"format", "// p1\n{\"format", 2, "not the certificate of an optimum"),
    ] {
        let run = tstar(&format!(
            "prove {} -o {file}",
            scratch.write("forged.json", P1.replace(old, new))
        ));
        assert!(run.code == code && run.err.contains(cause), "{}", run.err);
    }
    let certificate = scratch.write("p1.json", P1);
    assert_refused(
        &format!("prove {certificate} --horizon 5 -o {file}"),
        "cannot change a certificate",
    );
    assert_refused(&format!("prove {certificate} -o {certificate}"), "would replace this input");
    assert!(!Path::new(&file).exists());
}

#[test]
fn it_warns_of_a_name_that_coq_refuses_and_of_slow_work() {
    let scratch = Scratch::new();
    let warnings = |options: &str, name: &str| {
        tstar(&format!("prove paper:p3 {options} -o {}", scratch.path(name))).err
    };
    assert!(!warnings("", "site_2.v").contains("warning"));
    assert!(
        ["site-2.v", "2.v", "m².v", "site.txt"]
            .iter()
            .all(|name| warnings("", name).contains("coqc will refuse"))
    );
    assert!(warnings("--horizon 9000", "site.v").contains("Coq will be slow"));
}

#[test]
fn search_writes_a_refutation_of_a_built_in_statement() {
    let scratch = Scratch::new();
    let file = scratch.path("false.v");
    assert_eq!(tstar(&format!("search theorem-2 --cases 50 --coq {file}")).code, 0);
    assert!(!Path::new(&file).exists());
    assert_eq!(tstar(&format!("search lemma-2 --drop penalty-order --coq {file}")).code, 1);
    let text = read_to_string(&file).unwrap();
    assert!(
        text.contains("alpha_bound (observed facility)")
            && !text.contains("penalty_order (observed")
    );
    assert_refused(&format!("search theorem-4 --coq {file} -o {file}"), "name the same file");
    assert_refused(
        &format!("search examples/claims/paper/lemma-2.toml --coq {file}"),
        "built-in statement",
    );
}
