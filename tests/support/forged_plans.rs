//! Plausible changes to a plan's certificate, and the truth of its claim. The fuzzer uses this too.

use num_traits::Signed;
use serde_json::{Value, json};
use tstar::check::check_plan;
use tstar::scalar::parse_number;
use tstar::{BigRational as Q, Model};

use super::forged_policies::{change_cost, change_model, change_tail, change_vector, tail_of};
use super::portfolios::{Portfolio, kinds_of, with_surcharge};
use super::repeating::{Dice, coarse_with_no_limit, ratio, with_few_gaps};
use super::visits::{choices, first_gaps, least_costs};

/// A small portfolio with its true certificate, if it has a plan.
pub fn certified(dice: &mut impl Dice) -> Option<(Portfolio, Value)> {
    let draw = |dice: &mut _| match Dice::one_in(dice, 2) {
        true => with_few_gaps(dice),
        false => coarse_with_no_limit(dice, 3),
    };
    let kinds = kinds_of(2, draw, dice);
    let portfolio = Portfolio::of(kinds, 3 + dice.below(30), dice);
    let portfolio = portfolio.with_capacity_in_percent(dice.among(&[100, 120, 200]));
    let certificate = portfolio.plan(1, 0).ok()?.certificate().parse().unwrap();
    Some((portfolio, certificate))
}

fn number(text: &Value) -> Q {
    let text = text.as_str().unwrap();
    text.parse().unwrap_or_else(|_| parse_number(text).unwrap())
}

/// The model of one kind in an accepted certificate, which the checker gives only for the first.
fn model_of(certificate: &Value, kind: &Value) -> Model {
    let mut alone = certificate.clone();
    alone["kinds"] = json!([kind]);
    alone["claim"]["bound"] = json!(format!("-1{}", "0".repeat(60)));
    let judgement = tstar::check::judge(&alone.to_string(), None).unwrap();
    judgement.outcome.expect("a lower bound is true too").model().clone()
}

/// Asserts that an accepted bound is at most Σ g − price × capacity, where each g is the least cost of
/// any rule of the shortest gaps and `never`. In a model with few gaps, that is every rule.
pub fn confirm(certificate: &Value) {
    let proved = check_plan(&certificate.to_string(), None).unwrap();
    assert_eq!(proved.bound, number(&certificate["claim"]["bound"]));
    assert_eq!(proved.capacity, number(&certificate["claim"]["capacity"]));
    let price = number(&certificate["price"]);
    assert!(!price.is_negative(), "{certificate}");
    let mut total = -&price * &proved.capacity;
    for kind in certificate["kinds"].as_array().unwrap() {
        let surcharge = &price * number(&kind["effort"]);
        let model = with_surcharge(&model_of(certificate, kind), &surcharge);
        let affordable = 6 - model.states().len();
        let least = least_costs(&model, choices(&model, &first_gaps(&model, affordable)));
        let count = kind["count"].as_u64().unwrap() as usize;
        total += least.into_iter().min().unwrap() * ratio(count, 1);
    }
    assert!(proved.bound <= total, "the bound is above {total}: {certificate}");
}

/// Up to two changes, which keep the form so that they reach the inequalities.
pub fn forged(certificate: &Value, portfolio: &Portfolio, dice: &mut impl Dice) -> Value {
    let mut forged = certificate.clone();
    for _ in 0..dice.among(&[1, 1, 2]) {
        let at = dice.below(portfolio.kinds.len());
        let model = &portfolio.kinds[at].model;
        let kind = &mut forged["kinds"][at];
        match dice.below(10) {
            0 => change_number(&mut forged["claim"]["bound"], dice),
            1 => change_number(&mut forged["claim"]["capacity"], dice),
            2 => change_number(&mut forged["price"], dice),
            3 => change_number(&mut kind["effort"], dice),
            4 => kind["count"] = json!(dice.below(12)),
            5 | 6 => change_cost(&mut kind["cost"], dice),
            7 => change_vector(&mut kind["proof"]["relative_costs"], model, dice),
            8 => {
                change_tail(tail_of(kind, model, dice.below(model.states().len() + 1)), model, dice)
            }
            _ => change_model(kind, model, dice),
        }
    }
    if dice.one_in(2) {
        claim_all_that_the_costs_allow(&mut forged);
    }
    forged
}

fn change_number(text: &mut Value, dice: &mut impl Dice) {
    let old = number(text);
    let step = dice.among(&[ratio(1, 1), ratio(1, 1000)]);
    *text = json!(dice.among(&[&old + &step, &old - step, -old]).to_string());
}

/// The sum then holds, so only the kinds' own inequalities can show that it is false.
fn claim_all_that_the_costs_allow(certificate: &mut Value) {
    let cost =
        |kind: &Value| number(&kind["cost"]) * ratio(kind["count"].as_u64().unwrap() as _, 1);
    let costs: Q = certificate["kinds"].as_array().unwrap().iter().map(cost).sum();
    let refund = number(&certificate["price"]) * number(&certificate["claim"]["capacity"]);
    certificate["claim"]["bound"] = json!((costs - refund).to_string());
}
