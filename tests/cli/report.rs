use std::process::Command;

use crate::support::{Scratch, tstar};

const MARKED_UP: &str = r#"
transitions.'<b>&"x"' = { '<b>&"x"' = 0.9, V = 0.1 }
transitions.V = { V = 0.7, '<script>D' = 0.2, C = 0.1 }
penalties = { '<script>D' = 30, C = 5 }
"#;

fn page(scratch: &Scratch, model: &str) -> String {
    let run = tstar(&format!("report {model} -o {}", scratch.path("page.html")));
    assert_eq!(run.code, 0, "{}", run.err);
    std::fs::read_to_string(scratch.path("page.html")).unwrap()
}

#[test]
fn the_page_leads_with_the_answer_and_needs_no_network() {
    let page = page(&Scratch::new(), "paper:p1");
    assert!(page.contains("<h1>Inspect in period 31.</h1>") && page.contains("illustration"));
    assert_eq!((page.matches("<svg").count(), page.matches("<table").count()), (5, 3));
    assert!(["src=", "href=", "url(", "<script"].iter().all(|link| !page.contains(link)));
}

#[test]
fn odd_models_get_a_page_with_only_numbers_in_its_figures() {
    let scratch = Scratch::new();
    let endless = scratch.write("endless.toml", "transitions.N.N = 1");
    for model in [
        "tests/models/certain-failure.toml",
        "tests/models/tie.toml --horizon 1",
        "tests/models/tie.toml --penalty D=1e400",
        &endless,
    ] {
        let page = page(&scratch, model);
        assert!(
            page.contains("<svg")
                && ["NaN", "inf,", ",inf", "\"inf"].iter().all(|word| !page.contains(word)),
            "{model}"
        );
    }
}

#[test]
fn names_stay_text() {
    let scratch = Scratch::new();
    let page = page(&scratch, &scratch.write("model.toml", MARKED_UP));
    assert!(
        page.contains(">&lt;b&gt;&amp;&quot;x&quot;</text>")
            && !page.contains("<b>")
            && !page.contains("<script")
    );
}

#[test]
#[ignore = "needs chromium"]
fn a_browser_builds_the_page_with_its_figures_and_no_elements_from_names() {
    let scratch = Scratch::new();
    page(&scratch, &scratch.write("model.toml", MARKED_UP));
    // Chromium will not start as root with its sandbox.
    let is_root = Command::new("id").arg("-u").output().unwrap().stdout == b"0\n";
    let quiet = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync";
    let run = Command::new("chromium")
        .args(quiet.split(' ').chain(is_root.then_some("--no-sandbox")))
        .args([
            format!("--user-data-dir={}", scratch.path("profile")),
            "--dump-dom".into(),
            format!("file://{}", scratch.path("page.html")),
        ])
        .output()
        .unwrap();
    let document = String::from_utf8(run.stdout).unwrap();
    assert_eq!(document.matches("</svg>").count(), 5, "{}", String::from_utf8_lossy(&run.stderr));
    assert!(
        document.contains(">&lt;b&gt;&amp;\"x\"</text>")
            && !document.contains("<b>")
            && !document.contains("<script")
    );
}

/// A visit renews. One in every period costs 1 a period, and one in every other costs 15/8.
#[test]
fn a_model_of_repeated_visits_gets_its_cost_against_each_gap() {
    let scratch = Scratch::new();
    let renewing = "transitions = { N = { N = 0.5, V = 0.5 }, V = { V = 0.5, D = 0.5 } }
                    penalties.D = 12
                    inspection = { cost = 1, max_gap = 3, after.V = { N = 1 } }";
    let page = page(&scratch, &scratch.write("renewing.toml", renewing));
    for state in ["N", "V"] {
        assert!(page.contains(&format!("against the gap after {state}")), "{state}");
        assert!(page.contains(&format!("After {state}, any nearby gap but 1 costs over 1% more.")));
    }
    assert!(!page.contains("NaN"));
}
