"""A claim of the user's own."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ._call import Source, file_source
from ._text import toml_of


@dataclass(frozen=True)
class Claim:
    """A formula and the assumptions that it is claimed under, for `audit` and `search`.

        Claim("for t: score(t + 1) <= score(t)", assume={"rising": "events-rising"})

    These are the two parts of a claim file. `assume` names each assumption, for `search` to drop.
    """

    claim: str
    assume: Mapping[str, str] = field(default_factory=dict)


def claim_source(claim: object) -> Source:
    if isinstance(claim, Claim):
        return Source("the claim", toml_of({"claim": claim.claim, "assume": claim.assume}))
    return file_source(claim, "a Claim or a path")
