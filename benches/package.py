"""Times the Python package in a process of its own, as peers.py does the peers.

python benches/package.py solve
python benches/package.py rank FILE
python benches/package.py pandas FILE
"""

import json
import sys
import warnings
from collections.abc import Callable

from peers import Result, best_of

import tstar


def solve() -> Result:
    """From the built-in's name to the period and the value as a Fraction."""

    def answer() -> str:
        solution = tstar.solve("paper:p1")
        return f"{solution.period} {solution.value}"

    seconds, found = best_of(50, answer)
    return {"seconds": seconds, "value": found.split()[1]}


def rank(path: str) -> Result:
    """From a frame that is in memory to a schedule, and on to a frame of that."""
    import polars as pl

    frame = pl.read_csv(path)

    def schedule() -> tstar.Schedule:
        return tstar.rank(frame, "paper:p1", no_closure=True)

    seconds, ranked = best_of(3, lambda: schedule().to_polars())
    ranked.select("facility", "due_in").write_csv(f"{path}.ranked")
    return {"seconds": best_of(3, schedule)[0], "to_polars": seconds}


def pandas(path: str) -> Result:
    import pandas as pd

    frame = pd.read_csv(path)
    seconds, schedule = best_of(2, lambda: tstar.rank(frame, "paper:p1", no_closure=True))
    back = best_of(2, schedule.to_pandas)[0]
    return {"tstar.rank on a pandas frame": seconds, "with to_pandas": seconds + back}


JOBS: dict[str, Callable[..., Result]] = {job.__name__: job for job in (solve, rank, pandas)}

if __name__ == "__main__":
    warnings.simplefilter("ignore", tstar.Note)
    print(json.dumps(JOBS[sys.argv[1]](*sys.argv[2:])))
