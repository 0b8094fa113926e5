"""A second checker for tstar certificates, written from docs/certificates.md.

    python3 check_certificate.py FILE

Exits 0 if the claim is proved, 1 if it is rejected, 2 if FILE is no certificate, and 3 if its
proof is past the limits. It knows versions 1 and 2 of the certificate of an optimum, and
version 1 of those of a regret, a policy and a plan.
"""

import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from decimal import MAX_EMAX, MIN_EMIN, Context
from fractions import Fraction
from math import ceil, lcm
from operator import mul
from typing import Any

Vector = dict[str, Fraction]
Reader = Callable[[Any], Any]
ZERO = Fraction(0)
Result = str | None  # the state that a visit found, or None for an event
SPACE = "[\t-\r \x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]*"
SIGN = "[-+\u2212]?"
DECIMAL = f"{SPACE}({SIGN}(?:[0-9]+[.]?[0-9]*|[.][0-9]+))(?:[eE]({SIGN}[0-9]+))?{SPACE}"


class Rejected(Exception):
    """The file has the form of a certificate, and does not prove its claim."""


class PastLimits(Exception):
    """The proof is too large to be judged."""


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Rejected(otherwise)


def shown(x: Fraction) -> str:
    """For messages alone, since an exact number can have thousands of digits."""
    if max(abs(x.numerator), x.denominator) < 10**12:
        return str(x)
    return f"about {Context(12, Emin=MIN_EMIN, Emax=MAX_EMAX).divide(x.numerator, x.denominator)}"


def failed(relation: str, left: Fraction, right: Fraction) -> Rejected:
    sides = f"the left is {shown(left)} and the right is {shown(right)}"
    return Rejected(f"{relation} fails by {shown(abs(left - right))}: {sides}")


def require_at_least(left: Fraction, right: Fraction, relation: str) -> None:
    if left < right:
        raise failed(relation, left, right)


def require_equal(left: Fraction, right: Fraction, relation: str) -> None:
    if left != right:
        raise failed(relation, left, right)


@contextmanager
def naming(place: str) -> Iterator[None]:
    try:
        yield
    except Rejected as reason:
        raise Rejected(f"{place}, {reason}") from None


# The form of a file. A reader takes some JSON, and gives its meaning or raises ValueError.


def expect(condition: object, value: object, wanted: str) -> None:
    if not condition:
        raise ValueError(f"{value!r:.80} is not {wanted}")


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    expect(len(dict(pairs)) == len(pairs), pairs, "an object whose keys differ")
    return dict(pairs)


def whole_digits(digits: str) -> int:
    """Every JSON integer in a certificate is a count."""
    expect(digits.isdigit() and len(digits) <= 20 and int(digits) < 2**64, digits, "a count")
    return int(digits)


def whole(value: Any) -> int:
    expect(type(value) is int, value, "a JSON integer")
    return int(value)


def string(value: Any) -> str:
    expect(type(value) is str and not re.search("[\ud800-\udfff]", value), value, "a string")
    return str(value)


def integer(value: Any) -> int:
    expect(re.fullmatch("-?[0-9]+", string(value)), value, "an integer")
    return int(value)


def decimal(digits: str | None, exponent: str | None) -> Fraction:
    power = int((exponent or "0").replace("\u2212", "-"))
    expect(abs(power) <= 4000, exponent, "an exponent within 4,000")
    return Fraction((digits or "1").replace("\u2212", "-")) * Fraction(10) ** power


def number(value: Any) -> Fraction:
    match = re.fullmatch(f"{DECIMAL}(?:(%){SPACE}|/{DECIMAL})?", string(value))
    if not match or len(value.strip().encode()) > 4000:
        raise ValueError(f"{value!r:.80} is not a number")
    below = 100 if match[3] else decimal(match[4], match[5])
    expect(below, value, "a finite number")
    result = decimal(match[1], match[2]) / below
    expect(max(abs(result.numerator), result.denominator) < 10**1000, value, "within 1,000 digits")
    return result


def long_number(value: Any) -> Fraction:
    if len(string(value).encode()) <= 100:
        with suppress(ValueError):
            return number(value)
    above, line, below = value.partition("/")
    denominator = integer(below) if line else 1
    expect(denominator > 0, value, "over a positive denominator")
    return Fraction(integer(above), denominator)


def none_if(word: str | None, read: Reader) -> Reader:
    return lambda value: None if value == word else read(value)


