"""Frames of pandas and polars as tables. Neither is imported unless the user has done so."""

import csv
import io
import math
import sys
from collections.abc import Iterable, Mapping, Set
from typing import Any

from . import _native
from ._call import Source, file_source
from ._errors import InputError
from ._text import is_named, is_several, text_of


def table_source(table: object) -> Source:
    """A table of inspections. A pandas index counts as columns if it has names."""
    if _is_from("polars", table):
        return Source("the frame", _from_polars(table))
    if _is_from("pandas", table):
        return Source("the frame", _from_pandas(table, _named_levels(table)))
    if isinstance(table, Mapping):
        return Source("the table", _from_lists(table))
    return file_source(table, "a path, a pandas or polars frame, or a dict of columns")


def matrix_source(matrix: Any) -> Source:
    """A matrix. A pandas index names its rows, unless it only counts them."""
    if _is_from("polars", matrix):
        return Source("the matrix", _from_polars(matrix))
    if _is_from("pandas", matrix):
        if matrix.shape[1] == 3 and [type(it) for it in matrix.columns] == [str, str, int]:
            # This is what `stack().reset_index()` leaves.
            matrix = matrix.set_axis([*matrix.columns[:2], "value"], axis="columns")
        levels = _named_levels(matrix) or ([] if _only_counts_rows(matrix) else _levels(matrix))
        return Source("the matrix", _from_pandas(matrix, levels))
    if not is_several(matrix) or not all(map(is_several, matrix)):
        raise TypeError(
            "expected nested dicts, a pandas or polars frame, or a list of rows, "
            f"and not {type(matrix).__name__}; for a file or a built-in, use Model.read"
        )
    text = io.StringIO()
    csv.writer(text).writerows(map(_cells, matrix))
    return Source("the matrix", text.getvalue())


def _is_from(library: str, table: object) -> bool:
    module = sys.modules.get(library)
    kinds = (getattr(module, name, None) for name in ("DataFrame", "LazyFrame"))
    return any(kind and isinstance(table, kind) for kind in kinds)


def _from_lists(columns: Mapping[Any, Any]) -> _native.Frame:
    # A dict or a pandas Series goes by its keys, and a set has no order.
    is_list = [
        is_several(it) and not is_named(it) and not isinstance(it, Set) for it in columns.values()
    ]
    if not all(is_list):
        raise TypeError("each column must be a list or an array; or else give a DataFrame")
    lists = [_cells(column) for column in columns.values()]
    if len({len(column) for column in lists}) > 1:
        raise InputError("the table: its columns differ in length\nhelp: give them all one length")
    return _native.Frame.from_columns(_cells(columns), lists)


def _from_polars(frame: Any) -> _native.Frame:
    polars = sys.modules["polars"]
    frame = frame.lazy().collect() if isinstance(frame, polars.LazyFrame) else frame
    plain = polars.DataFrame([_polars_column(column, polars) for column in frame.get_columns()])
    return _native.Frame.from_arrow(frame.columns, plain)


def _polars_column(column: Any, polars: Any) -> Any:
    """As floats, integers or text. A narrow float goes by its own shortest decimal form."""
    kind = column.dtype
    if kind in (polars.Float64, polars.Int64, polars.String):
        return column
    if kind == polars.Datetime:
        return column.dt.date().cast(polars.String)
    if kind.is_numeric() or kind in (polars.Date, polars.Categorical, polars.Enum):
        return column.cast(polars.String)
    return polars.Series(column.name, _cells(column.to_list()), polars.String)


def _from_pandas(frame: Any, levels: list[int]) -> _native.Frame:
    columns = [frame.index.get_level_values(level).to_series() for level in levels]
    columns += [frame.iloc[:, place] for place in range(frame.shape[1])]
    # A pivot table has levels of headings, of which the last is the columns' own.
    headings = [
        *(frame.index.names[level] for level in levels),
        *frame.columns.get_level_values(-1),
    ]
    return _native.Frame.from_columns(_cells(headings), list(map(_pandas_column, columns)))


def _pandas_column(column: Any) -> bytes | list[str]:
    if column.dtype.kind == "f" and getattr(column.dtype, "itemsize", None) == 8:
        return bytes(column.to_numpy("float64", na_value=math.nan).tobytes())
    return _pandas_texts(column)


def _pandas_texts(column: Any) -> list[str]:
    kind = column.dtype
    if kind.name == "category":
        # The code of a missing value is -1.
        labels = [*_pandas_texts(column.cat.categories.to_series()), ""]
        return [labels[code] for code in column.cat.codes.tolist()]
    if kind.kind == "f" and hasattr(kind, "itemsize"):
        # Widened to a Python float, 0.1 would be 0.10000000149011612.
        return _cells(column.to_numpy(f"f{kind.itemsize}", na_value=math.nan))
    return _cells(column.tolist())


def _levels(frame: Any) -> list[int]:
    return list(range(frame.index.nlevels))


def _named_levels(frame: Any) -> list[int]:
    """But for any that is a column too, as `set_index(drop=False)` leaves."""
    names = frame.index.names
    return [at for at in _levels(frame) if names[at] is not None and names[at] not in frame.columns]


def _only_counts_rows(matrix: Any) -> bool:
    """Whether the index adds nothing. Integers name states only if integers head columns too."""
    is_a_column_too = matrix.index.name is not None
    if is_a_column_too or matrix.index.dtype.kind not in "iu":
        return is_a_column_too
    numbered = {heading for heading in _cells(matrix.columns) if heading.isdecimal()}
    if numbered and not numbered.issuperset(_cells(matrix.index)):
        raise InputError(
            "the matrix: its index has numbers that head no column, so it may only count the rows\n"
            'help: set the index to the rows\' states, and name it with rename_axis("from")'
        )
    return not numbered


def _cells(values: Iterable[object]) -> list[str]:
    return [value if type(value) is str else _cell(value) for value in values]


def _cell(value: object) -> str:
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    text = text_of(value)
    if type(value).__name__ == "datetime64":
        return "" if text == "NaT" else text[:10]
    return "" if text in ("nan", "NaN") and not isinstance(value, str) else text
