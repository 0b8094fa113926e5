//! What is read as a formula, and how the rest is refused.

use tstar::claim::{Claim, Verdict};

use crate::claim;
use crate::support::paper;

fn refusal(text: &str) -> String {
    Claim::parse(text).unwrap_err().to_string()
}

/// The text that an error has carets under.
fn underlined(message: &str) -> String {
    let lines: Vec<_> = message.lines().collect();
    let carets = lines.iter().position(|line| line.trim_end().ends_with('^')).unwrap();
    let columns = lines[carets - 1].chars().zip(lines[carets].chars());
    columns.filter(|&(_, mark)| mark == '^').map(|(letter, _)| letter).collect()
}

#[test]
fn operators_bind_as_in_mathematics_and_numbers_are_exact() {
    let cases = [
        ("1 + 2 * 3 = 7", true),
        ("7 - 2 - 1 = 4", true),
        ("12 / 2 / 3 = 2", true),
        ("-2 * -3 = 6 and 1 - -1 = 2", true),
        ("0.1 + 0.2 = 0.3 and 1/3 != 0.3333333333333333", true),
        ("5% = 5e-2 and 1 ≤ 2 and 2 × 2 == 4", true),
        ("1 < 2 < 3", true),
        ("1 < 3 < 2", false),
        ("1 = 1 or 1 = 1 and 1 = 2", true),
        ("not 1 = 2 and 1 = 2", false),
        ("1 = 1 or 1 = 2 implies 1 = 2", false),
        ("1 = 2 implies 1 = 2 implies 1 = 2", true),
        ("(1 = 2 implies 1 = 2) implies 1 = 2", false),
        ("not (1 < 1 or 1 > 1 or 1 != 1) and 1 <= 1 and 1 >= 1", true),
        ("exists s: risk(s, 1) > 0 and s = 1", false),
        ("not for s: risk(s, 1) > 0", true),
    ];
    for (formula, is_true) in cases {
        let expected = if is_true { Verdict::Holds } else { Verdict::Refuted };
        assert_eq!(claim(formula).audit(&paper("p1", "14")).verdict, expected, "{formula}");
    }
}

#[test]
fn an_error_underlines_its_place_and_says_what_to_do() {
    let cases = [
        ("for t: scroe(t) > 0", "scroe", "did you mean `score`?"),
        ("closure_penalti = 0", "closure_penalti", "did you mean `closure_penalty`?"),
        ("events-risng", "events-risng", "did you mean `events-rising`?"),
        ("for t: score(t) > score(u)", "u", "`u` is never bound"),
        ("(for t: score(t) > 0) and loss(t) > 0", "t", "`t` is never bound"),
        ("for x: belief(x, x + 1) > 0", "x + 1", "as a period here, and as a state before"),
        ("for x: risk(x, 1) > penalty(x)", "x", "as an event here, and as a state before"),
        ("for t: value(t, t) > 0", "t", "as a number of waits here, and as a period before"),
        ("for t, u: score(t) > 0", "u", "nothing says whether `u` is"),
        ("for t: for t: score(t) > 0", "t", "already bound"),
        ("for loss: score(loss) > 0", "loss", "is a quantity"),
        ("forall t: score(t) > 0", "forall", "did you mean `for`?"),
        ("score(T - 1) > 0", "T", "write `horizon`"),
        ("1 < 2 iff 2 < 3", "iff", "there is no `iff`"),
        ("max(j: value(1, j)) > 0", ":", "for a largest or a least"),
        ("1 < 2 => 2 < 3", "=>", "write `implies`"),
        ("value(1) > 0", "value(1)", "give it a period, and then a number of waits"),
        ("score(0) > 0", "0", "count from 1"),
        ("for t: score(t / 2) > 0", "t / 2", "cannot count as a period"),
        ("1 ≤ 2 and score(1)", "score(1)", "a number, where a statement should be"),
        ("(1 < 2) + 1 > 0", "(1 < 2)", "a statement, where a number should be"),
        ("2 loss(2) > 0", "loss", "the `*` of a product"),
        ("(1 < 2", "2", "add `)`"),
        ("1 < 2)", ")", "closes nothing"),
        ("1.2.3 > 0", "1.2.3", "`1.2.3`"),
    ];
    for (formula, place, expected) in cases {
        let message = refusal(&format!("claim = \"{formula}\""));
        assert!(message.contains(expected), "{message}");
        assert_eq!(underlined(&message), place, "{message}");
    }
}

#[test]
fn the_place_is_right_in_an_assumption_of_several_lines_with_any_line_ends() {
    let text =
        "claim = '1 = 1'\n[assume]\nlong = \"\"\"\nfor t: loss(t) > 0\n  and los(t) > 0\"\"\"\n";
    for text in [text.to_owned(), text.replace('\n', "\r\n"), format!("\u{feff}{text}")] {
        let message = refusal(&text);
        assert!(message.starts_with("claim.toml:5:7:"), "{message}");
        assert_eq!(underlined(&message), "los");
    }
}

#[test]
fn a_file_that_is_not_a_claim_is_refused_for_its_reason() {
    let cases = [
        ("", "has no `claim`"),
        ("claim = ''", "the formula is empty"),
        ("claim = 3", "one formula, in quotes"),
        ("claim = for t: score(t) > 0", "straight double quotes"),
        ("claim = '1 = 1'\n[assumes]\na = '1 = 2'", "did you mean `assume`?"),
        ("claim = '1 = 1'\nassume = ['events-rising']", "must be a table"),
        ("[assume]\nclaim = '1 = 1'", "`claim` is inside [assume]"),
        ("[transitions]\nN = { D = 1 }", "is a model, not a claim"),
    ];
    for (text, expected) in cases {
        assert!(refusal(text).contains(expected), "{text}: {}", refusal(text));
    }
}

#[test]
fn a_formula_past_a_limit_is_refused_with_the_limit_and_one_at_the_limit_is_read() {
    let nested = |depth: usize| format!("{}1 < 2{}", "(".repeat(depth), ")".repeat(depth));
    let quantified = |count: usize| {
        let binders: String = (0..count).map(|at| format!("for e{at}: ")).collect();
        let terms: String = (0..count).map(|at| format!("penalty(e{at}) + ")).collect();
        format!("{binders}{terms}1 > 0")
    };
    let long = |terms: usize| format!("{}1 > 0", "1 + ".repeat(terms));
    let cases = [
        (nested(10_000), "more than 50 deep"),
        (nested(51), "more than 50 deep"),
        (format!("{}1 < 2", "not ".repeat(10_000)), "more than 50 deep"),
        (format!("{}1 < 2", "-".repeat(10_000)), "more than 50 deep"),
        (format!("{}1 < 2", "1 < 2 implies ".repeat(10_000)), "more than 5000 words"),
        (quantified(10), "more than 8 variables"),
        (long(2_499), "more than 5000 words"),
    ];
    for (formula, expected) in cases {
        assert!(refusal(&format!("claim = '{formula}'")).contains(expected), "{expected}");
    }
    for formula in [nested(50), quantified(8), long(2_498)] {
        assert_eq!(claim(&formula).audit(&paper("p1", "14")).verdict, Verdict::Holds);
    }
    let assumptions: String = (0..101).map(|at| format!("a{at} = '1 = 1'\n")).collect();
    assert!(refusal(&format!("claim = '1 = 1'\n[assume]\n{assumptions}")).contains("limit is 100"));
}