def list_of(read: Reader, length: int | None = None) -> Reader:
    def read_list(value: Any) -> list[Any]:
        expect(type(value) is list and length in (None, len(value)), value, "the array needed")
        return [read(item) for item in value]

    return read_list


def by_name(read: Reader) -> Reader:
    def read_table(value: Any) -> dict[str, Any]:
        expect(type(value) is dict and len(value) <= 300, value, "an object of up to 300 keys")
        return {string(name): read(item) for name, item in value.items()}

    return read_table


def record(optional: Iterable[str] = (), **fields: Reader) -> Reader:
    def read_record(value: Any) -> dict[str, Any]:
        fits = type(value) is dict and fields.keys() - optional <= value.keys() <= fields.keys()
        expect(fits, value, f"an object with the keys {', '.join(fields)}")
        return {key: fields[key](item) for key, item in value.items()}

    return read_record


def one_of(rules: dict[str, Reader]) -> Reader:
    """An object with one key, which is read as the name of a rule and its fields."""

    def read_rule(value: Any) -> tuple[str, Any]:
        written = record(rules, **rules)(value)
        expect(len(written) == 1, value, "one rule")
        [(rule, fields)] = written.items()
        return rule, fields

    return read_rule


def with_signs(**fields: Reader) -> Reader:
    """A rule with a ladder or a cone, and not both."""
    by_ladder, by_cone = record((), ladder=LADDER, **fields), record((), cone=CONE, **fields)
    return lambda value: (by_cone if type(value) is dict and "cone" in value else by_ladder)(value)


FORMAT = record(name=string, version=whole)
MODEL = record(
    ["horizon", "inspection", "start"],
    transitions=by_name(by_name(number)),
    penalties=by_name(number),
    horizon=none_if(None, whole),
    inspection=none_if(None, record(penalty=number, closure=by_name(number))),
    start=none_if(None, by_name(number)),
)
LADDER = record(roots=list_of(long_number), shift=whole)
CONE = record(
    stride=whole,
    scale=integer,
    vectors=list_of(by_name(integer)),
    weights=list_of(list_of(integer)),
    denominator=integer,
)
REMAINDER = record(numerators=by_name(integer), denominator=integer)
RULES = {
    "horizon": record(),
    "unbounded": record(state=string),
    "falling": with_signs(cutoff=whole),
    "rising": with_signs(cutoff=whole),
    "ceiling": record(cutoff=whole, remainder=REMAINDER),
    "below-limit": with_signs(cutoff=whole, remainder=REMAINDER),
}
OPTIMUM = record(
    format=FORMAT,
    model=MODEL,
    claim=record(period=none_if("never", whole), value=none_if("inf", long_number)),
    proof=one_of(RULES),
)
INTERVALS = by_name(list_of(number, 2))
REGRET = record(
    format=FORMAT,
    model=MODEL,
    intervals=record(transitions=by_name(INTERVALS), penalties=INTERVALS),
    claim=record(period=none_if("never", whole), regret=number),
    proof=record(
        ["tail"],
        places=whole,
        runs=list_of(whole),
        tail=record(cutoff=whole, numerators=by_name(integer)),
    ),
)
VISITS = record(
    cost=number,
    harm=by_name(number),
    after=by_name(by_name(number)),
    min_gap=whole,
    max_gap=none_if(None, whole),
)
TAIL = one_of(
    {
        "all-gaps": record(),
        "no-gain": with_signs(cutoff=whole),
        "bounded-gain": with_signs(cutoff=whole, remainder=REMAINDER),
    }
)
LOWER_BOUND = record(relative_costs=REMAINDER, tails=by_name(TAIL), tail_after_event=TAIL)
GAP = none_if("never", whole)
POLICY = record(
    format=FORMAT,
    model=MODEL,
    visits=VISITS,
    claim=record(cost=long_number, gaps=by_name(GAP), gap_after_event=GAP),
    proof=LOWER_BOUND,
)
KIND = record(
    count=whole, effort=number, model=MODEL, visits=VISITS, cost=long_number, proof=LOWER_BOUND
)
PLAN = record(
    format=FORMAT,
    claim=record(capacity=number, bound=long_number),
    price=number,
    kinds=list_of(KIND),
)


# The mathematics.


def dot(left: Vector, right: Vector) -> Fraction:
    return sum((entry * right.get(name, 0) for name, entry in left.items()), ZERO)


