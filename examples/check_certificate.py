"""A second checker for tstar certificates, written from docs/certificates.md.

    python3 check_certificate.py FILE

Exits 0 if the claim is proved, 1 if it is rejected, and 2 if FILE is no certificate.
It knows versions 1 and 2 of the certificate of an optimum, and version 1 of that of a regret.
"""

import json
import re
import sys
from fractions import Fraction
from math import ceil, lcm
from typing import Any

Vector = dict[str, Fraction]
DECIMAL = r"\s*[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,4})?\s*"
RULES = {
    "horizon": "",
    "unbounded": "state",
    "falling": "cutoff SIGNS",
    "rising": "cutoff SIGNS",
    "ceiling": "cutoff remainder",
    "below-limit": "cutoff remainder SIGNS",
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
        self.inspecting = {state: 1 - cost * closure.get(state, 0) for state in states}
        self.first_value = dot(self.start, self.inspecting)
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


def check_ladder(model: Model, masses: list[Vector], u: Vector, ladder: dict[str, Any]) -> bool:
    shift = whole(fields(ladder, "roots shift")["shift"])
    require(shift < len(masses), "the shift is not below the cut-off")
    is_strict = any(map(number, ladder["roots"][:1])) and dot(masses[-1], u) > 0
    for root in map(number, ladder["roots"]):
        require(root >= 0, "a root is negative")
        require(dot(masses[-1], u) >= 0, "a rung of the ladder is negative")
        u = model.difference(u, root)
    for _ in range(shift):
        u = model.difference(u, Fraction(0))
    require(all(u[s] >= 0 for s in model.ahead(masses[-1 - shift])), "the ladder's top is negative")
    return is_strict


def check_cone(model: Model, masses: list[Vector], u: Vector, cone: dict[str, Any]) -> bool:
    stride = whole(fields(cone, "stride scale vectors weights denominator")["stride"])
    scale, denominator = int(cone["scale"]), int(cone["denominator"])
    require(1 <= stride <= len(masses), "the stride is out of range")
    require(scale > 0 and denominator > 0, "a cone needs a positive scale and denominator")
    vectors = [{s: Fraction(int(v.get(s, "0"))) for s in model.rows} for v in cone["vectors"]]
    weights = [[Fraction(int(weight), denominator) for weight in row] for row in cone["weights"]]
    require({len(weights), *map(len, weights)} == {len(vectors)} != {0}, "a weight is missing")
    require(min(map(min, weights)) >= 0, "a weight is negative")
    recent, ahead = masses[-stride:], model.ahead(masses[-stride])
    require(all(vectors[0][s] <= scale * u[s] for s in ahead), "the first vector is above u")
    for later, row in zip(vectors, weights, strict=True):
        require(all(dot(mass, later) >= 0 for mass in recent), "a mass is outside the cone")
        for _ in range(stride):
            later = model.difference(later, Fraction(0))
        for state in ahead:
            covered = sum(weight * v[state] for weight, v in zip(row, vectors, strict=True))
            require(later[state] >= covered, "the cone is not kept")
    return weights[0][0] > 0 and all(dot(mass, vectors[0]) > 0 for mass in recent)


def check_signs(model: Model, masses: list[Vector], u: Vector, proof: dict[str, Any]) -> bool:
    """Requires that x_t u is never negative from the cut-off on, and says if it stays positive."""
    if "cone" in proof:
        return check_cone(model, masses, u, proof["cone"])
    return check_ladder(model, masses, u, proof["ladder"])


def value_after(model: Model, mass: Vector, value: Fraction, waits: int) -> Fraction:
    """By squaring the matrix that takes (x, V) to (x Q, V + x g), in whole numbers."""
    rows = [
        [*(row.get(to, Fraction(0)) for to in model.rows), model.gain[state]]
        for state, row in model.rows.items()
    ]
    rows.append([*(Fraction(0) for _ in model.rows), Fraction(1)])
    now = [*(mass.get(state, Fraction(0)) for state in model.rows), value]
    scale, start = (lcm(*(x.denominator for row in m for x in row)) for m in (rows, [now]))
    power, state = [[int(x * scale) for x in row] for row in rows], [[int(x * start) for x in now]]
    for bit in range(waits.bit_length()):
        power = times(power, power) if bit else power
        state = times(state, power) if waits >> bit & 1 else state
    return Fraction(state[0][-1], start * scale**waits)


def times(left: list[list[int]], right: list[list[int]]) -> list[list[int]]:
    size = range(len(right))
    return [[sum(row[k] * right[k][to] for k in size) for to in size] for row in left]


def read_remainder(model: Model, written: dict[str, Any]) -> Vector:
    denominator = int(fields(written, "numerators denominator")["denominator"])
    require(denominator > 0, "w needs a positive denominator")
    w = {s: Fraction(int(written["numerators"].get(s, "0")), denominator) for s in model.rows}
    solves = [w[s] == model.gain[s] + dot(model.rows[s], w) for s in model.ahead(model.start)]
    require(all(solves), "w is not g + Q w")
    return w


def check_optimum(certificate: dict[str, Any]) -> str:
    version = whole(fields(certificate["format"], "name version")["version"])
    if certificate["format"]["name"] != "tstar-certificate" or version not in (1, 2):
        raise ValueError("the format is not tstar-certificate, version 1 or 2")
    model = Model(fields(certificate, "format model claim proof")["model"])
    claim = fields(certificate["claim"], "period value")
    never, infinite = claim["period"] == "never", claim["value"] == "inf"
    period = None if never else whole(claim["period"])
    value = None if infinite else number(claim["value"])
    [(rule, proof)] = certificate["proof"].items()
    fields(proof, RULES[rule].replace("SIGNS", "cone" if "cone" in proof else "ladder"))
    if version == 1 and (rule == "rising" or "cone" in proof):
        raise ValueError("the proof is not one of version 1")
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
    periods = list(range(1, cutoff + 1))
    if rule == "rising":
        require(model.horizon and last == model.horizon, "`rising` needs a horizon within range")
        require(check_signs(model, masses, model.gain, proof), "V may not keep rising")
        periods.append(last)
        values.append(value_after(model, masses[-1], values[-1], last - cutoff))
    best = max(values)
    if never:
        require(rule == "below-limit", "`never` needs the rule `below-limit`")
    else:
        require(period == periods[values.index(best)], "the period is not the first of the best")
        require(value == best, "the value is wrong")

    if rule == "falling":
        check_signs(model, masses, {s: -gain for s, gain in model.gain.items()}, proof)
    elif "remainder" in proof:
        w = read_remainder(model, proof["remainder"])
        limit = values[-1] + dot(masses[-1], w)
        if rule == "ceiling":
            worst = max([Fraction(0), *(-w[state] for state in model.ahead(masses[-1]))])
            require(best >= limit + worst * sum(masses[-1].values()), "the ceiling is too high")
        else:
            is_strict = check_signs(model, masses, w, proof)
            require(value == limit > best if never else best >= limit, "the limit does not fit")
            require(not never or is_strict, "a later period may reach the limit")
    return f"the optimal period is {claim['period']}, worth {claim['value']}"


class Ranges:
    """The intervals of a model, and the operator T on multiples of 10^-places, rounded up."""

    def __init__(self, model: Model, written: dict[str, Any], places: int) -> None:
        self.model, self.one = model, 10**places
        targets = [*model.rows, *model.penalties]
        given = fields(written, "transitions penalties")["transitions"]
        require(given.keys() <= model.rows.keys(), "an interval names no state")
        self.rows = {}
        for state, row in model.rows.items():
            own = {to: row.get(to, Fraction(0)) for to in targets}
            self.rows[state] = read_ranges(own, given.get(state, {}))
            require(all(high <= 1 for _, high in self.rows[state].values()), "a chance is above 1")
            if own[state] and state not in given.get(state, {}):
                self.rows[state][state] = (Fraction(0), Fraction(1))
        self.penalties = read_ranges(model.penalties, written["penalties"])
        self.possible = [state for state in model.start if model.start[state]]
        for state in self.possible:
            ranges = self.rows[state]
            has_slack = sum(low for low, _ in ranges.values()) < 1
            reached = [to for to in model.rows if ranges[to][1 if has_slack else 0]]
            self.possible += [to for to in reached if to not in self.possible]

    def up(self, numbers: Vector, sign: int = 1) -> Vector:
        return {name: Fraction(ceil(sign * x * self.one), self.one) for name, x in numbers.items()}

    def after(self, reward: int, worth: Vector, ends: Vector) -> Vector:
        """reward + T worth: from its lower ends, each row fills its best targets first."""
        worth, result = worth | ends, dict.fromkeys(self.model.rows, Fraction(0))
        for state in self.possible:
            row = self.rows[state]
            slack = 1 - sum((low for low, _ in row.values()), Fraction(0))
            result[state] += reward
            for to in sorted(worth, key=worth.__getitem__, reverse=True):
                low, high = row[to]
                extra = min(slack, high - low)
                slack -= extra
                result[state] += (low + extra) * worth[to]
        return self.up(result)

    def leads(self, sign: int, lags: int, tail: dict[str, Any] | None) -> list[Vector]:
        """W_k - a for each lag k if `sign` is 1, or U_k + a if it is -1."""
        ends = self.up({e: -low if sign > 0 else high for e, (low, high) in self.penalties.items()})
        totals = [self.up(self.model.inspecting, sign)]
        for _ in range(lags):
            totals.append(self.after(sign, totals[-1], ends))
        if tail:
            u = {s: Fraction(int(tail["numerators"].get(s, "0")), self.one) for s in self.rows}
            for covered in (totals.pop(), self.after(sign, u, ends)):
                require(all(u[s] >= covered[s] for s in self.possible), "the tail's u is too low")
            totals.append(u)
        forgone = self.up(self.model.inspecting, -sign)
        return [{s: total[s] + forgone[s] for s in total} for total in totals]


def read_ranges(own: Vector, written: dict[str, Any]) -> dict[str, tuple[Fraction, Fraction]]:
    ranges = {name: (x, x) for name, x in own.items()}
    for name, ends in written.items():
        if type(ends) is not list:
            raise ValueError(f"{ends} is not an interval")
        low, high = map(number, ends)
        require(name in own and 0 <= low <= own[name] <= high, "an interval misses its number")
        ranges[name] = (low, high)
    return ranges


def rivals_of(ranges: Ranges, period: int | None, tail: dict[str, Any] | None) -> list[Vector]:
    """The lead of each rival, from period 1 on. With a tail, the last stands for all after it."""
    horizon = ranges.model.horizon
    require((tail is None) != (horizon is None), "it needs a tail if, and only if, no horizon")
    require(period is not None or tail, "there is no `never` under a horizon")
    require(period is None or 1 <= period <= (horizon or 100_000), "the period is out of range")
    lags = tail["cutoff"] if tail else (horizon or 0) - (period or 0)
    require(not tail or 1 <= lags <= 100_000, "the cut-off is out of range")
    if period is None:
        lead = ranges.leads(-1, lags, tail)[-1]
        highest = max(Fraction(0), *(lead[state] for state in ranges.possible))
        return [lead] * (lags - 1) + [dict.fromkeys(lead, highest)]
    earlier, later = ranges.leads(-1, period - 1, None), ranges.leads(1, lags, tail)
    return [*earlier[:0:-1], dict.fromkeys(ranges.rows, Fraction(0)), *later[1:]]


def check_regret(certificate: dict[str, Any]) -> str:
    if whole(fields(certificate["format"], "name version")["version"]) != 1:
        raise ValueError("the format is not version 1")
    claim = fields(
        fields(certificate, "format model intervals claim proof")["claim"], "period regret"
    )
    period = None if claim["period"] == "never" else whole(claim["period"])
    regret, proof = number(claim["regret"]), fields(certificate["proof"], "places runs", "tail")
    places, runs = whole(proof["places"]), [whole(first) for first in proof["runs"]]
    if "tail" in proof:
        whole(fields(proof["tail"], "cutoff numerators")["cutoff"])
    model = Model(certificate["model"])
    require(places <= 2000, "it has too many places")
    require(runs[:1] == [1] and runs == sorted(set(runs)), "the runs do not rise from period 1")
    ranges = Ranges(model, certificate["intervals"], places)
    leads = rivals_of(ranges, period, proof.get("tail"))
    parting, no_ends = period or len(leads), dict.fromkeys(model.penalties, Fraction(0))
    firsts = [first for first in runs if first <= len(leads)]
    for first, after in zip(firsts, [*firsts[1:], len(leads) + 1], strict=True):
        bound = leads[after - 2]
        for rival in range(after - 2, 0, -1):
            if rival < parting:
                bound = ranges.after(0, bound, no_ends)
            if rival >= first:
                bound = {state: max(x, leads[rival - 1][state]) for state, x in bound.items()}
        most = dot(model.start, bound)
        require(most <= regret, f"from period {first}, a rival may lead by {most}, above {regret}")
    return f"within the intervals, period {claim['period']} loses at most {claim['regret']}"


def check(certificate: dict[str, Any]) -> str:
    is_regret = certificate["format"]["name"] == "tstar-regret-certificate"
    return check_regret(certificate) if is_regret else check_optimum(certificate)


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
