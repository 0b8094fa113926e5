"""Models, from Python's own values or from files."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._call import Source, file_source, heeded
from ._errors import InternalError
from ._frames import matrix_source, rows_by_name
from ._text import fraction, is_named, toml_of
from ._types import DataFrame, ModelOptions, Number, Path

if TYPE_CHECKING:
    from typing_extensions import Unpack

_UNNAMED = "the model"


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
        harm: What one period in each state costs. With it, a model needs no events.
        cost: What a visit costs.
        after: For a state that a visit finds, the chance of each state that it leaves:
            `{"O": {"N": 0.5, "V": 0.5}}`, or a frame with a row for each state found. A state
            with no row stays as it was found.
        min_gap: The fewest periods between visits.
        max_gap: The most periods between visits.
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
        harm: Mapping[Any, Number] | None = None,
        cost: Number | None = None,
        after: Mapping[Any, Mapping[Any, Number]] | DataFrame | None = None,
        min_gap: int | None = None,
        max_gap: int | None = None,
        intervals: Mapping[str, Any] | None = None,
        normalize: bool = False,
        transpose: bool = False,
    ) -> None:
        belief = start if is_named(start) else None
        options = dict(
            start=start if belief is None else None,
            horizon=horizon,
            harm=harm,
            normalize=normalize,
            transpose=transpose,
        )
        inspection = _with_keys(
            inspection, cost=cost, after=after, min_gap=min_gap, max_gap=max_gap
        )
        sections = toml_of({"inspection": inspection, "start": belief, "intervals": intervals})
        if isinstance(transitions, Mapping):
            if not all(map(is_named, transitions.values())):
                raise TypeError('each state needs a dict of chances, as in {"up": {"up": 1}}')
            text = sections + toml_of({"transitions": transitions, "penalties": penalties})
            outcome = _native.read_model(
                {**options, "model": Source(_UNNAMED, text)}, is_generated=True
            )
        else:
            outcome = _native.read_model(
                {**options, "model": matrix_source(transitions), "penalties": penalties},
                sections=sections or None,
                has_own_start=belief is not None,
            )
        self._held = _model_in(outcome)
        self._name = _UNNAMED

    @classmethod
    def read(cls, path: Path, **options: Unpack[ModelOptions]) -> Model:
        """Reads a model file, a matrix as text or a workbook, or a built-in.

        The built-ins "paper:p1", "paper:p2" and "paper:p3" are the paper's illustrations, and not
        estimates for any real site.

        Every function that takes a model takes these options too, for that call alone:

        Args:
            group: A group to take in place of the whole model. The other options then change that.
            penalties: Penalties to set, by event.
            start: A state to start in for certain.
            horizon: The period by which the facility must be inspected.
            harm: The costs of one period to set, by state.
            cost: What a visit costs.
            min_gap, max_gap: The fewest and the most periods between visits.
            no_closure: Ignore that an inspection can close the facility.
            normalize: Divide each row by its sum, for counts or rounded figures.
            transpose: Read a matrix's columns as the moves from each state.
            encoding, sheet, decimal: How a file was saved, where it does not show that.
        """
        source = file_source(path, "a path or a built-in")
        return cls._of(_model_in(_native.read_model({**options, "model": source})), source.name)

    @classmethod
    def _of(cls, held: _native.Model, name: str = _UNNAMED) -> Model:
        model = cls.__new__(cls)
        model._held = held
        model._name = name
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

    @property
    def harm(self) -> dict[str, Fraction]:
        """What one period in each state costs."""
        return self._by_state(self._held.harm())

    @property
    def cost(self) -> Fraction:
        """What a visit costs, apart from any closure."""
        return fraction(self._held.cost())

    @property
    def after(self) -> dict[str, dict[str, Fraction]]:
        """For each state that a visit finds, the chance of each state that it leaves."""
        return dict(zip(self.states, map(self._by_state, self._held.after()), strict=True))

    @property
    def min_gap(self) -> int:
        """The fewest periods between visits."""
        return self._held.min_gap()

    @property
    def max_gap(self) -> int | None:
        """The most periods between visits, if the model says."""
        return self._held.max_gap()

    @property
    def group_by(self) -> str | None:
        """The column that gives each facility's group, for `rank` and `plan`, if there is one."""
        return self._held.group_by()

    @property
    def groups(self) -> dict[str, Model]:
        """Each group's whole model, by its name."""
        return {name: self._of(held, self._name) for name, held in self._held.groups()}

    @property
    def warnings(self) -> list[str]:
        """The warnings of the fit that made it, which every answer about it repeats."""
        return self._held.warnings()

    def to_toml(self) -> str:
        """The text of a model file, in which every number is exact."""
        return self._held.toml()

    def _by_state(self, numbers: list[str]) -> dict[str, Fraction]:
        return dict(zip(self.states, map(fraction, numbers), strict=True))

    def __repr__(self) -> str:
        return self.to_toml().rstrip()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Model):
            return NotImplemented
        return self._held.numbers() == other._held.numbers()

    def __hash__(self) -> int:
        return hash(self._held.numbers())


ModelLike: TypeAlias = Model | Path


def model_source(model: object) -> Source:
    if isinstance(model, Model):
        return Source(model._name, model._held)
    return file_source(model, "a Model, a path or a built-in")


def _with_keys(inspection: Mapping[str, Any] | None, **keys: object) -> Mapping[str, Any] | None:
    """The table `[inspection]`, with those of its keys that were given as keywords."""
    if inspection is not None and not is_named(inspection):
        raise TypeError('`inspection` must be a dict, as in {"penalty": 1, "closure": {"O": 1}}')
    table = {} if inspection is None else dict(inspection.items())
    for key, value in keys.items():
        if value is None:
            continue
        if key in table:
            raise TypeError(f"`{key}` is given twice: as a keyword, and in `inspection`")
        table[key] = value
    if "after" in table:
        table["after"] = rows_by_name(table["after"], "`after`")
    return table or None


def _model_in(outcome: _native.Outcome) -> _native.Model:
    held = heeded(outcome).model
    if held is None:
        raise InternalError("no model was read, and there was no error")
    return held
