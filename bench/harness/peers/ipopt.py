"""Ipopt, on the files that Pyomo writes. It takes no complementarity, so pairs are reformulated."""

import signal
import sys
from functools import partial
from pathlib import Path

from ..problems import Array
from ..race import Contender
from ..stubs import Stub
from ..timing import Stopwatch

COMMAND = Path(sys.prefix, "bin/ipopt")
REFORMULATIONS = ("least sum of products", "Pyomo's reformulation")

# Both sides of a pair can be near the root of their product, so a tolerance starts this much tighter.
PAIR_TIGHTENING = 1e-3


def solve(form: str, stubs: dict[str, Stub], tolerance: float, watch: Stopwatch) -> Array:
    if form in REFORMULATIONS:
        tolerance *= PAIR_TIGHTENING
    options = [f"tol={tolerance}", f"bound_relax_factor={min(tolerance, 1e-8)}", "honor_original_bounds=yes"]
    watch.seconds, x, status = stubs[form].solve(COMMAND, ["print_level=0", *options], watch.cap)
    if status == "time-limit" and watch.seconds >= watch.cap:
        signal.raise_signal(signal.SIGALRM)  # as the stopwatch would
    return x


SMOOTH = [Contender("Ipopt", "MUMPS", partial(solve, "pairs"))]
PAIRS = [Contender("Ipopt", form, partial(solve, form)) for form in REFORMULATIONS]
