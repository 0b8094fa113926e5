"""pandas and polars. Neither is imported unless the user has done so, or asks for its frame."""

import importlib
import re
import sys
from typing import Any

from ._errors import InputError

# Older pandas has dates only in nanoseconds, and older polars cannot share its columns.
OLDEST = {"pandas": (2, 0), "polars": (1, 4)}


def is_from(library: str, table: object) -> bool:
    """Whether it is one of the library's frames."""
    module = sys.modules.get(library)
    kinds = (getattr(module, name, None) for name in ("DataFrame", "LazyFrame"))
    return any(kind and isinstance(table, kind) for kind in kinds)


def load(library: str) -> Any:
    """The library's module, unless it is too old."""
    module = importlib.import_module(library)
    version = tuple(int(part) for part in re.findall(r"\d+", module.__version__)[:2])
    if version and version < OLDEST[library]:
        oldest = ".".join(map(str, OLDEST[library]))
        raise InputError(
            f"tstar needs {library} {oldest} or later, and this is {module.__version__}\n"
            f"help: run `pip install --upgrade {library}`, or go by way of a CSV file"
        )
    return module
