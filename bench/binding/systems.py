"""The square systems of Moré, Garbow and Hillstrom, "Testing unconstrained optimization software" (1981), in NumPy.

They are those of internal/testkit/literature, in the same sizes.
"""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

Vector = NDArray[np.float64]
System = Callable[[Vector], Vector]


def rosenbrock(x: Vector) -> Vector:
    return np.column_stack([10 * (x[1::2] - x[::2] ** 2), 1 - x[::2]]).ravel()


def freudenstein_roth(x: Vector) -> Vector:
    a, b = x
    return np.array([a - 13 + ((5 - b) * b - 2) * b, a - 29 + ((b + 1) * b - 14) * b])


def powell_singular(x: Vector) -> Vector:
    a, b, c, d = x.reshape(-1, 4).T
    return np.column_stack([a + 10 * b, 5**0.5 * (c - d), (b - 2 * c) ** 2, 10**0.5 * (a - d) ** 2]).ravel()


def powell_badly_scaled(x: Vector) -> Vector:
    return np.array([1e4 * x[0] * x[1] - 1, np.exp(-x).sum() - 1.0001])


def wood(x: Vector) -> Vector:
    a, b, c, d = x
    s, t = b - a * a, d - c * c
    return np.array([-200 * a * s - (1 - a), 200 * s + 20.2 * (b - 1) + 19.8 * (d - 1),
                     -180 * c * t - (1 - c), 180 * t + 20.2 * (d - 1) + 19.8 * (b - 1)])


def helical_valley(x: Vector) -> Vector:
    turn = (np.arctan2(x[1], x[0]) / (2 * np.pi) + 0.25) % 1 - 0.25
    return np.array([10 * (x[2] - 10 * turn), 10 * (np.hypot(x[0], x[1]) - 1), x[2]])


def watson(x: Vector) -> Vector:
    t, j = np.arange(1, 30)[:, None] / 29, np.arange(x.size)
    powers, slopes = t**j, j * t ** (j - 1.0)
    value = powers @ x
    f: Vector = (slopes - 2 * value[:, None] * powers).T @ (slopes @ x - value**2 - 1)
    last = x[1] - x[0] ** 2 - 1
    f[:2] += x[0] * (1 - 2 * last), last
    return f


def chebyquad(x: Vector) -> Vector:
    f: Vector = chebyshev.chebvander(2 * x - 1, x.size).mean(axis=0)[1:].astype(float)
    f[1::2] += 1 / (np.arange(2, x.size + 1, 2) ** 2 - 1)
    return f


def brown_almost_linear(x: Vector) -> Vector:
    return np.append(x[:-1] + x.sum() - (x.size + 1), x.prod() - 1)


def grid(n: int) -> Vector:
    return np.arange(1.0, n + 1) / (n + 1)


def boundary_value(x: Vector) -> Vector:
    return (x + grid(x.size) + 1) ** 3 / (2 * (x.size + 1) ** 2) - np.diff(np.pad(x, 1), 2)


def integral_equation(x: Vector) -> Vector:
    t = grid(x.size)
    f: Vector = x + (np.minimum.outer(t, t) * (1 - np.maximum.outer(t, t))) @ (x + t + 1) ** 3 / (2 * (x.size + 1))
    return f


def trigonometric(x: Vector) -> Vector:
    f: Vector = (1 - np.cos(x)).sum() + np.arange(1, x.size + 1) * (1 - np.cos(x)) - np.sin(x)
    return f


def variably_dimensioned(x: Vector) -> Vector:
    j = np.arange(1, x.size + 1)
    s = j @ (x - 1)
    f: Vector = x - 1 + j * s * (1 + 2 * s * s)
    return f


def broyden_tridiagonal(x: Vector) -> Vector:
    padded = np.pad(x, 1)
    return (3 - 2 * x) * x - padded[:-2] - 2 * padded[2:] + 1


def broyden_banded(x: Vector) -> Vector:
    band = sum(np.eye(x.size, k=k) for k in (-5, -4, -3, -2, -1, 1))
    f: Vector = x * (2 + 5 * x * x) + 1 - band @ (x * (1 + x))
    return f


def square_systems() -> Iterator[tuple[System, Vector]]:
    """Yields each system with its standard start."""
    yield from ((rosenbrock, np.tile([-1.2, 1], n // 2)) for n in (2, 100))
    yield freudenstein_roth, np.array([0.5, -2])
    yield from ((powell_singular, np.tile([3.0, -1, 0, 1], n // 4)) for n in (4, 40))
    yield powell_badly_scaled, np.array([0.0, 1])
    yield wood, np.array([-3.0, -1, -3, -1])
    yield helical_valley, np.array([-1.0, 0, 0])
    yield from ((watson, np.zeros(n)) for n in (6, 9))
    yield from ((chebyquad, grid(n)) for n in (5, 6, 7, 9))
    yield from ((brown_almost_linear, np.full(n, 0.5)) for n in (10, 30, 40))
    yield boundary_value, grid(10) * (grid(10) - 1)
    yield from ((integral_equation, grid(n) * (grid(n) - 1)) for n in (1, 10))
    yield from ((trigonometric, np.full(n, 1 / n)) for n in (10, 30))
    yield variably_dimensioned, 1 - np.arange(1.0, 11) / 10
    yield broyden_tridiagonal, np.full(10, -1.0)
    yield broyden_banded, np.full(10, -1.0)
