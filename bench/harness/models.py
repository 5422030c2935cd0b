"""Pyomo models with invented data, and the check of their answers by Pyomo's own expressions."""

import itertools
import math
from typing import Any

import numpy as np
import pyomo.environ as pyo

from .problems import Array, Random

Expression = Any

# How many tolerances the objective may miss by, as for programs.
OBJECTIVE_SLACK = 10


class Model:
    """Equations, an objective of known optimum, and variables that are each complementary to an expression."""

    def __init__(self) -> None:
        self.block = pyo.ConcreteModel()
        self.block.x, self.block.rows = pyo.VarList(), pyo.ConstraintList()
        self.pairs: list[tuple[Expression, Expression]] = []
        self.optimum: float | None = None

    def variable(self, start: float, lower: float | None = None, upper: float | None = None) -> Expression:
        x = self.block.x.add()
        x.value, x.bounds = float(start), (lower, upper)
        return x

    def equate(self, left: Expression, right: Expression) -> None:
        self.block.rows.add(left == right)

    def minimise(self, cost: Expression, optimum: float) -> None:
        self.block.cost, self.optimum = pyo.Objective(expr=cost), optimum

    def error(self, x: Array) -> float:
        """The largest absolute violation of a bound, an equation or a pair, or the objective's relative error."""
        misses = []
        for variable, value in zip(self.block.x.values(), x.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)
            misses += [0 if variable.lb is None else variable.lb - value,
                       0 if variable.ub is None else value - variable.ub]
        try:
            misses += [abs(pyo.value(row.body) - row.ub) for row in self.block.rows.values()]
            misses += [abs(min(pyo.value(f), variable.value - variable.lb)) for variable, f in self.pairs]
            if self.optimum is not None:
                misses.append(abs(pyo.value(self.block.cost) / self.optimum - 1) / OBJECTIVE_SLACK)
        except (ArithmeticError, TypeError, ValueError):  # outside a function's domain
            return math.inf
        return float(np.max(misses))


def tension(u: dict[tuple[int, int], Expression], i: int, j: int, side: int) -> Expression:
    """Minus the Laplacian on the unit square, with zero on its edges."""
    around = sum(u.get(node, 0) for node in ((i - 1, j), (i + 1, j), (i, j - 1), (i, j + 1)))
    return (side + 1) ** 2 * (4 * u[i, j] - around)


def obstacle(_: Random, side: int) -> Model:
    """A membrane under its own weight, over a dome."""
    m, h = Model(), 1 / (side + 1)
    u = {(i, j): m.variable(0.4, 0.4 - 3 * (i * h - 0.4) ** 2 - 5 * (j * h - 0.55) ** 2)
         for i, j in itertools.product(range(1, side + 1), repeat=2)}
    m.pairs = [(u[i, j], tension(u, i, j, side) + 2) for i, j in u]
    return m


def bratu(_: Random, side: int) -> Model:
    """Solid fuel ignition."""
    m = Model()
    u = {(i, j): m.variable(0) for i in range(side) for j in range(side)}
    for i, j in u:
        m.equate(tension(u, i, j, side), 6 * pyo.exp(u[i, j]))
    return m


def trade(random: Random, regions: int) -> Model:
    """Prices and shipments between regions, with linear supply, isoelastic demand and tariffs."""
    m, places, each = Model(), random.uniform(0, 40, (regions, 2)), range(regions)
    price = [m.variable(100, 0) for _ in each]
    sent = {(i, j): m.variable(0, 0) for i, j in itertools.permutations(each, 2)}
    tariff = random.uniform(1, 1.15, regions).tolist()
    m.pairs = [(sent[i, j], tariff[j] * (price[i] + math.dist(places[i], places[j])) - price[j]) for i, j in sent]
    for i in each:
        imports = sum(sent[j, i] - sent[i, j] for j in each if j != i)
        demand = random.uniform(100, 3000) * (price[i] / 100) ** -random.uniform(0.3, 1.5)
        m.pairs.append((price[i], random.uniform(1, 30) * price[i] + imports - demand))
    return m


