//! `tstar init`

pub const TEMPLATE: &str = r#"# A tstar model. These figures are an illustration from Kosmas and Ergun's paper, not an
# estimate for any real site: put in your own.
#
# A number means exactly what is typed. Strings serve too: "1/3", "8.75%".

# horizon = 120   # inspect by this period; without it, in any period or never

[transitions]   # a row for each hidden state; each sums to 1, and entries left out are 0
N = { N = 0.9125, V = 0.0875 }
V = { V = 0.825, O = 0.1125, D = 0.045, C = 0.0175 }
O = { O = 0.75, D = 0.175, C = 0.075 }

[penalties]     # names the events, which end the game; an operating period earns 1
D = 14          # a manufacturing failure
C = 5           # a closure for maintenance

[inspection]    # optional: an inspection can close the facility
penalty = 1
closure = { N = 0, V = 0.3, O = 1 }
# For visits that repeat, which `tstar policy` plans. These figures are made up:
# cost = 1                         # what a visit costs
# after.O = { N = 0.5, V = 0.5 }   # where a visit that finds O leaves the facility
# min_gap = 3                      # the fewest periods between visits
# max_gap = 60                     # the most

# [harm]        # likewise: the cost of one period in a state
# O = 1

[start]         # optional: the belief in period 1; the first state by default
N = 1
"#;
