"""NumPy on OpenBLAS: products, Cholesky's method, plain reads, and GAEG+ as one would write it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.linalg.blas import dasum, dgemm, dsymv
from scipy.linalg.lapack import dpotrf, dpotrs

from ..problems import Array, LinearSystem, Minimax
from ..race import Contender
from ..timing import Stopwatch

Operator = Callable[[Array], Array]


def assembled(problem: Minimax) -> Operator:
    m, q = problem.affine()
    return lambda x: m @ x + q


def one_triangle(problem: Minimax) -> Operator:
    """With the signs of its second half changed, F has a symmetric matrix, of which dsymv reads half."""
    m, q = problem.affine()
    signs = np.repeat([1.0, -1.0], len(problem.b))
    symmetric = np.asfortranarray(signs[:, None] * m)
    return lambda x: np.asarray(signs * dsymv(1, symmetric, x) + q)


@dataclass
class Iteration:
    """GAEG+ in the current direction, with r = 3, mu = 1 and beta = 0, from the centres of the simplices."""

    problem: Minimax
    count: int
    eta: float
    t0: float

    def run(self, f: Operator) -> Array:
        eta, n = self.eta, len(self.problem.b)
        ranks = np.arange(1, n + 1)

        def project(g: Array) -> Array:
            halves = g.reshape(2, n)
            thresholds = ((np.sort(halves)[:, ::-1].cumsum(axis=1) - 1) / ranks).max(axis=1, keepdims=True)
            return np.ravel(np.maximum(halves - thresholds, 0))

        x = y = project(np.zeros(2 * n))
        z = f(x)
        for k in range(self.count):
            t, fy = k + self.t0, f(y)
            g = y - eta * fy + eta * (t - 2) / t * z
            before, x = x, project(g)
            xi = (g - x) / eta
            z = f(x) + xi
            y = x + ((t - 4) * (x - before) - eta * (t - 0.5) * z + eta * t * (fy + xi)) / (t + 1)
        return x

    def reference(self) -> Array:
        return self.run(one_triangle(self.problem))


def iterate(operator: Callable[[Minimax], Operator], iteration: Iteration, _: float, watch: Stopwatch) -> Array:
    f = operator(iteration.problem)
    with watch:
        return iteration.run(f)


def multiply(operands: tuple[Array, Array], _: float, watch: Stopwatch) -> Array:
    k, x = operands
    u, v = np.split(x, 2)
    kv, ktu = np.empty_like(u), np.empty_like(v)
    watch.repeat(lambda: (np.dot(k, v, out=kv), np.dot(u, k, out=ktu)))
    return np.concatenate([kv, -ktu])


def read_in_order(k: Array, _: float, watch: Stopwatch) -> Array:
    entries = k.ravel()
    watch.repeat(lambda: dasum(entries))
    return np.array([dasum(entries)])


def read_by_rows(k: Array, _: float, watch: Stopwatch) -> Array:
    """Several streams at once can draw more from memory than one."""
    ones = np.ones(len(k))
    watch.repeat(lambda: k @ ones)
    return np.array([(k @ ones).sum()])


def multiply_matrices(system: LinearSystem, _: float, watch: Stopwatch) -> Array:
    """Returns A'A b."""
    a = np.asfortranarray(system.A)
    c = np.zeros_like(a)
    watch.repeat(lambda: dgemm(1, a, a, 1, c, trans_a=True, overwrite_c=True))
    return np.asarray(dgemm(1, a, a, trans_a=True) @ system.b)


def cholesky(lower: bool, system: LinearSystem, _: float, watch: Stopwatch) -> Array:
    """Like extragrad, it leaves the matrix as it is, and reuses the memory of the factor."""
    a = np.asfortranarray(system.A)
    factor = np.empty_like(a)

    def factorize() -> None:
        np.copyto(factor, a)
        dpotrf(factor, lower=lower, clean=False, overwrite_a=True)

    watch.repeat(factorize)
    return np.asarray(dpotrs(factor, system.b, lower=lower)[0])


MATRIX_PRODUCT = [Contender("OpenBLAS", "dgemm", multiply_matrices, exact=True)]
CHOLESKY = [Contender("OpenBLAS", "dpotrf", partial(cholesky, True), exact=True),
            Contender("OpenBLAS", "dpotrf, upper", partial(cholesky, False), exact=True)]
GAEG_PLUS = [Contender("NumPy", "M @ x", partial(iterate, assembled), exact=True),
             Contender("NumPy", "SciPy's dsymv", partial(iterate, one_triangle), exact=True)]
PRODUCT = [Contender("OpenBLAS", "two dgemv", multiply, exact=True)]
READ = [Contender("a plain read", "dasum", read_in_order, exact=True),
        Contender("a plain read", "one dgemv", read_by_rows, exact=True)]
