"""Small programs with known optima.

The numbered ones are from Hock and Schittkowski, "Test Examples for Nonlinear Programming Codes" (1981).
"""

from math import pi

from pyomo.environ import ConcreteModel, ConstraintList, Objective, Var, asin, cos, exp, log, sin, sqrt

FREE, POSITIVE = (None, None), (0, None)
R2 = 2**0.5


def rosenbrock(x, y):
    return 100 * (y - x**2) ** 2 + (1 - x) ** 2


def hs25(a, b, c):
    u = {i: 25 + (-50 * log(0.01 * i)) ** (2 / 3) for i in range(1, 100)}
    return [sum((exp(-((u[i] - b) ** c) / a) - 0.01 * i) ** 2 for i in u)]


def hs62(a, b, c):
    parts = 255 * log((a + b + c + 0.03) / (0.09 * a + b + c + 0.03)) + 280 * log(
        (b + c + 0.03) / (0.07 * b + c + 0.03)
    )
    return -32.174 * (parts + 290 * log((c + 0.03) / (0.13 * c + 0.03))), a + b + c == 1


def hs74(a, b, c, d):
    return (
        3 * a + 1e-6 * a**3 + 2 * b + 2e-6 / 3 * b**3,
        (-0.55, d - c, 0.55),
        1000 * sin(-c - 0.25) + 1000 * sin(-d - 0.25) + 894.8 == a,
        1000 * sin(c - 0.25) + 1000 * sin(c - d - 0.25) + 894.8 == b,
        1000 * sin(d - 0.25) + 1000 * sin(d - c - 0.25) + 1294.8 == 0,
    )


def hs83(a, b, c, d, e):
    return (
        5.3578547 * c**2 + 0.8356891 * a * e + 37.293239 * a - 40792.141,
        (0, 85.334407 + 0.0056858 * b * e + 0.0006262 * a * d - 0.0022053 * c * e, 92),
        (90, 80.51249 + 0.0071317 * b * e + 0.0029955 * a * b + 0.0021813 * c**2, 110),
        (20, 9.300961 + 0.0047026 * c * e + 0.0012547 * a * c + 0.0019085 * c * d, 25),
    )


def hs93(a, b, c, d, e, f):
    first, second = a * d * (a + b + c), b * c * (a + 1.57 * b + d)
    return (
        0.0204 * first + 0.0187 * second + 0.0607 * first * e**2 + 0.0437 * second * f**2,
        0.001 * a * b * c * d * e * f >= 2.07,
        0.00062 * first * e**2 + 0.00058 * second * f**2 <= 1,
    )


def hs100(a, b, c, d, e, f, g):
    cost = (a - 10) ** 2 + 5 * (b - 12) ** 2 + c**4 + 3 * (d - 11) ** 2 + 10 * e**6 + 7 * f**2 + g**4
    return (
        cost - 4 * f * g - 10 * f - 8 * g,
        2 * a**2 + 3 * b**4 + c + 4 * d**2 + 5 * e <= 127,
        7 * a + 3 * b + 10 * c**2 + d - e <= 282,
        23 * a + b**2 + 6 * f**2 - 8 * g <= 196,
        4 * a**2 + b**2 - 3 * a * b + 2 * c**2 + 5 * f - 11 * g <= 0,
    )


def hs104(a, b, c, d, e, f, g, h):
    cost = 0.4 * (a / g) ** 0.67 + 0.4 * (b / h) ** 0.67 + 10 - a - b
    return (
        cost,
        (1, cost, 4.2),
        0.0588 * e * g + 0.1 * a <= 1,
        0.0588 * f * h + 0.1 * a + 0.1 * b <= 1,
        4 * c / e + 2 / (c**0.71 * e) + 0.0588 * g / c**1.3 <= 1,
        4 * d / f + 2 / (d**0.71 * f) + 0.0588 * h / d**1.3 <= 1,
    )


def hs106(a, b, c, d, e, f, g, h):
    return (
        a + b + c,
        0.0025 * (d + f) <= 1,
        0.0025 * (e + g - d) <= 1,
        0.01 * (h - e) <= 1,
        a * f - 833.33252 * d - 100 * a + 83333.333 >= 0,
        b * g - 1250 * e - b * d + 1250 * d >= 0,
        c * h - 1250000 - c * e + 2500 * e >= 0,
    )


