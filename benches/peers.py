"""What a user would run instead of tstar. Each job is timed without its imports or compilation.

    python benches/peers.py JOB [ARGUMENT]...

A job prints one JSON object, whose times are in seconds and the best of a few runs. Each imports
only what it needs, so that no other library's threads are running while it is timed.
"""

import json
import sys
import time
from collections.abc import Callable
from typing import Any, TypeVar

Result = dict[str, Any]
T = TypeVar("T")

# The paper's first model, in ten-thousandths.
P1 = {
    "N": {"N": 9125, "V": 875},
    "V": {"V": 8250, "O": 1125, "D": 450, "C": 175},
    "O": {"O": 7500, "D": 1750, "C": 750},
}


def best_of(runs: int, work: Callable[[], T]) -> tuple[float, T]:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def fleet(path: str, rows: str, quotes: str = "necessary") -> Result:
    """Writes a portfolio in which every facility has its own p1.

    With `quotes` as `non_numeric`, the two columns of text are quoted, as R writes them.
    """
    import numpy as np
    import polars as pl

    count, draw = int(rows), np.random.default_rng(1)
    table: dict[str, Any] = {
        "facility": np.char.add("F", np.arange(count).astype(str)),
        "state": draw.choice(list("NVO"), count, p=[0.6, 0.35, 0.05]),
        "elapsed": draw.integers(0, 37, count),
        "penalties.D": draw.integers(10, 31, count),
    }
    for state, row in P1.items():
        *drawn, last = row
        left: Any = np.full(count, 10_000)
        for target in drawn:
            chance = np.rint(draw.normal(row[target], 100, count)).astype(int)
            chance = np.clip(chance, 0, np.minimum(left, 9950))
            table[f"transitions.{state}.{target}"], left = chance / 10_000, left - chance
        table[f"transitions.{state}.{last}"] = left / 10_000
    style: Any = quotes
    pl.DataFrame(table).write_csv(path, float_precision=4, quote_style=style)
    return {"rows": count}


def rank(path: str, out: str) -> Result:
    """polars and numba on all cores: the one-step rule in plain floats, with no closure."""
    import numba
    import numpy as np
    import polars as pl

    def one_step(state, elapsed, d, nn, nv, vv, vo, vd, vc, oo, od, oc):  # type: ignore[no-untyped-def]
        score, due = np.empty(len(d)), np.full(len(d), -1)
        for i in numba.prange(len(d)):
            kv, ko = 1 - (d[i] + 1) * vd[i] - 6 * vc[i], 1 - (d[i] + 1) * od[i] - 6 * oc[i]
            n, v, o = 1.0 * (state[i] == 0), 1.0 * (state[i] == 1), 1.0 * (state[i] == 2)
            for t in range(elapsed[i] + 600):
                gain = n + v * kv + o * ko
                if t == elapsed[i]:
                    score[i] = gain / (n + v + o)
                if t >= elapsed[i] and gain <= 0:
                    due[i] = t - elapsed[i]
                    break
                n, v, o = n * nn[i], n * nv[i] + v * vv[i], v * vo[i] + o * oo[i]
        return score, due

    kernel: Any = numba.njit(parallel=True)(one_step)

    def inputs(table: Any) -> list[Any]:
        state = table["state"].replace_strict({"N": 0, "V": 1, "O": 2})
        names = ["elapsed", "penalties.D", *(f"transitions.{s}.{t}" for s in P1 for t in P1[s])]
        return [state.to_numpy(), *(table[name].to_numpy() for name in names)]

    def file_to_file() -> None:
        table = pl.read_csv(path)
        score, due = kernel(*inputs(table))
        ranked = table.select("facility", "state", "elapsed").with_columns(score=score, due_in=due)
        ranked.sort("score", "facility").with_row_index("rank", 1).write_csv(out)

    file_to_file()
    loaded = inputs(pl.read_csv(path))
    return {
        "seconds": best_of(3, file_to_file)[0],
        "kernel": best_of(3, lambda: kernel(*loaded))[0],
    }


