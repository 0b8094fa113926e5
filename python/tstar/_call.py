"""A function's arguments as a command line, and what the command says in Python's terms."""

import difflib
import inspect
import json
import os
import re
import warnings
from collections.abc import Mapping
from typing import Any, NamedTuple

from . import _native
from ._errors import Caution, InputError, InternalError, Note, WorkLimitError
from ._text import is_named, is_several, text_of
from ._types import ModelOptions

_UNDECIDED = 3
_MOST_THREADS = 1024
_SWITCHES = {"all", "blind", "exact", "exhaustive", "float", "keep_zeros", "no_closure"}
_SWITCHES |= {"normalize", "skip_bad_rows", "transpose"}
_BY_EVENT = {"penalty", "highest"}
_REPEATABLE = {"catch", "drop", "penalties", "project_area", "rule", "states", "vary"}
# Rust's words for an integer that it cannot read, and ours.
_NOT_A_COUNT = {
    ": invalid digit found in string": ": it must be a whole number, and not negative",
    ": number would be zero for non-zero type": ": it must be at least 1",
}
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
    untold: tuple[str, ...] = (),
) -> _native.Outcome:
    """Runs a command on its `subject`, warns of its notes, and raises its error.

    Notes that begin with any of `untold` are not warned of.
    """
    line = [
        "tstar",
        command,
        *(flag for pair in options.items() for flag in _flags(command, *pair)),
    ]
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
        if not message.startswith(untold):
            warnings.warn(_respelled(message), Caution if is_warning else Note, _depth_of_caller())
    if outcome.refusal is not None:
        kind = WorkLimitError if outcome.status == _UNDECIDED else InputError
        raise kind(_respelled(outcome.refusal))
    return outcome


def answer_of(outcome: _native.Outcome) -> _native.Answer:
    if outcome.answer is None:
        raise InternalError("the command gave neither an answer nor an error")
    return outcome.answer


def _flags(command: str, name: str, value: Any) -> list[str]:
    flag = "--" + name.replace("_", "-")
    if value is None:
        return []
    if name in _SWITCHES:
        _require(value in (True, False), name, "True or False")
        return [flag] if value else []
    if name in _BY_EVENT:
        _require(is_named(value), name, 'a dict such as {"failure": 14}')
        return [f"{flag}={event}={text_of(number)}" for event, number in value.items()]
    is_repeatable = name in _REPEATABLE or (command, name) == ("sensitivity", "period")
    _require(is_repeatable or not is_several(value), name, "one value")
    _require(not isinstance(value, bool), name, "a value, and not True or False")
    return [f"{flag}={_word(item)}" for item in (value if is_several(value) else [value])]


def _require(is_so: bool, name: str, expected: str) -> None:
    if not is_so:
        raise TypeError(f"`{'penalties' if name == 'penalty' else name}` must be {expected}")


def _word(value: object) -> str:
    """A count may be written as 1e4."""
    return text_of(value).removesuffix(".0") if isinstance(value, float) else text_of(value)


def _respelled(message: str) -> str:
    """With keywords for flags, except in the lines that quote the input."""
    message = re.sub(
        r"`--penalty (.*)=X`", lambda found: f"penalties={{{json.dumps(found[1])}: X}}", message
    )
    for theirs, ours in _NOT_A_COUNT.items():
        message = message.replace(theirs, ours)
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