def gibbs(n):
    energy = [-6.089, -17.164, -34.054, -5.914, -24.721, -14.986, -24.1, -10.708, -26.662, -22.179]
    return (
        sum(x * (c + log(x / sum(n))) for x, c in zip(n, energy, strict=True)),
        n[0] + 2 * n[1] + 2 * n[2] + n[5] + n[9] == 2,
        n[3] + 2 * n[4] + n[5] + n[6] == 1,
        n[2] + n[6] + n[7] + 2 * n[8] + n[9] == 1,
    )


def hs114(a, b, c, d, e, f, g, h, i, j):
    computed = [(1.12 * a + 0.13167 * a * h - 0.00667 * a * h**2, d, 0.99), (35.82 - 0.222 * j, i, 0.9)]
    computed += [(57.425 + 1.098 * h - 0.038 * h**2 + 0.325 * f, g, 0.99), (3 * g - 133, j, 0.99)]
    return (
        5.04 * a + 0.035 * b + 10 * c + 3.36 * e - 0.063 * d * g,
        *(fit >= share * x for fit, x, share in computed),
        *(fit <= x / share for fit, x, share in computed),
        1.22 * d == a + e,
        98000 * c / (d * i + 1000 * c) == f,
        (b + e) / a == h,
    )


def hs56(a, b, c, d, e, f, g):
    sides = (a == 4.2 * sin(d) ** 2, b == 4.2 * sin(e) ** 2, c == 4.2 * sin(f) ** 2)
    return -a * b * c, *sides, a + 2 * b + 2 * c == 7.2 * sin(g) ** 2


def hs77(a, b, c, d, e):
    cost = (a - 1) ** 2 + (a - b) ** 2 + (c - 1) ** 2 + (d - 1) ** 4 + (e - 1) ** 6
    return cost, a**2 * d + sin(d - e) == 2 * R2, b + c**4 * d**2 == 8 + R2


def hs78(a, b, c, d, e):
    return a * b * c * d * e, a**2 + b**2 + c**2 + d**2 + e**2 == 10, b * c == 5 * d * e, a**3 + b**3 == -1


def hs43(a, b, c, d):
    return (
        a**2 + b**2 + 2 * c**2 + d**2 - 5 * a - 5 * b - 21 * c + 7 * d,
        a**2 + b**2 + c**2 + d**2 + a - b + c - d <= 8,
        a**2 + 2 * b**2 + c**2 + 2 * d**2 - a - d <= 10,
        2 * a**2 + b**2 + c**2 + 2 * a - b - d <= 5,
    )


def hs72(a, b, c, d):
    return (
        1 + a + b + c + d,
        4 / a + 2.25 / b + 1 / c + 0.25 / d <= 0.0401,
        0.16 / a + 0.36 / b + 0.64 / c + 0.64 / d <= 0.010085,
    )


def hs38(a, b, c, d):
    coupling = 10.1 * ((b - 1) ** 2 + (d - 1) ** 2) + 19.8 * (b - 1) * (d - 1)
    return [rosenbrock(a, b) + 90 * (d - c**2) ** 2 + (1 - c) ** 2 + coupling]


def hs64(a, b, c):
    return 5 * a + 50000 / a + 20 * b + 72000 / b + 10 * c + 144000 / c, 4 / a + 32 / b + 120 / c <= 1


