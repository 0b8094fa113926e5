"""The JSON of an answer as attributes, with Python's own types."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, Generic, TypeVar, overload

T = TypeVar("T")
Reader = Callable[[Any], T]


class Record:
    """An object in the JSON."""

    def __init__(self, fields: dict[str, Any]) -> None:
        self._fields = fields

    def __repr__(self) -> str:
        names = (name for name, it in vars(type(self)).items() if isinstance(it, Field))
        fields = ", ".join(f"{name}={_brief(getattr(self, name))}" for name in names)
        return f"{type(self).__name__}({fields})"


class Field(Generic[T]):
    """The attribute for the JSON's field of the same name. It is read when it is first wanted."""

    def __init__(self, read: Reader[T], doc: str) -> None:
        self._read, self.__doc__ = read, doc

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, record: None, owner: type) -> Field[T]: ...
    @overload
    def __get__(self, record: Record, owner: type) -> T: ...
    def __get__(self, record: Record | None, owner: type) -> Field[T] | T:
        if record is None:
            return self
        value = vars(record)[self._name] = self._read(record._fields.get(self._name))
        return value


def maybe(read: Reader[T]) -> Reader[T | None]:
    return lambda value: None if value is None else read(value)


def each(read: Reader[T]) -> Reader[list[T]]:
    return lambda values: [read(value) for value in values]


def by_name(read: Reader[T]) -> Reader[dict[str, T]]:
    return lambda values: {name: read(value) for name, value in values.items()}


def plain(value: Any) -> dict[str, Any]:
    """An object that is left as the JSON has it."""
    return dict(value)


def _brief(value: object) -> str:
    """An exact number may have more digits than Python will print."""
    if isinstance(value, Fraction) and max(abs(value.numerator), value.denominator) > 10**12:
        size = math.inf if abs(value) > 10**300 else float(abs(value))
        return f"≈{-size if value < 0 else size:.6g}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_brief, value)) + "]"
    return repr(value)