def oligopoly(random: Random, markets: int) -> Model:
    """Eight Cournot firms, each with one capacity for all the markets."""
    m, firms = Model(), range(8)
    sold = [[m.variable(10, 0) for _ in firms] for _ in range(markets)]
    rent = [m.variable(0, 0) for _ in firms]
    for quantities in sold:
        total = m.variable(80)
        m.equate(total, sum(quantities))
        top, scale = random.uniform(60, 150), random.uniform(100, 1000)
        for f, q in enumerate(quantities):
            revenue = top * pyo.exp(-total / scale) * (1 - q / scale)
            m.pairs.append((q, random.uniform(10, 50) + 0.05 * q + rent[f] - revenue))
    m.pairs += [(rent[f], markets * random.uniform(10, 80) - sum(q[f] for q in sold)) for f in firms]
    return m


def power_flow(random: Random, side: int) -> Model:
    """Alternating current on a square network, from a flat start. The loads are those of a planted state."""
    m, buses = Model(), [(i, j) for i in range(side) for j in range(side)]
    lines = [((i, j), end, random.uniform(5, 20)) for i, j in buses for end in ((i + 1, j), (i, j + 1))
             if max(end) < side]

    def injections(state: dict[tuple[int, int], tuple[Expression, Expression]]) -> list[Expression]:
        active, reactive = dict.fromkeys(buses, 0), dict.fromkeys(buses, 0)
        for first, second, susceptance in lines:
            for here, there in (first, second), (second, first):
                (v, angle), (w, other) = state[here], state[there]
                along, across = v * v - v * w * pyo.cos(angle - other), v * w * pyo.sin(angle - other)
                active[here] += susceptance * (0.2 * along + across)
                reactive[here] += susceptance * (along - 0.2 * across)
        return [power[bus] for bus in buses[1:] for power in (active, reactive)]

    slack = {buses[0]: (1.0, 0.0)}
    planted = slack | {bus: (random.uniform(0.98, 1.02), random.uniform(-0.02, 0.02)) for bus in buses[1:]}
    unknown = slack | {bus: (m.variable(1, 0.5, 1.5), m.variable(0)) for bus in buses[1:]}
    for power, load in zip(injections(unknown), injections(planted)):
        m.equate(power, load)
    return m


def gravity(random: Random, zones: int) -> Model:
    """The trips of greatest entropy for given totals and travel. They are a product of factors, which plants them."""
    m, places, each = Model(), random.uniform(0, 30, (zones, 2)), range(zones)
    distance = np.linalg.norm(places[:, None] - places, axis=2)
    planted = np.outer(*random.uniform(5, 40, (2, zones))) * np.exp(-0.15 * distance)
    trips = {(i, j): m.variable(1, 1e-6) for i in each for j in each}
    for i in each:
        m.equate(sum(trips[i, j] for j in each), planted[i].sum())
    for j in each[1:]:  # The first follows from the rest.
        m.equate(sum(trips[i, j] for i in each), planted[:, j].sum())
    m.equate(sum(float(distance[pair]) * t for pair, t in trips.items()), (distance * planted).sum())
    m.minimise(sum(t * pyo.log(t) for t in trips.values()), (planted * np.log(planted)).sum())
    return m


def growth(random: Random, years: int) -> Model:
    """Saving with logarithmic utility and capital that lasts a year, whose optimal rates have a closed form."""
    m, share, discount = Model(), 0.35, 1 - 1 / years
    capital: Expression = 2.0
    best_capital, utility, best_utility, patience = capital, 0, 0.0, share * discount
    for year, productivity in enumerate(random.uniform(8, 12, years).tolist()):
        eaten, saved = m.variable(1, 1e-3), m.variable(1, 1e-3) if year < years - 1 else 0
        m.equate(eaten + saved, productivity * capital**share)
        capital, utility = saved, utility + discount**year * pyo.log(eaten)
        output, rate = productivity * best_capital**share, 1 - (1 - patience) / (1 - patience ** (years - year))
        best_capital, best_utility = rate * output, best_utility + discount**year * math.log((1 - rate) * output)
    m.minimise(-utility, -best_utility)
    return m
