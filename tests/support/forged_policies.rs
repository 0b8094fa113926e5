//! Plausible changes to a policy's certificate, and the truth of a claim. The fuzzer uses this too.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::Zero;
use serde_json::{Value, json};
use tstar::check::LeastCost;
use tstar::policy::{self, Gap};
use tstar::{BigRational as Q, Model};

use super::repeating::{Dice, coarse_with_no_limit, ratio, with_few_gaps};
use super::visits::{Chain, choices, first_gaps, last_gap, least_costs};

/// A small model with its true certificate, if it has a best policy.
pub fn certified(dice: &mut impl Dice) -> Option<(Model, Value)> {
    let model = if dice.one_in(2) { with_few_gaps(dice) } else { coarse_with_no_limit(dice, 3) };
    let certificate = policy::best(&model).ok()?.certificate(&model).unwrap();
    Some((model, certificate.parse().unwrap()))
}

/// Asserts that the gaps are allowed and cost what is claimed, from every start, and that no rule of
/// the shortest gaps and `never` costs less. In a model with few gaps, that is every rule.
pub fn confirm(LeastCost { model, gaps, gap_after_event, cost, .. }: &LeastCost) {
    let gaps = [gaps, &[*gap_after_event][..]].concat();
    let allowed = Gap::Periods(model.min_gap())..=last_gap(model).map_or(Gap::Never, Gap::Periods);
    assert!(gaps.iter().all(|gap| allowed.contains(gap)), "{gaps:?}");
    assert!(Chain::of(model, &gaps).costs().iter().all(|own| own == cost), "{gaps:?}, {cost}");
    let affordable = 6 - model.states().len();
    let least = least_costs(model, choices(model, &first_gaps(model, affordable)));
    assert!(least.iter().all(|least| least >= cost), "{least:?} is below {cost}");
}

/// Up to three changes, which keep the form so that they reach the inequalities.
pub fn forged(certificate: &Value, model: &Model, dice: &mut impl Dice) -> Value {
    let mut forged = certificate.clone();
    for _ in 0..dice.among(&[1, 1, 2, 3]) {
        let result = dice.below(model.states().len() + 1);
        match dice.below(8) {
            0 => change_cost(&mut forged["claim"]["cost"], dice),
            1 => *gap_of(&mut forged, model, result) = json!(any_gap(dice)),
            2 => change_vector(&mut forged["proof"]["relative_costs"], model, dice),
            3 | 4 => change_tail(tail_of(&mut forged, model, result), model, dice),
            5 => change_model(&mut forged, model, dice),
            _ => claim_another_rule(&mut forged, model, result, dice),
        }
    }
    forged
}

fn gap_of<'a>(certificate: &'a mut Value, model: &Model, result: usize) -> &'a mut Value {
    match model.states().get(result) {
        Some(state) => &mut certificate["claim"]["gaps"][state],
        None => &mut certificate["claim"]["gap_after_event"],
    }
}

pub fn tail_of<'a>(certificate: &'a mut Value, model: &Model, result: usize) -> &'a mut Value {
    match model.states().get(result) {
        Some(state) => &mut certificate["proof"]["tails"][state],
        None => &mut certificate["proof"]["tail_after_event"],
    }
}

fn any_gap(dice: &mut impl Dice) -> Gap {
    if dice.one_in(4) { Gap::Never } else { Gap::Periods(1 + dice.below(5)) }
}

pub fn change_cost(cost: &mut Value, dice: &mut impl Dice) {
    let step = dice.among(&[ratio(1, 4), ratio(1, 1_000_000_000)]);
    let old: Q = cost.as_str().unwrap().parse().unwrap();
    *cost = json!(if dice.one_in(2) { old + step } else { old - step }.to_string());
}

/// Moves one entry of h or z, by a hair or by 1.
pub fn change_vector(vector: &mut Value, model: &Model, dice: &mut impl Dice) {
    let integer = |text: &Value| text.as_str().unwrap_or("0").parse::<BigInt>().unwrap();
    let step = dice.among(&[1.into(), integer(&vector["denominator"])]);
    let entry = &mut vector["numerators"][dice.among(model.states())];
    let old = integer(entry);
    *entry = json!(if dice.one_in(2) { old + step } else { old - step }.to_string());
}

