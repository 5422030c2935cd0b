"""CHOLMOD and UMFPACK, through CVXOPT. Only the numeric factorisation is timed."""

import numpy as np
from cvxopt import cholmod, matrix, spmatrix, umfpack

from ..problems import Array, LinearSystem, Sparse
from ..race import Contender
from ..timing import Stopwatch


def converted(a: Sparse) -> object:
    entries = a.tocoo()
    return spmatrix(entries.data, entries.row.astype(int), entries.col.astype(int))


def cholesky(system: LinearSystem, _: float, watch: Stopwatch) -> Array:
    a, x = converted(system.A), matrix(system.b)
    factor = cholmod.symbolic(a)
    watch.repeat(lambda: cholmod.numeric(a, factor))
    cholmod.solve(factor, x)
    return np.ravel(x)


def lu(system: LinearSystem, _: float, watch: Stopwatch) -> Array:
    a, x = converted(system.A), matrix(system.b)
    factors: dict[str, object] = {}
    analysis = umfpack.symbolic(a)
    watch.repeat(lambda: factors.update(latest=umfpack.numeric(a, analysis)))
    umfpack.solve(a, factors["latest"], x)
    return np.ravel(x)


CHOLESKY = [Contender("CHOLMOD", "supernodal", cholesky, exact=True)]
LU = [Contender("UMFPACK", "defaults", lu, exact=True)]
