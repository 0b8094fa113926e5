"""Python's values as the text that the commands read, and exact numbers back from theirs."""

import datetime
import enum
import json
import math
import numbers
import os
import sys
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from ._errors import InputError
from ._types import Worth

# Python reads longer integers slowly, or refuses to.
_SHORT_DIGITS = 600


@numbers.Rational.register
class _LowestTerms(NamedTuple):
    """`Fraction` copies a `Rational` as it is, and so skips a gcd that can take minutes."""

    numerator: int
    denominator: int


def text_of(value: Any) -> str:
    """A name, a number, a day or a path, by its value. A float is its shortest decimal form."""
    if type(value) is str:
        return value
    # A pandas Period stands for its first day.
    value = getattr(value, "start_time", value)
    if isinstance(value, enum.Enum):
        return text_of(value.value)
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, os.PathLike | bytes):
        return os.fsdecode(value)
    if isinstance(value, float):
        return float.__repr__(value)
    if isinstance(value, Decimal):
        return _decimal_text(value)
    if getattr(value, "ndim", None) == 0:
        return _scalar_text(value)
    try:
        return str(value)
    except ValueError:
        raise InputError("a number has thousands of digits\nhelp: round it") from None


def _decimal_text(number: Decimal) -> str:
    """With no exponent, and without the zeros that only its scale gives it."""
    if not number.is_finite() or abs(number.adjusted()) > _SHORT_DIGITS:
        return str(number)
    text = f"{number:f}"
    return text.rstrip("0").removesuffix(".") if "." in text else text


def _scalar_text(value: Any) -> str:
    """A numpy scalar, or an array of no dimensions. How they print is the user's setting."""
    numpy = sys.modules.get("numpy")
    if numpy is None:
        return text_of(value.item())
    if value is numpy.ma.masked:
        return "nan"
    scalar = numpy.asarray(value)[()]
    if isinstance(scalar, numpy.floating):
        return str(numpy.format_float_positional(scalar, unique=True, trim="0"))
    if isinstance(scalar, numpy.datetime64):
        return str(scalar.astype("datetime64[D]"))
    # A span of time would lose its unit, and pass for a count of periods.
    if isinstance(scalar, numpy.timedelta64):
        return str(scalar)
    return text_of(scalar.item() if isinstance(scalar, numpy.generic) else scalar)


def cell_of(value: object) -> str:
    """The same for a cell of a table, which is blank if its value is missing."""
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    text = text_of(value)
    return "" if text in ("nan", "NaN", "NaT") and not isinstance(value, str) else text


def word_of(value: object) -> str:
    """The value of an option. A count may be written as 1e4."""
    return text_of(value).removesuffix(".0") if isinstance(value, float) else text_of(value)


def is_named(value: object) -> bool:
    """Whether it is a dict, or like one, as a pandas Series is."""
    return isinstance(value, Mapping) or hasattr(value, "items")


def is_several(value: object) -> bool:
    is_single = isinstance(value, str | bytes) or getattr(value, "ndim", None) == 0
    return isinstance(value, Iterable) and not is_single


def toml_of(sections: Mapping[str, object]) -> str:
    """A model file or a claim file, with a line for each section that is not None."""
    given = {key: value for key, value in sections.items() if value is not None}
    return "".join(f"{key} = {_toml_value(value)}\n" for key, value in given.items())


def _toml_value(value: Any) -> str:
    if is_named(value):
        pairs = (
            f"{_toml_value(text_of(key))} = {_toml_value(item)}" for key, item in value.items()
        )
        return "{ " + ", ".join(pairs) + " }"
    if is_several(value):
        return "[" + ", ".join(map(_toml_value, value)) + "]"
    # JSON's escapes are TOML's too.
    return json.dumps(text_of(value), ensure_ascii=False)


def fraction(text: str) -> Fraction:
    """An exact number of the JSON, which is in lowest terms."""
    above, _, below = text.lstrip("-").partition("/")
    sign = -1 if text.startswith("-") else 1
    terms: Any = _LowestTerms(sign * _integer(above), _integer(below or "1"))
    return Fraction(terms)


def worth(text: str) -> Worth:
    return math.inf if text == "inf" else fraction(text)


def _integer(digits: str) -> int:
    if len(digits) <= _SHORT_DIGITS:
        return int(digits)
    half = len(digits) // 2
    shift: int = 10**half
    return _integer(digits[:-half]) * shift + _integer(digits[-half:])
