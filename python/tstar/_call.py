"""A function's arguments as a command line, and what the command says in Python's terms."""

import difflib
import inspect
import json
import os
import re
import warnings
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from . import _native
from ._errors import Caution, InputError, InternalError, Note, WorkLimitError
from ._text import is_named, is_several, text_of
from ._types import ModelOptions

_UNDECIDED = 3
_MOST_THREADS = 1024
_SWITCHES = {"normalize", "transpose", "skip_bad_rows", "keep_zeros", "exhaustive", "blind"}
# A flag in a message, with its value if it has one. One in backquotes is the user's own text.
_FLAG = re.compile(
    r"(?<![\w`-])--([a-z][a-z-]*)(?: <[^>]*>| (all|point|comma|[dmy]{3}|engine|recursion)\b)?"
)


class Source(NamedTuple):
    """An input: what messages call it, and its contents unless it is a file of that name."""

    name: str
    given: str | _native.Frame | _native.Model | None = None


def file_source(path: object, expected: str) -> Source:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"expected {expected}, and not {type(path).__name__}")
    return Source(os.path.expanduser(text_of(path)))


def shared(options: Mapping[str, object], kind: Any = ModelOptions) -> dict[str, object]:
    """The keywords of a `TypedDict`, checked as Python would check a function's own."""
    known = kind.__optional_keys__
    for name in options.keys() - known:
        hint = "".join(
            f"; did you mean {it!r}?" for it in difflib.get_close_matches(name, known, 1)
        )
        raise TypeError(f"unexpected keyword argument {name!r}{hint}")
    return {"penalty" if name == "penalties" else name: it for name, it in options.items()}


def run(
    command: str,
    subject: Source | None,
    options: Mapping[str, object],
    *,
    model: Source | None = None,
    other: Source | None = None,
) -> _native.Outcome:
    """Runs a command on its `subject`, warns of its notes, and raises its error."""
    line = ["tstar", command, *(flag for pair in options.items() for flag in _flags(*pair))]
    line += ["--", subject.name] if subject else []
    threads = options.get("threads")
    # The command refuses any other count.
    count = int(str(threads)) if str(threads).isdecimal() else 0
    outcome = _native.run(
        line,
        model.given if model else None,
        other.given if other else None,
        count if 1 <= count <= _MOST_THREADS else None,
    )
    for message, is_warning in outcome.remarks:
        warnings.warn(_respelled(message), Caution if is_warning else Note, _depth_of_caller())
    if outcome.refusal is not None:
        kind = WorkLimitError if outcome.status == _UNDECIDED else InputError
        raise kind(_respelled(outcome.refusal))
    return outcome


def answer_of(outcome: _native.Outcome) -> _native.Answer:
    if outcome.answer is None:
        raise InternalError("the command gave neither an answer nor an error")
    return outcome.answer


def _flags(name: str, value: Any) -> Iterator[str]:
    flag = "--" + name.replace("_", "-")
    if type(value).__name__ in ("bool", "bool_"):
        yield from [flag] if value else []
    elif is_named(value):
        yield from (f"{flag}={key}={text_of(number)}" for key, number in value.items())
    elif is_several(value):
        yield from (f"{flag}={text_of(item)}" for item in value)
    elif value is not None:
        yield f"{flag}={text_of(value)}"


def _respelled(message: str) -> str:
    """With keywords for flags, except in the lines that quote the input."""
    message = re.sub(
        r"`--penalty (.*)=X`", lambda found: f"penalties={{{json.dumps(found[1])}: X}}", message
    )
    lines = message.split("\n")
    return "\n".join(it if it.startswith("  | ") else _FLAG.sub(_keyword, it) for it in lines)


def _keyword(flag: re.Match[str]) -> str:
    name = "penalties" if flag[1] == "penalty" else flag[1].replace("-", "_")
    if flag[2]:
        return f'{name}="{flag[2]}"'
    if name in _SWITCHES:
        return f"{name}=True"
    return name if flag[0].endswith(">") else f"`{name}`"


def _depth_of_caller() -> int:
    """How far up the stack the user's own line is."""
    depth, frame = 0, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        depth, frame = depth + 1, frame.f_back
    return depth
