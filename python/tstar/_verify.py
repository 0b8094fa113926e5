"""Verifying answers, and testing the paper or a claim."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, TypeAlias, overload

from ._answers import Audit, Finding, Judgement, Reproduction, Searched, Theorem
from ._call import Source, file_source, run
from ._claim import Claim, claim_source
from ._model import ModelLike, model_source
from ._text import is_several
from ._types import ModelOptions, Number, Path

if TYPE_CHECKING:
    from typing_extensions import Unpack

# A number, or the least and the most.
Size: TypeAlias = int | Sequence[int] | str


def check(
    certificate: Path,
    model: ModelLike | None = None,
    *,
    within: Number | None = None,
    **options: Unpack[ModelOptions],
) -> Judgement:
    """Verifies a certificate, without trusting the solver.

    Args:
        certificate: Its text, or its path.
        model: Accept it only if it is about this model.
        within: For the certificate of `robust`, the share that the intervals must cover.
        **options: Changes to that model, as for `Model.read`.
    """
    source = _as_text(certificate) or file_source(certificate, "a certificate's text or path")
    expected = None if model is None else model_source(model)
    outcome = run("check", options, certificate=source, model=expected, within=within)
    return Judgement(outcome)


def prove(
    model: ModelLike, *, output: Path | None = None, **options: Unpack[ModelOptions]
) -> Theorem:
    """States the answer of `solve` as a theorem, in one file that Coq checks.

    Args:
        model: A `Model`, a path or a built-in; or the text or path of a certificate from `solve`.
        output: A file to write it to, such as "site.v".
        **options: Changes to the model, as for `Model.read`.
    """
    source = _as_text(model) or model_source(model)
    return Theorem(run("prove", options, model=source, output=output or "-"))


@overload
def audit(model: ModelLike, claim: None = None, **options: Unpack[ModelOptions]) -> Audit: ...
@overload
def audit(model: ModelLike, claim: Claim | Path, **options: Unpack[ModelOptions]) -> Finding: ...
def audit(
    model: ModelLike, claim: Claim | Path | None = None, **options: Unpack[ModelOptions]
) -> Audit | Finding:
    """Checks each of the paper's hypotheses and statements on a model, or else a claim of yours.

    Args:
        model: A `Model`, a path, or a built-in such as "paper:p1".
        claim: A `Claim`, or the path of a claim file.
        **options: Changes to the model, as for `Model.read`.
    """
    if claim is None:
        return Audit(run("audit", options, model=model_source(model)))
    return Finding(run("audit", options, model=model_source(model), claim=claim_source(claim)))


def search(
    subject: Claim | Path,
    *,
    drop: str | Iterable[str] | None = None,
    cases: int | None = None,
    states: Size | None = None,
    events: Size | None = None,
    seed: int = 0,
    threads: int | None = None,
    output: Path | None = None,
    coq: Path | None = None,
    horizon: Size | None = None,
    blind: bool = False,
    exhaustive: bool = False,
    grid: int | None = None,
    penalties: Iterable[Number] | None = None,
) -> Searched:
    """Looks for a small model on which a statement or a claim fails.

    Args:
        subject: One of the paper's statements, such as "theorem-4"; a `Claim`; or a claim's path.
        drop: Look among models in which these hypotheses fail.
        cases: How many models to test: 10,000 by default.
        states, events: How many a model may have: a number, or the least and the most.
        seed: The same seed gives the same result, on any number of threads.
        threads: How many to use; all cores by default.
        output: A file to write the counterexample to.
        coq: For one of the paper's statements, a file to write it to as a theorem.
        horizon: For a claim, the models' horizon: a number, or the least and the most.
        blind: For a claim, test models as they are drawn, without aiming them.
        exhaustive: For a claim, test every model whose numbers lie on a grid.
        grid: The grid's chances are the multiples of one over this: 4 by default.
        penalties: The grid's penalties: 0, 1, 2 and 4 by default.
    """
    outcome = run(
        "search",
        {},
        subject=claim_source(subject),
        drop=drop,
        cases=cases,
        states=_range(states),
        events=_range(events),
        seed=seed,
        threads=threads,
        output=output,
        coq=coq,
        horizon=_range(horizon),
        blind=blind,
        exhaustive=exhaustive,
        grid=grid,
        penalties=penalties,
    )
    return Searched(outcome)


def reproduce(
    *, all: bool = False, seed: int = 0, threads: int | None = None, output: Path | None = None
) -> Reproduction:
    """Recomputes the paper's tables, and tests what its text says of them.

    Args:
        all: Print every figure, and not only those that disagree.
        seed: The same seed gives the same result, on any number of threads.
        threads: How many to use; all cores by default.
        output: A folder to write the tables and the figures to.
    """
    outcome = run("reproduce", {}, all=all, seed=seed, threads=threads, output=output)
    return Reproduction(outcome)


def _as_text(certificate: object) -> Source | None:
    if isinstance(certificate, str) and certificate.lstrip("\ufeff \t\r\n").startswith("{"):
        return Source("the certificate", certificate)
    return None


def _range(size: Size | None) -> object:
    if isinstance(size, range) and size:
        size = (min(size), max(size))
    return "-".join(map(str, size)) if isinstance(size, Sequence) and is_several(size) else size
