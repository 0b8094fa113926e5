"""Prints Storm's exact lower and upper bounds on our value, for each PRISM file named.

They come once from the rewards that are our value, and once from those that have none below 0.
"""

import re
import sys
from fractions import Fraction
from pathlib import Path

import stormpy
import stormpy.pomdp

PLAIN = 'Rmax=? [F "done"]'


def bounds(path: str, query: str) -> list[Fraction]:
    program = stormpy.parse_prism_program(path)
    goal = stormpy.parse_property(query, program)
    model = stormpy.build_model[stormpy.Rational](program, goal)
    lower = stormpy.pomdp.verify_with_belief_unfolding(model, goal, max_exploration_size=200)
    upper = stormpy.pomdp.verify_with_belief_discretization(model, goal, 4)
    return [Fraction(str(bound.value)) for bound in (lower, upper)]


for path in sys.argv[1:]:
    print("bounds", *bounds(path, PLAIN), flush=True)
    advice = re.search(r"ask for (.*) and subtract (.*),", Path(path).read_text("utf-8"))
    query, shift = advice.groups() if advice else (PLAIN, "0")
    less = Fraction(shift.replace(".0", ""))
    print("shifted", *(bound - less for bound in bounds(path, query)), flush=True)
