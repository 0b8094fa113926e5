//! A simulation as JSON, in which each mean is followed by its standard error.

use itertools::Itertools;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::{Mean, SampledEndTime, SampledRule, Simulation, Spread};
use crate::scalar::json::float;

impl Serialize for Simulation {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let fields = json!({
            "runs": self.experiment.runs,
            "noise": self.experiment.noise,
            "seed": self.experiment.seed,
            "rules": self.rules.iter().map(rule).collect_vec(),
            "end_time": end_time(&self.end_time),
            "across_matrices": self.uncertainty.as_ref().map(|found| json!({
                "expected-time": spread(&found.expected_time),
                "optimal": spread(&found.optimal),
                "optimal-with-closure": spread(&found.optimal_with_closure),
            })),
        });
        fields.serialize(to)
    }
}

fn rule(rule: &SampledRule) -> Value {
    json!({
        "rule": rule.rule, "period": rule.period,
        "caught": mean(rule.caught), "caught_se": error(rule.caught),
        "value": mean(rule.value), "value_se": error(rule.value),
        "value_with_closure": mean(rule.value_with_closure),
        "value_with_closure_se": error(rule.value_with_closure),
    })
}

fn end_time(end: &SampledEndTime) -> Value {
    let period = |at: f64| if at.is_finite() { json!(at as u64) } else { float(at) };
    json!({
        "mean": float(end.mean.mean), "mean_se": float(end.mean.error), "sd": float(end.sd),
        "median": period(end.median), "min": period(end.min), "max": period(end.max),
        "endless": end.endless, "unfinished": end.unfinished,
    })
}

fn spread(Spread { counts, loss }: &Spread) -> Value {
    let periods = counts.iter().map(|(period, count)| json!({ "period": period, "count": count }));
    json!({ "periods": periods.collect_vec(), "loss": mean(*loss), "loss_se": error(*loss) })
}

fn mean(found: Option<Mean>) -> Option<Value> {
    found.map(|found| float(found.mean))
}

fn error(found: Option<Mean>) -> Option<Value> {
    found.map(|found| float(found.error))
}