def value(period: str) -> Result:
    """V(T) of p1 without closure, period by period, in GMP's integers."""
    from gmpy2 import mpq, mpz

    waits = int(period) - 1

    def walk() -> Any:
        n, v, o, total = mpz(1), mpz(0), mpz(0), mpz(200)
        for _ in range(waits):
            total = 80 * (total + 200 * n + 44 * v - 415 * o)
            n, v, o = 73 * n, 7 * n + 66 * v, 9 * v + 60 * o
        return mpq(total, 200 * mpz(80) ** waits)

    seconds, result = best_of(3, walk)
    return {"seconds": seconds, "value": str(result)}


def power(period: str) -> Result:
    """The same as text, by squaring a triangular matrix of GMP's integers: the fastest way."""
    from gmpy2 import mpq, mpz

    waits = int(period) - 1
    first = [[73, 7, 0, 200 * 80], [0, 66, 9, 44 * 80], [0, 0, 60, -415 * 80], [0, 0, 0, 80]]

    def times(row: list[Any], matrix: list[list[Any]], start: int) -> list[Any]:
        return [sum(row[k] * matrix[k][j] for k in range(start, j + 1)) for j in range(4)]

    def squaring() -> str:
        step = [[mpz(entry) for entry in row] for row in first]
        vector, left = [mpz(1), mpz(0), mpz(0), mpz(200)], waits
        while left:
            if left & 1:
                vector = times(vector, step, 0)
            left >>= 1
            if left:
                step = [times(row, step, at) for at, row in enumerate(step)]
        return str(mpq(vector[3], 200 * mpz(80) ** waits))

    seconds, text = best_of(5, squaring)
    return {"seconds": seconds, "value": text}


def history(path: str, sites: str, groups: str = "1") -> Result:
    """Writes histories drawn from p1: up to four visits, 6 to 60 periods apart, and any event.

    With several groups, each later one stands still in a further fifth of the periods.
    """
    import random

    draw, has_groups = random.Random(1), int(groups) > 1
    lines = ["facility,period,state" + (",group" if has_groups else "")]

    def follow(site: int) -> None:
        state, now, group = "N", 0, site % int(groups)
        cell = f",G{group}" if has_groups else ""
        lines.append(f"F{site},0,N{cell}")
        for _ in range(4):
            for _ in range(draw.randint(6, 60)):
                if group == 0 or draw.random() >= group / 5:
                    [state] = draw.choices(list(P1[state]), weights=list(P1[state].values()))
                now += 1
                if state not in P1:
                    lines.append(f"F{site},{now},{state}{cell}")
                    return
            lines.append(f"F{site},{now},{state}{cell}")

    for site in range(int(sites)):
        follow(site)
    with open(path, "w") as file:
        print(*lines, sep="\n", file=file)
    return {"rows": len(lines) - 1}


def msm(path: str) -> Result:
    """The msm package of R, told which moves are possible. Its last two settings stop overflow.

    Any `group` is a covariate, and the chance of staying is then that of the first.
    """
    import subprocess

    program = """
        visits <- read.csv(commandArgs(TRUE)[1], stringsAsFactors = TRUE)
        visits$code <- match(visits$state, c("N", "V", "O", "D", "C"))
        visits$site <- as.integer(factor(visits$facility, unique(visits$facility)))
        rates <- matrix(0, 5, 5)
        rates[1, 2] <- rates[2, 3:5] <- rates[3, 4:5] <- 0.1
        groups <- if (is.null(visits$group)) NULL else ~group
        suppressMessages(library(msm))
        timing <- system.time(fitted <- msm(
            code ~ period, site, visits, qmatrix = rates, deathexact = c(4, 5), covariates = groups,
            use.deriv = FALSE, control = list(fnscale = max(visits$site), maxit = 2000)))
        stay <- pmatrix.msm(fitted, covariates = 0)[1, 1]
        cat(timing[["elapsed"]], fitted$opt$convergence, stay)"""
    seconds, code, stay = subprocess.check_output(["Rscript", "-e", program, path]).split()
    return {"seconds": float(seconds), "converged": code == b"0", "stay": float(stay)}


