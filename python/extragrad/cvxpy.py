"""A solver for CVXPY's linear and quadratic programs: `problem.solve(solver=Extragrad())`.

Further keywords of `solve`, such as `tol` and `time_limit`, are those of `extragrad.Options`. The whole result is in
`problem.solver_stats.extra_stats`.
"""

from typing import Any

from cvxpy import settings
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers import utilities
from cvxpy.reductions.solvers.qp_solvers.qp_solver import QpSolver

from ._library import library
from ._models import qp
from ._result import Result

__all__ = ["Extragrad"]

_STATUSES = {
    "solved": settings.OPTIMAL,
    "infeasible": settings.INFEASIBLE,
    "unbounded": settings.UNBOUNDED,
    "iteration-limit": settings.USER_LIMIT,
    "time-limit": settings.USER_LIMIT,
    "interrupted": settings.USER_LIMIT,
}

_CITATION = """@misc{trandinh_nguyentrung_extragradient,
  author = {Tran-Dinh and Nguyen-Trung},
  title = {Accelerated Extragradient-Type Methods: Generalization and Unified Convergence Analysis},
}"""


class Extragrad(QpSolver):
    """Give an instance as the `solver` of a CVXPY problem."""

    BOUNDED_VARIABLES = True

    def __eq__(self, other: object) -> bool:
        """Let a new instance find what CVXPY compiled and cached for the last one."""
        return type(other) is type(self)

    def __hash__(self) -> int:
        """Agree with equality."""
        return hash(type(self))

    def name(self) -> str:
        """Return the name that CVXPY reports."""
        return "EXTRAGRAD"

    def import_solver(self) -> None:
        """Load the library."""
        library()

    def cite(self, data: Any) -> str:
        """Return a BibTeX entry."""
        return _CITATION

    def solve_via_data(
        self, data: Any, warm_start: bool, verbose: bool, solver_opts: Any, solver_cache: Any = None
    ) -> Result:
        """Solve CVXPY's standard form, from the last solution of the same problem if that is asked for."""
        options = {name: value for name, value in solver_opts.items() if name != "use_quad_obj"}
        sizes = data["n_var"], data["n_ineq"], data["n_eq"]
        last_sizes, last = (solver_cache or {}).get(self.name(), (None, None))
        if warm_start and last_sizes == sizes:
            options.setdefault("x0", last)
        quadratic = data[settings.P]
        result = qp(
            (quadratic + quadratic.T) / 2 if quadratic.nnz else None,
            data[settings.Q],
            A_ub=data[settings.F],
            b_ub=data[settings.G],
            A_eq=data[settings.A],
            b_eq=data[settings.B],
            bounds=(data.get(settings.LOWER_BOUNDS), data.get(settings.UPPER_BOUNDS)),
            verbose=verbose,
            **options,
        )
        if solver_cache is not None and result.success:
            solver_cache[self.name()] = sizes, result
        return result

    def invert(self, solution: Result, inverse_data: Any) -> Solution:
        """Give CVXPY the answer. Its duals are minus ours, and those of an infeasible problem are the certificate."""
        status = _STATUSES.get(solution.status, settings.SOLVER_ERROR)
        stats = {
            settings.SOLVE_TIME: solution.seconds,
            settings.NUM_ITERS: solution.iterations,
            settings.EXTRA_STATS: solution,
        }
        duals = {}
        if (multipliers := solution.get("duals", solution.get("farkas"))) is not None:
            constraints = inverse_data[self.NEQ_CONSTR] + inverse_data[self.EQ_CONSTR]
            duals = utilities.get_dual_values(0 - multipliers, utilities.extract_dual_value, constraints)
        if status not in settings.SOLUTION_PRESENT:
            return failure_solution(status, stats, duals)
        value = solution.value + inverse_data[settings.OFFSET]
        return Solution(status, value, {inverse_data[self.VAR_ID]: solution.x.copy()}, duals, stats)
