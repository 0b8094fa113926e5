"""Running a command, with its notes as warnings and its error raised."""

import inspect
import os
import warnings
from collections.abc import Mapping
from typing import NamedTuple

from . import _native
from ._errors import Caution, InputError, Note, WorkLimitError
from ._text import text_of

REFUTED = 1
UNDECIDED = 3


class Source(NamedTuple):
    """An input: what messages call it, and its contents unless it is a file of that name."""

    name: str
    given: str | _native.Frame | _native.Model | None = None


def file_source(path: object, expected: str) -> Source:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"expected {expected}, and not {type(path).__name__}")
    return Source(os.path.expanduser(text_of(path)))


def run(command: str, options: Mapping[str, object], /, **keywords: object) -> _native.Outcome:
    """Answers the request that a function's own `keywords` and its shared `options` make."""
    return heeded(_native.run(command, {**options, **keywords}))


def heeded(outcome: _native.Outcome) -> _native.Outcome:
    """The same outcome, once its notes have been warned of, unless it is an error."""
    for message, is_warning in outcome.notes:
        warnings.warn(message, Caution if is_warning else Note, _depth_of_caller())
    if outcome.error is not None:
        kind = WorkLimitError if outcome.status == UNDECIDED else InputError
        raise kind(outcome.error)
    return outcome


def _depth_of_caller() -> int:
    """How far up the stack the user's own line is."""
    depth = 0
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        depth += 1
        frame = frame.f_back
    return depth
