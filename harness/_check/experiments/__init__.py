"""The experiments that tell the causes of a solver's failures apart.

Each is a function of the `Examination`. Where it shows its cause, it claims the failures that this explains, and the
later ones see only what is left. So their order is part of the method: a cause that would mimic others comes first.
"""

from lambertbench._check.experiments.bad_input import accepts_bad_input, changes_inputs
from lambertbench._check.experiments.cancellation import cancellation
from lambertbench._check.experiments.convergence import (
    loose_tolerance,
    our_own_tolerance,
    returns_unconverged,
    single_precision,
)
from lambertbench._check.experiments.flags import direction_means_way, direction_reversed, flag_ignored
from lambertbench._check.experiments.invariance import frame_dependent, unit_dependent
from lambertbench._check.experiments.jacobians import wrong_jacobian
from lambertbench._check.experiments.remainder import misses_solutions, one_end_wrong, unexplained
from lambertbench._check.experiments.state import keeps_state

EXPERIMENTS = (
    keeps_state,
    direction_means_way,
    direction_reversed,
    flag_ignored,
    accepts_bad_input,
    our_own_tolerance,
    single_precision,
    one_end_wrong,
    returns_unconverged,
    unit_dependent,
    frame_dependent,
    loose_tolerance,
    cancellation,
    misses_solutions,
    unexplained,
    wrong_jacobian,
    changes_inputs,
)
