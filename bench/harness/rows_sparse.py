"""Rows that solve sparse complementarity problems from applications."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from .peers.superlu import ACTIVE_SET, INTERIOR_POINT
from .problems import Bounded
from .race import Contender
from .table import Line, megabytes
from .timing import digits
from .trial import Bench, contest

PLACES = 8
TOLERANCE = float(f"1e-{PLACES}")

SPARSE_LIMIT, MILLION_LIMIT = 15, 120


@dataclass
class Family:
    title: str
    generator: str  # in the probe
    size: int
    contenders: Sequence[Contender]
    dimensions: int = 2
    wind: float = 0

    def generate(self, bench: Bench, folder: Path, size: int | None = None) -> Bounded:
        return bench.solver.generate_bounded(folder, family=self.generator, size=bench.size(size or self.size),
                                             dimensions=self.dimensions, wind=self.wind, seed=bench.seeds[0])


# The active-set method needs a positive diagonal, and the interior-point method takes no upper bounds.
FAMILIES = {
    "sparse-obstacle": Family("membrane over an obstacle", "obstacle", 300, [INTERIOR_POINT, ACTIVE_SET]),
    "sparse-wind": Family("the same with wind, nonsymmetric", "obstacle", 200, [ACTIVE_SET, INTERIOR_POINT], wind=50),
    "sparse-cube": Family("obstacle in three dimensions", "obstacle", 28, [ACTIVE_SET, INTERIOR_POINT], dimensions=3),
    "sparse-torsion": Family("elastic-plastic torsion", "torsion", 300, [ACTIVE_SET]),
    "sparse-put": Family("American put, tridiagonal", "put", 20_000, [INTERIOR_POINT, ACTIVE_SET]),
    "sparse-markets": Family("spatial prices on a grid of roads", "markets", 100, [INTERIOR_POINT]),
    "singular": Family("membrane with free edges, singular", "loose", 150, [INTERIOR_POINT, ACTIVE_SET]),
    "fourth-order": Family("plate over an obstacle", "plate", 150, [INTERIOR_POINT, ACTIVE_SET]),
    "lossy": Family("spatial prices with losses, no symmetric form", "lossy", 70, [INTERIOR_POINT]),
}


def beside_scipy(bench: Bench, name: str) -> Iterator[Line]:
    family = FAMILIES[name]
    with bench.folder(name) as folder:
        problem = family.generate(bench, folder)
    yield contest(bench, name, f"{family.title}, n = {len(problem.q):,}", lambda _: problem, PLACES, family.contenders,
                  count=1, limit=SPARSE_LIMIT)


def put_growth(bench: Bench) -> Iterator[Line]:
    family, sizes, times = FAMILIES["sparse-put"], [], []
    for size in family.size, 10 * family.size:
        with bench.folder(f"put-{size}") as folder:
            problem = family.generate(bench, folder, size)
            sizes.append(len(problem.q))
            times.append(bench.solve(problem, folder, TOLERANCE)[0])
    growth = f"grows {digits(times[1].seconds / times[0].seconds)}x" if all(t.finished for t in times) else ""
    yield Line(f"American put, n = {sizes[1]:,}", str(times[1]), f"n = {sizes[0]:,}: {times[0]}", growth)


def million(bench: Bench) -> Iterator[Line]:
    family = FAMILIES["sparse-obstacle"]
    with bench.folder("million") as folder:
        problem = family.generate(bench, folder, 1000)
        time, answer = bench.solve(problem, folder, TOLERANCE, MILLION_LIMIT)
    yield Line(f"{family.title}, n = {len(problem.q):,}, to 1e-{PLACES}", f"{time}, {megabytes(answer.peak_bytes)}")