def is_name(name: str) -> bool:
    return not re.fullmatch(SPACE, name) and bool(re.fullmatch("[^\0-\x1f\x7f-\x9f]{1,200}", name))


class Model:
    def __init__(self, written: dict[str, Any]) -> None:
        self.rows: dict[str, Vector] = written["transitions"]
        self.penalties: Vector = written["penalties"]
        self.horizon: int | None = written.get("horizon")
        self.start: Vector = written.get("start") or {next(iter(self.rows), ""): Fraction(1)}
        inspection = written.get("inspection") or {"penalty": ZERO, "closure": {}}
        cost, closure = inspection["penalty"], inspection["closure"]

        states, chances = self.rows.keys(), [*self.rows.values(), self.start]
        numbers = [x for table in [*chances, self.penalties, closure] for x in table.values()]
        require(len(states) <= 200 and len(self.penalties) <= 100, "the model is too large")
        require(all(map(is_name, [*states, *self.penalties])), "a name is not allowed")
        require(self.horizon is None or 1 <= self.horizon <= 100_000, "the horizon is out of range")
        self.denominator = 1
        self.admit([cost, *numbers])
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

    def admit(self, numbers: Iterable[Fraction]) -> None:
        for x in numbers:
            require(x >= 0, "a number is negative")
            self.denominator = lcm(self.denominator, x.denominator)
            require(self.denominator.bit_length() <= 16_610, "the common denominator is too long")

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
    shift = ladder["shift"]
    require(shift < len(masses), "the shift reaches back past the first mass")
    is_strict = any(ladder["roots"][:1]) and dot(masses[-1], u) > 0
    for rung, root in enumerate(ladder["roots"]):
        require(root >= 0, "a root is negative")
        require_at_least(dot(masses[-1], u), ZERO, f"rung {rung} of the ladder >= 0")
        u = model.difference(u, root)
    for _ in range(shift):
        u = model.difference(u, ZERO)
    for state in model.ahead(masses[-1 - shift]):
        require_at_least(u[state], ZERO, f"in `{state}`, the ladder's top >= 0")
    return is_strict


def check_cone(model: Model, masses: list[Vector], u: Vector, cone: dict[str, Any]) -> bool:
    stride, scale, denominator = cone["stride"], cone["scale"], cone["denominator"]
    require(1 <= stride <= len(masses), "the stride is out of range")
    require(scale > 0 and denominator > 0, "a cone needs a positive scale and denominator")
    vectors = [{s: Fraction(v.get(s, 0)) for s in model.rows} for v in cone["vectors"]]
    weights = [[Fraction(weight, denominator) for weight in row] for row in cone["weights"]]
    require({len(weights), *map(len, weights)} == {len(vectors)} != {0}, "a weight is missing")
    require(min(map(min, weights)) >= 0, "a weight is negative")
    recent, ahead = masses[-stride:], model.ahead(masses[-stride])
    for state in ahead:
        require_at_least(
            scale * u[state], vectors[0][state], f"in `{state}`, the cone's c u >= v_1"
        )
    for i, (later, row) in enumerate(zip(vectors, weights, strict=True), 1):
        require_at_least(min(dot(mass, later) for mass in recent), ZERO, f"the cone's x v_{i} >= 0")
        for _ in range(stride):
            later = model.difference(later, ZERO)
        for state in ahead:
            covered = sum((weight * v[state] for weight, v in zip(row, vectors, strict=True)), ZERO)
            require_at_least(later[state], covered, f"in `{state}`, Q^N v_{i} >= (M v)_{i}")
    return weights[0][0] > 0 and all(dot(mass, vectors[0]) > 0 for mass in recent)


def check_signs(model: Model, masses: list[Vector], u: Vector, proof: dict[str, Any]) -> bool:
    """Requires that x_t u is never negative from the cut-off on, and says if it stays positive."""
    if "cone" in proof:
        return check_cone(model, masses, u, proof["cone"])
    return check_ladder(model, masses, u, proof["ladder"])