# Each has a start, the bounds (one pair serves all), the objective followed by the constraints, and the optimum.
TEXTBOOK = {
    "hs1": ([-2, 1], [FREE, (-1.5, None)], lambda x, y: [rosenbrock(x, y)], 0),
    "hs5": (
        [0, 0],
        [(-1.5, 4), (-3, 3)],
        lambda x, y: [sin(x + y) + (x - y) ** 2 - 1.5 * x + 2.5 * y + 1],
        -1.913222955,
    ),
    "hs6": ([-1.2, 1], FREE, lambda x, y: [(1 - x) ** 2, 10 * (y - x**2) == 0], 0),
    "hs7": ([2, 2], FREE, lambda x, y: [log(1 + x**2) - y, (1 + x**2) ** 2 + y**2 == 4], -(3**0.5)),
    "hs9": ([0, 0], FREE, lambda x, y: [sin(pi * x / 12) * cos(pi * y / 16), 4 * x == 3 * y], -0.5),
    "hs10": ([-10, 10], FREE, lambda x, y: [x - y, 3 * x**2 - 2 * x * y + y**2 <= 1], -1),
    "hs15": ([-2, 1], [(None, 0.5), FREE], lambda x, y: [rosenbrock(x, y), x * y >= 1, x + y**2 >= 0], 306.5),
    "hs18": ([2, 2], [(2, 50), (0, 50)], lambda x, y: [0.01 * x**2 + y**2, x * y >= 25, x**2 + y**2 >= 25], 5),
    "hs19": (
        [20.1, 5.84],
        [(13, 100), (0, 100)],
        lambda x, y: [
            (x - 10) ** 3 + (y - 20) ** 3,
            (x - 5) ** 2 + (y - 5) ** 2 >= 100,
            (y - 5) ** 2 + (x - 6) ** 2 <= 82.81,
        ],
        -6961.813876,
    ),
    "hs25": ([100, 12.5, 3], [(0.1, 100), (0, 25.6), (0, 5)], hs25, 0),
    "hs26": ([-2.6, 2, 2], FREE, lambda x, y, z: [(x - y) ** 2 + (y - z) ** 4, (1 + y**2) * x + z**4 == 3], 0),
    "hs27": ([2, 2, 2], FREE, lambda x, y, z: [0.01 * (x - 1) ** 2 + (y - x**2) ** 2, x + z**2 == -1], 0.04),
    "hs29": ([1, 1, 1], FREE, lambda x, y, z: [-x * y * z, x**2 + 2 * y**2 + 4 * z**2 <= 48], -16 * R2),
    "hs33": (
        [0, 0, 3],
        [POSITIVE, POSITIVE, (0, 5)],
        lambda x, y, z: [(x - 1) * (x - 2) * (x - 3) + z, z**2 >= x**2 + y**2, x**2 + y**2 + z**2 >= 4],
        R2 - 6,
    ),
    "hs34": (
        [0, 1.05, 2.9],
        [(0, 100), (0, 100), (0, 10)],
        lambda x, y, z: [-x, y >= exp(x), z >= exp(y)],
        -0.834032445,
    ),
    "hs37": ([10, 10, 10], (0, 42), lambda x, y, z: [-x * y * z, (0, x + 2 * y + 2 * z, 72)], -3456),
    "hs38": ([-3, -1, -3, -1], (-10, 10), hs38, 0),
    "hs39": ([2, 2, 2, 2], FREE, lambda a, b, c, d: [-a, b == a**3 + c**2, a**2 == b + d**2], -1),
    "hs40": ([0.8] * 4, FREE, lambda a, b, c, d: [-a * b * c * d, a**3 + b**2 == 1, a**2 * d == c, d**2 == b], -0.25),
    "hs43": ([0] * 4, FREE, hs43, -44),
    "hs45": ([2] * 5, [(0, k) for k in range(1, 6)], lambda a, b, c, d, e: [2 - a * b * c * d * e / 120], 1),
    "hs56": ([1, 1, 1, *[asin((1 / 4.2) ** 0.5)] * 3, asin((5 / 7.2) ** 0.5)], FREE, hs56, -3.456),
    "hs61": (
        [0, 0, 0],
        FREE,
        lambda x, y, z: [
            4 * x**2 + 2 * y**2 + 2 * z**2 - 33 * x + 16 * y - 24 * z,
            3 * x - 2 * y**2 == 7,
            4 * x - z**2 == 11,
        ],
        -143.6461422,
    ),
    "hs62": ([0.7, 0.2, 0.1], (0, 1), hs62, -26272.51448),
    "hs64": ([1, 1, 1], (1e-5, None), hs64, 6299.842428),
    "hs71": (
        [1, 5, 5, 1],
        (1, 5),
        lambda a, b, c, d: [a * d * (a + b + c) + c, a * b * c * d >= 25, a**2 + b**2 + c**2 + d**2 == 40],
        17.0140173,
    ),
    "hs72": ([1] * 4, [(0.001, k * 1e5) for k in (4, 3, 2, 1)], hs72, 727.67936),
    "hs74": ([0] * 4, [(0, 1200)] * 2 + [(-0.55, 0.55)] * 2, hs74, 5126.4981),
    "hs77": ([2] * 5, FREE, hs77, 0.24150513),
    "hs78": ([-2, 1.5, 2, -1, -1], FREE, hs78, -2.91970041),
    "hs83": ([78, 33, 27, 27, 27], [(78, 102), (33, 45)] + [(27, 45)] * 3, hs83, -30665.53867),
    "hs93": ([5.54, 4.4, 12.02, 11.82, 0.702, 0.852], POSITIVE, hs93, 135.075961),
    "hs100": ([1, 2, 0, 4, 0, 1, 1], FREE, hs100, 680.6300573),
    "hs104": ([6, 3, 0.4, 0.2, 6, 6, 1, 0.5], (0.1, 10), hs104, 3.9511634396),
    "hs106": (
        [5000, 5000, 5000, 200, 350, 150, 225, 425],
        [(100, 1e4), (1e3, 1e4), (1e3, 1e4)] + [(10, 1e3)] * 5,
        hs106,
        7049.24802,
    ),
    "hs111": ([-2.3] * 10, (-100, 100), lambda *x: gibbs([exp(v) for v in x]), -47.76109086),
    "hs112": ([0.1] * 10, (1e-6, None), lambda *x: gibbs(x), -47.76109086),
    "hs114": (
        [1745, 12000, 110, 3048, 1974, 89.2, 92.8, 8, 3.6, 145],
        [
            (1e-5, 2000),
            (1e-5, 16000),
            (1e-5, 120),
            (1e-5, 5000),
            (1e-5, 2000),
            (85, 93),
            (90, 95),
            (3, 12),
            (1.2, 4),
            (145, 162),
        ],
        hs114,
        -1768.80696,
    ),
    # Wächter and Biegler (2000): a line search without restoration stops short of the feasible set.
    "jammed": ([-2, 3, 1], [FREE, POSITIVE, POSITIVE], lambda x, y, z: [x, x**2 - y == 1, x - z == 0.5], 1),
    "maratos": ([cos(1.5), sin(1.5)], FREE, lambda x, y: [2 * (x**2 + y**2 - 1) - x, x**2 + y**2 == 1], -1),
    "start on a saddle": ([0, 0], FREE, lambda x, y: [x**2 + (y**2 - 1) ** 2], 0),
    "start on the maximum": ([1, 0], FREE, lambda x, y: [x, x**2 + y**2 == 1], -1),
    "start with no slopes": ([0, 0], FREE, lambda x, y: [x + y, x**2 + y**2 == 2], -2),
    "start in a flat corner": ([0, 0, 0], POSITIVE, lambda x, y, z: [-x * y * z, x + y + z <= 3], -1),
    "start outside the domain": ([0, 0], FREE, lambda x, y: [-log(x) - 2 * log(y), x + y == 3], -log(4)),
    "concave": ([0, 0], (-1, 1), lambda x, y: [-(x**2) - y**2], -2),
    "repeated row": ([3, 1], FREE, lambda x, y: [x + y, x**2 + y**2 == 2, 3 * x**2 + 3 * y**2 == 6], -2),
    "no interior": ([1, 1, 1], POSITIVE, lambda x, y, z: [exp(z) - 2 * z + x - y, x + y <= 0], 2 - 2 * log(2)),
    "product of zero": ([1, 0.5], POSITIVE, lambda x, y: [(x - 1) ** 2 + (y - 1) ** 2, x * y <= 0], 1),
    "circle of minima": ([0.3, 0.2], FREE, lambda x, y: [(x**2 + y**2 - 1) ** 2], 0),
    "root on its edge": ([1, 1], POSITIVE, lambda x, y: [sqrt(x) + x + (y - 2) ** 2], 0),
    "brown": ([1, 1], FREE, lambda x, y: [(x - 1e6) ** 2 + (y - 2e-6) ** 2 + (x * y - 2) ** 2], 0),
    "powell": ([0, 1], FREE, lambda x, y: [(1e4 * x * y - 1) ** 2 + (exp(-x) + exp(-y) - 1.0001) ** 2], 0),
}


def textbook(name, unit=lambda: 1):
    """Builds a program, with each variable, each row and the objective in units that unit() draws."""
    start, bounds, functions, optimum = TEXTBOOK[name]
    bounds = bounds if isinstance(bounds, list) else [bounds] * len(start)
    units = [unit() for _ in start]
    m = ConcreteModel()
    m.x = Var(
        range(len(start)),
        initialize=lambda _, j: start[j] * units[j],
        bounds=lambda _, j: tuple(b if b is None else b * units[j] for b in bounds[j]),
    )
    objective, *rows = functions(*(m.x[j] / units[j] for j in m.x))
    m.unit = unit()
    m.cost, m.optimum = Objective(expr=m.unit * objective), m.unit * optimum
    m.rows = ConstraintList()
    for row in rows:
        added, factor = m.rows.add(row), unit()
        added.set_value(tuple(part if part is None else factor * part for part in (added.lb, added.body, added.ub)))
    return m
