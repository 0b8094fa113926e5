//! A model in the PRISM language, in exact fractions.

use itertools::{Itertools, izip};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::Model;
use crate::scalar::weigh;

/// A `pomdp` in which `Rmax=? [F "done"]` is the model's optimal value.
///
/// States are numbered, and their names appear only in comments.
pub fn to_prism(model: &Model) -> String {
    let ended = model.states().len();
    let unstarted = model.states().len() + 1;
    let moves = |chances: &[BigRational], update: &str| {
        let branch = |(to, chance): (usize, &BigRational)| {
            format!("{} : (s'={to}){update}", fraction(chance))
        };
        chances.iter().enumerate().filter(|(_, chance)| !chance.is_zero()).map(branch).collect_vec()
    };
    // The period is counted only under a horizon, and is forgotten at the end.
    let (clock, may_wait, tick, end) = match model.horizon() {
        Some(last) => {
            (", t", format!(" & t<{last}"), "&(t'=t+1)", format!("(s'={ended})&(phase'=2)&(t'=1)"))
        }
        None => ("", String::new(), "", format!("(s'={ended})&(phase'=2)")),
    };
    let mut lines =
        vec![r#"// Rmax=? [F "done"] is the value of the best inspection plan."#.to_owned()];
    lines.extend(
        model
            .states()
            .iter()
            .enumerate()
            .map(|(at, name)| format!("// s={at} is the state {name}.")),
    );
    lines.push(format!("pomdp\n\nobservables phase{clock} endobservables\n\nmodule facility"));
    lines.push(format!("  s : [0..{unstarted}] init {unstarted};"));
    lines.push("  phase : [0..2] init 0; // not started, operating, ended".to_owned());
    lines.extend(model.horizon().map(|last| format!("  t : [1..{}] init 1;", last.max(2))));
    lines.push(format!(
        "\n  [begin] s={unstarted} -> {};",
        moves(model.start(), "&(phase'=1)").join(" + ")
    ));

    let mut rewards = Vec::new();
    for (at, chances, events, closure) in
        izip!(0.., model.transitions(), model.event_chances(), model.closure_chances())
    {
        let risk: BigRational = events.iter().sum();
        let ending = (!risk.is_zero()).then(|| format!("{} : {end}", fraction(&risk)));
        lines.push(format!(
            "  [wait] s={at}{may_wait} -> {};",
            moves(chances, tick).into_iter().chain(ending).join(" + ")
        ));
        let loss = weigh(events, model.penalties());
        for (action, cost) in [("wait", loss), ("inspect", closure * model.closure_penalty())] {
            rewards
                .push(format!("  [{action}] s={at} : {};", fraction(&(BigRational::one() - cost))));
        }
    }
    lines
        .push(format!("  [inspect] s<{ended} -> {end};\n  [rest] s={ended} -> true;\nendmodule\n"));
    lines.push(format!(
        "rewards \"value\"\n{}\nendrewards\n\nlabel \"done\" = phase=2;\n",
        rewards.join("\n")
    ));
    lines.join("\n")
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
