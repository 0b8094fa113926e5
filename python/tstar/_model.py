"""Models, from Python's own values or from files."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._call import Source, answer_of, file_source, run, shared
from ._errors import InputError, InternalError
from ._frames import matrix_source
from ._text import fraction, is_named, toml_of
from ._types import DataFrame, ModelOptions, Number, Path

if TYPE_CHECKING:
    from typing_extensions import Unpack

_UNNAMED = "the model"
_ON_THE_START = ("the facility starts in",)


class Model:
    """How a facility moves between hidden states, and what each event costs. It cannot be changed.

    Args:
        transitions: For each state, its chance in one period of each state and event. Give nested
            dicts, in which what is left out is 0; or a matrix as a pandas or polars frame; or a
            list of rows, whose states are then numbered from 1.
        penalties: What each event costs. An operating period earns 1.
        inspection: If an inspection can close the facility, what that costs and its chance in
            each state: `{"penalty": 1, "closure": {"V": 0.3, "O": 1}}`.
        start: The state in period 1, or the chance of each. The default is the first state.
        horizon: The period by which the facility must be inspected.
        intervals: For `robust`: `{"transitions": {"V": {"D": (0.03, 0.06)}}, "penalties": ...}`.
        normalize: Divide each row by its sum, for counts or rounded figures.
        transpose: Read a matrix's columns as the moves from each state.
    """

    _held: _native.Model
    _name: str

    def __init__(
        self,
        transitions: Mapping[Any, Mapping[Any, Number]] | DataFrame | Iterable[Iterable[Number]],
        penalties: Mapping[Any, Number] | None = None,
        *,
        inspection: Mapping[str, Any] | None = None,
        start: str | int | Mapping[Any, Number] | None = None,
        horizon: int | None = None,
        intervals: Mapping[str, Any] | None = None,
        normalize: bool = False,
        transpose: bool = False,
    ) -> None:
        belief, state = (start, None) if is_named(start) else (None, start)
        options = dict(start=state, horizon=horizon, normalize=normalize, transpose=transpose)
        rest = toml_of({"inspection": inspection, "start": belief, "intervals": intervals})
        if isinstance(transitions, Mapping):
            if not all(map(is_named, transitions.values())):
                raise TypeError('each state needs a dict of chances, as in {"up": {"up": 1}}')
            text = toml_of({"transitions": transitions, "penalties": penalties})
            self._held = _read_sections(rest + text, options)
        else:
            outdated = _ON_THE_START if belief is not None else ()
            held = _read(matrix_source(transitions), options | {"penalty": penalties}, outdated)
            self._held = _extended(held, rest, outdated) if rest else held
        self._name = _UNNAMED

    @classmethod
    def read(cls, path: Path, **options: Unpack[ModelOptions]) -> Model:
        """Reads a model file, a matrix as text or a workbook, or a built-in.

        The built-ins "paper:p1", "paper:p2" and "paper:p3" are the paper's illustrations, and not
        estimates for any real site.

        Every function that takes a model takes these options too, for that call alone:

        Args:
            penalties: Penalties to set, by event.
            start: A state to start in for certain.
            horizon: The period by which the facility must be inspected.
            no_closure: Ignore that an inspection can close the facility.
            normalize: Divide each row by its sum, for counts or rounded figures.
            transpose: Read a matrix's columns as the moves from each state.
            encoding, sheet, decimal: How a file was saved, where it does not show that.
        """
        source = file_source(path, "a path or a built-in")
        return cls._of(_read(source, shared(options)), source.name)

    @classmethod
    def _of(cls, held: _native.Model, name: str = _UNNAMED) -> Model:
        model = cls.__new__(cls)
        model._held, model._name = held, name
        return model

    @property
    def states(self) -> list[str]:
        """The hidden states, in order."""
        return self._held.states()

    @property
    def events(self) -> list[str]:
        """The events, each of which ends the facility's run."""
        return self._held.events()

    @property
    def horizon(self) -> int | None:
        """The period by which the facility must be inspected, if there is one."""
        return self._held.horizon()

    @property
    def transitions(self) -> dict[str, dict[str, Fraction]]:
        """For each state, its chance in one period of each state and event."""
        targets = self.states + self.events
        rows = (dict(zip(targets, map(fraction, it), strict=True)) for it in self._held.chances())
        return dict(zip(self.states, rows, strict=True))

    @property
    def penalties(self) -> dict[str, Fraction]:
        """What each event costs."""
        return dict(zip(self.events, map(fraction, self._held.penalties()), strict=True))

    def to_toml(self) -> str:
        """The text of a model file, in which every number is exact."""
        return self._held.toml()

    def __repr__(self) -> str:
        return self.to_toml().rstrip()

    def __eq__(self, other: object) -> bool:
        return self.to_toml() == other.to_toml() if isinstance(other, Model) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.to_toml())


ModelLike: TypeAlias = Model | Path


def model_source(model: object) -> Source:
    if isinstance(model, Model):
        return Source(model._name, model._held)
    return file_source(model, "a Model, a path or a built-in")


def ask(command: str, model: object, options: Mapping[str, object]) -> _native.Outcome:
    """Runs a command whose subject is a model."""
    source = model_source(model)
    return run(command, source, options, model=source)


def _read(
    source: Source, options: Mapping[str, object], untold: tuple[str, ...] = ()
) -> _native.Model:
    outcome = run("export", source, {**options, "to": "toml"}, model=source, untold=untold)
    held = answer_of(outcome).model()
    if held is None:
        raise InternalError("the command read no model")
    return held


def _read_sections(text: str, options: Mapping[str, object]) -> _native.Model:
    try:
        return _read(Source(_UNNAMED, text), options)
    except InputError as error:
        # The cause names the number at fault. The place is in a text that the user never saw.
        raise InputError(re.sub(rf"(?<=^{_UNNAMED})(:\d+)+|\n  \| .*", "", str(error))) from None


def _extended(held: _native.Model, sections: str, outdated: tuple[str, ...]) -> _native.Model:
    """A model that was read as a matrix, with what no matrix can say."""
    [(text, sums, *remarks)] = held.__getnewargs__()
    notes, warnings = ([it for it in kind if not it.startswith(outdated)] for kind in remarks)
    return _native.Model((_read_sections(sections + text, {}).toml(), sums, notes, warnings))
