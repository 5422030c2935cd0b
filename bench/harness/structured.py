"""Large linear programs with the structure of real ones. The data are invented."""

import numpy as np
import numpy.typing as npt
import scipy.sparse

from .problems import Array, Random
from .programs import StandardProgram

Indices = npt.NDArray[np.intp]


class Builder:
    """Collects arrays of variables and of rows, whose indices and coefficients broadcast as NumPy's do."""

    def __init__(self) -> None:
        self.cost: list[float] = []
        self.b: list[float] = []
        self.equations = 0
        self.entries: list[list[npt.NDArray[np.generic]]] = []

    def variables(self, cost: Array) -> Indices:
        self.cost += list(cost.flat)
        return np.arange(len(self.cost) - cost.size, len(self.cost)).reshape(cost.shape)

    def at_least(self, b: Array) -> Indices:
        self.b += list(b.flat)
        return np.arange(len(self.b) - b.size, len(self.b)).reshape(b.shape)

    def equal(self, b: Array) -> Indices:
        assert self.equations == len(self.b), "equations come first"
        self.equations += b.size
        return self.at_least(b)

    def add(self, rows: Indices, *terms: tuple[Array | float, Indices]) -> None:
        for coefficients, variables in terms:
            self.entries.append([a.ravel() for a in np.broadcast_arrays(coefficients, rows, variables)])

    def program(self) -> StandardProgram:
        values, rows, columns = (np.concatenate(part) for part in zip(*self.entries))
        a = scipy.sparse.csc_matrix((values, (rows, columns)), (len(self.b), len(self.cost)), float)
        a.eliminate_zeros()
        return StandardProgram(np.array(self.cost, float), a, np.array(self.b, float), self.equations)


def transport(random: Random, side: int) -> StandardProgram:
    """Moves one square picture of a few blurred spots onto another, at the square of the distance."""
    lp, pixels = Builder(), (np.arange(side)[:, None] + 1j * np.arange(side)).ravel() / side

    def picture() -> Array:
        spots = random.random(4) + 1j * random.random(4)
        brightness = 0.01 + np.exp(-30 * abs(pixels[:, None] - spots) ** 2).sum(axis=1)
        return np.asarray(brightness / brightness.mean())

    moved = lp.variables(abs(pixels[:, None] - pixels) ** 2)
    lp.add(lp.equal(picture())[:, None], (1, moved))
    lp.add(lp.equal(picture()), (1, moved))
    return lp.program()


def assignment(random: Random, n: int) -> StandardProgram:
    """Adams and Johnson's relaxation of a quadratic assignment: a variable for each product of two placements."""
    lp, (flow, distance) = Builder(), random.integers(0, 10, (2, n, n))
    placed = lp.variables(np.zeros((n, n)))
    lp.add(lp.equal(np.ones(n))[:, None], (1, placed))
    lp.add(lp.equal(np.ones(n)), (1, placed))

    # Facility f is at site s and g at t. Summed over t, or over g, those products give the placement of f at s.
    f, s, g, t = (index.ravel() for index in np.indices((n,) * 4))
    f, s, g, t = (index[(f < g) & (s != t)] for index in (f, s, g, t))
    products = lp.variables(2.0 * flow[f, g] * distance[np.minimum(s, t), np.maximum(s, t)])
    by_facility, by_site = lp.equal(np.zeros((2, n, n, n - 1)))
    for rows in by_facility, by_site:
        lp.add(rows, (-1, placed[..., None]))
    for facility, site, other, other_site in (f, s, g, t), (g, t, f, s):
        lp.add(by_facility[facility, site, other - (other > facility)], (1, products))
        lp.add(by_site[facility, site, other_site - (other_site > site)], (1, products))
    return lp.program()


def energy(random: Random, hours: int) -> StandardProgram:
    """What four towns on a ring should build of wind, sun, gas, storage and lines, in megawatts and euros."""
    lp, shape, clock = Builder(), (4, hours), 2 * np.pi * np.arange(hours) / 24
    weather = np.lib.stride_tricks.sliding_window_view(random.normal(size=(4, hours + 47)), 48, axis=1).sum(axis=2)
    wind, sun = np.clip(0.35 + weather / 25, 0, 1), np.maximum(-np.cos(clock), 0) * random.uniform(0.3, 1, shape)
    load = random.uniform(500, 5000, (4, 1)) * (1 + 0.3 * np.sin(clock) + random.normal(0, 0.05, shape))

    burnt, charged, released, level, east, west = (lp.variables(np.full(shape, price))
                                                   for price in (150, 0, 0, 0, 0.01, 0.01))
    turbines, panels, plant, battery, line = (lp.variables(np.full((4, 1), yearly * hours / 8760))
                                              for yearly in (120e3, 45e3, 50e3, 12e3, 30e3))
    lp.add(lp.equal(np.zeros(shape)), (1, level), (-0.999, np.roll(level, 1, axis=1)), (-0.95, charged),
           (1 / 0.95, released))
    lp.add(lp.at_least(load), (wind, turbines), (sun, panels), (1, burnt), (1, released), (-1, charged),
           (-1, east), (0.97, np.roll(east, 1, axis=0)), (0.97, west), (-1, np.roll(west, 1, axis=0)))
    for use, capacity in (burnt, plant), (level, battery), (east, line), (west, line):
        lp.add(lp.at_least(np.zeros(shape)), (1, capacity), (-1, use))
    return lp.program()


def cover(random: Random, items: int) -> StandardProgram:
    """The relaxation of covering the items by five times as many weighted sets of about eight."""
    lp = Builder()
    sets, covered = lp.variables(random.integers(1, 100, 5 * items).astype(float)), lp.at_least(np.ones(items))
    lp.add(random.choice(covered, (8, len(sets))), (1, sets))
    lp.add(covered, (1, sets[:items]))  # so that every item is in some set
    program = lp.program()
    program.A = program.A.sign()
    return program
