"""The answer of `rank`."""

from __future__ import annotations

import datetime
import operator
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from ._answers import Answer

if TYPE_CHECKING:
    import pandas
    import polars

_EPOCH = datetime.date(1970, 1, 1).toordinal()
_ROWS_AT_ONCE = 50_000


class Facility(NamedTuple):
    """A row of a schedule.

    Attributes:
        rank: 1 for the most urgent.
        facility: Its identifier, as text.
        name: Its name, if the table has names.
        state: The state in which it was last seen.
        elapsed: The whole periods since then.
        score: The gain from one more wait, within 1e-9. Lower is more urgent.
        status: It is due "now", "later" or "never", or that is "undecided".
        due_in: The best number of periods to wait, if it is due now or later.
        due_date: The day on which that period begins, or the as-of day if it has begun.
    """

    rank: int
    facility: str
    name: str | None
    state: str
    elapsed: int
    score: float | None
    status: str
    due_in: int | None
    due_date: datetime.date | None


class Schedule(Answer):
    """Facilities with the most urgent first, from `rank`. Iterate over it, or make it a frame."""

    def __len__(self) -> int:
        return self._answer.length()

    def __bool__(self) -> bool:
        return len(self) > 0

    def __iter__(self) -> Iterator[Facility]:
        for first in range(0, len(self), _ROWS_AT_ONCE):
            yield from self._rows(first, _ROWS_AT_ONCE)

    def __getitem__(self, place: int) -> Facility:
        if not -len(self) <= operator.index(place) < len(self):
            raise IndexError(f"the schedule lists {len(self)} facilities")
        return next(self._rows(place % len(self), 1))

    def _rows(self, first: int, count: int) -> Iterator[Facility]:
        for rank, row in enumerate(self._answer.rows(first, count), first + 1):
            day = None if row[-1] is None else datetime.date.fromordinal(_EPOCH + row[-1])
            yield Facility(rank, *row[:-1], day)

    def to_polars(self) -> polars.DataFrame:
        """A row for each facility, with the columns of `Facility`."""
        import polars

        return polars.DataFrame(self._answer.columns())

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each facility, with the columns of `Facility`."""
        import pandas

        rows = self._answer.rows(0, len(self))
        frame = pandas.DataFrame(rows, columns=list(Facility._fields[1:]))
        frame.insert(0, "rank", range(1, len(rows) + 1))
        # In seconds, since nanoseconds end in the year 2262.
        seconds = (frame["due_date"].astype("float64") * 86_400).to_numpy()
        frame["due_date"] = seconds.astype("datetime64[s]")
        return frame.astype({"score": "float64", "due_in": "Int64"})
