"""Models from several fields, in the units that their authors would use. The data are invented.

A model with an objective has its optimum too: in closed form, or from Ipopt 3.14 in well-chosen units.
"""

import math
import random

from pyomo.environ import (
    ConcreteModel,
    Constraint,
    ConstraintList,
    Expression,
    NonNegativeReals,
    Objective,
    Var,
    cos,
    exp,
    log,
    maximize,
    sin,
    sqrt,
)
from pyomo.mpec import Complementarity, ComplementarityList, complements


def gas_market(hubs=8):
    """Pipelines with capacities, in cubic metres a year and dollars a cubic metre."""
    draw, m, H = random.Random(1).uniform, ConcreteModel(), range(hubs)
    pipes = [(i, (i + k) % hubs) for i in H for k in (1, hubs - 1, 3)]
    m.flow, m.toll = Var(pipes, within=NonNegativeReals), Var(pipes, within=NonNegativeReals)
    m.made, m.price = Var(H, within=NonNegativeReals), Var(H, within=NonNegativeReals, initialize=0.3)
    m.pairs = ComplementarityList()
    for i, j in pipes:
        m.pairs.add(complements(m.flow[i, j] >= 0, m.price[i] + draw(0.005, 0.03) + m.toll[i, j] >= m.price[j]))
        m.pairs.add(complements(m.toll[i, j] >= 0, m.flow[i, j] <= draw(1e7, 9e7)))
    for h in H:
        arriving = sum(m.flow[p] * ((p[1] == h) - (p[0] == h)) for p in pipes)
        m.pairs.add(complements(m.made[h] >= 0, draw(0.05, 0.5) + draw(2e-10, 3e-9) * m.made[h] >= m.price[h]))
        m.pairs.add(complements(m.price[h] >= 0, m.made[h] + arriving >= draw(5e7, 3e8) * (m.price[h] / 0.3) ** -0.4))
    return m


def permit_market(firms=6):
    """Cournot firms under a cap on emissions, in tonnes and dollars, with no starts."""
    draw, m, F = random.Random(2).uniform, ConcreteModel(), range(firms)
    cost, dirt = [draw(15, 45) for _ in F], [draw(0.2, 1.1) for _ in F]
    m.q, m.permit = Var(F, within=NonNegativeReals), Var(within=NonNegativeReals)
    m.price = Expression(expr=120 - 2e-6 * sum(m.q.values()))
    m.reply = Complementarity(
        F, rule=lambda m, f: complements(m.q[f] >= 0, cost[f] + dirt[f] * m.permit >= m.price - 2e-6 * m.q[f])
    )
    m.cap = Complementarity(expr=complements(m.permit >= 0, sum(dirt[f] * m.q[f] for f in F) <= 1.2e7))
    return m


def exchange_economy(goods=8, people=5):
    """CES traders, with a fixed numeraire whose market is kept."""
    draw, m, G, P = random.Random(3).uniform, ConcreteModel(), range(goods), range(people)
    units = [10 ** draw(0, 5) for _ in G]
    taste, sigma = {(p, g): draw(0.2, 3) for p in P for g in G}, [draw(0.4, 2.5) for _ in P]
    owned = {(p, g): draw(1, 20) * units[g] for p in P for g in G}
    m.price, m.income = Var(G, within=NonNegativeReals, initialize=1), Var(P, initialize=1)
    m.price[0].fix(1)
    m.index_ = Expression(P, rule=lambda m, p: sum(taste[p, g] * m.price[g] ** (1 - sigma[p]) for g in G))
    m.budget = Constraint(P, rule=lambda m, p: m.income[p] == sum(m.price[g] * owned[p, g] for g in G))

    @m.Complementarity(G)
    def market(m, g):
        wanted = sum(taste[p, g] * m.income[p] / (m.price[g] ** sigma[p] * m.index_[p]) for p in P)
        return complements(m.price[g] >= 0, sum(owned[p, g] for p in P) >= wanted)

    return m


