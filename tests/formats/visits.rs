//! The keys on visits that repeat: in model files, in options and with matrices.

use tstar::Model;
use tstar::formats::{InputError, Loaded, ModelOptions, model_from_bytes, parse_model, to_toml};

use crate::support::{fixture, number, paper, parse};

const GOOD: &str = "[transitions]\nN = { N = 0.7, V = 0.2, D = 0.1 }\nV = { V = 0.5, D = 0.5 }\n[penalties]\nD = 14\n";
const WEAR: &str = "from,good,worn,broken\ngood,0.9,0.1,0\nworn,0,0.8,0.2\nbroken,0,0,1\n";

fn read(
    name: &str,
    text: &str,
    change: impl Fn(&mut ModelOptions),
) -> Result<Loaded<Model>, InputError> {
    let mut options = ModelOptions::default();
    change(&mut options);
    model_from_bytes(name, text.as_bytes(), &options)
}

fn harming(state: &'static str) -> impl Fn(&mut ModelOptions) {
    move |options| options.harm = vec![(state.into(), number("3"))]
}

/// The paper's model, with closure and every key.
fn with_every_key() -> Model {
    let mut builder = paper("p1", "14").to_builder();
    builder.harm("O", number("1/3")).visit_cost(number("2.5")).min_gap(2).max_gap(Some(9));
    builder.after("O", "N", number("1/3")).after("O", "V", number("2/3")).build().unwrap()
}

#[test]
fn the_keys_are_read_as_typed() {
    let model = fixture("repeating");
    assert_eq!(*model.visit_cost(), number("2"));
    assert_eq!((model.min_gap(), model.max_gap()), (3, Some(60)));
    assert_eq!(model.harm(), ["0"; 3].map(number));
    let after = [["1", "0", "0"], ["0.5", "0.5", "0"], ["0.2", "0.5", "0.3"]];
    assert_eq!(model.after(), after.map(|row| row.map(number)));
    assert!(!model.has_closure());
}

#[test]
fn the_keys_survive_a_file_and_the_builder() {
    let odd_names = parse(
        "transitions = { 'as new' = { 'as new' = 0.5, 'a.b' = 0.5 }, 'a.b' = { 'a.b' = 1 } }
         harm = { 'a.b' = 2 }
         inspection.after = { 'a.b' = { 'as new' = 1 } }",
    );
    for model in [fixture("repeating"), with_every_key(), odd_names] {
        assert_eq!(parse(&to_toml(&model)), model);
        assert_eq!(model.to_builder().build().unwrap(), model);
        assert_eq!(model.within(&number("5%")).unwrap().after(), model.after());
    }
    assert_eq!(parse(&to_toml(&with_every_key())).harm(), ["0", "0", "1/3"].map(number));
}

#[test]
fn keys_that_say_nothing_leave_the_papers_model() {
    let idle = format!("{GOOD}[inspection]\ncost = 0\nmin_gap = 1\nafter.V.V = 1\n[harm]\nV = 0");
    assert_eq!(parse(&idle), parse(GOOD));
}

#[test]
fn faults_are_named_with_their_line_and_remedy() {
    let inspection = |body: &str| format!("{GOOD}[inspection]\n{body}");
    let to_inspection = "move it to the table [inspection]";
    let cases = [
        (inspection("after.V = { N = 0.5, V = 0.4 }"), 7, "`after` sums to 0.9", "sum to 1"),
        (inspection("after.V = {}"), 7, "`after` sums to 0", "sum to 1"),
        (inspection("after.V = { N = 0.5, D = 0.5 }"), 7, "`D`, which is an event", "`closure`"),
        (inspection("after.D = { N = 1 }"), 7, "`D`, which is an event", "[start]"),
        (inspection("after.v = { N = 1 }"), 7, "`v` is not a state", "`V`"),
        (inspection("after.V = { N = 1.5, V = -0.5 }"), 7, "is negative", "0 or more"),
        (inspection("after.V = 'N'"), 7, "must be a table", "name each number"),
        (inspection("max_gap = 3\nmin_gap = 4"), 8, "above the `max_gap` of 3", "lower the one"),
        (inspection("min_gap = 2.5"), 7, "`min_gap` is 2.5", "count it in periods"),
        (inspection("min_gap = 0"), 7, "from 1 to 99999", "count it in periods"),
        (inspection("max_gap = 0"), 7, "`max_gap` is 0", "leave it out"),
        (inspection("cost = -1"), 7, "is negative", "0 or more"),
        (inspection("costs = 1"), 7, "unknown key", "did you mean `cost`?"),
        (inspection("harm.V = 1"), 7, "unknown key", "[harm]"),
        (format!("{GOOD}[harm]\nV = -1"), 7, "the harm of `V` is negative", "0 or more"),
        (format!("{GOOD}[harm]\nD = 1"), 7, "`D` is not a state", "`N`, `V`"),
        (format!("{GOOD}[harm]\nV = 1\nmax_gap = 9"), 8, "the wrong table", to_inspection),
        (format!("{GOOD}[start]\nN = 1\ncost = 2"), 8, "the wrong table", to_inspection),
        (format!("{GOOD}after.V = {{ N = 1 }}"), 6, "must be a number", to_inspection),
        (format!("{GOOD}harm.V = 1"), 6, "must be a number", "[harm]"),
        (format!("cost = 2\n{GOOD}"), 1, "unknown key", to_inspection),
        (GOOD.replace("[pen", "min_gap = 2\n[pen"), 4, "must be a table", to_inspection),
        (GOOD.replace("[pen", "after.V.N = 1\n[pen"), 4, "must be a number", to_inspection),
    ];
    for (text, line, cause, remedy) in cases {
        let error = parse_model(&text).unwrap_err();
        assert_eq!(error.line(), Some(line), "{error}");
        assert!(error.cause().contains(cause) && error.remedy().contains(remedy), "{error}");
    }
}

