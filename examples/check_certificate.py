"""A second checker for tstar certificates, written from docs/certificates.md.

    python3 check_certificate.py FILE

Exits 0 if the claim is proved, 1 if it is rejected, and 2 if FILE is no certificate of version 1.
"""

import json
import re
import sys
from fractions import Fraction
from typing import Any

Vector = dict[str, Fraction]
DECIMAL = r"\s*[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,4})?\s*"
RULES = {
    "horizon": "",
    "unbounded": "state",
    "falling": "cutoff ladder",
    "ceiling": "cutoff remainder",
    "below-limit": "cutoff remainder ladder",
}


class Rejected(Exception):
    """The file has the form of a certificate, and does not prove its claim."""


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Rejected(otherwise)


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(dict(pairs)) != len(pairs):
        raise ValueError("an object repeats a key")
    return dict(pairs)


def fields(table: dict[str, Any], required: str, optional: str = "") -> dict[str, Any]:
    if not set(required.split()) <= table.keys() <= set(f"{required} {optional}".split()):
        raise ValueError(f"expected the keys {required}, and found {' '.join(table)}")
    return table


def whole(value: object) -> int:
    if type(value) is not int or value < 0:
        raise ValueError(f"{value} is not a whole number")
    return value


def number(text: str) -> Fraction:
    match = re.fullmatch(f"({DECIMAL})(?:(%)|/({DECIMAL}))?", text)
    if not match:
        raise ValueError(f"{text} is not a number")
    return Fraction(match[1]) / (100 if match[2] else Fraction(match[3] or 1))


def vector(table: dict[str, str]) -> Vector:
    return {name: number(text) for name, text in table.items()}


def dot(left: Vector, right: Vector) -> Fraction:
    return sum((entry * right.get(name, 0) for name, entry in left.items()), Fraction(0))


class Model:
    def __init__(self, written: dict[str, Any]) -> None:
        fields(written, "transitions penalties", "horizon inspection start")
        self.rows = {state: vector(row) for state, row in written["transitions"].items()}
        self.penalties = vector(written["penalties"])
        self.horizon = None if written.get("horizon") is None else whole(written["horizon"])
        self.start = vector(written.get("start") or {next(iter(self.rows), ""): "1"})
        inspection = written.get("inspection") or {"penalty": "0", "closure": {}}
        cost = number(fields(inspection, "penalty closure")["penalty"])
        closure = vector(inspection["closure"])

        states, chances = self.rows.keys(), [*self.rows.values(), self.start]
        numbers = [x for table in [*chances, self.penalties, closure] for x in table.values()]
        require(min([cost, *numbers]) >= 0, "a number is negative")
        require(all(sum(row.values()) == 1 for row in chances), "chances do not sum to 1")
        require(all(chance <= 1 for chance in closure.values()), "a chance is above 1")
        require(all(row.keys() <= states | self.penalties for row in chances), "unknown name")
        require(self.start.keys() | closure <= states and states.isdisjoint(self.penalties), "name")

        losses = {event: penalty + 1 for event, penalty in self.penalties.items()}
        self.first_value = 1 - cost * dot(self.start, closure)
        self.gain = {
            state: 1 - dot(row, losses) + cost * (closure.get(state, 0) - dot(row, closure))
            for state, row in self.rows.items()
        }

    def after(self, mass: Vector) -> Vector:
        """x Q"""
        column = {to: {s: row[to] for s, row in self.rows.items() if to in row} for to in self.rows}
        return {to: dot(column[to], mass) for to in self.rows}

    def difference(self, u: Vector, root: Fraction) -> Vector:
        """Q u - root u"""
        return {state: dot(row, u) - root * u[state] for state, row in self.rows.items()}

    def ahead(self, mass: Vector) -> list[str]:
        found = [state for state in mass if mass[state]]
        for state in found:
            row = self.rows[state]
            found += [to for to in row if row[to] and to in self.rows and to not in found]
        return found