pub fn change_tail(tail: &mut Value, model: &Model, dice: &mut impl Dice) {
    let (mut rule, mut fields) = tail.as_object().unwrap().clone().into_iter().next().unwrap();
    let plain = json!({
        "cutoff": model.min_gap() + dice.below(3),
        "remainder": { "numerators": {}, "denominator": "1" },
        "ladder": { "roots": [], "shift": 0 },
    });
    for (key, default) in plain.as_object().unwrap() {
        fields.as_object_mut().unwrap().entry(key).or_insert(default.clone());
    }
    match dice.below(6) {
        0 => fields["cutoff"] = json!(dice.below(8)),
        1 => fields["ladder"]["shift"] = json!(dice.below(4)),
        2 => {
            let root = ratio(dice.below(6), 4) - ratio(1, 4);
            fields["ladder"]["roots"] = json!(vec![root.to_string(); dice.below(3)]);
        }
        3 => change_vector(&mut fields["remainder"], model, dice),
        _ => rule = dice.among(&["all-gaps", "no-gain", "bounded-gain"]).to_owned(),
    }
    let signs = if fields["cone"].is_null() { "ladder" } else { "cone" };
    let keys = match rule.as_str() {
        "all-gaps" => vec![],
        "no-gain" => vec!["cutoff", signs],
        _ => vec!["cutoff", "remainder", signs],
    };
    let kept: Value = keys.into_iter().map(|key| (key, fields[key].clone())).collect();
    *tail = json!({ rule: kept });
}

pub fn change_model(certificate: &mut Value, model: &Model, dice: &mut impl Dice) {
    let [state, other] = [(); 2].map(|()| dice.among(model.states()));
    let number = json!(ratio(dice.below(9), 2).to_string());
    let limit = json!(Some(dice.below(6)).filter(|&limit| limit > 0));
    match dice.below(8) {
        0 => certificate["visits"]["cost"] = number,
        1 => certificate["visits"]["harm"][state] = number,
        2 => certificate["visits"]["after"][state] = json!({ other: "1" }),
        3 => certificate["visits"]["min_gap"] = json!(1 + dice.below(3)),
        4 => certificate["visits"]["max_gap"] = limit,
        5 => certificate["model"]["horizon"] = limit,
        6 => certificate["model"]["start"] = json!({ state: "1" }),
        _ => certificate["model"]["transitions"][state] = json!({ other: "1" }),
    }
}

/// Changes a gap, and claims that rule's own cost and relative costs. Every equality then holds, and
/// only the lower bound can show that the rule is not the best.
fn claim_another_rule(certificate: &mut Value, model: &Model, result: usize, dice: &mut impl Dice) {
    let gap = dice.among(&first_gaps(model, 4));
    *gap_of(certificate, model, result) = json!(gap);
    let read = |result| gap_of(certificate, model, result).as_u64().map(|gap| gap as usize);
    let gaps = (0..=model.states().len()).map(read).map(|gap| gap.map_or(Gap::Never, Gap::Periods));
    let Some((cost, relative)) = Chain::of(model, &gaps.collect_vec()).relative_costs() else {
        return;
    };
    certificate["claim"]["cost"] = json!(cost.to_string());
    let (by_result, unvisited) = relative.split_at(model.states().len() + 1);
    certificate["proof"]["relative_costs"] = written(model, by_result);
    let tail = tail_of(certificate, model, result);
    let ladder = json!({ "roots": [], "shift": 0 });
    match gap {
        Gap::Periods(_) if dice.one_in(2) => {}
        Gap::Periods(cutoff) => {
            *tail = json!({ "no-gain": { "cutoff": cutoff, "ladder": ladder } })
        }
        Gap::Never => {
            // z is what a visit costs, now and later, less what it costs to do without.
            let visited = super::visits::charges(model).into_iter().zip(by_result);
            let z = visited.zip(unvisited).map(|((a, h), alone)| a + h - alone).collect_vec();
            let cutoff = model.min_gap();
            let fields =
                json!({ "cutoff": cutoff, "remainder": written(model, &z), "ladder": ladder });
            *tail = json!({ "bounded-gain": fields });
        }
    }
}

/// A number for each state, over one denominator.
fn written(model: &Model, numbers: &[Q]) -> Value {
    let denominator: BigInt = numbers.iter().map(Q::denom).unique().product();
    let entries = model.states().iter().zip(numbers).filter(|(_, number)| !number.is_zero());
    let numerators: Value =
        entries.map(|(state, number)| (state, (number * &denominator).to_string())).collect();
    json!({ "numerators": numerators, "denominator": denominator.to_string() })
}
