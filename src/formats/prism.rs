//! A model in the PRISM language, in exact fractions.

use itertools::izip;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use crate::Model;
use crate::scalar::{Scalar, weigh};

/// A `pomdp` in which `Rmax=? [F "done"]` is the model's optimal value.
///
/// PRISM itself takes no negative reward. If there is one, further rewards `"shifted"` have none.
/// They earn a constant more, which a comment gives.
///
/// States are numbered, and their names appear only in comments.
pub fn to_prism(model: &Model) -> String {
    let program = Program::of(model);
    let mut lines = program.comments();
    lines.extend(program.variables());
    lines.extend(program.commands());
    lines.push(program.rewards(" \"value\"", &BigRational::zero()));
    if let Some(shift) = &program.shift {
        lines.push("// The same, for Storm when a query names no rewards.".to_owned());
        lines.push(program.rewards("", &BigRational::zero()));
        lines.push(program.rewards(" \"shifted\"", shift));
    }
    lines.push("label \"done\" = phase=2;\n".to_owned());
    lines.join("\n")
}

/// The variable `s` is the hidden state, or one of two more values. `phase` is what can be seen of
/// it. `t` counts the period, and is there only under a horizon.
struct Program<'a> {
    model: &'a Model,
    ended: usize,
    unstarted: usize,
    /// The highest penalty, if some reward is negative. None is, once every run earns that much
    /// more as it ends.
    shift: Option<BigRational>,
}

impl<'a> Program<'a> {
    fn of(model: &'a Model) -> Self {
        let states = model.states().len();
        let penalties = model.penalties().iter().chain([model.closure_penalty()]);
        let highest = penalties.max_by(|one, other| one.compare(other));
        let has_negative =
            earnings(model, &BigRational::zero()).flatten().any(|reward| reward.is_negative());
        let shift = highest.filter(|_| has_negative).cloned();
        Self { model, ended: states, unstarted: states + 1, shift }
    }

    fn comments(&self) -> Vec<String> {
        let mut lines =
            vec![r#"// Rmax=? [F "done"] is the value of the best inspection plan."#.to_owned()];
        if let Some(shift) = &self.shift {
            let query = r#"R{"shifted"}max=? [F "done"]"#;
            let shift = fraction(shift);
            lines.push(format!(
                "// PRISM takes no negative reward. There, ask for {query} and subtract {shift},"
            ));
            lines.push("// which those rewards add to every run as it ends.".to_owned());
        }
        lines.extend(
            self.model.exported_warnings().map(|warning| format!("// Warning: {warning}.")),
        );
        for (number, name) in self.model.states().iter().enumerate() {
            lines.push(format!("// s={number} is the state {name}."));
        }
        lines
    }

    fn variables(&self) -> Vec<String> {
        let unstarted = self.unstarted;
        let clock = self.under_a_horizon(", t");
        let mut lines = vec![
            format!("pomdp\n\nobservables phase{clock} endobservables\n\nmodule facility"),
            format!("  s : [0..{unstarted}] init {unstarted};"),
            "  phase : [0..2] init 0; // not started, operating, ended".to_owned(),
        ];
        lines
            .extend(self.model.horizon().map(|last| format!("  t : [1..{}] init 1;", last.max(2))));
        lines
    }

    fn commands(&self) -> Vec<String> {
        let Self { model, ended, unstarted, .. } = self;
        // The period is forgotten at the end, so that there is only one last state.
        let end = format!("(s'={ended})&(phase'=2){}", self.under_a_horizon("&(t'=1)"));
        let may_wait = model.horizon().map(|last| format!(" & t<{last}")).unwrap_or_default();
        let starts = branches(model.start(), "&(phase'=1)");
        let mut lines = vec![format!("\n  [begin] s={unstarted} -> {};", starts.join(" + "))];
        for (state, moves, events) in izip!(0.., model.transitions(), model.event_chances()) {
            let mut outcomes = branches(moves, self.under_a_horizon("&(t'=t+1)"));
            let risk: BigRational = events.iter().sum();
            if !risk.is_zero() {
                outcomes.push(format!("{} : {end}", fraction(&risk)));
            }
            lines.push(format!("  [wait] s={state}{may_wait} -> {};", outcomes.join(" + ")));
        }
        lines.push(format!("  [inspect] s<{ended} -> {end};"));
        lines.push(format!("  [rest] s={ended} -> true;\nendmodule\n"));
        lines
    }

    fn rewards(&self, name: &str, bonus: &BigRational) -> String {
        let mut lines = Vec::new();
        for (state, [waiting, inspecting]) in earnings(self.model, bonus).enumerate() {
            lines.push(format!("  [wait] s={state} : {};", fraction(&waiting)));
            lines.push(format!("  [inspect] s={state} : {};", fraction(&inspecting)));
        }
        format!("rewards{name}\n{}\nendrewards\n", lines.join("\n"))
    }

    fn under_a_horizon(&self, text: &'static str) -> &'static str {
        if self.model.horizon().is_some() { text } else { "" }
    }
}

/// What waiting and inspecting earn in each state, if a run earns `bonus` as it ends.
fn earnings(model: &Model, bonus: &BigRational) -> impl Iterator<Item = [BigRational; 2]> {
    izip!(model.event_chances(), model.closure_chances()).map(move |(events, closure)| {
        let risk: BigRational = events.iter().sum();
        let waiting = BigRational::one() + bonus * risk - weigh(events, model.penalties());
        let inspecting = BigRational::one() + bonus - closure * model.closure_penalty();
        [waiting, inspecting]
    })
}

/// A branch to each state that has a chance, which also makes `update`.
fn branches(chances: &[BigRational], update: &str) -> Vec<String> {
    let possible = chances.iter().enumerate().filter(|(_, chance)| !chance.is_zero());
    possible.map(|(to, chance)| format!("{} : (s'={to}){update}", fraction(chance))).collect()
}

/// A long integer is written as a real number, since the language's integers have 32 bits.
fn fraction(number: &BigRational) -> String {
    let integer =
        |part: &BigInt| if part.bits() < 31 { part.to_string() } else { format!("{part}.0") };
    if number.is_integer() {
        integer(number.numer())
    } else {
        format!("{}/{}", integer(number.numer()), integer(number.denom()))
    }
}