#[test]
fn a_cost_among_the_penalties_is_an_event_with_a_warning() {
    let loaded = read("m.toml", &format!("{GOOD}cost = 2"), |_| {}).unwrap();
    assert_eq!(loaded.content.events(), ["D", "cost"]);
    assert!(loaded.warnings[0].contains("move it to the table [inspection]"));
}

#[test]
fn options_replace_the_files_keys() {
    let changed = read("m.toml", &to_toml(&with_every_key()), |options| {
        harming("V")(options);
        options.cost = Some(number("0"));
        options.min_gap = Some(10);
        options.max_gap = Some(12);
    });
    let model = changed.unwrap().content;
    assert_eq!(model.harm(), ["0", "3", "1/3"].map(number));
    assert_eq!(
        (model.visit_cost(), model.min_gap(), model.max_gap()),
        (&number("0"), 10, Some(12))
    );
}

#[test]
fn a_fault_of_an_option_names_it_and_no_line() {
    type Change = fn(&mut ModelOptions);
    let cases: [(Change, &str); 6] = [
        (|options| options.min_gap = Some(10), "with --min-gap, `min_gap` is 10, which is above"),
        (|options| options.max_gap = Some(1), "with --max-gap, `min_gap` is 2, which is above"),
        (|options| options.max_gap = Some(0), "with --max-gap, `max_gap` is 0"),
        (|options| options.cost = Some(number("-1")), "with --cost, the cost of a visit is neg"),
        (|options| options.harm = vec![("V".into(), number("-1"))], "with --harm, the harm of"),
        (|options| harming("D")(options), "--harm names `D`, which is not a state"),
    ];
    for (change, cause) in cases {
        let error = read("m.toml", &to_toml(&with_every_key()), change).unwrap_err();
        assert!(error.cause().contains(cause) && error.line().is_none(), "{error}");
    }
}

#[test]
fn no_closure_drops_closure_alone() {
    let text = to_toml(&with_every_key());
    let model = read("m.toml", &text, |options| options.no_closure = true).unwrap().content;
    let is_of_closure = |line: &&str| line.starts_with("penalty =") || line.starts_with("closure");
    let lines: Vec<_> = text.lines().filter(|line| !is_of_closure(line)).collect();
    assert_eq!(model, parse(&lines.join("\n")));
    assert!(!model.has_closure() && model.max_gap() == Some(9));
}

#[test]
fn in_a_matrix_a_state_that_is_never_left_and_does_harm_is_no_event() {
    let expected = parse(
        "transitions.good = { good = 0.9, worn = 0.1 }
         transitions.worn = { worn = 0.8, broken = 0.2 }
         transitions.broken.broken = 1
         harm.broken = 3",
    );
    for spelling in ["broken", "Broken"] {
        let loaded = read("m.csv", WEAR, harming(spelling)).unwrap();
        assert_eq!((&loaded.content, loaded.warnings.len()), (&expected, 0));
    }
    let unnamed = read("m.csv", WEAR, harming("worn")).unwrap_err();
    assert!(unnamed.cause().contains("it is an event") && unnamed.remedy().contains("--harm"));
    let rowless = read("m.csv", &WEAR.replace("broken,0,0,1\n", ""), harming("broken"));
    assert!(rowless.unwrap_err().remedy().contains("give it a row"));
}

#[test]
fn only_a_matrix_with_no_harm_is_told_that_it_lacks_events() {
    let cycle = "from,good,worn\ngood,0.9,0.1\nworn,0.5,0.5\n";
    assert!(read("m.csv", cycle, |_| {}).unwrap().warnings[0].contains("has no event"));
    assert!(read("m.csv", cycle, harming("worn")).unwrap().warnings.is_empty());
    let never_entered = format!("{cycle}new,1,0\n");
    assert_eq!(read("m.csv", &never_entered, harming("worn")).unwrap().content.states().len(), 3);
}