def value_after(model: Model, mass: Vector, value: Fraction, waits: int) -> Fraction:
    """By squaring the matrix that takes (x, V) to (x Q, V + x g), in whole numbers."""
    rows = [
        [*(row.get(to, ZERO) for to in model.rows), model.gain[state]]
        for state, row in model.rows.items()
    ]
    rows.append([*(ZERO for _ in model.rows), Fraction(1)])
    now = [*(mass.get(state, ZERO) for state in model.rows), value]
    scale, start = (lcm(*(x.denominator for row in m for x in row)) for m in (rows, [now]))
    power, state = [[int(x * scale) for x in row] for row in rows], [[int(x * start) for x in now]]
    for bit in range(waits.bit_length()):
        power = times(power, power) if bit else power
        state = times(state, power) if waits >> bit & 1 else state
    return Fraction(state[0][-1], start * scale**waits)


def times(left: list[list[int]], right: list[list[int]]) -> list[list[int]]:
    size = range(len(right))
    return [[sum(row[k] * right[k][to] for k in size) for to in size] for row in left]


def read_vector(model: Model, written: dict[str, Any], name: str) -> Vector:
    denominator = written["denominator"]
    require(denominator > 0, f"{name} needs a positive denominator")
    return {s: Fraction(written["numerators"].get(s, 0), denominator) for s in model.rows}


def read_remainder(model: Model, written: dict[str, Any]) -> Vector:
    w = read_vector(model, written, "w")
    solves = [w[s] == model.gain[s] + dot(model.rows[s], w) for s in model.ahead(model.start)]
    require(all(solves), "w is not g + Q w")
    return w


def check_limits(proof: dict[str, Any], latest: int) -> None:
    roots, vectors = proof.get("ladder", {}).get("roots"), proof.get("cone", {}).get("vectors")
    if proof.get("cutoff", 0) > latest or len(roots or []) > 200 or len(vectors or []) > 400:
        raise PastLimits("its cut-off is too late, or it has too many roots or vectors")


def check_optimum(certificate: dict[str, Any]) -> str:
    rule, proof = certificate["proof"]
    versions = [2] if rule == "rising" or "cone" in proof else [1, 2]
    formats = [{"name": "tstar-certificate", "version": version} for version in versions]
    expect(certificate["format"] in formats, certificate["format"], "a format with this rule")
    model = Model(certificate["model"])
    check_limits(proof, 100_000)
    period, value = certificate["claim"]["period"], certificate["claim"]["value"]
    never, infinite = period is None, value is None
    require(not never or model.horizon is None, "there is no `never` under a horizon")

    if rule == "unbounded":
        require(never and infinite, "`unbounded` shows only `never`, worth `inf`")
        require(proof["state"] in model.ahead(model.start), "the state cannot be reached")
        rows = [model.rows[state] for state in model.ahead({proof["state"]: Fraction(1)})]
        require(not any(row.get(e) for row in rows for e in model.penalties), "it can fail")
        return "never inspecting is worth inf"

    cutoff = proof.get("cutoff", model.horizon or 0)
    last = model.horizon or cutoff
    require(1 <= cutoff <= last, "the cut-off is out of range")
    masses, values = [model.start], [model.first_value]
    for _ in range(cutoff - 1):
        values.append(values[-1] + dot(masses[-1], model.gain))
        masses.append(model.after(masses[-1]))
    periods = list(range(1, cutoff + 1))
    if rule == "rising":
        require(model.horizon, "`rising` needs a horizon")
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
            worst = max([ZERO, *(-w[state] for state in model.ahead(masses[-1]))])
            require(best >= limit + worst * sum(masses[-1].values()), "the ceiling is too high")
        else:
            is_strict = check_signs(model, masses, w, proof)
            require(value == limit > best if never else best >= limit, "the limit does not fit")
            require(not never or is_strict, "a later period may reach the limit")
    return f"the optimal period is {period or 'never'}, worth {value}"


class Ranges:
    """The intervals of a model, and the operator T on multiples of 10^-places, rounded up."""

    def __init__(self, model: Model, written: dict[str, Any], places: int) -> None:
        self.model, self.one = model, 10**places
        targets = [*model.rows, *model.penalties]
        given = {state: row for state, row in written["transitions"].items() if row}
        for intervals in [*given.values(), written["penalties"]]:
            model.admit(end for ends in intervals.values() for end in ends)
        require(given.keys() <= model.rows.keys(), "an interval names no state")
        self.rows = {}
        for state, row in model.rows.items():
            own = {to: row.get(to, ZERO) for to in targets}
            self.rows[state] = read_ranges(own, given.get(state, {}))
            require(all(high <= 1 for _, high in self.rows[state].values()), "a chance is above 1")
            if own[state] and state not in given.get(state, {}):
                self.rows[state][state] = (ZERO, Fraction(1))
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
        worth, result = worth | ends, dict.fromkeys(self.model.rows, ZERO)
        for state in self.possible:
            row = self.rows[state]
            slack = 1 - sum((low for low, _ in row.values()), ZERO)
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
            u = {s: Fraction(tail["numerators"].get(s, 0), self.one) for s in self.rows}
            for covered in (totals.pop(), self.after(sign, u, ends)):
                require(all(u[s] >= covered[s] for s in self.possible), "the tail's u is too low")
            totals.append(u)
        forgone = self.up(self.model.inspecting, -sign)
        return [{s: total[s] + forgone[s] for s in total} for total in totals]


