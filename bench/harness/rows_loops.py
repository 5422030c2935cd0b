"""Rows that time a fixed amount of arithmetic, whose result must agree with NumPy's."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import scipy.sparse.linalg

from .peers import openblas
from .problems import Array, Minimax
from .table import Line
from .timing import REPEAT_SECONDS
from .trial import Bench, result

# Two orders of summation agree to this, relative to the largest entry, even after thousands of iterations.
AGREEMENT = 1e-9

# No iterate meets this tolerance.
NEVER = 1e-300


def distance(x: Array, y: Array) -> float:
    return float(abs(x - y).max() / abs(x).max())


def iteration(bench: Bench, p: int) -> Iterator[Line]:
    p, times, races = bench.size(p), [], [bench.race([contender]) for contender in openblas.GAEG_PLUS]
    for random, folder in bench.instances(f"paper-{p}-floor0.1", count=1):
        problem = Minimax.draw(random, p, 0.1)
        problem.write(folder)
        lipschitz = float(scipy.sparse.linalg.svds(problem.affine()[0], 1, tol=1e-3, random_state=0)[1][0])
        run = openblas.Iteration(problem, count=bench.size(5000), eta=0.9 / lipschitz, t0=10)
        time, answer = bench.probe("gaeg+", folder, partial(distance, run.reference()), AGREEMENT, iterations=run.count,
                                   lipschitz=lipschitz, eta=run.eta, t0=run.t0, tolerance=NEVER)
        times.append(time)
        for race in races:
            race.run(run, partial(distance, answer.x), AGREEMENT)
    for race in races:
        yield result(f"{bench.size(5000):,} iterations of GAEG+, p = {p:,}", times, race)


def product(bench: Bench, n: int, beside_read: bool) -> Iterator[Line]:
    n, times, products, reads = bench.size(n), [], bench.race(openblas.PRODUCT), bench.race(openblas.READ)
    for random, folder in bench.instances(f"product-{n}", count=1):
        k, x = random.random((n, n)), random.normal(size=2 * n)
        np.save(folder / "K.npy", k)
        np.save(folder / "x.npy", x)
        error = partial(distance, np.concatenate([k @ x[n:], -(x[:n] @ k)]))
        times.append(bench.probe("product", folder, error, AGREEMENT, seconds=REPEAT_SECONDS)[0])
        products.run((k, x), error, AGREEMENT)
        if beside_read:
            reads.run(k, partial(distance, np.array([k.sum()])), AGREEMENT)
    work = f"Kv and K'u, {n:,} square"
    yield result(work, times, products)
    if beside_read:
        yield result(work, times, reads)
