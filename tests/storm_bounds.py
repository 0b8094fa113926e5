"""Prints Storm's exact lower and upper bounds on Rmax=? [F "done"], for each PRISM file named."""

import sys

import stormpy
import stormpy.pomdp

for path in sys.argv[1:]:
    program = stormpy.parse_prism_program(path)
    goal = stormpy.parse_property('Rmax=? [F "done"]', program)
    model = stormpy.build_model[stormpy.Rational](program, goal)
    lower = stormpy.pomdp.verify_with_belief_unfolding(model, goal, max_exploration_size=200)
    upper = stormpy.pomdp.verify_with_belief_discretization(model, goal, 4)
    print("bounds", lower.value, upper.value, flush=True)
