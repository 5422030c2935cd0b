"""The problems: how each is drawn, written for extragrad, and judged without the help of any solver."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Protocol, TypeAlias

import numpy as np
import numpy.typing as npt
import scipy.sparse

Array = npt.NDArray[np.float64]
Random = np.random.Generator
Sparse: TypeAlias = Any  # one of SciPy's matrices, which have no types


class Problem(Protocol):
    def write(self, folder: Path) -> Path:
        """Returns the file that extragrad solves."""

    def error(self, x: Array) -> float:
        """Returns the number that the tolerance bounds."""


def strategies(x: Array, rows: int) -> tuple[Array, Array]:
    """Splits x into two probability vectors, forgiving a peer's slight infeasibility."""
    u, v = np.maximum(x[:rows], 0), np.maximum(x[rows:], 0)
    return u / u.sum(), v / v.sum()


@dataclass
class Game:
    """A zero-sum game in which rows maximise."""

    payoffs: Array

    @staticmethod
    def draw(random: Random, size: int, distribution: str) -> "Game":
        return Game(getattr(random, distribution)(size=(size, size)))

    def write(self, folder: Path) -> Path:
        np.save(folder / "K.npy", self.payoffs)
        return folder / "K.npy"

    def error(self, x: Array) -> float:
        """The duality gap over the expected distance of a payoff from the value."""
        row, column = strategies(x, len(self.payoffs))
        gains = self.payoffs @ column
        gap, value = gains.max() - (row @ self.payoffs).min(), row @ gains
        if gap <= 8 * np.spacing(abs(value)):  # A pure saddle point has no spread.
            return 0
        return float(gap / sum(p * (abs(payoffs - value) @ column) for p, payoffs in zip(row, self.payoffs)))


@dataclass
class Minimax:
    """min_u max_v u'Au/2 + b'u + u'Kv - v'Bv/2 - c'v over two simplices of one size."""

    A: Array
    B: Array
    K: Array
    b: Array
    c: Array

    @staticmethod
    def draw(random: Random, p: int, floor: float, linear: bool = True) -> "Minimax":
        """The problem of Tran-Dinh and Nguyen-Trung. A and B have normal eigenvalues, raised to the floor."""
        n = p // 2

        def quadratic() -> Array:
            q = np.linalg.qr(random.normal(size=(n, n)))[0]
            a = q * np.maximum(random.normal(size=n), floor) @ q.T
            return np.asarray((a + a.T) / 2)

        b, c = random.normal(size=(2, n)) if linear else np.zeros((2, n))
        return Minimax(quadratic(), quadratic(), random.normal(size=(n, n)), b, c)

    def affine(self) -> tuple[Array, Array]:
        """Returns M and q of F(x) = Mx + q."""
        return np.block([[self.A, self.K], [-self.K.T, self.B]]), np.concatenate([self.b, self.c])

    def write(self, folder: Path) -> Path:
        text = 'kind = "minimax"\ncoupling = "K.npy"\n'
        np.save(folder / "K.npy", self.K)
        for player, quadratic, linear in ("min", self.A, self.b), ("max", self.B, self.c):
            np.save(folder / f"{player}-quadratic.npy", quadratic)
            np.save(folder / f"{player}-linear.npy", linear)
            text += f'[{player}]\nquadratic = "{player}-quadratic.npy"\nlinear = "{player}-linear.npy"\n'
            text += 'prox = "simplex"\n'
        (folder / "minimax.toml").write_text(text)
        return folder / "minimax.toml"

    def error(self, x: Array) -> float:
        """The gap of the variational inequality, relative to the largest row of F's terms.

        Unlike a residual, it does not punish an interior point for not being exactly on its bounds. A residual
        of r in every row allows each player a gap of 2r, hence the 4.
        """
        n = len(self.b)
        x = np.concatenate(strategies(x, n))
        m, q = self.affine()
        f = m @ x + q
        return float((x @ f - f[:n].min() - f[n:].min()) / (4 * (abs(m) @ x + abs(q)).max()))


@dataclass
class Complementarity:
    """x >= 0, Mx + q >= 0, and one of the two is zero in each row."""

    M: Array
    q: Array

    @staticmethod
    def draw(random: Random, n: int, symmetric: bool) -> "Complementarity":
        """M is monotone: positive definite, or else a skew matrix plus a semidefinite one of half rank."""
        b = random.normal(size=(n, n // 2))
        m = b @ b.T / np.sqrt(n / 2)
        if symmetric:
            m += np.sqrt(n / 2) / 10 * np.eye(n)
        else:
            s = random.normal(size=(n, n))
            m += s - s.T
        return Complementarity(m, 10 * random.normal(size=n))

    def write(self, folder: Path) -> Path:
        np.save(folder / "M.npy", self.M)
        np.save(folder / "q.npy", self.q)
        (folder / "lcp.toml").write_text('kind = "complementarity"\nmatrix = "M.npy"\noffset = "q.npy"\n')
        return folder / "lcp.toml"

    def error(self, x: Array) -> float:
        return float(abs(np.minimum(x, self.M @ x + self.q)).max() / abs(self.q).max())


@dataclass
class Bounded:
    """lower <= x <= upper against Mx + q, with a sparse M."""

    M: Sparse
    q: Array
    lower: Array
    upper: Array

    def write(self, folder: Path) -> Path:
        scipy.sparse.save_npz(folder / "M.npz", self.M, compressed=False)
        text = 'kind = "complementarity"\nmatrix = "M.npz"\n'
        for key, vector in ("offset", self.q), ("lower", self.lower), ("upper", self.upper):
            np.save(folder / f"{key}.npy", vector)
            text += f'{key} = "{key}.npy"\n'
        (folder / "bounded.toml").write_text(text)
        return folder / "bounded.toml"

    @cached_property
    def row_norms(self) -> Array:
        return np.asarray(abs(self.M) @ np.ones(len(self.q)))

    def error(self, x: Array) -> float:
        """A hundred times the move of a projected step, with each row over its norm; relative to x if that exceeds 1.

        On a fine grid even a rough answer moves little, hence the hundred.
        """
        step = np.clip((self.M @ x + self.q) / self.row_norms, x - self.upper, x - self.lower)
        return float(100 * abs(step).max() / max(abs(x).max(), 1))


@dataclass
class LinearSystem:
    """Ax = b, dense or sparse."""

    A: Array | Sparse
    b: Array

    def write(self, folder: Path) -> Path:
        np.save(folder / "b.npy", self.b)
        if scipy.sparse.issparse(self.A):
            scipy.sparse.save_npz(folder / "A.npz", self.A, compressed=False)
        else:
            np.save(folder / "A.npy", self.A)
        return folder

    def error(self, x: Array) -> float:
        """The backward error."""
        return float(abs(self.A @ x - self.b).max() / (abs(self.A) @ abs(x) + abs(self.b)).max())


class Bratu:
    """-Laplacian u = 6 exp(u) on the inner nodes of the unit square, with zero on its edges."""

    def __init__(self, side: int) -> None:
        line = scipy.sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (side, side)) * (side + 1) ** 2
        self.stiffness = scipy.sparse.kronsum(line, line, "csc")

    def residual(self, u: Array) -> Array:
        return np.asarray(self.stiffness @ u - 6 * np.exp(u))

    def jacobian(self, u: Array) -> Sparse:
        return self.stiffness - scipy.sparse.diags(6 * np.exp(u))

    def error(self, u: Array) -> float:
        return float(np.linalg.norm(self.residual(u)))
