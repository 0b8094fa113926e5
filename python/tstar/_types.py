"""What arguments may be, and the keywords that several functions share."""

import datetime
import os
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, Literal, Protocol, SupportsFloat, TypeAlias, TypedDict

# An int, a float, a Fraction, a Decimal, one of numpy's numbers, or text.
Number: TypeAlias = SupportsFloat | str
Day: TypeAlias = datetime.date | str
Path: TypeAlias = str | os.PathLike[str]
Period: TypeAlias = int | Literal["never", "undecided"]
Gap: TypeAlias = int | Literal["never"]
PeriodLength: TypeAlias = Literal["day", "week", "month", "quarter", "half-year", "year"]
# A float only if it is infinite.
Worth: TypeAlias = Fraction | float


class DataFrame(Protocol):
    """A frame of pandas or polars, neither of which need be installed."""

    @property
    def columns(self) -> Any: ...


Table: TypeAlias = Path | DataFrame | Mapping[str, Any]


class ModelOptions(TypedDict, total=False):
    penalties: Mapping[str, Number] | None
    start: str | None
    horizon: int | None
    harm: Mapping[str, Number] | None
    cost: Number | None
    min_gap: int | None
    max_gap: int | None
    group: str | None
    no_closure: bool
    normalize: bool
    transpose: bool
    encoding: str | None
    sheet: str | None
    decimal: Literal["point", "comma"] | None


class TableOptions(ModelOptions, total=False):
    project_area: str | Sequence[str] | None
    where: Mapping[str, object] | str | Sequence[str] | None
    skip_bad_rows: bool
    date_order: Literal["mdy", "dmy", "ymd"] | None
    facility_column: str | None
    name_column: str | None
    state_column: str | None
    date_column: str | None
    period_column: str | None
    elapsed_column: str | None
    step: Number | None
    model_sheet: str | None
    sites_sheet: str | None
