"""The columns of a table in memory. Each is converted by its values, once it is asked for."""

import math
import sys
from collections.abc import Iterable, Sequence
from typing import Any, Protocol

from ._libraries import load
from ._native import Column
from ._text import cell_of

# The bits of a float's significand, by its bytes. Past 2 to that power, whole numbers run together.
_SIGNIFICANT_BITS = {2: 11, 4: 24, 8: 53}
# `Column.from_buffer` takes this for a missing integer.
_MISSING = -(2**63)


class Columns(Protocol):
    def convert(self, column: int, start: int, stop: int) -> Column:
        """The values from one position up to another."""

    def has_rounded_integers(self, column: int) -> bool:
        """Whether it has floats that are too large to tell whole numbers apart."""


class ListColumns:
    def __init__(self, lists: Sequence[Sequence[object]]) -> None:
        self._lists = lists

    def convert(self, column: int, start: int, stop: int) -> Column:
        return Column.from_values(self._lists[column][start:stop], cell_of)

    def has_rounded_integers(self, column: int) -> bool:
        return _has_rounded(self._lists[column])


class PolarsColumns:
    def __init__(self, frame: Any) -> None:
        self._polars = load("polars")
        self._series = frame.get_columns()

    def convert(self, column: int, start: int, stop: int) -> Column:
        polars = self._polars
        series = self._series[column][start:stop]
        kind = series.dtype
        if kind == polars.Datetime:
            series = series.dt.date()
        elif kind == polars.Decimal:
            # The zeros come from the column's scale, and are no part of the value.
            series = series.cast(polars.String).str.replace(r"(\.\d*[1-9])0+$|\.0+$", "${1}")
        elif kind in (polars.Float64, polars.Float32, polars.Int64, polars.Date, polars.String):
            pass
        elif kind.is_numeric() or kind in (polars.Categorical, polars.Enum):
            series = series.cast(polars.String)
        else:
            return Column.from_values(series.to_list(), cell_of)
        return Column.from_arrow(series.to_frame())

    def has_rounded_integers(self, column: int) -> bool:
        polars = self._polars
        series = self._series[column]
        if series.dtype == polars.Object:
            return _has_rounded(series.to_list())
        if not series.dtype.is_float():
            return False
        size = 8 if series.dtype == polars.Float64 else 4 if series.dtype == polars.Float32 else 2
        return bool((series.drop_nans().abs() >= 2.0 ** _SIGNIFICANT_BITS[size]).any())


class PandasColumns:
    def __init__(self, series: Sequence[Any]) -> None:
        self._series = series

    def convert(self, column: int, start: int, stop: int) -> Column:
        series = self._series[column].iloc[start:stop]
        kind = series.dtype
        if kind.name == "category":
            # The code of a missing value is -1.
            labels = [*map(cell_of, _values(series.cat.categories.to_series())), ""]
            return Column.from_values([labels[code] for code in series.cat.codes.tolist()], cell_of)
        if kind.kind == "f" and _size(kind) in (4, 8):
            return _buffer(series.to_numpy(f"f{_size(kind)}", na_value=math.nan))
        # Unsigned ones of 8 bytes may not fit.
        if kind.kind == "i" or kind.kind == "u" and _size(kind) < 8:
            return _buffer(series.to_numpy("int64", na_value=_MISSING))
        if kind.name.startswith("datetime64"):
            # Without its zone, a time is that of the clock where it was.
            return _buffer(series.dt.tz_localize(None).to_numpy().astype("datetime64[D]"))
        return Column.from_values(_values(series), cell_of)

    def has_rounded_integers(self, column: int) -> bool:
        series = self._series[column]
        if series.dtype.name == "category":
            series = series.cat.categories.to_series()
        if series.dtype.kind == "f":
            return bool((series.abs() >= 2.0 ** _SIGNIFICANT_BITS[_size(series.dtype)]).any())
        return series.dtype.name == "object" and _has_rounded(series.tolist())


def _values(series: Any) -> list[object]:
    """`tolist` would widen a narrow float, and so 0.1 to 0.10000000149011612."""
    if series.dtype.kind == "f":
        return list(series.to_numpy(f"f{_size(series.dtype)}", na_value=math.nan))
    values: list[object] = series.to_numpy(object).tolist()
    return values


def _size(kind: Any) -> int:
    """The bytes in each number. A sparse type has them only in its subtype."""
    return min(8, int(getattr(kind, "subtype", kind).itemsize))


def _buffer(array: Any) -> Column:
    return Column.from_buffer(array.dtype.name, array.tobytes())


def _has_rounded(values: Iterable[Any]) -> bool:
    floating = getattr(sys.modules.get("numpy"), "floating", float)
    floats = (value for value in values if isinstance(value, float | floating))
    return any(
        abs(value) >= 2.0 ** _SIGNIFICANT_BITS.get(getattr(value, "itemsize", 8), 53)
        for value in floats
    )
