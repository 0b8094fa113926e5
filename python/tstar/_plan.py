"""The answer of `plan`."""

from __future__ import annotations

import datetime
from typing import TYPE_CHECKING, Any

from ._answers import Answer
from ._fields import Field, Record, by_name, each, maybe
from ._libraries import load
from ._text import fraction

if TYPE_CHECKING:
    import pandas
    import polars

_day = datetime.date.fromisoformat

# A frame's columns, each with its type in pandas and in polars.
_COLUMNS = {
    "facility": ("string", "String"),
    "name": ("string", "String"),
    "state": ("string", "String"),
    "elapsed": ("Int64", "Int64"),
    "period": ("Int64", "Int64"),
    "date": ("datetime64[s]", "Date"),
    "reason": ("string", "String"),
    "deadline": ("Int64", "Int64"),
    "late": ("bool", "Boolean"),
    "priority": ("float64", "Float64"),
    "effort": ("float64", "Float64"),
}
_TEXT = _COLUMNS["facility"]


class PlannedFacility(Record):
    """One facility's place in a plan. Periods count from 0, which is now."""

    facility = Field(str, "Its identifier, as text.")
    name = Field(maybe(str), "Its name, if the table has names.")
    state = Field(maybe(str), "The state in which it was last found, unless it has had no visit.")
    elapsed = Field(maybe(int), "The whole periods since then.")
    period = Field(maybe(int), "The period of its next visit, unless that is beyond the plan.")
    date = Field(maybe(_day), "The day on which that period begins.")
    reason = Field(maybe(str), '"deadline", "brought-forward", "priority" or "spare-capacity".')
    deadline = Field(maybe(int), "The last period that is allowed. It is 0 if that has passed.")
    late = Field(bool, "Whether the plan does not reach it by then.")
    priority = Field(maybe(float), "What a visit now gains over the best later one, by effort.")
    effort = Field(float, "The effort of its visit.")
    attributes = Field(maybe(by_name(str)), "Its cells in the register's other columns.")


class PlannedPeriod(Record):
    """One period of a plan."""

    date = Field(maybe(_day), "The day on which it begins.")
    visits = Field(int, "How many named visits it has.")
    effort = Field(float, "Their effort.")
    held = Field(float, "The effort that is held for follow-up visits.")


class Simulated(Record):
    """What a rule cost in simulation."""

    cost = Field(float, "The mean cost of a period.")
    cost_se = Field(maybe(float), "Its standard error.")
    overdue = Field(float, "The mean number of facilities that were past their deadline.")


class CapacityBound(Record):
    """The bound at another capacity."""

    capacity = Field(fraction, "The effort that one period has.")
    bound = Field(fraction, "No plan within it costs less a period.")


class Plan(Answer):
    """Who is visited in each period, from `plan`. Only the first period is firm."""

    capacity = Field(fraction, "The effort that one period has.")
    bound = Field(fraction, "Proved: no plan within the capacity costs less a period.")
    price = Field(fraction, "One more unit of capacity lowers the bound by at most this.")
    late = Field(int, "How many facilities the plan cannot reach by their deadline.")
    rules = Field(by_name(Simulated), 'Simulated: what "plan" and some simpler rules cost.')
    capacities = Field(each(CapacityBound), "The bound at some other capacities.")
    periods = Field(each(PlannedPeriod), "The periods, from now on.")
    facilities = Field(each(PlannedFacility), "The facilities, in the order of their visits.")

    def certificate(self) -> str:
        """The bound and its proof, as the text that `check` takes."""
        return self._document()

    def to_polars(self) -> polars.DataFrame:
        """A row for each of `facilities`, with a column for each of its attributes."""
        library = load("polars")
        columns = self._columns()
        schema = {name: getattr(library, _COLUMNS.get(name, _TEXT)[1]) for name in columns}
        frame: polars.DataFrame = library.DataFrame(columns, schema=schema)
        return frame

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each of `facilities`, with a column for each of its attributes."""
        library = load("pandas")
        series = {
            name: library.Series(cells, dtype=_COLUMNS.get(name, _TEXT)[0])
            for name, cells in self._columns().items()
        }
        frame: pandas.DataFrame = library.DataFrame(series)
        return frame

    def _columns(self) -> dict[str, list[Any]]:
        rows = self._fields["facilities"]
        columns = {name: [row[name] for row in rows] for name in _COLUMNS if name in rows[0]}
        columns["date"] = [day and _day(day) for day in columns["date"]]
        for heading in rows[0].get("attributes", ()):
            columns[heading] = [row["attributes"][heading] for row in rows]
        return columns
