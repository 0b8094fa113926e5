//! The shape of the source: which modules may import which, as CONTRIBUTING.md draws it.

mod imports;

use std::collections::BTreeSet;

use itertools::Itertools;

use imports::{File, Imports};

/// From the bottom up. A module imports only from the layers below its own.
const LAYERS: [&[&str]; 14] = [
    &["diagnostics"],
    &["scalar", "calendar", "input"],
    &["model", "table"],
    &["history", "stopping", "value", "check"],
    &["engine", "fast"],
    &["audit", "portfolio", "fit", "policy"],
    &["search", "study", "plan"],
    &["claim", "robust"],
    &["formats"],
    &["paper"],
    &["prove"],
    &["report"],
    &["commands"],
    &["cli"],
];

/// Modules that must stay apart from most of what is below them, each with all that it may reach.
const CONFINED: [(&str, &[&str]); 4] = [
    // The checker and the paper's own evaluators are evidence only if they share no arithmetic with
    // the solver.
    ("check", &["model", "scalar", "calendar", "diagnostics"]),
    ("value", &["model", "scalar", "calendar", "diagnostics"]),
    // A model knows no table, and a table no model.
    ("model", &["scalar", "calendar", "diagnostics"]),
    ("history", &["table", "input", "scalar", "calendar", "diagnostics"]),
];

fn layer_of(module: &str) -> usize {
    let layer = LAYERS.iter().position(|layer| layer.contains(&module));
    layer.unwrap_or_else(|| panic!("give the module `{module}` a place in LAYERS"))
}

#[test]
fn a_module_imports_only_from_the_layers_below_it() {
    let imports = Imports::read();
    let mut faults = BTreeSet::new();
    for file in imports.files() {
        for target in imports.named_by(file) {
            let is_below = layer_of(target.module()) < layer_of(file.module());
            if target.module() != file.module() && !is_below {
                faults.insert(format!("{file} imports {target}"));
            }
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.iter().format("\n"));
}

#[test]
fn the_confined_modules_reach_nothing_else_through_any_number_of_hops() {
    let imports = Imports::read();
    for (module, allowed) in CONFINED {
        let files = imports.files().filter(|file| file.module() == module).collect_vec();
        assert!(!files.is_empty(), "there is no module `{module}`");
        for file in files {
            let is_outside =
                |other: &File| other.module() != module && !allowed.contains(&other.module());
            if let Some(route) = imports.route(file, is_outside) {
                panic!("{}", route.iter().format(" imports "));
            }
        }
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let imports = Imports::read();
    let circles = imports.files().filter_map(|file| imports.route(file, |other| other == file));
    let circles = circles.map(|circle| circle.iter().join(" imports ")).collect_vec();
    assert!(circles.is_empty(), "\n{}", circles.join("\n"));
}

#[test]
fn contributing_lists_every_module_in_the_order_of_the_layers() {
    let page = include_str!("../../CONTRIBUTING.md");
    let table = page.lines().skip_while(|line| !line.starts_with("| Module |")).skip(2);
    let rows = table.take_while(|line| line.starts_with('|'));
    let listed = rows.map(|row| row.split('`').nth(1).unwrap()).collect_vec();
    assert_eq!(listed, LAYERS.concat());
}