def read_ranges(own: Vector, written: dict[str, Any]) -> dict[str, tuple[Fraction, Fraction]]:
    ranges = {name: (x, x) for name, x in own.items()}
    for name, (low, high) in written.items():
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
        highest = max(ZERO, *(lead[state] for state in ranges.possible))
        return [lead] * (lags - 1) + [dict.fromkeys(lead, highest)]
    earlier, later = ranges.leads(-1, period - 1, None), ranges.leads(1, lags, tail)
    return [*earlier[:0:-1], dict.fromkeys(ranges.rows, ZERO), *later[1:]]


def check_regret(certificate: dict[str, Any]) -> str:
    expect(certificate["format"]["version"] == 1, certificate["format"], "version 1")
    claim, proof = certificate["claim"], certificate["proof"]
    period, regret, places, runs = claim["period"], claim["regret"], proof["places"], proof["runs"]
    model = Model(certificate["model"])
    require(places <= 2000, "it has too many places")
    require(runs[:1] == [1] and runs == sorted(set(runs)), "the runs do not rise from period 1")
    ranges = Ranges(model, certificate["intervals"], places)
    leads = rivals_of(ranges, period, proof.get("tail"))
    parting, no_ends = period or len(leads), dict.fromkeys(model.penalties, ZERO)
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
    return f"within the intervals, period {period or 'never'} loses at most {regret}"


# Visits that repeat.


class Facility(Model):
    """A model, with what its visits cost and change."""

    def __init__(self, written: dict[str, Any], visits: dict[str, Any]) -> None:
        super().__init__(written)
        harm, after, states = visits["harm"], visits["after"], self.rows.keys()
        tables = [harm, *after.values()]
        self.admit([visits["cost"], *(x for table in tables for x in table.values())])
        require(all(table.keys() <= states for table in [after, *tables]), "a name is no state")
        require(all(sum(row.values()) == 1 for row in after.values()), "`after` does not sum to 1")
        self.min_gap: int = visits["min_gap"]
        max_gap = visits["max_gap"]
        longest = 99_999 if max_gap is None else max_gap
        require(1 <= self.min_gap <= longest <= 99_999, "the limits on gaps are out of range")

        limits = [max_gap, self.horizon and self.horizon - 1]
        self.last_gap: int | None = min((gap for gap in limits if gap is not None), default=None)
        self.beginnings: dict[Result, Vector] = {s: after.get(s, {s: Fraction(1)}) for s in states}
        self.beginnings[None] = self.start
        self.visit_cost = {s: visits["cost"] + 1 - self.inspecting[s] for s in states}
        self.period_cost = {s: harm.get(s, 0) + dot(self.rows[s], self.penalties) for s in states}

    def check_cycles_end(self) -> None:
        if self.last_gap is not None:
            require(self.min_gap <= self.last_gap, "the horizon leaves no gap")
            return
        ending = [s for s, row in self.rows.items() if any(map(row.get, self.penalties))]
        for to in ending:
            ending += [s for s, row in self.rows.items() if row.get(to) and s not in ending]
        begun = {s: x for row in self.beginnings.values() for s, x in row.items() if x}
        for state in self.ahead(begun):
            require(state in ending, f"`{state}` leads to no event, and there is no last gap")

    def by_result(self, by_state: dict[str, Any], after_event: Any, key: str) -> dict[Result, Any]:
        require(by_state.keys() == self.rows.keys(), f"`{key}` does not name just the states")
        return {**{state: by_state[state] for state in self.rows}, None: after_event}


def common_denominator(numbers: Iterable[Fraction]) -> int:
    return lcm(*(x.denominator for x in numbers))


