"""The answer of `rank`."""

from __future__ import annotations

import datetime
import operator
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _native
from ._answers import Answer
from ._errors import InternalError
from ._libraries import load

if TYPE_CHECKING:
    import pandas
    import polars

_EPOCH = datetime.date(1970, 1, 1).toordinal()
_ROWS_AT_ONCE = 50_000
_SECONDS_IN_A_DAY = 86_400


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

    def _columns(self) -> _native.Columns:
        columns = self._answer.columns()
        if columns is None:
            raise InternalError("the schedule has no columns")
        return columns

    def to_polars(self) -> polars.DataFrame:
        """A row for each facility, with the columns of `Facility`."""
        library = load("polars")
        # Older polars would keep only the first batch of a stream that has several.
        frames = [library.DataFrame(batch) for batch in self._columns().batches()]
        frame: polars.DataFrame = library.concat(frames, rechunk=False)
        return frame

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each facility, with the columns of `Facility`."""
        library = load("pandas")
        import numpy

        columns = self._columns()

        def numbers(name: str) -> Any:
            return numpy.frombuffer(columns.floats(name))

        # In seconds, since nanoseconds end in the year 2262.
        due_date = (numbers("due_date") * _SECONDS_IN_A_DAY).astype("datetime64[s]")
        by_name = {
            "rank": numpy.arange(1, len(self) + 1, dtype="int64"),
            "facility": columns.texts("facility", repeats=False),
            "name": columns.texts("name", repeats=False),
            "state": columns.texts("state", repeats=True),
            "elapsed": numbers("elapsed").astype("int64"),
            "score": numbers("score"),
            "status": columns.texts("status", repeats=True),
            "due_in": library.array(numbers("due_in"), dtype="Int64"),
            "due_date": due_date,
        }
        return library.DataFrame(by_name, copy=False)
