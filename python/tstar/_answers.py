"""What the functions return."""

from __future__ import annotations

import html
import json
from fractions import Fraction
from functools import cached_property
from typing import Any, NoReturn

from . import _native, _parts
from ._call import REFUTED, UNDECIDED
from ._errors import InternalError, WorkLimitError
from ._fields import Field, Record, by_name, each, maybe, plain
from ._model import Model
from ._parts import period, scope
from ._text import fraction, worth


class Answer(Record):
    """What a function found. It prints as the command does, and a notebook shows its gist."""

    def __init__(self, outcome: _native.Outcome) -> None:
        if outcome.answer is None:
            raise InternalError("the command gave neither an answer nor an error")
        self._answer = outcome.answer
        self._status = outcome.status

    @cached_property
    def _fields(self) -> dict[str, Any]:  # type: ignore[override]
        return self.to_dict()

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with `--json`. An exact number is text there, such as "138/7"."""
        fields: dict[str, Any] = json.loads(self._answer.json())
        return fields

    @property
    def is_undecided(self) -> bool:
        """Whether some of it is past the work limit. The command then exits with 3."""
        return self._status == UNDECIDED

    @property
    def is_refuted(self) -> bool:
        """Whether a statement, a claim or a certificate failed. The command then exits with 1."""
        return self._status == REFUTED

    def __str__(self) -> str:
        return self._answer.text().rstrip()

    def __repr__(self) -> str:
        return self._answer.summary().rstrip()

    def _repr_html_(self) -> str | None:
        return self._answer.figure()

    def __bool__(self) -> bool:
        # Else `assert tstar.audit(model)` would pass whatever was found.
        raise TypeError("an answer is neither true nor false: use is_refuted or is_undecided")

    def __reduce__(self) -> NoReturn:
        raise TypeError("an answer cannot be pickled or copied, but its to_dict() can")

    def _document(self) -> str:
        text = self._answer.document()
        if text is None:
            raise WorkLimitError("there is no certificate: the answer is past the work limit")
        return text

    def _model(self) -> Model | None:
        held = self._answer.model()
        return None if held is None else Model._of(held)


class Solution(Answer):
    """The best period to inspect, from `solve`."""

    period = Field(period, 'The first period that is as good as any, or "never" or "undecided".')
    value = Field(maybe(worth), "What that is worth: a Fraction, `math.inf`, or None if undecided.")
    score = Field(fraction, "The gain from one more wait in period 1. Lower is more urgent.")
    one_step_period = Field(_parts.period, "The paper's rule: the first whose score is at most 0.")
    one_step_loss = Field(maybe(worth), "How much less that rule earns.")
    examined = Field(int, "The last period that was looked at singly.")
    best_so_far = Field(maybe(_parts.BestSoFar), "If undecided, the best of those.")
    near = Field(maybe(_parts.Near), "The periods that are nearly as good, if `near` was given.")

    def certificate(self) -> str:
        """The model, the answer and its proof, as the text that `check` takes."""
        return self._document()


class Robust(Answer):
    """A period and the most that it can lose, from `robust`."""

    period = Field(period, 'The period that was chosen or judged, or "never".')
    regret = Field(fraction, "It loses no more than this against any other period.")
    value = Field(maybe(fraction), "What it is worth by the model's own numbers.")
    own_period = Field(_parts.period, "The best period by those numbers.")
    own_regret = Field(maybe(fraction), "The most that this can lose.")
    fixed = Field(maybe(_parts.Fixed), "What was seen among models whose chances do not drift.")
    costs = Field(each(_parts.Cost), "The intervals, with the one that costs most first.")

    @property
    def worst_model(self) -> Model | None:
        """The fixed model in which the period lost most, of those that were tried."""
        return self._model()

    def certificate(self) -> str:
        """The intervals, the bound and its proof, as the text that `check` takes."""
        return self._document()


class Policy(Answer, _parts.Gaps):
    """When to come back after each result, from `policy`."""

    given = Field(maybe(_parts.Gaps), "The same figures for the rule that was given, if one was.")

    def certificate(self) -> str:
        """The model, the answer and its proof, as the text that `check` takes."""
        return self._document()


class Fit(Answer):
    """A model fitted to inspection histories, from `fit`."""

    period = Field(maybe(period), "Its best period, or None if nothing gives chances of events.")
    period_low = Field(maybe(_parts.period), "The lower end of that period's 95% interval.")
    period_high = Field(maybe(_parts.period), "The upper end.")
    transitions = Field(by_name(by_name(_parts.Entry)), "Each chance, by state and target.")
    after = Field(maybe(by_name(by_name(_parts.Entry))), "The same for what a visit changes.")
    groups = Field(maybe(by_name(_parts.Group)), "With `by`, each group's own chances.")
    groups_differ = Field(maybe(bool), "Whether the records show that they differ.")
    crosstab_log_likelihood = Field(maybe(float), "That of a table of moves that ignores gaps.")
    converged = Field(bool, "Whether the fit reached a maximum. If not, trust none of it.")
    log_likelihood = Field(float, "The natural logarithm, with no multinomial constant.")
    pairs = Field(int, "How many pairs of consecutive observations there are.")
    facilities = Field(maybe(int), "How many facilities have one, unless counts were given.")

    @property
    def model(self) -> Model:
        """The fitted model, with its intervals, for `solve`, `robust` and `rank`."""
        model = self._model()
        if model is None:
            raise InternalError("the fit has no model")
        return model


class Backtest(Answer):
    """How a model did on records that it had not seen, from `backtest`."""

    verdict = Field(str, 'Beside the best simple rule: "better", "no-better", "worse", "too-few".')
    facilities = Field(int, "How many were tested.")
    bad = Field(int, "How many of those had a bad finding.")
    untested = Field(by_name(int), "How many could not be tested, by the reason.")
    rules = Field(by_name(_parts.RuleScore), 'How well "model" and each simple rule did.')
    lead = Field(_parts.Lead, "The model beside the best of the others.")
    log_loss = Field(by_name(maybe(float)), 'For "model" and "crosstab". None is infinite.')

    @property
    def model(self) -> Model:
        """The model that was tested, which saw nothing after the cut."""
        model = self._model()
        if model is None:
            raise InternalError("the backtest has no model")
        return model


class Judgement(Answer):
    """What became of a certificate, from `check`. It is true if the certificate is valid."""

    valid = Field(bool, "Whether the certificate proves its claim.")
    reason = Field(str, "What it proves, or why it does not.")
    period = Field(maybe(period), "If it is valid, the period that it is about.")
    regret = Field(maybe(fraction), "If it proves a bound on a loss, that bound.")
    gaps = Field(maybe(by_name(_parts.gap)), "If it proves a policy best, its gaps by state.")
    gap_after_event = Field(maybe(_parts.gap), "That policy's gap after an event.")
    cost = Field(maybe(fraction), "Its cost a period.")
    capacity = Field(maybe(fraction), "If it proves a plan's bound, the capacity that this is for.")
    bound = Field(maybe(fraction), "That bound.")

    @property
    def model(self) -> Model | None:
        """If it is valid, the model that it is about."""
        return self._model()

    def __bool__(self) -> bool:
        return self.valid


class Theorem(Answer):
    """An answer as a file that Coq checks, from `prove`."""

    period = Field(period, "The period that the theorem says is best.")
    value = Field(worth, "What it says that is worth.")
    slow = Field(bool, "Whether Coq will take minutes or more.")

    @property
    def text(self) -> str:
        """The whole Coq file."""
        return self._document()


class Report(Answer):
    """A page on a model, from `report`."""

    @property
    def html(self) -> str:
        """The whole page."""
        return self._document()

    def _repr_html_(self) -> str:
        # A frame keeps the page's style sheet out of the notebook.
        style = "width: 100%; height: 40rem; border: 0"
        return f'<iframe sandbox style="{style}" srcdoc="{html.escape(self.html)}"></iframe>'


class Export(Answer):
    """A model in another language, from `export`."""

    text = Field(str, "The whole file.")


def _value(written: str | float) -> Fraction | float:
    return fraction(written) if isinstance(written, str) else written


class Curve(Answer):
    """What inspecting in each period is worth, from `values`."""

    values = Field(each(_value), "In the order of their periods: Fractions, or floats if asked.")


class Comparison(Answer):
    """Inspection rules, scored exactly by `compare`."""

    rules = Field(each(_parts.Scored), "Each rule, with its period and its worth.")
    end_time = Field(_parts.EndTime, "The period of the event, if nobody inspects.")
    latest_to_catch = Field(each(_parts.Catch), "The latest period that catches each share.")


class Simulation(Answer):
    """Inspection rules, scored on the same runs by `simulate`."""

    rules = Field(each(_parts.Sampled), "Each rule, with its period and its mean total.")
    end_time = Field(plain, "The period of the event if nobody inspects, as in the JSON.")
    across_matrices = Field(maybe(plain), "With noise, the periods that the drawn matrices had.")


class Sensitivity(Answer):
    """The penalties at which each period is best, from `sensitivity`."""

    period = Field(period, "The best period at the model's own penalties.")
    ranges = Field(maybe(each(_parts.PenaltyRange)), "For each period, if one penalty varies.")
    regions = Field(maybe(each(_parts.Region)), "For each period, if two do.")
    least_rise = Field(
        maybe(by_name(maybe(worth))), "By event, the rise that makes an earlier period as good."
    )


class Audit(Answer):
    """The paper's hypotheses and statements on one model, from `audit`."""

    hypotheses = Field(by_name(_parts.Hypothesis), 'By id, such as "events-rising".')
    statements = Field(by_name(_parts.Statement), 'By id, such as "theorem-4".')