def numerators(numbers: Iterable[Fraction], denominator: int) -> list[int]:
    return [x.numerator * (denominator // x.denominator) for x in numbers]


def after_result(result: Result) -> str:
    return "after an event" if result is None else f"after `{result}`"


class LowerBound:
    """The proof that no rule costs less than g a period, if each visit costs `surcharge` more."""

    def __init__(
        self, facility: Facility, g: Fraction, proof: dict[str, Any], surcharge: Fraction
    ) -> None:
        facility.check_cycles_end()
        self.facility = facility
        self.tails = facility.by_result(proof["tails"], proof["tail_after_event"], "tails")
        h = read_vector(facility, proof["relative_costs"], "h")
        self.h = facility.by_result(h, ZERO, "relative_costs")
        self.u = {s: facility.visit_cost[s] + surcharge + h[s] for s in h}
        change = facility.difference(self.u, Fraction(1))
        self.gamma = {s: g - facility.period_cost[s] - change[s] for s in h}

        # Q's columns in whole numbers, since reducing fractions at every gap is very slow.
        columns = [[row.get(to, ZERO) for row in facility.rows.values()] for to in facility.rows]
        self.step = common_denominator(x for column in columns for x in column)
        self.columns = [numerators(column, self.step) for column in columns]

    def walk(self, result: Result, last: int, kept: int) -> tuple[Fraction, list[Vector]]:
        """Requires F(k) >= h from min_gap to `last`. Gives F(last), and the last `kept` masses."""
        states, h = self.facility.rows, self.h[result]
        beginning = {s: self.facility.beginnings[result].get(s, ZERO) for s in states}
        first_excess = dot(beginning, self.u) - h
        unit = common_denominator([first_excess, *self.gamma.values()])
        gamma = numerators(self.gamma.values(), unit)

        # Throughout, x_k is mass / scale, and F(k) - h is excess / (scale * unit).
        scale = common_denominator(beginning.values())
        mass = numerators(beginning.values(), scale)
        excess = int(first_excess * unit) * scale
        masses = []
        for k in range(last + 1):
            if k > 0:
                excess = (excess - sum(map(mul, mass, gamma))) * self.step
                mass = [sum(map(mul, mass, column)) for column in self.columns]
                scale *= self.step
            if k >= self.facility.min_gap and excess < 0:
                raise failed(f"F({k}) >= h", h + Fraction(excess, scale * unit), h)
            if k > last - kept:
                masses.append({s: Fraction(x, scale) for s, x in zip(states, mass, strict=True)})
        return h + Fraction(excess, scale * unit), masses

    def cutoff(self, result: Result) -> int:
        rule, tail = self.tails[result]
        last_gap = self.facility.last_gap
        require(rule != "all-gaps" or last_gap is not None, "`all-gaps` needs a last gap")
        cutoff: int = tail.get("cutoff", last_gap)
        is_allowed = self.facility.min_gap <= cutoff <= (last_gap or cutoff)
        require(is_allowed, f"the cut-off {cutoff} is not a gap that is allowed")
        return cutoff

    def check(self) -> None:
        for result in self.tails:
            with naming(after_result(result)):
                self.check_every_gap(result)

    def check_every_gap(self, result: Result) -> None:
        rule, tail = self.tails[result]
        value, masses = self.walk(result, self.cutoff(result), masses_used(tail))
        if rule == "no-gain":
            check_signs(self.facility, masses, {s: -x for s, x in self.gamma.items()}, tail)
        elif rule == "bounded-gain":
            z = read_vector(self.facility, tail["remainder"], "z")
            check_signs(self.facility, masses, z, tail)
            self.check_remainder(result, z, value, masses, require_at_least, ">=")

    def check_attained(self, result: Result, gap: int | None) -> None:
        rule, tail = self.tails[result]
        cutoff = self.cutoff(result)
        if gap is not None:
            is_walked = self.facility.min_gap <= gap <= cutoff
            require(is_walked, f"the gap {gap} is not from min_gap to the cut-off, {cutoff}")
            value, _ = self.walk(result, gap, 0)
            require_equal(value, self.h[result], f"F({gap}) = h")
        else:
            require(self.facility.last_gap is None, "there is no `never` under a last gap")
            require(rule == "bounded-gain", "`never` needs the rule `bounded-gain`")
            z = read_vector(self.facility, tail["remainder"], "z")
            value, masses = self.walk(result, cutoff, masses_used(tail))
            self.check_remainder(result, z, value, masses, require_equal, "=")

    def check_remainder(
        self,
        result: Result,
        z: Vector,
        value: Fraction,
        masses: list[Vector],
        compare: Callable[[Fraction, Fraction, str], None],
        sign: str,
    ) -> None:
        """The lower bound asks these two as inequalities, and `never` as equations."""
        for state in self.facility.ahead(masses[0]):
            covered = self.gamma[state] + dot(self.facility.rows[state], z)
            compare(z[state], covered, f"in `{state}`, z {sign} gamma + Q z")
        compare(value - dot(masses[-1], z), self.h[result], f"F(m) - x_m z {sign} h")


def masses_used(tail: dict[str, Any]) -> int:
    """How many masses, up to the cut-off's own, a tail's ladder or cone looks back over."""
    if "ladder" in tail:
        return int(tail["ladder"]["shift"]) + 1
    return int(tail["cone"]["stride"]) if "cone" in tail else 0


def check_tail_limits(proof: dict[str, Any]) -> None:
    for _, tail in [*proof["tails"].values(), proof["tail_after_event"]]:
        check_limits(tail, 99_999)


def check_policy(certificate: dict[str, Any]) -> str:
    expect(certificate["format"]["version"] == 1, certificate["format"], "version 1")
    claim, proof = certificate["claim"], certificate["proof"]
    facility = Facility(certificate["model"], certificate["visits"])
    check_tail_limits(proof)
    gaps = facility.by_result(claim["gaps"], claim["gap_after_event"], "gaps")
    bound = LowerBound(facility, claim["cost"], proof, ZERO)
    bound.check()
    for result, gap in gaps.items():
        with naming(after_result(result)):
            bound.check_attained(result, gap)
    policy = ", ".join(f"{gap or 'never'} {after_result(result)}" for result, gap in gaps.items())
    return f"the best gaps are {policy}, at a cost of {shown(claim['cost'])} a period"


def check_plan(certificate: dict[str, Any]) -> str:
    expect(certificate["format"]["version"] == 1, certificate["format"], "version 1")
    claim, price, kinds = certificate["claim"], certificate["price"], certificate["kinds"]
    capacity, bound = claim["capacity"], claim["bound"]
    facilities = []
    for place, kind in enumerate(kinds, 1):
        with naming(f"in kind {place}"):
            facilities.append(Facility(kind["model"], kind["visits"]))
    for kind in kinds:
        check_tail_limits(kind["proof"])
    require(kinds, "there are no kinds of facility")
    require(capacity >= 0 and price >= 0, "the capacity or the price is negative")
    for place, (kind, facility) in enumerate(zip(kinds, facilities, strict=True), 1):
        with naming(f"in kind {place}"):
            require(kind["effort"] >= 0, "the effort is negative")
            LowerBound(facility, kind["cost"], kind["proof"], price * kind["effort"]).check()
    proved = sum(kind["count"] * kind["cost"] for kind in kinds) - price * capacity
    require_at_least(proved, bound, "sum(count * cost) - price * capacity >= bound")
    return f"within a capacity of {shown(capacity)}, no plan costs under {shown(bound)} a period"


def decoded(data: bytes) -> str:
    encoding = json.detect_encoding(data)
    expect(len(data) <= 64 << 20 and "32" not in encoding, "the file", "short UTF-8 or UTF-16")
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        expect(encoding == "utf-8", "the file", encoding)
        return "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in data)


def check(text: str) -> str:
    document = json.loads(text, object_pairs_hook=without_repeats, parse_int=whole_digits)
    expect(type(document) is dict, document, "an object")
    name = FORMAT(document.get("format"))["name"]
    if name == "tstar-regret-certificate":
        return check_regret(REGRET(document))
    if name == "tstar-policy-certificate":
        return check_policy(POLICY(document))
    if name == "tstar-plan-certificate":
        return check_plan(PLAN(document))
    return check_optimum(OPTIMUM(document))


def main(path: str) -> int:
    getattr(sys, "set_int_max_str_digits", int)(0)  # Python 3.11 limits the digits of an integer
    try:
        with open(path, "rb") as file:
            print(f"Accepted: {check(decoded(file.read()))}")
        return 0
    except Rejected as reason:
        print(f"Rejected: {reason}")
        return 1
    except (OSError, ValueError, RecursionError) as why:
        print(f"{path} is not a certificate: {why}", file=sys.stderr)
        return 2
    except PastLimits as reason:
        print(f"Not checked: {reason}")
        return 3


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
