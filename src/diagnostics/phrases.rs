//! Small pieces of English that many messages share.

use itertools::Itertools;

/// A user's text, fit for a message: short, and with nothing that would steer a terminal.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 60;
    let shown = text.chars().take(SHOWN).map(|c| if c.is_control() { '\u{fffd}' } else { c });
    let cut = if text.chars().nth(SHOWN).is_some() { "…" } else { "" };
    format!("`{}{cut}`", shown.collect::<String>())
}

/// A few names, as in "`a`, `b` and `c`".
pub(crate) fn listed<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> String {
    shortlist(names.into_iter().map(|name| quoted(name.as_ref())).collect())
}

/// The first few of some phrases, as in "a, b and 3 more".
pub(crate) fn shortlist(mut names: Vec<String>) -> String {
    const SHOWN: usize = 8;
    if names.len() > SHOWN + 1 {
        let more = names.drain(SHOWN..).count();
        names.push(format!("{more} more"));
    }
    let last = names.pop().unwrap_or_default();
    if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) }
}

/// As in "1 row" and "2 rows".
pub(crate) fn counted(count: usize, thing: &str) -> String {
    counted_as(count, thing, &format!("{thing}s"))
}

/// The same for a word with a plural of its own.
pub(crate) fn counted_as(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// A remedy for an unknown name: the known one that it resembles, or else the list of them.
pub(crate) fn did_you_mean<T: AsRef<str>>(
    unknown: &str,
    known: impl IntoIterator<Item = T>,
) -> String {
    /// The Jaro-Winkler similarity above which a name is taken for a slip of the pen.
    const ALIKE: f64 = 0.8;
    const SHOWN: usize = 20;
    /// No name is longer, and the comparison takes quadratic time.
    const COMPARED: usize = 200;

    let known = known.into_iter().collect_vec();
    let folded: String = unknown.trim().to_lowercase().chars().take(COMPARED).collect();
    let likeness = |name: &T| strsim::jaro_winkler(&folded, &name.as_ref().to_lowercase());
    match known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(name) if likeness(name) > ALIKE => format!("did you mean {}?", quoted(name.as_ref())),
        Some(_) => {
            let more = if known.len() > SHOWN { ", …" } else { "" };
            format!(
                "use one of {}{more}",
                known.iter().take(SHOWN).map(|n| quoted(n.as_ref())).join(", ")
            )
        }
        None => "remove it".to_owned(),
    }
}
