"""The objects inside answers."""

from fractions import Fraction
from typing import Any, Literal, cast

from ._fields import Field, Record, by_name, each, maybe, plain
from ._text import fraction, worth
from ._types import Gap, Period, Worth


def period(value: Any) -> Period:
    return cast(Period, value)


def gap(value: Any) -> Gap:
    return cast(Gap, value)


def scope(value: Any) -> int | Literal["all"]:
    return "all" if value == "all" else int(value)


def _end(text: str) -> Worth | Literal["undecided"]:
    return "undecided" if text == "undecided" else worth(text)


def _corners(value: Any) -> list[tuple[Fraction, Fraction]] | Literal["undecided"]:
    return "undecided" if value == "undecided" else [(fraction(x), fraction(y)) for x, y in value]


class BestSoFar(Record):
    """The best of the periods that were examined. A later one may beat it."""

    period = Field(int, "The period.")
    value = Field(fraction, "What inspecting then is worth.")


class Near(Record):
    """The unbroken run of periods around the best that are nearly as good."""

    first = Field(period, "Its first period.")
    last = Field(period, 'Its last, or "never".')


class Fixed(Record):
    """What was seen among models whose chances do not drift."""

    regret = Field(fraction, "The most that the period lost in any of them.")
    optimum = Field(period, "The best period of that model.")
    earliest = Field(period, "The earliest best period of any.")
    latest = Field(period, "The latest.")


class Cost(Record):
    """What measuring one number exactly would gain."""

    interval = Field(str, "The number's key, such as `transitions.N.V`.")
    regret_if_known = Field(fraction, "The bound, were it known.")


class Gaps(Record):
    """A gap for each result, with its exact figures for one period in the long run."""

    gaps = Field(by_name(gap), 'By the state found, the periods until the next visit, or "never".')
    gap_after_event = Field(gap, "The same after an event.")
    cost = Field(fraction, "The whole cost: `harm` and `cost_of_visits` together.")
    harm = Field(fraction, "The harm of the states, and the penalties of events.")
    cost_of_visits = Field(fraction, "What the visits cost, with the penalties of closures.")
    visits = Field(fraction, "The number of visits.")
    events = Field(by_name(fraction), "The number of each event.")


class Entry(Record):
    """A fitted chance."""

    estimate = Field(float, "Its likeliest value.")
    low = Field(float, "The lower end of its 95% interval.")
    high = Field(float, "The upper end.")
    held = Field(bool, "Whether it was given, and not fitted.")
    undetermined = Field(bool, "Whether the records cannot determine it.")


class Group(Record):
    """One group's fitted chances, which are drawn towards the pooled ones."""

    pairs = Field(int, "How many pairs of observations begin in the group.")
    facilities = Field(int, "How many facilities have one.")
    borrowed = Field(float, "How many pairs those of the other groups count as, in its fit.")
    period = Field(maybe(period), "Its best period, or None if nothing gives chances of events.")
    transitions = Field(by_name(by_name(Entry)), "Each chance, by state and target.")
    after = Field(maybe(by_name(by_name(Entry))), "The same for what a visit changes.")


class RuleScore(Record):
    """How well one rule's order picks out the bad findings."""

    auc = Field(float, "The chance that a bad facility comes before one that is not.")
    top_fifth = Field(float, "The share of the bad findings in the first fifth of the order.")


class Lead(Record):
    """The model's AUC, less that of the best other rule."""

    against = Field(str, "That rule.")
    auc = Field(float, "The difference.")
    low = Field(float, "The lower end of its 95% interval.")
    high = Field(float, "The upper end.")


class Scored(Record):
    """An inspection rule, scored exactly. A figure that is past the work limit is None."""

    rule = Field(str, "Its name.")
    period = Field(period, "When it inspects.")
    caught = Field(maybe(fraction), "The chance that it inspects before any event.")
    value = Field(maybe(worth), "What it is worth if inspections never close the facility.")
    value_with_closure = Field(maybe(worth), "What it is worth if they can.")


class Sampled(Record):
    """An inspection rule, scored by simulation. A figure that is not known is None."""

    rule = Field(str, "Its name.")
    period = Field(period, "When it inspects.")
    caught = Field(maybe(float), "The share of runs in which it inspected before any event.")
    caught_se = Field(maybe(float), "The standard error of that.")
    value = Field(maybe(float), "Its mean total if inspections never close the facility.")
    value_se = Field(maybe(float), "The standard error of that.")
    value_with_closure = Field(maybe(float), "Its mean total if they can.")
    value_with_closure_se = Field(maybe(float), "The standard error of that.")


class EndTime(Record):
    """The period of the event, if nobody inspects."""

    mean = Field(worth, "Its mean.")
    variance = Field(worth, "Its variance.")
    sd = Field(maybe(float), "Its standard deviation.")
    median = Field(period, "Its median.")


class Catch(Record):
    """The latest period that comes before a share of events."""

    share = Field(fraction, "The share.")
    period = Field(period, 'The period, or "never" if every period does.')


class PenaltyRange(Record):
    """The penalties at which a period is as good as any."""

    period = Field(int, "The period.")
    low = Field(maybe(_end), "The lowest, or None if there is none.")
    high = Field(maybe(_end), "The highest.")


class Region(Record):
    """The pairs of penalties at which a period is as good as any."""

    period = Field(int, "The period.")
    corners = Field(_corners, "The corners of their polygon, anticlockwise.")


class Hypothesis(Record):
    """One of the paper's hypotheses, on a model."""

    holds = Field(bool, "Whether it holds within its scope.")
    scope = Field(scope, 'The last period that this covers, or "all".')
    first_failure = Field(maybe(int), "The shortest horizon under which it fails.")
    reason = Field(maybe(str), "The inequality that fails.")


class Statement(Record):
    """One of the paper's statements, on a model."""

    verdict = Field(str, '"holds", "refuted" or "inapplicable".')
    scope = Field(scope, 'The last period that this covers, or "all".')
    failed_hypotheses = Field(each(str), "Why it is inapplicable.")
    conclusion_holds = Field(maybe(bool), "Whether its conclusion holds, with or without them.")
    witness = Field(maybe(plain), "The case in which that fails, as in the JSON.")


class Agreement(Record):
    """Some of the paper's printed figures, beside ours."""

    total = Field(int, "How many were judged.")
    agree = Field(int, "How many agree.")
