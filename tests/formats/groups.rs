//! Groups in a model file.

use tstar::formats::{InputError, Loaded, ModelOptions, model_from_bytes, parse_model, to_toml};
use tstar::scalar::parse_number;
use tstar::{ErrorKind, Model};

const GROUPS: &str = include_str!("../models/groups.toml");
const ISLE: &str = "St. \"Mary's\" isle";

/// The file's own numbers, with some of their text replaced.
fn edited(changes: &[(&str, &str)]) -> Model {
    let own = GROUPS.split("[groups.").next().unwrap().replace("group_by = \"region\"", "");
    parse_model(&changes.iter().fold(own, |text, (old, new)| text.replace(old, new))).unwrap()
}

fn read(text: &str, set: impl FnOnce(&mut ModelOptions)) -> Result<Loaded<Model>, InputError> {
    let mut options = ModelOptions::default();
    set(&mut options);
    model_from_bytes("m.toml", text.as_bytes(), &options)
}

#[test]
fn a_group_is_the_model_with_its_rows_and_numbers_replaced() {
    let model = parse_model(GROUPS).unwrap();
    assert_eq!(model.group_by(), Some("region"));
    assert_eq!(Vec::from_iter(model.groups()), ["foreign", ISLE, "2"]);
    let foreign = edited(&[
        ("N = 0.9, V = 0.09, D = 0.01", "N = 0.8, V = 0.18, D = 0.02"),
        ("cost = 2", "cost = 5"),
        ("N.V = [0.05, 0.1]", "N.D = [0.01, 0.03]"),
    ]);
    let isle = edited(&[
        ("D = 14", "D = 30"),
        ("penalties.D = [10, 20]", ""),
        ("[harm]\nO = 1", "[start]\nV = 1"),
        ("cost = 2", "cost = 2\npenalty = 1\nclosure.O = 0.5\nmin_gap = 2\nmax_gap = 12"),
        ("after.O = { N = 0.5, V = 0.5 }", "after.V = { N = '1/3', V = '2/3' }"),
    ]);
    assert_eq!(model.group("foreign").as_ref(), Some(&foreign));
    assert_eq!(model.group(" Foreign"), Some(foreign));
    assert_eq!(model.without_closure().group(ISLE), Some(isle.without_closure()));
    assert_eq!(model.group(ISLE), Some(isle));
    assert_eq!(model.group("2.0"), Some(edited(&[])));
    assert_eq!(model.group("home"), None);
}

#[test]
fn groups_survive_writing_and_building_again() {
    let model = parse_model(&format!("{GROUPS}[groups.\"a\\nb\"]")).unwrap();
    let text = to_toml(&model);
    assert!(text.contains(GROUPS.split_at(GROUPS.find("[groups.").unwrap()).1), "{text}");
    assert_eq!(parse_model(&text).unwrap(), model);
    assert_eq!(model.to_builder().build().unwrap(), model);
}

#[test]
fn a_fault_in_any_group_is_shown_at_its_line_with_its_name() {
    use ErrorKind::{BadSum, BadValue, Malformed, UnknownName};
    let faults = [
        ("transitions.N = { N = 0.5, V = 0.1 }", BadSum),
        ("transitions.X = { N = 1 }", UnknownName),
        ("transitions.N = { X = 1 }", UnknownName),
        ("penalties.C = 3", UnknownName),
        ("penalties.D = -3", BadValue),
        ("harm.D = 1", UnknownName),
        ("harm.V = 'much'", BadValue),
        ("inspection.after.O = { D = 1 }", UnknownName),
        ("inspection.after.O = { N = 0.5 }", BadSum),
        ("inspection.penalty = 1", Malformed),
        ("inspection.max_gap = 0", BadValue),
        ("inspection = { min_gap = 5, max_gap = 4 }", BadValue),
        ("inspection = { penalty = 1, closure.O = 2 }", BadValue),
        ("start.V = 0.5", BadSum),
        ("intervals.penalties.D = [1, 2]", BadValue),
        ("horizon = 5", UnknownName),
        ("cost = 5", UnknownName),
    ];
    for (line, kind) in faults {
        for group in [None, Some("foreign".to_owned())] {
            let error = read(&format!("{GROUPS}{line}"), |it| it.group = group).unwrap_err();
            assert_eq!(error.kind(), kind, "{error}");
            assert_eq!(error.line(), Some(GROUPS.lines().count() + 1), "{error}");
            assert!(error.cause().starts_with("in the group `2`, "), "{error}");
        }
    }
}

#[test]
fn a_model_has_at_most_a_thousand_groups() {
    let with = |count: usize| {
        let more: String = (3..count).map(|at| format!("[groups.g{at}]\n")).collect();
        parse_model(&format!("{GROUPS}{more}"))
    };
    assert_eq!(with(1000).unwrap().groups().count(), 1000);
    assert_eq!(with(1001).unwrap_err().kind(), ErrorKind::TooLarge);
}

#[test]
fn an_option_changes_the_picked_group_or_else_the_models_own_number() {
    let seven = parse_number("7").unwrap();
    let own = read(GROUPS, |options| options.cost = Some(seven.clone())).unwrap();
    assert_eq!(own.content.group(ISLE).unwrap().visit_cost(), &seven);
    assert_eq!(own.content.group("foreign").unwrap().visit_cost().to_string(), "5");
    assert!(own.notes[0].contains("but not in `foreign`,"), "{:?}", own.notes);

    let picked = read(GROUPS, |options| {
        options.cost = Some(seven.clone());
        options.group = Some("foreign".to_owned());
    });
    let picked = picked.unwrap();
    assert_eq!(picked.content.visit_cost(), &seven);
    assert_eq!(picked.content.transitions()[0][0].to_string(), "4/5");
    assert_eq!(picked.content.groups().count() + picked.notes.len(), 0);

    let error = read(GROUPS, |options| options.group = Some("foriegn".to_owned())).unwrap_err();
    assert_eq!(error.remedy(), "did you mean `foreign`?");
}

#[test]
fn a_groups_counts_are_divided_only_on_request() {
    let text = format!("{GROUPS}transitions.O = {{ O = 30, D = 10 }}");
    assert!(read(&text, |_| {}).unwrap_err().remedy().contains("--normalize"));
    let divided = read(&text, |options| options.normalize = true).unwrap();
    assert_eq!(divided.notes, ["in the group `2`, each row was divided by its sum"]);
    assert_eq!(divided.content.group("2").unwrap().transitions()[2][2].to_string(), "3/4");
}