def simulate(runs: str) -> Result:
    """numpy, which draws each stay of each run of p1, for the end times alone."""
    import numpy as np

    count, draw = int(runs), np.random.default_rng(1)

    def mean_end_time() -> float:
        reaches_o = draw.random(count) < 0.1125 / 0.175
        in_n, in_v, in_o = (draw.geometric(leaves, count) for leaves in (0.0875, 0.175, 0.25))
        return float(np.mean(1 + in_n + in_v + reaches_o * in_o))

    seconds, mean = best_of(3, mean_end_time)
    return {"seconds": seconds, "mean_end_time": mean}


def storm(path: str) -> Result:
    """Storm's exact bounds on the optimum of a PRISM file."""
    import stormpy
    import stormpy.pomdp

    def bounds() -> Result:
        program = stormpy.parse_prism_program(path)
        goal = stormpy.parse_property('Rmax=? [F "done"]', program)
        model = stormpy.build_model[stormpy.Rational](program, goal)
        lower = stormpy.pomdp.verify_with_belief_unfolding(model, goal, max_exploration_size=200)
        upper = stormpy.pomdp.verify_with_belief_discretization(model, goal, 10_000)
        return {"lower": str(lower.value), "upper": str(upper.value)}

    seconds, result = best_of(1, bounds)
    return {"seconds": seconds, **result}


def z3(horizon: str) -> Result:
    """The printed Theorem 4 with two states and one event, as polynomials. It has one minute."""
    import z3 as smt

    last = int(horizon)
    moves = [smt.Reals("nn nv"), smt.Reals("vn vv")]
    closures, (start, penalty, cost) = smt.Reals("cn cv"), smt.Reals("start d c")
    solver = smt.SolverFor("QF_NRA")
    solver.set(timeout=60_000)
    chances = [*moves[0], *moves[1], *map(sum, moves), *closures, start]
    solver.add(*(smt.And(p >= 0, p <= 1) for p in chances), cost >= 0, cost <= penalty)
    belief, quiet, loss, closure = [start, 1 - start], {}, {}, {}
    for t in range(1, last + 1):
        closure[t] = belief[0] * closures[0] + belief[1] * closures[1]
        if t < last:
            mass = [belief[0] * moves[0][to] + belief[1] * moves[1][to] for to in (0, 1)]
            quiet[t + 1], share = smt.Reals(f"quiet{t + 1} belief{t + 1}")
            solver.add(quiet[t + 1] == sum(mass), quiet[t + 1] > 0, share * quiet[t + 1] == mass[0])
            belief, loss[t + 1] = [share, 1 - share], penalty * (1 - quiet[t + 1])

    solver.add(*(closure[t + 1] >= closure[t] for t in range(1, last)))
    for t in range(2, last):
        solver.add(quiet[t + 1] <= quiet[t], quiet[t + 1] * closure[t + 1] >= quiet[t] * closure[t])
        solver.add(loss[t + 1] - loss[t] >= cost * (closure[t + 1] - closure[t]))

    def plan(t: int, waits: int) -> Any:
        if waits == 0:
            return 1 - cost * closure[t]
        return 1 - loss[t + 1] + quiet[t + 1] * plan(t + 1, waits - 1)

    instances = [(t, j) for t in range(1, last) for j in range(1, last - t)]
    broken = [smt.And(plan(t, 0) >= plan(t, 1), plan(t, j) < plan(t, j + 1)) for t, j in instances]
    solver.add(smt.Or(broken))
    seconds, answer = best_of(1, solver.check)
    return {"seconds": seconds, "answer": str(answer)}


JOBS: dict[str, Callable[..., Result]] = {
    job.__name__: job for job in (fleet, rank, value, power, history, msm, simulate, storm, z3)
}

if __name__ == "__main__":
    if len(sys.argv) < 3 or sys.argv[1] not in JOBS:
        sys.exit(__doc__)
    print(json.dumps(JOBS[sys.argv[1]](*sys.argv[2:])))
