//! The plan's simulated cost is near the bound, and is what following true states gives.

use itertools::Itertools;
use tstar::plan::{Rule, Simulated};

use crate::float;
use crate::support::portfolios::{Portfolio, degrading_kinds};
use crate::support::repeating::ratio;
use crate::support::{dice, setting};

#[test]
fn survey() {
    let shapes: [(&str, &[Option<usize>], &[usize]); 6] = [
        ("one", &[Some(36)], &[2]),
        ("mixed", &[Some(12), Some(36), Some(24)], &[2]),
        ("efforts", &[Some(36)], &[2, 1, 4, 6]),
        ("both", &[Some(12), Some(36), Some(24)], &[2, 1, 4, 6]),
        ("some", &[Some(24), None], &[2]),
        ("none", &[None], &[2, 4]),
    ];
    for (name, max_gaps, efforts) in shapes {
        for percent in [100, 115, 150, 250] {
            for seed in 0..setting("N", 2) {
                let dice = &mut dice(seed);
                let efforts = efforts.iter().map(|&e| ratio(e, 2)).collect_vec();
                let kinds = degrading_kinds(4, 40, max_gaps, &efforts, dice);
                let mut portfolio = Portfolio::of(kinds, 200, dice).with_capacity_in_percent(percent);
                if name == "none" { portfolio.capacity = ratio(percent * percent / 3000, 1) }
                let plan = portfolio.plan(1, 400).unwrap();
                let bound = float(&plan.bound);
                let show = |rule: &Simulated| format!("{:6.2}±{:.2} o{:.2}", 100.0 * (rule.cost / bound - 1.0), 100.0 * rule.cost_se / bound, rule.overdue);
                assert_eq!(plan.rules[0].rule, Rule::Plan);
                eprintln!("{name:8}{percent} s{seed} ev{} m{:3} p{:7.2} | {}", portfolio.kinds[0].model.events().len(), portfolio.capacity.to_string(), float(&plan.price), plan.rules.iter().map(show).join(" | "));
            }
        }
    }
}