def trading_nations(nations=4):
    """A tariff in an Armington model with sticky wages, in millions of dollars and workers."""
    draw, m, N = random.Random(10).uniform, ConcreteModel(), range(nations)
    workers = [draw(2e6, 9e7) for _ in N]
    taste = {(i, j): (8 if i == j else draw(0.3, 1.5)) * workers[i] / 1e8 for i in N for j in N}
    duty = {(i, j): 1.25 if i != j == 0 else 1 for i, j in taste}
    m.output, m.price, m.wage, m.cost = (Var(N, within=NonNegativeReals, initialize=1) for _ in range(4))
    m.income, m.idle, m.pairs = Var(N, initialize=1), Var(N, within=NonNegativeReals), ComplementarityList()
    m.wage[0].fix(0.05)
    bought = {
        (i, j): taste[i, j] * (m.cost[j] / (duty[i, j] * m.price[i])) ** 4 * m.income[j] / m.cost[j] for i, j in taste
    }
    m.rows = ConstraintList()
    for j in N:
        m.rows.add(m.cost[j] == sum(taste[i, j] * (duty[i, j] * m.price[i]) ** -3 for i in N) ** (-1 / 3))
        revenue = sum((duty[i, j] - 1) * m.price[i] * bought[i, j] for i in N)
        m.rows.add(m.income[j] == m.wage[j] * workers[j] * (1 - m.idle[j]) + revenue)
        m.pairs.add(complements(m.output[j] >= 0, 20 * m.wage[j] - m.price[j] >= 0))
        m.pairs.add(complements(m.price[j] >= 0, m.output[j] >= sum(bought[j, k] for k in N)))
        m.pairs.add(complements(m.wage[j] >= 0, workers[j] * (1 - m.idle[j]) >= 20 * m.output[j]))
        m.pairs.add(complements(m.idle[j] >= 0, m.wage[j] >= 0.04 * m.cost[j]))
    return m


def oil_extraction(years=40):
    """Hotelling's rule for three fields and a backstop, in barrels and dollars."""
    draw, m, T, F = random.Random(11).uniform, ConcreteModel(), range(years), range(3)
    m.pumped, m.rent = Var(F, T, within=NonNegativeReals), Var(F, within=NonNegativeReals)
    m.backstop, m.price = Var(T, within=NonNegativeReals), Var(T, within=NonNegativeReals, initialize=50)
    cost, m.pairs = [draw(5, 60) for _ in F], ComplementarityList()
    for f in F:
        m.pairs.add(complements(m.rent[f] >= 0, sum(m.pumped[f, :]) <= draw(1e7, 6e7)))
    for t in T:
        for f in F:
            m.pairs.add(complements(m.pumped[f, t] >= 0, cost[f] + 1.05**t * m.rent[f] >= m.price[t]))
        m.pairs.add(complements(m.backstop[t] >= 0, m.price[t] * 1.01**t <= 200 + 1e-6 * m.backstop[t]))
        m.pairs.add(
            complements(m.price[t] >= 0, sum(m.pumped[:, t]) + m.backstop[t] >= 5e6 * (m.price[t] / 50) ** -0.6)
        )
    return m


def irreversible_growth(years=50):
    """Ramsey's economy as a market equilibrium, with too much capital at first."""
    m, T = ConcreteModel(), range(years)
    m.capital, m.worth, m.price = (Var(T, within=NonNegativeReals, initialize=1) for _ in range(3))
    m.invest, m.pairs = Var(T, within=NonNegativeReals), ComplementarityList()
    for t in T:
        later = 0.93 * m.worth[t + 1] if t + 1 < years else 0
        built = 0.93 * m.capital[t - 1] + m.invest[t - 1] if t else 9000
        m.pairs.add(complements(m.capital[t] >= 0, m.worth[t] >= later + 0.3 * 60 * m.capital[t] ** -0.7 * m.price[t]))
        m.pairs.add(complements(m.worth[t] >= 0, built >= m.capital[t]))
        m.pairs.add(complements(m.invest[t] >= 0, 0.93 * m.price[t] >= later))
        m.pairs.add(complements(m.price[t] >= 0, 60 * m.capital[t] ** 0.3 >= m.invest[t] + 0.96**t / m.price[t]))
    return m


