"""A claim of the user's own."""

import os
import re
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

    def __post_init__(self) -> None:
        if not isinstance(self.assume, Mapping):
            raise TypeError('`assume` must name each assumption, as in {"one-way": "no-recovery"}')


def claim_source(claim: object) -> Source:
    if isinstance(claim, Claim):
        return Source("the claim", toml_of({"claim": claim.claim, "assume": claim.assume}))
    if isinstance(claim, str) and re.search(r"[<>=]", claim) and not os.path.exists(claim):
        raise TypeError("text is taken as a path; for a formula, use tstar.Claim(...)")
    return file_source(claim, "a Claim or a path")
