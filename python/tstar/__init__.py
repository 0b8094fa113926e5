"""When to inspect a facility that degrades unseen, in exact arithmetic.

>>> import tstar
>>> model = tstar.Model({"working": {"working": 0.5, "failure": 0.5}}, penalties={"failure": 3})
>>> tstar.solve(model).period
1

Each of the command's questions is a function of the same name, with its options as keywords, and
each answer's `to_dict()` is the command's JSON. A float means its shortest decimal form, so 0.1 is
one tenth. `Fraction`, `Decimal`, `int` and text such as "1/3" or "5%" are exact.

The model is that of Kosmas and Ergun, "When Should the FDA Inspect Pharmaceutical Manufacturing
Facilities to Better Mitigate Drug Shortages?" (arXiv:2310.15146).
"""

from ._answers import (
    Answer,
    Audit,
    Backtest,
    Comparison,
    Curve,
    Export,
    Finding,
    Fit,
    Judgement,
    Policy,
    Report,
    Reproduction,
    Robust,
    Searched,
    Sensitivity,
    Simulation,
    Solution,
    Theorem,
)
from ._claim import Claim
from ._decide import plan, policy, rank, report, robust, solve
from ._errors import Caution, Error, InputError, InternalError, Note, WorkLimitError
from ._explore import compare, export, sensitivity, simulate, values
from ._fitting import backtest, fit
from ._model import Model
from ._native import VERSION as __version__
from ._plan import Plan
from ._schedule import Facility, Schedule
from ._verify import audit, check, prove, reproduce, search

__all__ = [
    "Answer",
    "Audit",
    "Backtest",
    "Caution",
    "Claim",
    "Comparison",
    "Curve",
    "Error",
    "Export",
    "Facility",
    "Finding",
    "Fit",
    "InputError",
    "InternalError",
    "Judgement",
    "Model",
    "Note",
    "Plan",
    "Policy",
    "Report",
    "Reproduction",
    "Robust",
    "Schedule",
    "Searched",
    "Sensitivity",
    "Simulation",
    "Solution",
    "Theorem",
    "WorkLimitError",
    "__version__",
    "audit",
    "backtest",
    "check",
    "compare",
    "export",
    "fit",
    "plan",
    "policy",
    "prove",
    "rank",
    "report",
    "reproduce",
    "robust",
    "search",
    "sensitivity",
    "simulate",
    "solve",
    "values",
]

# Tracebacks and pickles then have the names that will be kept.
for _kind in (Caution, Claim, Error, InputError, InternalError, Model, Note, WorkLimitError):
    _kind.__module__ = __name__
