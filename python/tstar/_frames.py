"""Frames of pandas and polars, and Python's own lists, as tables and matrices."""

import csv
import io
import sys
from collections.abc import Iterable, Mapping, Set
from typing import Any

from . import _native
from ._call import Source, file_source
from ._columns import ListColumns, PandasColumns, PolarsColumns
from ._errors import InputError
from ._libraries import is_from, load
from ._text import cell_of, is_named, is_several


def table_source(table: object) -> Source:
    """A table of inspections. A pandas index counts as columns if it has names."""
    if is_from("polars", table):
        return Source("the frame", _from_polars(table))
    if is_from("pandas", table):
        return Source("the frame", _from_pandas(table, _named_levels(table)))
    if isinstance(table, Mapping):
        return Source("the table", _from_lists(table))
    return file_source(table, "a path, a pandas or polars frame, or a dict of columns")


def register_source(register: object) -> Source | None:
    """A register of sites, if there is one. Messages must tell it from the table beside it."""
    if register is None:
        return None
    source = table_source(register)
    return source if source.given is None else source._replace(name="the register")


def matrix_source(matrix: Any) -> Source:
    """A matrix. A pandas index names its rows, unless it only counts them."""
    if is_from("polars", matrix):
        return Source("the matrix", _from_polars(matrix))
    if is_from("pandas", matrix):
        if matrix.shape[1] == 3 and [type(it) for it in matrix.columns] == [str, str, int]:
            # This is what `stack().reset_index()` leaves.
            matrix = matrix.set_axis([*matrix.columns[:2], "value"], axis="columns")
        levels = _named_levels(matrix) or ([] if _only_counts_rows(matrix) else _levels(matrix))
        return Source("the matrix", _from_pandas(matrix, levels))
    text = io.StringIO()
    csv.writer(text).writerows(map(_cells, _rows_of(matrix)))
    return Source("the matrix", text.getvalue())


def rows_by_name(frame: Any, what: str) -> object:
    """A frame as nested dicts, without its blank cells. Anything else is left as it is.

    A pandas index names the rows, unless it only counts them. Otherwise the first column does.
    """
    if is_from("polars", frame):
        frame = frame.lazy().collect().cast(load("polars").String)
        columns = [(column.name, _cells(column)) for column in frame]
    elif is_from("pandas", frame):
        headings = _cells(frame.columns)
        columns = [(it, _cells(frame.iloc[:, at].array)) for at, it in enumerate(headings)]
        if _named_levels(frame) or not _only_counts_rows(frame):
            columns.insert(0, ("", _cells(frame.index)))
    else:
        return frame
    names = columns.pop(0)[1] if columns else []
    if len(set(names)) < len(names) or len(dict(columns)) < len(columns):
        raise InputError(
            f"{what}: two rows or two columns have one name\n"
            "help: give it one row for each state found, and one column for each state left"
        )
    return {
        name: {heading: cells[row] for heading, cells in columns if cells[row]}
        for row, name in enumerate(names)
    }


def _rows_of(matrix: Any) -> list[list[object]]:
    expected = "expected nested dicts, a pandas or polars frame, or a list of rows"
    rows = list(_as_array(matrix)) if is_several(matrix) else None
    if rows is None or not all(map(is_several, rows)):
        raise TypeError(
            f"{expected}, and not {type(matrix).__name__}; for a file or a built-in, use Model.read"
        )
    cells = [list(_as_array(row)) for row in rows]
    if any(is_several(cell) for row in cells for cell in row):
        raise TypeError(f"{expected}, each of single numbers")
    return cells


def _as_array(values: Any) -> Any:
    """An `np.matrix` or a tensor has rows of its own kind. Those of an array are plain."""
    numpy = sys.modules.get("numpy")
    if numpy is None or not hasattr(values, "__array__") or numpy.ma.isMaskedArray(values):
        return values
    return numpy.asarray(values)


def _from_lists(columns: Mapping[Any, Any]) -> _native.Frame:
    # A dict or a pandas Series goes by its keys, and a set has no order.
    is_list = [
        is_several(it) and not is_named(it) and not isinstance(it, Set) for it in columns.values()
    ]
    if not all(is_list):
        raise TypeError("each column must be a list or an array; or else give a DataFrame")
    lists = [list(column) for column in columns.values()]
    if len({len(column) for column in lists}) > 1:
        raise InputError("the table: its columns differ in length\nhelp: give them all one length")
    return _native.Frame(_cells(columns), max(map(len, lists), default=0), ListColumns(lists))


def _from_polars(frame: Any) -> _native.Frame:
    if isinstance(frame, load("polars").LazyFrame):
        frame = frame.collect()
    return _native.Frame(frame.columns, frame.height, PolarsColumns(frame))


def _from_pandas(frame: Any, levels: list[int]) -> _native.Frame:
    load("pandas")
    columns = [frame.index.get_level_values(level).to_series() for level in levels]
    columns += [frame.iloc[:, place] for place in range(frame.shape[1])]
    # A pivot table has levels of headings, of which the last is the columns' own.
    headings = [
        *(frame.index.names[level] for level in levels),
        *frame.columns.get_level_values(-1),
    ]
    return _native.Frame(_cells(headings), len(frame), PandasColumns(columns))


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
    return list(map(cell_of, values))