def commuting(side=4):
    """Wardrop's equilibrium on a grid, with link flows and node potentials, in vehicles and hours."""
    draw, m = random.Random(4).uniform, ConcreteModel()
    nodes = range(side * side)
    links = [(i, j) for i in nodes for j in nodes if abs(i // side - j // side) + abs(i % side - j % side) == 1]
    sinks = [0, side * side - 1, side - 1]
    free, room = {a: draw(0.02, 0.1) for a in links}, {a: draw(900, 3000) for a in links}
    m.flow, m.left = Var(links, sinks, within=NonNegativeReals), Var(nodes, sinks)
    for s in sinks:
        m.left[s, s].fix(0)
    m.time = Expression(
        links, rule=lambda m, *a: free[a] * (1 + 0.15 * (sum(m.flow[a, s] for s in sinks) / room[a]) ** 4)
    )
    m.route = Complementarity(
        links,
        sinks,
        rule=lambda m, i, j, s: complements(m.flow[i, j, s] >= 0, m.time[i, j] + m.left[j, s] >= m.left[i, s]),
    )
    m.balance = ConstraintList()
    for n, s in m.left:
        if n != s:
            m.balance.add(sum(m.flow[a, s] * ((a[0] == n) - (a[1] == n)) for a in links) == draw(100, 600))
    return m


def storage_market(hours=24):
    """The optimality conditions of a dispatch with a battery, in watts and dollars: affine and degenerate."""
    m, T, G = ConcreteModel(), range(hours), range(3)
    cost, size = [12e-6, 31e-6, 90e-6], [4e7, 3e7, 5e7]
    m.made, m.rent = Var(G, T, within=NonNegativeReals), Var(G, T, within=NonNegativeReals)
    m.charge, m.release, m.level, m.full = (Var(T, within=NonNegativeReals) for _ in range(4))
    m.price, m.worth, m.pairs, m.rows = Var(T), Var(T), ComplementarityList(), ConstraintList()
    for t in T:
        for g in G:
            m.pairs.add(complements(m.made[g, t] >= 0, cost[g] + m.rent[g, t] >= m.price[t]))
            m.pairs.add(complements(m.rent[g, t] >= 0, m.made[g, t] <= size[g]))
        m.pairs.add(complements(m.charge[t] >= 0, m.price[t] >= 0.9 * m.worth[t]))
        m.pairs.add(complements(m.release[t] >= 0, m.worth[t] >= m.price[t]))
        m.pairs.add(complements(m.level[t] >= 0, m.worth[t] + m.full[t] >= m.worth[(t + 1) % hours]))
        m.pairs.add(complements(m.full[t] >= 0, m.level[t] <= 6e7))
        load = 5.5e7 + 3e7 * math.sin(2 * math.pi * t / 24)
        m.rows.add(sum(m.made[g, t] for g in G) + m.release[t] - m.charge[t] == load)
        m.rows.add(m.level[t] == m.level[(t - 1) % hours] + 0.9 * m.charge[t] - m.release[t])
    return m


def american_put(points=60, steps=8):
    """All time steps of an option at once, with the payoff inside an expression."""
    m, S, T = ConcreteModel(), range(points + 1), range(steps + 1)
    payoff = [max(100 - 300 * i / points, 0) for i in S]
    m.v, m.pairs = Var(S, T, initialize=0), ComplementarityList()
    for i, t in m.v:
        if t == 0 or i in (0, points):
            m.v[i, t].fix(payoff[i])
            continue
        below, here, above = m.v[i - 1, t], m.v[i, t], m.v[i + 1, t]
        drift = 0.045 * i**2 * (above - 2 * here + below) + 0.025 * i * (above - below) - 0.05 * here
        m.pairs.add(complements((here - m.v[i, t - 1]) * steps >= drift, here - payoff[i] >= 0))
    return m


def beam_on_a_stop(n=40):
    """A steel beam that sags onto a stop, in metres and newtons, with the gap and the force as variables."""
    m, h = ConcreteModel(), 6 / n
    m.sag, m.moment = Var(range(n + 1)), Var(range(n + 1))
    m.force, m.gap = Var(range(1, n), within=NonNegativeReals), Var(range(1, n), within=NonNegativeReals)
    for end in (0, n):
        m.sag[end].fix(0)
        m.moment[end].fix(0)
    m.rows, m.pairs = ConstraintList(), ComplementarityList()
    for i in range(1, n):
        m.rows.add(2.1e11 * 8e-6 * (m.sag[i - 1] - 2 * m.sag[i] + m.sag[i + 1]) / h**2 == -m.moment[i])
        m.rows.add((m.moment[i - 1] - 2 * m.moment[i] + m.moment[i + 1]) / h**2 == m.force[i] - 5000)
        m.rows.add(m.gap[i] == 0.004 - m.sag[i])
        m.pairs.add(complements(m.force[i] >= 0, m.gap[i] >= 0))
    return m


def price_ceiling():
    """A ration that holds a price to its ceiling, and a variable with a second bound that is only a limit."""
    m = ConcreteModel()
    m.output, m.price = Var(bounds=(0, 1e6), initialize=1), Var(initialize=50)
    m.ration = Var(within=NonNegativeReals)
    m.profit = Complementarity(expr=complements(m.output >= 0, 20 + 0.002 * m.output >= m.price))
    m.ceiling = Complementarity(expr=complements(m.ration >= 0, m.price <= 110))
    m.market = Constraint(expr=m.output + m.ration == 9e6 / m.price)
    return m


def lower_bound_on_rates(quarters=40):
    """A new Keynesian economy after a shock, whose interest rate cannot fall below zero."""
    m, T = ConcreteModel(), range(quarters)
    m.gap, m.inflation = Var(range(quarters + 1)), Var(range(quarters + 1))
    m.rate = Var(T, within=NonNegativeReals, initialize=0.01)
    m.gap[quarters].fix(0)
    m.inflation[quarters].fix(0)
    m.demand = Constraint(
        T, rule=lambda m, t: m.gap[t] == m.gap[t + 1] - (m.rate[t] - m.inflation[t + 1] - 0.01 + 0.03 * 0.8**t)
    )
    m.pricing = Constraint(T, rule=lambda m, t: m.inflation[t] == 0.99 * m.inflation[t + 1] + 0.02 * m.gap[t])
    m.policy = Complementarity(
        T, rule=lambda m, t: complements(m.rate[t] >= 0, m.rate[t] >= 0.01 + 1.5 * m.inflation[t] + 0.125 * m.gap[t])
    )
    return m


def water_network(side=5):
    """Heads in pascals and flows in cubic metres a second, with losses that go with the square of the flow."""
    draw, m, nodes = random.Random(5).uniform, ConcreteModel(), range(side * side)
    pipes = [(i, j) for i in nodes for j in nodes if j - i == side or (j - i == 1 and j % side)]
    m.flow, m.pressure = Var(pipes, initialize=0), Var(nodes, bounds=(0, None), initialize=1e5)
    m.pressure[0].fix(6e5)
    m.loss = Constraint(
        pipes, rule=lambda m, i, j: m.pressure[i] - m.pressure[j] == draw(1e6, 3e7) * m.flow[i, j] * abs(m.flow[i, j])
    )
    m.balance = Constraint(
        nodes[1:], rule=lambda m, n: sum(m.flow[p] * ((p[1] == n) - (p[0] == n)) for p in pipes) == draw(1e-3, 6e-3)
    )
    return m


def rectifier(diodes=4):
    """A ladder of diodes, in volts and amperes."""
    m = ConcreteModel()
    m.v, m.i = Var(range(diodes + 1), initialize=0), Var(range(diodes), initialize=0)
    m.v[0].fix(12)
    m.diode = Constraint(range(diodes), rule=lambda m, k: m.i[k] == 1e-14 * (exp((m.v[k] - m.v[k + 1]) / 0.02585) - 1))
    m.node = Constraint(
        range(diodes), rule=lambda m, k: m.i[k] == m.v[k + 1] / 4700 + (m.i[k + 1] if k + 1 < diodes else 0)
    )
    return m


def seawater():
    """The carbonate system, whose concentrations span six orders of magnitude."""
    m = ConcreteModel()
    m.h, m.oh, m.co2, m.hco3, m.co3 = (Var(within=NonNegativeReals, initialize=1e-4) for _ in range(5))
    m.rows = ConstraintList()
    m.rows.add(m.h * m.oh == 6e-14)
    m.rows.add(m.h * m.hco3 == 1.4e-6 * m.co2)
    m.rows.add(m.h * m.co3 == 1.1e-9 * m.hco3)
    m.rows.add(m.co2 + m.hco3 + m.co3 == 2e-3)
    m.rows.add(m.hco3 + 2 * m.co3 + m.oh - m.h == 2.3e-3)
    return m


def reactor():
    """The steady state of a cooled tank in SI units, with an inequality that picks the hot one of three."""
    m = ConcreteModel()
    m.c, m.t, m.k = Var(bounds=(0, 1000), initialize=500), Var(initialize=400), Var(initialize=1)
    m.arrhenius = Constraint(expr=m.k == 1.2e9 * exp(-8750 / m.t))
    m.mass = Constraint(expr=1.667e-3 * (1000 - m.c) == 0.1 * m.k * m.c)
    m.heat = Constraint(expr=398.3 * (350 - m.t) + 5e4 * 0.1 * m.k * m.c == 833.3 * (m.t - 300))
    m.converted = Constraint(expr=m.k * m.c >= 11)
    return m


def robot_arm():
    """Four joints that reach a point around an obstacle: fewer equations than unknowns."""
    m, J = ConcreteModel(), range(4)
    m.angle = Var(J, bounds=(-2.5, 2.5), initialize=0)
    x = [sum(400 * cos(sum(m.angle[j] for j in J[: i + 1])) for i in J[: k + 1]) for k in J]
    y = [sum(400 * sin(sum(m.angle[j] for j in J[: i + 1])) for i in J[: k + 1]) for k in J]
    m.across, m.up = Constraint(expr=x[3] == 900), Constraint(expr=y[3] == 0)
    m.apart = Constraint(J[:3], rule=lambda m, k: (x[k] - 500) ** 2 + y[k] ** 2 >= 300**2)
    return m


def climate_plan(decades=30):
    """Saving and abatement, with output in dollars and people counted one by one."""
    m, T = ConcreteModel(), range(decades)
    m.capital, m.consume = Var(T, bounds=(1e9, None), initialize=2e14), Var(T, bounds=(1e9, None), initialize=5e13)
    m.carbon, m.abate = Var(T, initialize=850), Var(T, bounds=(0, 1), initialize=0.1)
    m.capital[0].fix(2.2e14)
    m.carbon[0].fix(850)
    m.rows = ConstraintList()
    for t in T:
        gross = 5.2e9 * 1.08**t * m.capital[t] ** 0.3
        net = gross * (1 - 0.07 * 0.95**t * m.abate[t] ** 2.6) / (1 + 0.05 * log(m.carbon[t] / 590) ** 2)
        left = 0.35 * m.capital[t] + 10 * (net - m.consume[t])
        m.rows.add(left == m.capital[t + 1] if t + 1 < decades else left >= m.capital[t])
        if t + 1 < decades:
            m.rows.add(m.carbon[t + 1] == 590 + 0.96 * (m.carbon[t] - 590) + 9e-13 * 0.9**t * gross * (1 - m.abate[t]))
    m.welfare = Objective(sense=maximize, expr=sum(-(0.86**t) * 8e9 * (m.consume[t] / 8e9) ** -0.45 for t in T))
    m.optimum = -671712998.8
    return m


def rocket(n=100):
    """Goddard's problem by the trapezoidal rule: a singular arc, and a free final time."""
    m, K = ConcreteModel(), range(n + 1)
    m.h, m.v = (
        Var(K, bounds=(1, None), initialize=1),
        Var(K, bounds=(0, None), initialize=lambda _, k: k / n * (1 - k / n)),
    )
    m.mass, m.thrust = (
        Var(K, bounds=(0.6, 1), initialize=lambda _, k: 1 - 0.4 * k / n),
        Var(K, bounds=(0, 3.5), initialize=1.75),
    )
    m.dt = Var(bounds=(0, None), initialize=1 / n)
    for variable, given in ((m.h[0], 1), (m.v[0], 0), (m.mass[0], 1), (m.mass[n], 0.6)):
        variable.fix(given)
    push = [(m.thrust[k] - 310 * m.v[k] ** 2 * exp(-500 * (m.h[k] - 1))) / m.mass[k] - 1 / m.h[k] ** 2 for k in K]
    m.rows = ConstraintList()
    for k in K[1:]:
        for state, rate in (
            (m.h, m.v[k] + m.v[k - 1]),
            (m.v, push[k] + push[k - 1]),
            (m.mass, -2 * (m.thrust[k] + m.thrust[k - 1])),
        ):
            m.rows.add(state[k] == state[k - 1] + m.dt * rate / 2)
    m.height, m.optimum = Objective(sense=maximize, expr=m.h[n]), 1.012832023
    return m


def swing_up(n=80):
    """A pendulum with a weak motor, from rest and with no start."""
    m, K = ConcreteModel(), range(n + 1)
    m.angle, m.spin, m.torque = Var(K), Var(K), Var(K[:-1], bounds=(-6, 6))
    for variable, given in ((m.angle[0], 0), (m.spin[0], 0), (m.angle[n], math.pi), (m.spin[n], 0)):
        variable.fix(given)
    m.turn = Constraint(K[:-1], rule=lambda m, k: m.angle[k + 1] == m.angle[k] + 2.5 / n * m.spin[k + 1])
    m.push = Constraint(
        K[:-1], rule=lambda m, k: m.spin[k + 1] == m.spin[k] + 2.5 / n * (m.torque[k] - 9.81 * sin(m.angle[k]))
    )
    m.effort, m.optimum = Objective(expr=sum(u**2 for u in m.torque.values())), 1356.152375
    return m


def kinetics_fit():
    """A least-squares fit of Arrhenius' law, whose parameters are far apart in size and all but dependent."""
    m = ConcreteModel()
    m.factor, m.energy = Var(bounds=(0, None), initialize=1e6), Var(initialize=5e4)
    measured = {t: 3e8 * math.exp(-72000 / (8.314 * t)) * (1 + 0.03 * math.sin(t)) for t in range(300, 400, 8)}
    m.misfit = Objective(expr=sum((m.factor * exp(-m.energy / (8.314 * t)) - k) ** 2 for t, k in measured.items()))
    m.optimum = 3.850409673e-06
    return m


def logit_fit(people=200):
    """A likelihood with incomes in dollars and no starts."""
    draw, m = random.Random(6), ConcreteModel()
    m.beta = Var(range(3))
    data = [(1, draw.uniform(2e4, 2e5), draw.uniform(18, 80)) for _ in range(people)]
    chose = [draw.random() < 1 / (1 + math.exp(1 - 3e-5 * income + 0.04 * age)) for _, income, age in data]
    scores = [sum(m.beta[k] * row[k] for k in m.beta) for row in data]
    m.likelihood = Objective(
        sense=maximize, expr=sum(int(c) * s - log(1 + exp(s)) for c, s in zip(chose, scores, strict=True))
    )
    m.optimum = -92.08983233
    return m


def cantilever(parts=10):
    """The lightest stepped beam, in metres and pascals."""
    m, P = ConcreteModel(), range(parts)
    m.width, m.depth = Var(P, bounds=(0.01, 1), initialize=0.05), Var(P, bounds=(0.05, 2), initialize=0.4)
    arm = [5 * (1 - p / parts) for p in range(parts + 1)]
    m.stress = Constraint(P, rule=lambda m, p: 6 * 5e4 * arm[p] / (m.width[p] * m.depth[p] ** 2) <= 1.4e8)
    m.slender = Constraint(P, rule=lambda m, p: m.depth[p] <= 20 * m.width[p])
    m.tip = Constraint(
        expr=sum(4 * 5e4 * (arm[p] ** 3 - arm[p + 1] ** 3) / (2e11 * m.width[p] * m.depth[p] ** 3) for p in P) <= 0.025
    )
    m.volume, m.optimum = Objective(expr=sum(5 / parts * m.width[p] * m.depth[p] for p in P)), 0.06424482863
    return m


def radio_power(channels=20):
    """Water-filling, in watts and bits a second."""
    m, C = ConcreteModel(), range(channels)
    floor = [1e-13 / (1e-8 / (1 + c) ** 2) for c in C]
    m.power = Var(C, within=NonNegativeReals)
    m.budget = Constraint(expr=sum(m.power.values()) <= 5e-3)
    m.rate = Objective(sense=maximize, expr=sum(2e7 * log(1 + m.power[c] / floor[c]) for c in C))
    level = min((5e-3 + sum(floor[:k])) / k for k in range(1, channels + 1))
    m.optimum = sum(2e7 * math.log(max(level / f, 1)) for f in floor)
    return m


def national_budget(uses=12):
    """Cobb-Douglas welfare in dollars, started from one dollar each."""
    m, U = ConcreteModel(), range(uses)
    weight = [2 * (u + 1) / (uses * (uses + 1)) for u in U]
    m.spent = Var(U, within=NonNegativeReals, initialize=1)
    m.budget = Constraint(expr=sum(m.spent.values()) <= 4e9)
    m.welfare = Objective(sense=maximize, expr=math.prod(m.spent[u] ** weight[u] for u in U))
    m.optimum = math.prod((4e9 * w) ** w for w in weight)
    return m


def hanging_chain(links=40):
    """Rigid links between two hooks, started on the straight line."""
    m, K = ConcreteModel(), range(links + 1)
    m.x, m.y = Var(K, initialize=lambda _, k: 100 * k / links), Var(K, initialize=0)
    for k in (0, links):
        m.x[k].fix()
        m.y[k].fix()
    m.rigid = Constraint(
        K[1:], rule=lambda m, k: (m.x[k] - m.x[k - 1]) ** 2 + (m.y[k] - m.y[k - 1]) ** 2 == (130 / links) ** 2
    )
    m.energy, m.optimum = Objective(expr=9.81 * 250 * sum(m.y.values())), -2248030.234
    return m


def charges(count=12):
    """Thomson's problem, whose minimisers can be rotated. The best is the icosahedron."""
    draw, m, C = random.Random(7).uniform, ConcreteModel(), range(count)
    m.p = Var(C, range(3), initialize=lambda *_: draw(-1, 1))
    m.sphere = Constraint(C, rule=lambda m, i: sum(m.p[i, k] ** 2 for k in range(3)) == 1)
    m.energy = Objective(
        expr=sum(1 / sqrt(sum((m.p[i, k] - m.p[j, k]) ** 2 for k in range(3))) for i in C for j in C[:i])
    )
    m.optimum = 49.165253058
    return m


def supply_chain(plants=6, shops=15):
    """A linear program in grams and millions of dollars."""
    draw, m, P, S = random.Random(8).uniform, ConcreteModel(), range(plants), range(shops)
    m.ship = Var(P, S, within=NonNegativeReals)
    m.room = Constraint(P, rule=lambda m, p: sum(m.ship[p, s] for s in S) <= draw(2e8, 5e8))
    m.need = Constraint(S, rule=lambda m, s: sum(m.ship[p, s] for p in P) == draw(4e7, 1.5e8))
    m.cost, m.optimum = Objective(expr=sum(draw(1e-11, 9e-10) * x for x in m.ship.values())), 0.1415524277
    return m


def risk_budget(assets=25):
    """The best return for a given variance, in dollars."""
    draw, m, A = random.Random(9).uniform, ConcreteModel(), range(assets)
    beta = [draw(0.5, 1.5) for _ in A]
    m.held = Var(A, bounds=(0, 2e6))
    m.wealth = Constraint(expr=sum(m.held.values()) == 1e7)
    variance = 0.03 * sum(beta[a] * m.held[a] for a in A) ** 2 + sum(draw(0.01, 0.1) * m.held[a] ** 2 for a in A)
    m.risk = Constraint(expr=sqrt(variance) <= 1.7e6)
    m.gain, m.optimum = (
        Objective(sense=maximize, expr=sum((0.06 * beta[a] + draw(0, 0.03)) * m.held[a] for a in A)),
        796128.1624,
    )
    return m


MODELS = [
    *(gas_market, permit_market, exchange_economy, trading_nations, oil_extraction, irreversible_growth),
    *(commuting, storage_market, american_put, beam_on_a_stop),
    *(price_ceiling, lower_bound_on_rates, water_network, rectifier, seawater, reactor, robot_arm),
    *(climate_plan, rocket, swing_up, kinetics_fit, logit_fit, cantilever, radio_power, national_budget),
    *(hanging_chain, charges, supply_chain, risk_budget),
]
