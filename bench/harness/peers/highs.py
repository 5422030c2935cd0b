"""HiGHS. No row asks for a vertex, so crossover runs only where the interior point is not accurate enough."""

from collections.abc import Callable
from functools import partial
from typing import Any

import highspy
import numpy as np
import scipy.sparse

from ..problems import Array, Game, Sparse
from ..programs import Program, StandardProgram
from ..race import Contender
from ..timing import Stopwatch

METHODS = {"interior point": "ipm", "dual simplex": "simplex", "first-order": "pdlp"}
VERDICTS = {highspy.HighsModelStatus.kInfeasible: "infeasible", highspy.HighsModelStatus.kUnbounded: "unbounded"}
TOLERANCES = ("primal_feasibility", "dual_feasibility", "ipm_optimality", "pdlp_optimality")
LEAST_TOLERANCE = 1e-10  # that HiGHS accepts

Options = dict[str, object]


def run(options: Options, tolerance: float, watch: Stopwatch, cost: Array, a: Sparse, rows: tuple[Array, Array],
        bounds: tuple[Array, Array]) -> tuple[Array, Array] | str:
    """Returns x and the duals, or a verdict."""
    highs, lp = highspy.Highs(), highspy.HighsLp()
    options = {"output_flag": False, "threads": 1, "run_crossover": "choose"} | options
    options |= {f"{kind}_tolerance": max(tolerance, LEAST_TOLERANCE) for kind in TOLERANCES}
    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refuses {name} = {value}")
    lp.num_row_, lp.num_col_ = a.shape
    lp.col_cost_, (lp.row_lower_, lp.row_upper_), (lp.col_lower_, lp.col_upper_) = cost, rows, bounds
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = a.indptr, a.indices, a.data
    highs.passModel(lp)
    with watch:
        highs.run()
    if highs.getModelStatus() in VERDICTS:
        return VERDICTS[highs.getModelStatus()]
    solution = highs.getSolution()
    return (np.array(solution.col_value), np.array(solution.row_dual)) if solution.value_valid else "no answer"


def solve_game(options: Options, game: Game, tolerance: float, watch: Stopwatch) -> Array:
    """min t with Kv <= t and v in the simplex. The multipliers are the row player's strategy."""
    m, n = game.payoffs.shape
    a = scipy.sparse.csc_matrix(np.block([[game.payoffs, -np.ones((m, 1))], [np.ones(n), 0]]))
    answer = run(options, tolerance, watch, np.r_[np.zeros(n), 1], a,
                 (np.r_[np.full(m, -np.inf), 1], np.r_[np.zeros(m), 1]),
                 (np.r_[np.zeros(n), -np.inf], np.full(n + 1, np.inf)))
    return np.full(m + n, np.nan) if isinstance(answer, str) else np.concatenate([-answer[1][:m], answer[0][:n]])


def solve_program(options: Options, p: Program, tolerance: float, watch: Stopwatch) -> Array | str:
    answer = run(options, tolerance, watch, p.cost, p.A, (p.row_lower, p.row_upper), (p.lower, p.upper))
    return answer if isinstance(answer, str) else answer[0]


def solve_standard(options: Options, p: StandardProgram, tolerance: float, watch: Stopwatch) -> Array | str:
    n = len(p.cost)
    answer = run(options, tolerance, watch, p.cost, p.A, (p.b, p.row_upper), (np.zeros(n), np.full(n, np.inf)))
    return answer if isinstance(answer, str) else np.concatenate(answer)


def contenders(solve: Callable[[Options, Any, float, Stopwatch], Array | str], *methods: str,
               presolve: bool = True) -> list[Contender]:
    return [Contender("HiGHS", method + ("" if presolve else ", no presolve"),
                      partial(solve, {"solver": METHODS[method], "presolve": "on" if presolve else "off"}))
            for method in methods]


BOTH = ("interior point", "dual simplex")
RANDOM_GAME = contenders(solve_game, "interior point", presolve=False)
STRUCTURED_GAME = contenders(solve_game, *reversed(BOTH), presolve=False)
PROGRAM = contenders(solve_program, *BOTH)
SMALL_PROGRAM = PROGRAM + contenders(solve_program, *BOTH, presolve=False)
LARGE_PROGRAM = contenders(solve_program, "first-order")
STANDARD_PROGRAM = contenders(solve_standard, *BOTH)
