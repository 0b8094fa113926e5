"""Fitting a model to records, and testing it on later ones."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ._answers import Backtest, Fit
from ._call import run
from ._frames import register_source, table_source
from ._model import ModelLike, model_source
from ._types import Day, Number, Path, PeriodLength, Table, TableOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack


def fit(
    history: Table,
    model: ModelLike | None = None,
    *,
    keep_zeros: bool = False,
    after: bool = False,
    by: str | None = None,
    found_at_visit: bool = False,
    reopens: bool = False,
    states: Sequence[str] | None = None,
    followed_until: Day | Number | None = None,
    sites: Table | None = None,
    as_of: Day | Number | None = None,
    period: PeriodLength | None = None,
    resamples: int = 1000,
    seed: int = 0,
    threads: int | None = None,
    output: Path | None = None,
    report: Path | None = None,
    **options: Unpack[TableOptions],
) -> Fit:
    """Fits the chances in one period to visits at uneven intervals, and says how sure they are.

    Args:
        history: A path, a pandas or polars frame, or a dict of columns. It has observations
            (`facility`, `state`, and `date` or `period`), or counts (`from`, `to`, `gap`, `count`).
        model: Gives all but the fitted chances: the states, events, costs and limits; and the
            chances of events, if the history has none.
        keep_zeros: Whatever that model has as 0 stays 0.
        after: Fit what a visit changes too, apart from what time does.
        by: Fit each group of facilities that this column names, in one model.
        found_at_visit: An event came at some time in the gap before its row.
        reopens: A visit after an event starts a new run.
        states: The states from best to worst, if there is no model.
        followed_until: A facility with no event was still operating on this day, or in this period.
        sites: A register, as for `rank`. A facility that is not in it is left out.
        as_of: Leave out rows after this day, or this period.
        period: How long one period is, as for `rank`.
        resamples: Refits for the period's interval; 0 for none.
        seed: The same seed gives the same result, on any number of threads.
        threads: How many to use; all cores by default.
        output: A file to write the model to.
        report: A file to write a page on the fit to.
        penalties: The labels that are events, and what each costs.
        **options: How to read the table, as for `rank`, and changes to the model.
    """
    outcome = run(
        "fit",
        options,
        history=table_source(history),
        model=None if model is None else model_source(model),
        keep_zeros=keep_zeros,
        after=after,
        by=by,
        found_at_visit=found_at_visit,
        reopens=reopens,
        states=states,
        followed_until=followed_until,
        sites=register_source(sites),
        as_of=as_of,
        period=period,
        resamples=resamples,
        seed=seed,
        threads=threads,
        output=output,
        report=report,
    )
    return Fit(outcome)


def backtest(
    history: Table,
    model: ModelLike | None = None,
    *,
    cut: Day | Number,
    bad: str | None = None,
    keep_zeros: bool = False,
    after: bool = False,
    by: str | None = None,
    found_at_visit: bool = False,
    reopens: bool = False,
    states: Sequence[str] | None = None,
    followed_until: Day | Number | None = None,
    sites: Table | None = None,
    as_of: Day | Number | None = None,
    period: PeriodLength | None = None,
    resamples: int = 0,
    seed: int = 0,
    threads: int | None = None,
    output: Path | None = None,
    report: Path | None = None,
    **options: Unpack[TableOptions],
) -> Backtest:
    """Fits the earlier records, and tests that against simple rules on the later ones.

    Args:
        history: Observations, as for `fit`.
        model: As for `fit`.
        cut: Fit the records up to the end of the period that holds this day, or up to this period.
        bad: This state and any worse are bad findings, as events are. By default, the worst.
        keep_zeros: As for `fit`.
        after: As for `fit`.
        by: As for `fit`.
        found_at_visit: As for `fit`.
        reopens: As for `fit`.
        states: As for `fit`.
        followed_until: As for `fit`.
        sites: As for `fit`.
        as_of: Leave out rows after this day, or this period, from the test too.
        period: As for `fit`.
        resamples: Refits for the interval of the fitted period, which the JSON has.
        seed: For those.
        threads: How many to use; all cores by default.
        output: A file to write the model that was tested to.
        report: A file to write a page on the test to.
        **options: As for `fit`.
    """
    outcome = run(
        "backtest",
        options,
        history=table_source(history),
        model=None if model is None else model_source(model),
        cut=cut,
        bad=bad,
        keep_zeros=keep_zeros,
        after=after,
        by=by,
        found_at_visit=found_at_visit,
        reopens=reopens,
        states=states,
        followed_until=followed_until,
        sites=register_source(sites),
        as_of=as_of,
        period=period,
        resamples=resamples,
        seed=seed,
        threads=threads,
        output=output,
        report=report,
    )
    return Backtest(outcome)
