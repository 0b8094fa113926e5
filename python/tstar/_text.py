"""Python's values as the text that the commands read, and exact numbers back from theirs."""

import datetime
import json
import math
import numbers
import os
from collections.abc import Iterable, Mapping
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


def text_of(value: object) -> str:
    """A name, a number, a day or a path. `str` of a float is its shortest decimal form."""
    # A pandas Period stands for its first day.
    value = getattr(value, "start_time", value)
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, os.PathLike | bytes):
        return os.fsdecode(value)
    try:
        return str(value)
    except ValueError:
        raise InputError("a number has thousands of digits\nhelp: round it") from None


def word_of(value: object) -> str:
    """The value of an option. A count may be written as 1e4."""
    return text_of(value).removesuffix(".0") if isinstance(value, float) else text_of(value)


def is_named(value: object) -> bool:
    """Whether it is a dict, or like one, as a pandas Series is."""
    return isinstance(value, Mapping) or hasattr(value, "items")


def is_several(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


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
