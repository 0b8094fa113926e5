//! What a visit changes, and groups, on histories whose true laws are known.

use itertools::Itertools;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use rayon::prelude::*;
use tstar::fit::Fit;

use crate::support::{number, parse, setting};
use crate::visited::{Law, Population, options, populations, table};
use crate::{assert_says, fitted, try_fit};

const TWO_REGIONS: [(&str, f64, usize); 2] = [("north", 0.02, 300), ("south", 0.08, 300)];

fn law_of(fit: &Fit, group: &str) -> Law {
    Law::of(&fit.model.group(group).unwrap())
}

/// By how much the written model is likelier than the truth, and whether the groups were told apart.
fn trial(seed: u64) -> (f64, bool) {
    let risk = if seed.is_multiple_of(3) { 0.03 } else { 0.0 };
    let kinds = [("east", 0.02, 400), ("north", 0.04, 250), ("west", 0.08, 150)];
    let drawn = populations(seed, risk, &kinds[..2 + seed as usize % 2]);
    let fit = fitted(&table(&drawn), &options(risk)).content;
    assert!(fit.converged, "seed {seed}");
    let written = parse(&fit.to_toml());
    let by_file =
        |one: &Population| one.log_likelihood(&Law::of(&written.group(one.name).unwrap()));
    let as_written: f64 = drawn.iter().map(by_file).sum();
    assert!((fit.log_likelihood - as_written).abs() < 1e-6, "seed {seed}");
    let truth: f64 = drawn.iter().map(|one| one.log_likelihood(&one.law)).sum();
    (as_written - truth, fit.grouping.unwrap().differ)
}

fn campaign(histories: u64) {
    let first = setting("TSTAR_SEED", 1) << 32;
    let trials: Vec<_> = (first..first + histories).into_par_iter().map(trial).collect();
    let below = trials.iter().filter(|(lead, _)| *lead < 0.0).collect_vec();
    let told_apart = trials.iter().filter(|(_, differ)| *differ).count() as u64;
    println!("below the truth: {below:?}; told apart: {told_apart} of {histories}");
    assert!(below.is_empty());
    assert!(10 * told_apart >= 8 * histories);
}

#[test]
fn the_written_model_is_at_least_as_likely_as_the_truth() {
    campaign(6);
}

#[test]
#[ignore = "takes minutes"]
fn long_campaign_of_groups() {
    campaign(300 * setting("TSTAR_CAMPAIGN", 1));
}

#[test]
fn groups_of_one_law_are_seldom_said_to_differ() {
    let is_said_to_differ = |&seed: &u64| {
        let random = &mut Random::seed_from_u64(seed);
        let law = Law::random(0.04, 0.0, random);
        let drawn = ["a", "b"].map(|name| Population::new(name, law.clone(), 150, random));
        fitted(&table(&drawn), &options(0.0)).content.grouping.unwrap().differ
    };
    assert!((0..10).into_par_iter().filter(is_said_to_differ).count() <= 1);
}

#[test]
fn a_group_of_five_is_drawn_towards_the_pooled_fit() {
    let mut drawn = populations(1, 0.0, &TWO_REGIONS);
    // Alone, these would be fitted as never leaving their state.
    let facilities = vec![vec![(0, 0), (3, 0)]; 5];
    drawn.push(Population { name: "isles", law: drawn[0].law.clone(), facilities });
    let fit = fitted(&table(&drawn), &options(0.0));
    let declines = |law: &Law| 1.0 - law.chances(0, 12)[0];
    let pooled = declines(&Law::of(&fit.content.model));
    let own = declines(&law_of(&fit.content, "isles"));
    assert!(pooled / 3.0 < own && own < pooled, "{own} {pooled}");
    for large in &drawn[..2] {
        assert!((declines(&law_of(&fit.content, large.name)) - declines(&large.law)).abs() < 0.08);
    }
    assert_says(&fit.notes, "mostly the pooled model: `isles`");
}

#[test]
fn a_pair_is_in_the_group_of_its_first_visit() {
    let rows = (0..8).map(|at| format!("{at},0,A,Young\n{at},1,B,old\n{at},3,A,\n{at},4,B,old"));
    let rows = rows.chain(["8,0,A, young\n8,1,A,old".to_owned()]).join("\n");
    let mut options = tstar::fit::FitOptions::default();
    options.by = Some("AGE".into());
    let fit = fitted(&format!("facility,period,state,Age\n{rows}"), &options);
    let grouping = fit.content.grouping.unwrap();
    let pairs = grouping.groups.iter().map(|(name, group)| (name.as_str(), group.pairs));
    assert_eq!(pairs.collect_vec(), [("Young", 9), ("old", 8)]);
    assert_eq!(fit.content.model.group_by(), Some("Age"));
    assert_says(&fit.notes, "for 8 pairs; those have the pooled model");
}

#[test]
fn neither_threads_nor_the_order_of_rows_change_the_groups() {
    let table = table(&populations(2, 0.0, &[("north", 0.03, 60), ("south", 0.05, 60)]));
    let answer = |table: &str, threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| serde_json::to_string(&fitted(table, &options(0.0)).content).unwrap())
    };
    let (header, rows) = table.split_once('\n').unwrap();
    let reversed = [header].into_iter().chain(rows.lines().rev()).join("\n");
    assert_eq!(answer(&reversed, 3), answer(&table, 1));
}

#[test]
fn a_given_model_s_groups_keep_their_other_numbers() {
    let mut given = options(0.0);
    given.states.clear();
    given.model = Some(parse(
        "group_by = 'region'
         transitions = { good.good = 1, fair.fair = 1, poor.poor = 1 }
         harm.poor = 1
         groups.South.inspection.cost = 5
         groups.abroad.inspection.cost = 9",
    ));
    let table = table(&populations(3, 0.0, &TWO_REGIONS));
    let model = fitted(&table, &given).content.model;
    assert_eq!(model.groups().collect_vec(), ["north", "South", "abroad"]);
    for (name, cost) in [("north", "0"), ("South", "5"), ("abroad", "9")] {
        assert_eq!(*model.group(name).unwrap().visit_cost(), number(cost));
    }
    assert_eq!(model.group("abroad").unwrap().transitions(), model.transitions());

    given.by = None;
    assert_says(&fitted(&table, &given).warnings, "groups keep the chances that they had");
    given.by = Some("state".into());
    assert!(try_fit(&table, &given).unwrap_err().to_string().contains("has groups by `region`"));
}

#[test]
fn a_plain_fit_warns_where_visits_do_the_moving() {
    let random = &mut Random::seed_from_u64(4);
    let mut law = Law::random(0.03, 0.0, random);
    let mut fit = |law: &Law, after: bool| {
        let mut options = options(0.0);
        options.by = None;
        options.after = after;
        fitted(&table(&[Population::new("all", law.clone(), 600, random)]), &options).warnings
    };
    assert!(!fit(&law, true).concat().contains("no effect of time"));
    assert!(!fit(&law, true).concat().contains("worse states"));

    law.moves = (0..3).map(|from| (0..4).map(|to| f64::from(from == to)).collect()).collect();
    law.after[0] = vec![0.6, 0.3, 0.1];
    assert_says(&fit(&law, false), "clearly likelier");
    assert_says(&fit(&law, true), "no effect of time");
    assert_says(&fit(&law, true), "worse states (`good` to `fair`");
}
