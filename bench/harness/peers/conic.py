"""Clarabel. Its set-up scales the data and analyses the factorisation, so that is timed too."""

import clarabel
import numpy as np
import scipy.sparse

from ..problems import Array
from ..programs import Program
from ..race import Contender
from ..timing import Stopwatch


def solve(p: Program, tolerance: float, watch: Stopwatch) -> Array:
    """Poses rows and bounds as Gx + s = h, with s zero for the equations and nonnegative for the rest."""
    rows = scipy.sparse.vstack([p.A, scipy.sparse.identity(len(p.cost))], "csr")
    lower, upper = np.concatenate([p.row_lower, p.lower]), np.concatenate([p.row_upper, p.upper])
    equal = lower == upper
    below, above = np.isfinite(upper) & ~equal, np.isfinite(lower) & ~equal
    g = scipy.sparse.vstack([rows[equal], rows[below], -rows[above]], "csc")
    h = np.concatenate([upper[equal], upper[below], -lower[above]])
    cones = [clarabel.ZeroConeT(int(equal.sum())), clarabel.NonnegativeConeT(int(below.sum() + above.sum()))]
    settings, triangle = clarabel.DefaultSettings(), scipy.sparse.triu(p.Q, format="csc")
    settings.verbose, settings.max_threads = False, 1
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = tolerance
    # The first call in a process imports Python modules, which is no part of solving.
    empty = scipy.sparse.csc_matrix((1, 1))
    clarabel.DefaultSolver(empty, np.zeros(1), empty, np.ones(1), [clarabel.NonnegativeConeT(1)], settings).solve()
    with watch:
        answer = clarabel.DefaultSolver(triangle, p.cost, g, h, cones, settings).solve()
    return np.array(answer.x)


PROGRAM = [Contender("Clarabel", "defaults", solve)]
