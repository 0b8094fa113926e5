//! Numbers that are only known roughly: regret, its certificate, and the run near the optimum.

#[path = "../support/mod.rs"]
mod support;

mod bounds;
mod certificates;
mod near;

use proptest::collection::vec;
use proptest::prelude::*;
use support::generate::any_model;
use support::{number, paper, with_horizon};
use tstar::{BigRational as Q, Interval, Model};

/// From `below` under a number to `above` over it, but not under 0.
fn around(own: &Q, below: &Q, above: &Q) -> Interval {
    Interval { low: (own - below).max(number("0")), high: own + above }
}

/// Gives each chance the interval, if any, that `interval` makes of it.
fn with_intervals(model: &Model, mut interval: impl FnMut(&Q) -> Option<Interval>) -> Model {
    let mut builder = model.to_builder();
    for (at, from) in model.states().iter().enumerate() {
        let own = model.transitions()[at].iter().chain(&model.event_chances()[at]);
        for (to, own) in model.states().iter().chain(model.events()).zip(own) {
            if let Some(Interval { low, high }) = interval(own) {
                let high = high.min(number("1"));
                builder.transition_interval(from, to, Interval { low, high });
            }
        }
    }
    builder.build().unwrap()
}

/// p1, with each chance that is not 0 moved by up to `width`.
fn rough_p1(d: &str, width: &str) -> Model {
    let width = number(width);
    with_intervals(&paper("p1", d), |own| {
        (*own != number("0")).then(|| around(own, &width, &width))
    })
}

/// Models with no horizon. Some of their numbers have intervals, zeros and diagonals among them.
fn rough_models(most_states: usize) -> impl Strategy<Value = Model> {
    let models = prop_oneof![any_model(true), any_model(false)];
    let models = models.prop_filter("small", move |model| model.states().len() <= most_states);
    let widths = vec(proptest::option::weighted(0.45, (0..=2i32, 0..=2i32)), 31);
    (models, widths).prop_map(|(model, widths)| {
        let mut widths = widths.into_iter().cycle();
        let mut draw = |own: &Q, unit: &str| {
            let (below, above) = widths.next()??;
            let [below, above] =
                [below, above].map(|steps| number(unit) * Q::from_integer(steps.into()));
            Some(around(own, &below, &above))
        };
        let mut builder = with_intervals(&model, |own| draw(own, "1/20")).to_builder();
        for (event, own) in model.events().iter().zip(model.penalties()) {
            if let Some(interval) = draw(own, "1") {
                builder.penalty_interval(event, interval);
            }
        }
        with_horizon(&builder.build().unwrap(), None)
    })
}
