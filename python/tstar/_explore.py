"""Exploring a model."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Literal

from ._answers import Comparison, Curve, Export, Sensitivity, Simulation
from ._call import run
from ._model import ModelLike, model_source
from ._types import ModelOptions, Number

if TYPE_CHECKING:
    from typing_extensions import Unpack


def values(
    model: ModelLike,
    *,
    periods: int | None = None,
    at: int | None = None,
    method: Literal["engine", "recursion", "paths"] = "engine",
    float: bool = False,
    **options: Unpack[ModelOptions],
) -> Curve:
    """Computes what inspecting in each period is worth.

    Args:
        model: A `Model`, a path, or a built-in such as "paper:p1".
        periods: Give periods 1 to this one.
        at: Or give this period alone.
        method: Our fast "engine", the paper's "recursion", or its closed form over "paths".
        float: Give floats instead of Fractions.
        **options: Changes to the model, as for `Model.read`.
    """
    if (periods is None) == (at is None):
        raise TypeError("give either `periods` or `at`")
    outcome = run(
        "values",
        options,
        model=model_source(model),
        periods=periods,
        at=at,
        method=method,
        float=float,
    )
    return Curve(outcome)


def compare(
    model: ModelLike,
    *,
    rule: int | Iterable[int] | None = None,
    catch: Number | Iterable[Number] | None = None,
    **options: Unpack[ModelOptions],
) -> Comparison:
    """Scores the best period, the paper's other rules and some fixed periods, exactly.

    Args:
        model: A `Model`, a path, or a built-in.
        rule: The fixed periods: 24, 60 and 120 by default.
        catch: Find the latest period that comes before each of these shares of events: 50%, 75%
            and 90% by default.
        **options: Changes to the model, as for `Model.read`.
    """
    outcome = run("compare", options, model=model_source(model), rule=rule, catch=catch)
    return Comparison(outcome)


def simulate(
    model: ModelLike,
    *,
    runs: int = 100_000,
    noise: Number = 0.0,
    rule: int | Iterable[int] | None = None,
    seed: int = 0,
    threads: int | None = None,
    **options: Unpack[ModelOptions],
) -> Simulation:
    """Scores the rules of `compare` on sampled runs.

    Args:
        model: A `Model`, a path, or a built-in.
        runs: How many runs.
        noise: Draw a new matrix for each run, with this standard deviation in its entries.
        rule: The fixed periods: 24, 60 and 120 by default.
        seed: The same seed gives the same result, on any number of threads.
        threads: How many to use; all cores by default.
        **options: Changes to the model, as for `Model.read`.
    """
    outcome = run(
        "simulate",
        options,
        model=model_source(model),
        runs=runs,
        noise=noise,
        rule=rule,
        seed=seed,
        threads=threads,
    )
    return Simulation(outcome)


def sensitivity(
    model: ModelLike,
    vary: str | Iterable[str],
    *,
    period: int | Iterable[int] | None = None,
    highest: Mapping[str, Number] | None = None,
    **options: Unpack[ModelOptions],
) -> Sensitivity:
    """Finds, exactly, the penalties at which each period is as good as any.

    Args:
        model: A `Model`, a path, or a built-in.
        vary: The event whose penalty varies, or two of them.
        period: The periods to ask about: 1 to 36 by default.
        highest: With two events, the highest penalty of each: about four times its own by default.
        **options: Changes to the model, as for `Model.read`.
    """
    outcome = run(
        "sensitivity", options, model=model_source(model), vary=vary, period=period, highest=highest
    )
    return Sensitivity(outcome)


def export(
    model: ModelLike, to: Literal["prism", "pomdp", "toml"], **options: Unpack[ModelOptions]
) -> Export:
    """Writes a model in another tool's language.

    Args:
        model: A `Model`, a path, or a built-in.
        to: "prism" for PRISM and Storm, "pomdp" for Cassandra's format, or "toml" for our own.
        **options: Changes to the model, as for `Model.read`.
    """
    return Export(run("export", options, model=model_source(model), to=to))
