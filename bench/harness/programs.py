"""Linear and quadratic programs, and the checks of their answers."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .problems import Array, Sparse

VERDICTS = ("infeasible", "unbounded")


def row_violation(activity: Array, lower: Array, upper: Array) -> float:
    sides = np.nan_to_num([lower, upper], posinf=0, neginf=0)
    violation = np.linalg.norm(activity - np.clip(activity, lower, upper))
    return float(violation / (1 + np.linalg.norm(abs(sides).max(axis=0))))


@dataclass
class Program:
    """min x'Qx/2 + cost'x + constant with row_lower <= Ax <= row_upper and lower <= x <= upper, from a file."""

    file: Path
    expected: float | str  # the optimum, or one of VERDICTS
    constant: float
    A: Sparse  # in compressed columns, as is Q
    Q: Sparse
    cost: Array
    row_lower: Array
    row_upper: Array
    lower: Array
    upper: Array
    # How many tolerances the objective may miss by: residuals within tolerance move it too.
    objective_slack: float

    def write(self, folder: Path) -> Path:
        return self.file

    def error(self, x: Array | str) -> float:
        """The larger of the relative infeasibility and the relative error in the objective; 0 for the right verdict."""
        if isinstance(x, str) or isinstance(self.expected, str):
            return 0 if isinstance(x, str) and x == self.expected else math.inf
        x = np.clip(x, self.lower, self.upper)
        miss = abs(x @ (self.Q @ x / 2 + self.cost) + self.constant - self.expected) / (1 + abs(self.expected))
        return float(np.maximum(row_violation(self.A @ x, self.row_lower, self.row_upper), miss / self.objective_slack))


@dataclass
class StandardProgram:
    """min cost'x with x >= 0 and Ax >= b, of which the first rows are equations. An answer is x and then the duals."""

    cost: Array
    A: Sparse  # in compressed columns
    b: Array
    equations: int

    @property
    def row_upper(self) -> Array:
        return np.where(np.arange(len(self.b)) < self.equations, self.b, np.inf)

    def write(self, folder: Path) -> Path:
        a = self.A
        lines = ["NAME program", "ROWS", " N cost"]
        lines += [f" {'E' if i < self.equations else 'G'} r{i}" for i in range(len(self.b))] + ["COLUMNS"]
        for j, cost in enumerate(self.cost):
            entries = slice(a.indptr[j], a.indptr[j + 1])
            lines += [f" x{j} cost {cost}", *(f" x{j} r{i} {v}" for i, v in zip(a.indices[entries], a.data[entries]))]
        lines += ["RHS", *(f" rhs r{i} {v}" for i, v in enumerate(self.b) if v), "ENDATA\n"]
        (folder / "program.mps").write_text("\n".join(lines))
        return folder / "program.mps"

    def error(self, answer: Array | str) -> float:
        """The largest of the relative primal and dual infeasibilities and the relative gap."""
        if isinstance(answer, str):
            return math.inf
        x, y = np.split(answer.copy(), [len(self.cost)])
        x, y[self.equations:] = np.maximum(x, 0), np.maximum(y[self.equations:], 0)
        dual = np.linalg.norm(np.minimum(self.cost - self.A.T @ y, 0)) / (1 + np.linalg.norm(self.cost))
        gap = abs(self.cost @ x - self.b @ y) / (1 + abs(self.cost @ x) + abs(self.b @ y))
        return float(np.max([row_violation(self.A @ x, self.b, self.row_upper), dual, gap]))
