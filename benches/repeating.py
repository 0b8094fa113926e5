"""What a user would run instead of `policy` and `plan`: general solvers, on an unfolded model.

    repeating.py storm MODEL                Storm's exact long-run average; MODEL needs a last gap
    repeating.py sites FILE ROWS KINDS      write facilities for examples/repeating.toml, with that
                                            many different penalties
    repeating.py highs MODEL FILE CAPACITY  HiGHS on the linear programme whose optimum is the
                                            plan's bound

Each prints one JSON object. Times are in seconds, and leave out unfolding and loading.
`storm` needs stormpy, and `highs` needs scipy.
"""

import csv
import json
import random
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, NamedTuple

import tomllib

# A Fraction for Storm, and a float for HiGHS.
Number = Any
Vector = list[Number]
Result = dict[str, Any]


class Model(NamedTuple):
    """Vectors are by state. A result is a state found or, last, an event."""

    moves: list[Vector]
    risks: Vector
    period_costs: Vector
    visit_costs: Vector
    beginnings: list[Vector]
    min_gap: int
    last_gap: int


class Action(NamedTuple):
    """One period, which may begin with a visit."""

    cost: Number
    visits: int
    onward: dict[int, Number]


class Kind(NamedTuple):
    """Facilities that are alike, and how much of the capacity a visit to one takes."""

    model: Model
    facilities: int
    effort: float


def dot(left: Iterable[Number], right: Iterable[Number]) -> Number:
    return sum(x * y for x, y in zip(left, right, strict=True))


def read_model(
    path: str, number: Callable[[Fraction], Number], own_penalties: dict[str, str] | None = None
) -> Model:
    with open(path, "rb") as file:
        document = tomllib.load(file, parse_float=Fraction)
    rows = document["transitions"]
    visits = document["inspection"]
    penalties = document.get("penalties", {}) | (own_penalties or {})

    def read(table: dict[str, Any], names: Iterable[str] = rows) -> Vector:
        return [number(Fraction(table.get(name, 0))) for name in names]

    event_chances = [read(row, penalties) for row in rows.values()]
    losses = [dot(chances, read(penalties, penalties)) for chances in event_chances]
    harm = read(document.get("harm", {}))
    fee, closure_penalty = read(visits, ["cost", "penalty"])
    start = document.get("start", {next(iter(rows)): 1})
    last_gaps = [visits["max_gap"]] if "max_gap" in visits else []
    last_gaps += [document["horizon"] - 1] if "horizon" in document else []
    if not last_gaps:
        sys.exit(f"{path} cannot be unfolded: give it a `max_gap` under [inspection]")
    return Model(
        moves=[read(row) for row in rows.values()],
        risks=[sum(chances) for chances in event_chances],
        period_costs=[own + loss for own, loss in zip(harm, losses, strict=True)],
        visit_costs=[fee + closure_penalty * chance for chance in read(visits.get("closure", {}))],
        beginnings=[read(visits["after"].get(state, {state: 1})) for state in rows] + [read(start)],
        min_gap=visits.get("min_gap", 1),
        last_gap=min(last_gaps),
    )


def node(model: Model, result: int, periods_since: int) -> int:
    return result * (model.last_gap + 1) + periods_since


def restart(model: Model) -> int:
    """The node of a facility that has just had an event."""
    return node(model, len(model.moves), 0)


def wait(model: Model, belief: Vector, next_node: int) -> Action:
    risk = dot(belief, model.risks)
    return Action(dot(belief, model.period_costs), 0, {next_node: 1 - risk, restart(model): risk})


def visit(model: Model, belief: Vector) -> Action:
    """A visit takes no time, so the first period after it is part of the action."""
    cost = dot(belief, model.visit_costs)
    onward: dict[int, Number] = {}
    for found, chance in enumerate(belief):
        first = wait(model, model.beginnings[found], node(model, found, 1))
        cost += chance * first.cost
        for to, further in first.onward.items():
            onward[to] = onward.get(to, 0) + chance * further
    return Action(cost, 1, onward)


