"""Rows that time the matrix product and the numeric factorisations."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from .peers import openblas, suitesparse
from .problems import LinearSystem, Random
from .race import Contender
from .rows_loops import AGREEMENT, distance
from .table import Line, comparison
from .timing import REPEAT_SECONDS, Time
from .trial import Bench, result

BACKWARD_ERROR = 1e-12

# Long enough for several factorisations of the largest grid.
FACTOR_SECONDS = 1


def matrix_product(bench: Bench) -> Iterator[Line]:
    n, race = bench.size(2000), bench.race(openblas.MATRIX_PRODUCT)
    for random, folder in bench.instances("matrix-product", count=1):
        system = LinearSystem(random.normal(size=(n, n)), random.normal(size=n))
        error = partial(distance, system.A @ system.b @ system.A)
        time = bench.probe("multiply", system.write(folder), error, AGREEMENT, seconds=REPEAT_SECONDS)[0]
        race.run(system, error, AGREEMENT)
        yield result(f"product of two matrices, {n:,} square", [time], race)


def factorize(bench: Bench, system: LinearSystem, folder: Path, symmetric: bool) -> Time:
    return bench.probe("factor", system.write(folder), system.error, BACKWARD_ERROR, symmetric=symmetric,
                       seconds=FACTOR_SECONDS / bench.shrink)[0]


def beside(bench: Bench, work: str, time: Time, system: LinearSystem, contenders: Sequence[Contender]) -> Line:
    race = bench.race(contenders)
    race.run(system, system.error, BACKWARD_ERROR)
    return result(work, [time], race)


def cholesky(bench: Bench) -> Iterator[Line]:
    n = bench.size(2000)
    for random, folder in bench.instances("cholesky", count=1):
        a = random.normal(size=(n, n))
        a[range(n), range(n)] += n
        system = LinearSystem(a + a.T, random.normal(size=n))
        yield beside(bench, f"dense Cholesky, {n:,} square", factorize(bench, system, folder, True), system,
                     openblas.CHOLESKY)


def grid_system(bench: Bench, random: Random, folder: Path, side: int, dimensions: int, wind: bool) -> LinearSystem:
    """The wind is as strong as the diffusion across one cell."""
    m = bench.solver.generate_bounded(folder, family="obstacle", size=side, dimensions=dimensions, wind=wind * side).M
    return LinearSystem(m, random.normal(size=m.shape[0]))


def grid(bench: Bench, side: int, dimensions: int, wind: bool) -> Iterator[Line]:
    side = bench.size(side)
    for random, folder in bench.instances(f"grid-{dimensions}d", count=1):
        system = grid_system(bench, random, folder, side, dimensions, wind)
        work = f"{'LU' if wind else 'Cholesky'}, grid of {' by '.join([str(side)] * dimensions)}"
        yield beside(bench, work + (" with wind" if wind else ""), factorize(bench, system, folder, not wind), system,
                     suitesparse.LU if wind else suitesparse.CHOLESKY)


def two_threads(bench: Bench) -> Iterator[Line]:
    side = bench.size(40)
    for random, folder in bench.instances("grid-3d", count=1):
        system = grid_system(bench, random, folder, side, 3, False)
        slow, fast = (factorize(bench.on_threads(threads), system, folder, True) for threads in (1, 2))
        yield comparison(f"Cholesky, grid of {side} by {side} by {side}, on two threads", fast, f"one thread {slow}",
                         slow)
