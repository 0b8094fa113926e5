//! Where a formula fails: the values of its variables, and both sides of each comparison.

use std::fmt;

use itertools::Itertools;
use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use super::formula::{Comparison, Formula, Variable};
use super::instance::Instance;
use super::number::{Exact, from_exact};
use super::quantity::Kind;
use super::truth::Truth;
use crate::audit::Inequality;
use crate::{BigRational, Model};

/// An instance in which a formula fails. It displays as a clause, such as "at t = 2, … yet …".
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Witness {
    /// The variables and their values, from the outermost.
    pub variables: Vec<(String, usize)>,
    /// The comparisons that the formula starts from, which are true here.
    pub premises: Vec<Inequality>,
    /// Those that it asserts, which are false here. An `or` gives several.
    pub failures: Vec<Inequality>,
    /// The first variable that is a period, and T.
    period: Option<usize>,
    horizon: usize,
    /// Whether it rests on there being no period of some sort, which a later one could undo.
    pub(super) lacks_a_period: bool,
    /// The parts of the clause: "at `places` `facts`, yet `faults`".
    places: Vec<String>,
    facts: Vec<String>,
    faults: Vec<String>,
}

/// Goes down a formula that fails, and fills in a witness on the way.
struct Recorder<'a> {
    model: &'a Model,
    witness: Witness,
}

impl Witness {
    /// Whether it fails in the same place as another, with the same numbers.
    pub(super) fn repeats(&self, other: &Self) -> bool {
        self.variables == other.variables && self.numbers().eq(other.numbers())
    }

    fn numbers(&self) -> impl Iterator<Item = &BigRational> {
        self.premises.iter().chain(&self.failures).flat_map(|sides| [&sides.left, &sides.right])
    }

    /// `None` unless the formula fails.
    pub(super) fn find(
        instance: &Instance<Exact>,
        formula: &Formula,
        model: &Model,
    ) -> Option<Self> {
        let witness = Self { horizon: instance.table.sizes.periods, ..Self::default() };
        let mut recorder = Recorder { model, witness };
        (instance.truth(formula) == Truth::Fails).then(|| {
            recorder.failure(instance, formula);
            recorder.witness
        })
    }
}

impl Recorder<'_> {
    /// Records why a formula fails.
    fn failure(&mut self, instance: &Instance<Exact>, formula: &Formula) {
        match formula {
            _ if instance.truth(formula) == Truth::EmptyExists => {
                self.witness.lacks_a_period |= seeks_a_period(formula);
                self.witness.faults.push("an `exists` has no instance that is defined".to_owned());
            }
            Formula::Compare(comparison) => {
                let broken = inequality(instance, comparison, comparison.relation.sign());
                self.witness.faults.extend(broken.iter().map(ToString::to_string));
                self.witness.failures.extend(broken);
            }
            Formula::Recovers(_) => self.witness.faults.push(self.recovery()),
            Formula::All(parts) => {
                if let Some(part) = parts.iter().find(|part| instance.truth(part) == Truth::Fails) {
                    self.failure(instance, part);
                }
            }
            Formula::Any(parts) => parts.iter().for_each(|part| self.failure(instance, part)),
            Formula::Unless(excuse, conclusion) => {
                self.premise(instance, excuse);
                self.failure(instance, conclusion);
            }
            Formula::For(variable, body) => self.first_failure(instance, variable, body),
            Formula::Exists(variable, body) => {
                self.witness.lacks_a_period |= variable.kind.is_time() || seeks_a_period(body);
                self.witness.places.push(format!("every {}, such as", variable.name));
                self.first_failure(instance, variable, body);
            }
        }
    }

    /// Records why an excuse fails, as the premise that is met. One about every instance is left out.
    fn premise(&mut self, instance: &Instance<Exact>, excuse: &Formula) {
        match excuse {
            Formula::Compare(comparison) if !comparison.is_guard => {
                let met = inequality(instance, comparison, comparison.relation.negated().sign());
                self.witness.facts.extend(met.iter().map(ToString::to_string));
                self.witness.premises.extend(met);
            }
            Formula::Any(parts) => parts.iter().for_each(|part| self.premise(instance, part)),
            Formula::All(parts) => {
                if let Some(part) = parts.iter().find(|part| instance.truth(part) == Truth::Fails) {
                    self.premise(instance, part);
                }
            }
            _ => self.witness.lacks_a_period |= seeks_a_period(excuse),
        }
    }

    fn first_failure(&mut self, outer: &Instance<Exact>, variable: &Variable, body: &Formula) {
        let Some(instance) = outer.each(variable).find(|each| each.truth(body) == Truth::Fails)
        else {
            return;
        };
        let count = instance.slots[variable.slot] as usize;
        let name = match variable.kind {
            Kind::State => format!(" ({})", self.model.states()[count - 1]),
            Kind::Event => format!(" ({})", self.model.events()[count - 1]),
            _ => String::new(),
        };
        if variable.kind == Kind::Period {
            self.witness.period.get_or_insert(count);
        }
        self.witness.places.push(format!("{} = {count}{name},", variable.name));
        self.witness.variables.push((variable.name.clone(), count));
        self.failure(&instance, body);
    }

    fn recovery(&self) -> String {
        format!(
            "{} can be left and entered again",
            self.model.recovering_state().unwrap_or("no state")
        )
    }
}

fn inequality(
    instance: &Instance<Exact>,
    comparison: &Comparison,
    relation: &'static str,
) -> Option<Inequality> {
    let [left, right] = instance.sides(comparison)?.map(from_exact);
    let [left_name, right_name] = comparison.sides.each_ref().map(|side| side.text.clone());
    Some(Inequality { left_name, left, relation, right_name, right })
}

/// Whether it has an `exists` over periods or waits.
fn seeks_a_period(formula: &Formula) -> bool {
    match formula {
        Formula::Compare(_) | Formula::Recovers(_) => false,
        Formula::All(parts) | Formula::Any(parts) => parts.iter().any(seeks_a_period),
        Formula::Unless(excuse, conclusion) => seeks_a_period(excuse) || seeks_a_period(conclusion),
        Formula::For(_, body) => seeks_a_period(body),
        Formula::Exists(variable, body) => variable.kind.is_time() || seeks_a_period(body),
    }
}

impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.places.is_empty() {
            write!(f, "at {} ", self.places.iter().format(" "))?;
        }
        if !self.facts.is_empty() {
            write!(f, "{}, yet ", self.facts.iter().format(" and "))?;
        }
        write!(f, "{}", self.faults.iter().format(" and "))
    }
}

/// It has the fields of the witness of a built-in statement, for its last premise and failure.
impl Serialize for Witness {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let variables: Map<_, _> =
            self.variables.iter().map(|(name, count)| (name.clone(), json!(count))).collect();
        let mut fields = json!({
            "variables": variables,
            "period": self.period,
            "horizon": self.horizon,
            "premise": self.premises.last(),
        });
        let last = json!(self.failures.last());
        for key in ["left_name", "left", "relation", "right_name", "right"] {
            fields[key] = last[key].clone();
        }
        fields["premises"] = json!(self.premises);
        fields["failures"] = json!(self.failures);
        fields["text"] = Value::from(self.to_string());
        fields.serialize(to)
    }
}