class Finding(Answer):
    """A claim of your own on one model, from `audit`."""

    verdict = Field(str, '"holds", "refuted", "inapplicable", "vacuous" or "undecided".')
    scope = Field(scope, 'The last period that this covers, or "all".')
    failed_hypotheses = Field(each(str), "The assumptions that the model does not meet.")
    conclusion_holds = Field(maybe(bool), "Whether the conclusion holds, with or without them.")
    witness = Field(maybe(plain), "The case in which it fails, as in the JSON.")
    reason = Field(maybe(str), "Why it is undecided, or covers only some periods.")


class Searched(Answer):
    """The hunt for a counterexample, from `search`."""

    found = Field(bool, "Whether there is one. If not, that is evidence and not a proof.")
    cases = Field(int, "How many models were tested.")
    eligible = Field(int, "How many met the assumptions and the premise. Only those are evidence.")
    witness = Field(maybe(plain), "The case in which the conclusion fails, as in the JSON.")

    @property
    def model(self) -> Model | None:
        """The counterexample."""
        return self._model()


class Reproduction(Answer):
    """The paper's tables, recomputed by `reproduce`. `to_dict()` lists every figure."""

    periods = Field(_parts.Agreement, "Its inspection periods.")
    ranges = Field(_parts.Agreement, "Its ranges of penalties.")
    cells = Field(_parts.Agreement, "Its simulated values.")
    end_times = Field(_parts.Agreement, "Its statistics of the end time.")