def check_ladder(model: Model, masses: list[Vector], u: Vector, ladder: dict[str, Any]) -> None:
    shift = whole(fields(ladder, "roots shift")["shift"])
    require(shift < len(masses), "the shift is not below the cut-off")
    for root in map(number, ladder["roots"]):
        require(root >= 0, "a root is negative")
        require(dot(masses[-1], u) >= 0, "a rung of the ladder is negative")
        u = model.difference(u, root)
    for _ in range(shift):
        u = model.difference(u, Fraction(0))
    require(all(u[s] >= 0 for s in model.ahead(masses[-1 - shift])), "the ladder's top is negative")


def read_remainder(model: Model, written: dict[str, Any]) -> Vector:
    denominator = int(fields(written, "numerators denominator")["denominator"])
    require(denominator > 0, "w needs a positive denominator")
    w = {s: Fraction(int(written["numerators"].get(s, "0")), denominator) for s in model.rows}
    solves = [w[s] == model.gain[s] + dot(model.rows[s], w) for s in model.ahead(model.start)]
    require(all(solves), "w is not g + Q w")
    return w


def check(certificate: dict[str, Any]) -> str:
    if certificate["format"] != {"name": "tstar-certificate", "version": 1}:
        raise ValueError("the format is not tstar-certificate, version 1")
    model = Model(fields(certificate, "format model claim proof")["model"])
    claim = fields(certificate["claim"], "period value")
    never, infinite = claim["period"] == "never", claim["value"] == "inf"
    period = None if never else whole(claim["period"])
    value = None if infinite else number(claim["value"])
    [(rule, proof)] = certificate["proof"].items()
    fields(proof, RULES[rule])
    require(not never or model.horizon is None, "there is no `never` under a horizon")

    if rule == "unbounded":
        require(never and infinite, "`unbounded` shows only `never`, worth `inf`")
        require(proof["state"] in model.ahead(model.start), "the state cannot be reached")
        rows = [model.rows[state] for state in model.ahead({proof["state"]: Fraction(1)})]
        require(not any(row.get(e) for row in rows for e in model.penalties), "it can fail")
        return "never inspecting is worth inf"

    cutoff = (model.horizon or 0) if rule == "horizon" else whole(proof["cutoff"])
    last = 100_000 if model.horizon is None else min(model.horizon, 100_000)
    require(1 <= cutoff <= last, "the cut-off is out of range")
    masses, values = [model.start], [model.first_value]
    for _ in range(cutoff - 1):
        values.append(values[-1] + dot(masses[-1], model.gain))
        masses.append(model.after(masses[-1]))
    best = max(values)
    if never:
        require(rule == "below-limit", "`never` needs the rule `below-limit`")
    else:
        require(period == values.index(best) + 1, "the period is not the first of the best")
        require(value == best, "the value is wrong")

    if rule == "falling":
        check_ladder(model, masses, {s: -gain for s, gain in model.gain.items()}, proof["ladder"])
    elif rule != "horizon":
        w = read_remainder(model, proof["remainder"])
        limit = values[-1] + dot(masses[-1], w)
        if rule == "ceiling":
            worst = max([Fraction(0), *(-w[state] for state in model.ahead(masses[-1]))])
            require(best >= limit + worst * sum(masses[-1].values()), "the ceiling is too high")
        else:
            check_ladder(model, masses, w, proof["ladder"])
            require(value == limit > best if never else best >= limit, "the limit does not fit")
            require(not never or any(map(number, proof["ladder"]["roots"][:1])), "no first root")
    return f"the optimal period is {claim['period']}, worth {claim['value']}"


def main(path: str) -> int:
    getattr(sys, "set_int_max_str_digits", int)(0)  # Python 3.11 limits the digits of an integer
    try:
        with open(path, "rb") as file:
            print(f"Accepted: {check(json.load(file, object_pairs_hook=without_repeats))}")
        return 0
    except Rejected as reason:
        print(f"Rejected: {reason}")
        return 1
    except (OSError, ValueError, LookupError, TypeError, AttributeError, ZeroDivisionError) as why:
        print(f"{path} is not a certificate: {why!r}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
