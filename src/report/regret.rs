//! A regret in words, for the page and the command line. This is not part of the API.

use num_traits::{Signed, Zero};

use super::wording::TextTable;
use crate::formats::to_toml;
use crate::robust::{Fixed, Robust};
use crate::scalar::{Scalar, brief, readable, whole};
use crate::{BigRational, Period};

/// How many intervals a table shows.
const MOST_COSTS: usize = 5;

/// The answer. `is_chosen` says that the period has the least regret, and was not asked about.
pub fn answer(robust: &Robust, is_chosen: bool) -> String {
    let loss = format!("loses at most {}{}", at_most(&robust.regret), share_of_value(robust));
    match robust.period {
        period if !is_chosen => {
            format!("Whatever the truth within the intervals, {} {loss}.", plan(period))
        }
        Period::At(period) => {
            format!(
                "Inspect in period {period}. Whatever the truth within the intervals, that {loss}."
            )
        }
        _ => format!("Never inspect. Whatever the truth within the intervals, that {loss}."),
    }
}

/// Sentences on the model's own optimum, on fixed models, and on what to measure next.
pub fn remarks(robust: &Robust) -> Vec<String> {
    let own = match &robust.own_regret {
        None => "The model's own optimum is past the work limit.".to_owned(),
        Some(_) if robust.own_period == robust.period => {
            "It is the model's own optimum.".to_owned()
        }
        Some(regret) => format!(
            "The model's own optimum, {}, loses at most {}.",
            named(robust.own_period),
            at_most(regret)
        ),
    };
    if is_negligible(robust) {
        return vec![own];
    }
    let fixed = robust.fixed.as_ref().map_or_else(
        || "Solving fixed models within the intervals is past the work limit.".to_owned(),
        seen,
    );
    vec![own, fixed, what_to_measure(robust)]
}

fn what_to_measure(robust: &Robust) -> String {
    match robust.costs.first() {
        None if !robust.has_rough_numbers => "No number has an interval to narrow.".to_owned(),
        None => "Finding the interval that costs most is past the work limit.".to_owned(),
        Some(cost) if is_clearly_below(&cost.regret_if_known, robust) => format!(
            "The interval of {} costs most: if that number were known, the bound would be {}.",
            cost.interval,
            at_most(&cost.regret_if_known)
        ),
        Some(_) => {
            "Knowing any one of the numbers that were tried would not lower the bound.".into()
        }
    }
}

/// The costliest intervals, if there are several and knowing one would help.
pub fn costs(robust: &Robust) -> Option<TextTable> {
    let helpful =
        robust.costs.iter().filter(|cost| is_clearly_below(&cost.regret_if_known, robust));
    let rows: Vec<_> = helpful
        .take(MOST_COSTS)
        .map(|cost| vec![cost.interval.clone(), at_most(&cost.regret_if_known)])
        .collect();
    (rows.len() > 1).then_some(TextTable {
        alignment: "ll",
        header: &["if this were known", "bound"],
        rows,
    })
}

/// The worst fixed model as a model file, under a comment on what it is.
pub fn worst_model(period: Period, fixed: &Fixed) -> String {
    format!(
        "# The fixed model that was found worst for {}, within another model's intervals.\n\
         # Its optimum is {}, which is worth {} more. It is an extreme, not an estimate.\n\n{}",
        plan(period),
        named(fixed.optimum),
        readable(&fixed.regret),
        to_toml(&fixed.model)
    )
}

fn seen(Fixed { regret, earliest, latest, .. }: &Fixed) -> String {
    let optima = match earliest == latest {
        true => format!("All that were tried have the optimum {}", named(*earliest)),
        false => format!("The optima seen run from {} to {}", named(*earliest), named(*latest)),
    };
    format!(
        "The bound holds even if the chances change over time. \
         In the worst model found with fixed chances, the loss is {}. {optima}.",
        readable(regret)
    )
}

fn plan(period: Period) -> String {
    match period {
        Period::At(period) => format!("inspecting in period {period}"),
        _ => "never inspecting".to_owned(),
    }
}

fn named(period: Period) -> String {
    match period {
        Period::At(period) => format!("period {period}"),
        other => other.to_string(),
    }
}

fn share_of_value(robust: &Robust) -> String {
    let is_meaningful = |value: &&BigRational| !value.is_zero() && !is_negligible(robust);
    let Some(value) = robust.value.as_ref().filter(is_meaningful) else { return String::new() };
    // A long value is not reduced, which would be slow.
    let percent = BigRational::new_raw(
        robust.regret.numer() * value.denom() * 100,
        robust.regret.denom() * value.numer().abs(),
    );
    format!(", which is {}% of its value of {}", brief(&rounded_up(&percent, 2)), readable(value))
}

fn is_negligible(robust: &Robust) -> bool {
    !is_clearly_below(&whole(0), robust)
}

/// By more than a billionth, since bounds can differ by their rounding alone.
fn is_clearly_below(bound: &BigRational, robust: &Robust) -> bool {
    ((&robust.regret - bound) * whole(1_000_000_000)).compare(&whole(1)).is_gt()
}

/// A bound in a few digits, which is still a bound.
fn at_most(bound: &BigRational) -> String {
    brief(&rounded_up(bound, 4))
}

/// To that many significant digits, or to a whole number if that has more.
fn rounded_up(number: &BigRational, digits: u32) -> BigRational {
    let mut above = number.numer().clone();
    let mut scale = whole(1);
    while above.is_positive() && above < number.denom() * 10u64.pow(digits - 1) {
        above *= 10;
        scale *= whole(10);
    }
    whole((above + number.denom() - 1) / number.denom()) / scale
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::parse_number;

    #[test]
    fn a_bound_is_only_ever_rounded_up() {
        let cases =
            [("0.04230001", "0.04231"), ("1.257", "1.257"), ("0", "0"), ("123456.1", "123457")];
        for (bound, shown) in cases {
            assert_eq!(at_most(&parse_number(bound).unwrap()), shown);
        }
    }
}
