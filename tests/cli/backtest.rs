//! `backtest`, and `fit --by`, as commands.

use crate::support::{Scratch, assert_refused, json, tstar};

const HISTORY: &str = "examples/history.csv";

#[test]
fn a_backtest_opens_with_its_verdict_and_says_what_it_cannot_show() {
    let scratch = Scratch::new();
    let page = scratch.path("test.html");
    let command = format!("backtest {HISTORY} --cut 2023-12-31");
    let text = tstar(&format!("{command} --report {page}")).out;
    let opening = match json(&command, 0)["verdict"].as_str().unwrap() {
        "better" => "The model picks out bad findings better",
        "no-better" => "The model is no better",
        other => panic!("the records were drawn from such a model, and it was {other}"),
    };
    assert!(text.starts_with(opening), "{text}");
    let page = std::fs::read_to_string(page).unwrap();
    for said in [opening, "could not be tested", "not chosen at random"] {
        assert!(text.contains(said) && page.contains(said), "{said}");
    }
    assert_eq!(page.matches("<polyline").count(), 5);
}

#[test]
fn the_model_that_is_tested_is_the_fit_up_to_the_cut() {
    let tested = json(&format!("backtest {HISTORY} --cut 2023-12-02 --after"), 0);
    let fitted = json(&format!("fit {HISTORY} --as-of 2023-12-31 --after"), 0);
    for field in ["pairs", "transitions", "after"] {
        assert_eq!(tested["fit"][field], fitted[field]);
    }
}

#[test]
fn a_test_that_could_show_nothing_is_refused() {
    let scratch = Scratch::new();
    let rows = "facility,period,state\na,1,NAI\na,2,OAI\na,4,NAI\nb,1,OAI\nb,2,NAI\nb,5,NAI\n";
    let mended = scratch.write("mended.csv", rows);
    let unknown = scratch.write("unknown.csv", format!("{rows}b,7,shut\n"));
    let counts = scratch.write("counts.csv", "from,to,gap,count\nA,B,1,3\nB,A,1,2");
    for (arguments, cause) in [
        (format!("{HISTORY} --cut 2001-01-01"), "no visit is before the cut"),
        (format!("{HISTORY} --cut 2031-01-01"), "no visit is after"),
        (format!("{HISTORY} --cut 7"), "--cut is a number"),
        (format!("{HISTORY} --cut 2023-12-31 --bad awful"), "`awful` is not a state"),
        (format!("{mended} --cut 2"), "no finding at a first visit after the cut is bad"),
        (format!("{mended} --cut 2 --bad NAI"), "every finding"),
        (format!("{unknown} --cut 2"), "`shut` is not a state or an event"),
        (format!("{counts} --cut 2"), "cannot be cut"),
    ] {
        assert_refused(&format!("backtest {arguments}"), cause);
    }
}

#[test]
fn a_column_that_makes_no_groups_is_refused() {
    let scratch = Scratch::new();
    let rows = (0..8).map(|at| format!("{at},1,A,owner {at},\n{at},2,B,owner {at},\n{at},3,A,,\n"));
    let table = scratch.write(
        "owners.csv",
        format!("facility,period,state,owner,tier\n{}", rows.collect::<String>()),
    );
    let counts = scratch.write("counts.csv", "from,to,gap,count\nA,B,1,3\nB,A,1,2");
    for (arguments, cause) in [
        (format!("{table} --by region"), "there is no column `region`"),
        (format!("{table} --by owner"), "a value for nearly every facility: 8 among 8"),
        (format!("{table} --by tier"), "blank for every pair"),
        (format!("{counts} --by from"), "no facilities for --by to group"),
        (format!("{table} --after"), "visits and time cannot be told apart"),
    ] {
        assert_refused(&format!("fit {arguments}"), cause);
    }
}

#[test]
fn groups_may_come_from_a_register_and_their_names_stay_text() {
    let scratch = Scratch::new();
    let register = include_str!("../../examples/sites.csv").replace("south", "<b>south");
    let [sites, model, page] =
        [scratch.write("sites.csv", register), scratch.path("m.toml"), scratch.path("fit.html")];
    let fit =
        json(&format!("fit {HISTORY} --sites {sites} --by region -o {model} --report {page}"), 0);
    let groups = fit["groups"].as_object().unwrap();
    let pairs: u64 = groups.values().map(|group| group["pairs"].as_u64().unwrap()).sum();
    assert!(groups.contains_key("<b>south"));
    assert_eq!(fit["pairs"], pairs);
    assert!(!std::fs::read_to_string(page).unwrap().contains("<b>south"));
    assert_eq!(tstar(&format!("solve {model} --group east")).code, 0);
}

#[test]
fn a_verdict_that_rests_on_a_guessed_order_of_states_says_so() {
    let scratch = Scratch::new();
    let history = include_str!("../../examples/history.csv");
    let renamed = history.replace("NAI", "fine").replace("VAI", "poor").replace("OAI", "dire");
    let command = format!("backtest {} --cut 2023-12-31", scratch.write("renamed.csv", renamed));
    let is_warned = |options: &str| {
        json(&format!("{command} {options}"), 0)["warnings"]
            .to_string()
            .contains("rests on a guess")
    };
    assert!(is_warned("") && !is_warned("--states fine,poor,dire"));
}
