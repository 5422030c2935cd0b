"""Poses a Pyomo model as an .nl file, and runs a solver on that by AMPL's protocol."""

import signal
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
from pyomo.mpec import ComplementarityList, complements
from pyomo.repn.plugins.nl_writer import NLWriter

from .models import Model
from .problems import Array

# The protocol's result codes, by their hundreds.
STATUSES = {0: "solved", 2: "infeasible", 3: "unbounded", 4: "time-limit"}


def transformed(transformation: str) -> Callable[[Model], None]:
    def pose(m: Model) -> None:
        m.block.pairs = ComplementarityList()
        for x, f in m.pairs:
            m.block.pairs.add(complements(x >= x.lb, f >= 0))
        pyo.TransformationFactory(transformation).apply_to(m.block)
    return pose


def as_least_products(m: Model) -> None:
    """Minimises the sum of the pairs' products, which for a monotone affine model is a convex program."""
    m.block.signs = pyo.ConstraintList()
    for _, f in m.pairs:
        m.block.signs.add(f >= 0)
    m.block.products = pyo.Objective(expr=sum((x - x.lb) * f for x, f in m.pairs))


# The ways to state the pairs. Only the first needs a solver of complementarity problems.
FORMS = {"pairs": transformed("mpec.nl"), "Pyomo's reformulation": transformed("mpec.simple_nonlinear"),
         "least sum of products": as_least_products}


@dataclass
class Stub:
    file: Path
    columns: list[int]  # in the file, of each of the model's variables
    size: int

    @staticmethod
    def write(m: Model, form: str, file: Path) -> "Stub":
        if m.pairs:
            FORMS[form](m)
        with file.open("w") as stream:
            written = NLWriter().write(m.block, stream, linear_presolve=False, scale_model=False).variables
        column = {id(x): k for k, x in enumerate(written)}
        return Stub(file, [column[id(x)] for x in m.block.x.values()], len(written))

    def solve(self, command: Path, options: Sequence[str], cap: float) -> tuple[float, Array, str]:
        """Returns the seconds of the whole process, the model's variables and the status."""
        solution = self.file.with_suffix(".sol")
        solution.unlink(missing_ok=True)
        start = time.perf_counter()
        # A timeout of subprocess's own would poll, and so add to the time.
        done = subprocess.run(["timeout", "--signal=KILL", str(cap), command, self.file, "-AMPL", *options],
                              stdout=subprocess.DEVNULL)
        seconds, unknown = time.perf_counter() - start, np.full(len(self.columns), np.nan)
        if done.returncode in (-signal.SIGKILL, 128 + signal.SIGKILL):
            return seconds, unknown, "time-limit"
        done.check_returncode()
        values, _, ending = solution.read_text().rpartition("\nobjno")
        status = STATUSES.get(int(ending.split()[1]) // 100, "failed")
        x = np.array(values.split()[-self.size:], float)[self.columns] if status == "solved" else unknown
        return seconds, x, status
