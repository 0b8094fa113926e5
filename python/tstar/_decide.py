"""Deciding when to inspect."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Literal

from ._answers import Policy, Report, Robust, Solution
from ._call import run
from ._frames import register_source, table_source
from ._model import ModelLike, model_source
from ._plan import Plan
from ._schedule import Schedule
from ._types import Day, Gap, ModelOptions, Number, Path, PeriodLength, Table, TableOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack


def solve(
    model: ModelLike,
    *,
    near: Number | None = None,
    max_periods: int | None = None,
    certificate: Path | None = None,
    **options: Unpack[ModelOptions],
) -> Solution:
    """Finds the best period to inspect, among all periods and never. It assumes no theorem.

    Args:
        model: A `Model`, a path, or a built-in such as "paper:p1".
        near: Also find the periods that lose at most this share of the best value, such as "1%".
        max_periods: Say "undecided" rather than examine more periods than this.
        certificate: A file to write the proof to.
        **options: Changes to the model, as for `Model.read`.
    """
    outcome = run(
        "solve",
        options,
        model=model_source(model),
        near=near,
        max_periods=max_periods,
        certificate=certificate,
    )
    return Solution(outcome)


def robust(
    model: ModelLike,
    *,
    within: Number | None = None,
    period: int | Literal["never"] | None = None,
    certificate: Path | None = None,
    output: Path | None = None,
    **options: Unpack[ModelOptions],
) -> Robust:
    """Finds the period that can lose least if the truth is anywhere in the model's intervals.

    Args:
        model: A `Model`, a path, or a built-in. A fitted model has intervals.
        within: Each chance of leaving a state that has no interval may be off by this share of
            itself, such as "5%".
        period: Judge this period instead of choosing one.
        certificate: A file to write the proof to.
        output: A file to write the worst fixed model to.
        **options: Changes to the model, as for `Model.read`.
    """
    outcome = run(
        "robust",
        options,
        model=model_source(model),
        within=within,
        period=period,
        certificate=certificate,
        output=output,
    )
    return Robust(outcome)


def policy(
    model: ModelLike,
    *,
    every: Gap | None = None,
    gap: Mapping[str, Gap] | None = None,
    certificate: Path | None = None,
    **options: Unpack[ModelOptions],
) -> Policy:
    """Finds when to come back after each result, for the least cost a period in the long run.

    Args:
        model: A `Model` or a path. It needs `after`: what a visit changes.
        every: Also judge the rule of a visit every so many periods, or "never".
        gap: In that rule, the gaps after some states, such as {"worn": 6}.
        certificate: A file to write the proof to.
        **options: Changes to the model, as for `Model.read`.
    """
    outcome = run(
        "policy", options, model=model_source(model), every=every, gap=gap, certificate=certificate
    )
    return Policy(outcome)


def rank(
    table: Table,
    model: ModelLike,
    *,
    sites: Table | None = None,
    as_of: Day | Number | None = None,
    budget: int | None = None,
    period: PeriodLength | None = None,
    exact: bool = False,
    threads: int | None = None,
    output: Path | None = None,
    **options: Unpack[TableOptions],
) -> Schedule:
    """Ranks facilities by urgency, and says when each falls due.

    Args:
        table: Inspections, as a path, a pandas or polars frame, or a dict of columns. It needs
            `facility`, `state`, and `date`, `period` or `elapsed`, or the FDA's headings for them.
            A column such as `penalties.D` gives each facility its own number, where it has one.
        model: A `Model`, a path, or a built-in.
        sites: A register with a row for each facility that is operating, in any form that the
            table may have. Any other facility is left out. It may give names and own numbers.
        as_of: Count periods up to this day, or this period. The default is today.
        budget: Keep only so many of the most urgent.
        period: How long one period is. The default is the model's own, or else a month.
        exact: Use no floats. The order and the waits are the same either way.
        threads: How many to use; all cores by default.
        output: A file to write the schedule to, which ends in .csv, .xlsx or .html.
        project_area: Keep these values of `Project Area`, or "all". The default is "Drug Quality
            Assurance".
        where: Keep only the rows with these values, as in {"type": "routine"} or "type=routine".
            A list of values for one column keeps any of them.
        skip_bad_rows: Count bad rows and go on, instead of stopping at the first.
        date_order: How to read a date such as "01/02/2024": "mdy", "dmy" or "ymd".
        facility_column, name_column, state_column, date_column, period_column, elapsed_column:
            Headings, if they are not the usual ones.
        step: The table's times are multiples of this number, which is one period.
        sheet, model_sheet, sites_sheet: The table's sheet, the model's and the register's, if they
            are workbooks.
        **options: Changes to the model, as for `Model.read`.
    """
    outcome = run(
        "rank",
        options,
        table=table_source(table),
        model=model_source(model),
        sites=register_source(sites),
        as_of=as_of,
        budget=budget,
        period=period,
        exact=exact,
        threads=threads,
        output=output,
    )
    return Schedule(outcome)


def plan(
    table: Table,
    model: ModelLike,
    *,
    capacity: Number,
    periods: int | None = None,
    sites: Table | None = None,
    as_of: Day | Number | None = None,
    period: PeriodLength | None = None,
    runs: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    output: Path | None = None,
    certificate: Path | None = None,
    **options: Unpack[TableOptions],
) -> Plan:
    """Plans the coming visits within a capacity, and proves how little any plan could gain.

    Args:
        table: Inspections, as for `rank`. A column `effort` says what each visit takes.
        model: A `Model` or a path. It needs `after`: what a visit changes.
        capacity: The effort that one period has. By default a visit takes 1.
        periods: How many to lay out. The default is a year's worth.
        sites: A register, as for `rank`. A site with no visit yet is planned too, and the
            register's other columns are carried to the answer.
        as_of: Plan from this day, or this period. The default is today.
        period: How long one period is, as for `rank`.
        runs: How many periods to simulate each rule for; 0 for none.
        seed: The same seed gives the same figures, on any number of threads.
        threads: How many to use; all cores by default.
        output: A file to write the plan to, which ends in .csv, .xlsx or .html.
        certificate: A file to write the proof of the bound to.
        **options: How to read the table, as for `rank`, and changes to the model.
    """
    outcome = run(
        "plan",
        options,
        table=table_source(table),
        model=model_source(model),
        capacity=capacity,
        periods=periods,
        sites=register_source(sites),
        as_of=as_of,
        period=period,
        runs=runs,
        seed=seed,
        threads=threads,
        output=output,
        certificate=certificate,
    )
    return Plan(outcome)


def report(
    model: ModelLike,
    *,
    output: Path | None = None,
    within: Number | None = None,
    **options: Unpack[ModelOptions],
) -> Report:
    """Makes one HTML page with the answer, its figures, the rules compared and the audit.

    Args:
        model: A `Model`, a path, or a built-in.
        output: A file to write the page to.
        within: Also draw what each period can lose if the chances are off by this share.
        **options: Changes to the model, as for `Model.read`.
    """
    outcome = run("report", options, model=model_source(model), output=output or "-", within=within)
    return Report(outcome)