def unfold(model: Model) -> list[list[Action]]:
    """The actions of each node: a result, and the periods since."""
    unfolded = []
    for result, belief in enumerate(model.beginnings):
        for since in range(model.last_gap + 1):
            actions = []
            if since < model.last_gap:
                actions.append(wait(model, belief, node(model, result, since + 1)))
            if since >= model.min_gap:
                actions.append(visit(model, belief))
            unfolded.append(actions)
            mass = [dot(belief, column) for column in zip(*model.moves, strict=True)]
            # After a certain event the later nodes are never reached, and any belief serves.
            if survival := sum(mass):
                belief = [x / survival for x in mass]
    return unfolded


def as_drn(unfolded: list[list[Action]], start: int) -> str:
    """In Storm's own format for an explicit model."""
    lines = ["@type: MDP", "@value_type: rational", "@parameters", "", "@reward_models", "cost"]
    lines += ["@nr_states", str(len(unfolded)), "@nr_choices", str(sum(map(len, unfolded)))]
    lines.append("@model")
    for state, actions in enumerate(unfolded):
        lines.append(f"state {state} [0]" + (" init" if state == start else ""))
        for action in actions:
            lines.append(f"\taction {action.visits} [{action.cost}]")
            lines += [f"\t\t{to} : {x}" for to, x in sorted(action.onward.items()) if x]
    return "\n".join(lines) + "\n"


def storm(path: str) -> Result:
    import stormpy

    model = read_model(path, Fraction)
    with tempfile.NamedTemporaryFile("w", suffix=".drn") as file:
        file.write(as_drn(unfold(model), restart(model)))
        file.flush()
        mdp = stormpy.build_model_from_drn[stormpy.Rational](file.name)
    start = time.perf_counter()
    query = stormpy.parse_property("Rmin=? [ LRA ]")
    result = stormpy.model_checking(mdp, query, environment=stormpy.environments.exact())
    return {"seconds": time.perf_counter() - start, "cost": str(result.get_value(restart(model)))}


def sites(path: str, rows: str, kinds: str) -> Result:
    draw = random.Random(1)
    with open(path, "w") as file:
        file.write("facility,state,elapsed,penalty_failure\n")
        for at in range(int(rows)):
            state = draw.choices(["NAI", "VAI", "OAI"], [6, 3, 1])[0]
            penalty = 40 + 400 * (at % int(kinds)) / int(kinds)
            file.write(f"F{at},{state},{draw.randrange(48)},{penalty:.2f}\n")
    return {"rows": int(rows)}


def balance(choices: list[tuple[int, Action]], nodes: int) -> Any:
    """A column for each action, a row for each node's net flow, and a last row for the total."""
    from scipy import sparse

    entries = []
    for column, (state, action) in enumerate(choices):
        entries += [(1, state, column), (1, nodes, column)]
        entries += [(-chance, to, column) for to, chance in action.onward.items()]
    values, *places = zip(*entries, strict=True)
    return sparse.coo_matrix((values, places))


def highs(path: str, table: str, capacity: str) -> Result:
    with open(table) as file:
        counts = Counter(row["penalty_failure"] for row in csv.DictReader(file))
    kinds = [
        Kind(read_model(path, float, {"failure": penalty}), count, effort=1)
        for penalty, count in counts.items()
    ]
    return least_cost(kinds, float(capacity))


def least_cost(kinds: list[Kind], capacity: float) -> Result:
    """The linear programme, in which the capacity need only hold on average."""
    from scipy import optimize, sparse

    blocks = []
    costs: Vector = []
    efforts: Vector = []
    totals: list[int] = []
    for kind in kinds:
        unfolded = unfold(kind.model)
        choices = [(state, action) for state, own in enumerate(unfolded) for action in own]
        blocks.append(balance(choices, len(unfolded)))
        costs += [action.cost for _, action in choices]
        efforts += [action.visits * kind.effort for _, action in choices]
        totals += [0] * len(unfolded) + [kind.facilities]
    flows = sparse.block_diag(blocks)
    start = time.perf_counter()
    solved = optimize.linprog(
        costs, A_ub=[efforts], b_ub=[capacity], A_eq=flows, b_eq=totals, method="highs-ipm"
    )
    seconds = time.perf_counter() - start
    return {"seconds": seconds, "bound": solved.fun, "price": -solved.ineqlin.marginals[0]}


JOBS: dict[str, Callable[..., Result]] = {"storm": storm, "sites": sites, "highs": highs}

if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    print(json.dumps(JOBS[sys.argv[1]](*sys.argv[2:])))
