"""What one would write on SciPy's sparse LU: an active-set method, an interior-point method and Newton's method."""

from typing import Any

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import splu

from ..problems import Array, Bounded, Bratu, Sparse
from ..race import Contender
from ..timing import Stopwatch

# The share of the way to the boundary that a step takes, and what keeps a singular matrix invertible.
STEP_SHARE, REGULARISATION = 0.995, 1e-10


def factorize(m: Sparse) -> Any:
    """These matrices need no pivoting, and a symmetric ordering halves the time of SciPy's default."""
    return splu(m.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})


def active_set(p: Bounded, tolerance: float, watch: Stopwatch) -> Array:
    """Hintermüller, Ito and Kunisch, "The primal-dual active set strategy as a semismooth Newton method" (2002)."""
    with watch:
        diagonal, x = p.M.diagonal(), np.clip(np.zeros(len(p.q)), p.lower, p.upper)
        while p.error(x) > tolerance:
            x = np.clip(x - (p.M @ x + p.q) / diagonal, p.lower, p.upper)
            inside = np.flatnonzero((p.lower < x) & (x < p.upper))
            rows = p.M[inside]
            x[inside] -= factorize(rows[:, inside]).solve(rows @ x + p.q[inside])
    return x


def interior_point(p: Bounded, tolerance: float, watch: Stopwatch) -> Array:
    """Mehrotra's predictor and corrector for lower bounds alone, on the gap g = x - lower and the slack s."""
    def direction(products: Array) -> tuple[Array, Array, float]:
        """Solves M dg - ds = -infeasibility and s dg + g ds = products - g s, and finds the longest step."""
        dg = lu.solve(products / gap - slack - infeasibility)
        ds = (products - slack * (gap + dg)) / gap
        return dg, ds, 1 / max(1, -(dg / gap).min(), -(ds / slack).min())

    with watch:
        gap = slack = np.full(len(p.q), np.sqrt(max(abs(p.M @ p.lower + p.q).max(), 1)))
        while p.error(x := p.lower + gap) > tolerance:
            infeasibility = p.M @ x + p.q - slack
            lu = factorize(p.M + scipy.sparse.diags(slack / gap + REGULARISATION))
            dg, ds, length = direction(np.zeros(len(x)))
            mean, predicted = np.mean(gap * slack), np.mean((gap + length * dg) * (slack + length * ds))
            dg, ds, length = direction(predicted**3 / mean**2 - dg * ds)
            gap, slack = gap + STEP_SHARE * length * dg, slack + STEP_SHARE * length * ds
    return np.asarray(x)


def newton(p: Bratu, tolerance: float, watch: Stopwatch) -> Array:
    with watch:
        u = np.zeros(p.stiffness.shape[0])
        while np.linalg.norm(f := p.residual(u)) > tolerance:
            u -= factorize(p.jacobian(u)).solve(f)
    return u


ACTIVE_SET = Contender("SciPy", "active set", active_set, exact=True)
INTERIOR_POINT = Contender("SciPy", "interior point", interior_point, exact=True)
NEWTON = [Contender("SciPy", "Newton on splu", newton, exact=True)]
