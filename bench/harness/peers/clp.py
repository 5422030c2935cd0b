"""Clp, through its C interface: its command rounds times to hundredths of a second."""

import ctypes as c
from functools import partial

import numpy as np

from ..problems import Array
from ..programs import Program
from ..race import Contender
from ..timing import Stopwatch

METHODS = {"its own choice": "Clp_initialSolve", "dual simplex": "Clp_initialDualSolve",
           "primal simplex": "Clp_initialPrimalSolve", "barrier": "Clp_initialBarrierNoCrossSolve"}
VERDICTS = {1: "infeasible", 2: "unbounded"}

library = c.CDLL("libClp.so.1")
library.Clp_newModel.restype = c.c_void_p
library.Clp_getColSolution.restype = c.POINTER(c.c_double)


def solve(method: str, p: Program, tolerance: float, watch: Stopwatch) -> Array | str:
    rows, columns = p.A.shape
    arrays = (p.A.indptr.astype(np.intc), p.A.indices.astype(np.intc), p.A.data,
              p.lower, p.upper, p.cost, p.row_lower, p.row_upper)
    model = c.c_void_p(library.Clp_newModel())
    library.Clp_setLogLevel(model, 0)
    library.Clp_loadProblem(model, columns, rows, *(a.ctypes for a in arrays))
    library.Clp_setPrimalTolerance(model, c.c_double(tolerance))
    library.Clp_setDualTolerance(model, c.c_double(tolerance))
    run = library[METHODS[method]]
    with watch:
        run(model)
    return VERDICTS.get(library.Clp_status(model)) or np.array(library.Clp_getColSolution(model)[:columns])


def contenders(*methods: str) -> list[Contender]:
    return [Contender("Clp", method, partial(solve, method)) for method in methods]


SMALL_PROGRAM = contenders(*METHODS)
PROGRAM = contenders("its own choice", "dual simplex")
LARGE_PROGRAM = contenders("its own choice")
