"""The benchmark must refuse wrong answers and never pass a bound off as a time."""

import itertools
import tempfile
import time
import unittest
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
import scipy.optimize
import scipy.sparse

from . import publish, results, structured
from .models import Model
from .peers import superlu
from .problems import Array, Bounded, Complementarity, Game, LinearSystem, Minimax, Problem
from .programs import Program, StandardProgram
from .race import Contender, Race
from .results import FASTEST_PEER, US, Record, Score
from .roads import Roads
from .table import Line, ratio
from .timing import FAILED, Stopwatch, Time, median
from .trial import judge, set_lines, summary

ZEROS, ONES, ENDLESS = np.zeros(2), np.ones(2), np.full(2, np.inf)
MATRIX = np.array([[2.0, 1], [1, 2]])


def program(expected: float | str) -> Program:
    return Program(Path(), expected, 3, ONES[None], np.diag([1.0, 0]), np.array([1.0, 3]), ONES[:1], ONES[:1], ZEROS,
                   2 * ONES, 1)


def two_routes() -> Roads:
    """Three trips from 1 to 2, on parallel links that cost 1 + x and 2 + x. A free way through zone 3 is barred."""
    links = np.array([[1, 2, 1, 0, 1, 1, 1, 0, 0], [1, 2, 2, 0, 2, 1, 1, 0, 0],
                      [1, 3, 1, 0, 0, 0, 1, 0, 0], [3, 2, 1, 0, 0, 0, 1, 0, 0]], float)
    demand = np.zeros((4, 4))
    demand[1, 2] = 3
    return Roads(Path(), links, 4, demand)


class Checks(unittest.TestCase):
    def test_only_the_answer_passes(self) -> None:
        cases: list[tuple[Problem, list[float]]] = [
            (Game(np.array([[2.0, -1], [-1, 1]])), [0.4, 0.6, 0.4, 0.6]),
            (Minimax(np.eye(2), np.eye(2), np.zeros((2, 2)), np.array([0, 0.5]), ZEROS), [0.75, 0.25, 0.5, 0.5]),
            (Complementarity(MATRIX, np.array([-2.0, 3])), [1, 0]),
            (Bounded(MATRIX, np.array([-5.0, -6]), ZEROS, np.array([1, np.inf])), [1, 2.5]),
            (LinearSystem(MATRIX, np.array([4.0, 5])), [1, 2]),
            (program(4.5), [1, 0]),
            (StandardProgram(np.array([1.0, 2]), ONES[None], ONES[:1], 0), [1, 0, 1]),
            (two_routes(), [2, 1, 0, 0]),
        ]
        for problem, answer in cases:
            with self.subTest(type(problem).__name__):
                self.assertLess(problem.error(np.array(answer)), 1e-14)
                for step in 1e-3 * np.eye(len(answer)):
                    self.assertGreater(problem.error(step + answer), 1e-5)
                self.assertFalse(problem.error(np.full(len(answer), np.nan)) <= 1)

    def test_balanced_flows_on_a_dearer_route_fail(self) -> None:
        self.assertAlmostEqual(two_routes().error(np.array([3.0, 0, 0, 0])), 0.5)

    def test_only_the_right_verdict_passes(self) -> None:
        self.assertEqual(program("infeasible").error("infeasible"), 0)
        self.assertEqual(program("infeasible").error("unbounded"), np.inf)
        self.assertEqual(program("infeasible").error(np.array([1.0, 0])), np.inf)
        self.assertEqual(program(4.5).error("infeasible"), np.inf)

    def test_a_model_is_held_to_its_pairs_equations_and_optimum(self) -> None:
        m = Model()
        x, y, z = m.variable(0, 1), m.variable(0), m.variable(0)
        m.pairs = [(x, x + y)]
        m.equate(pyo.log(y), 0)
        m.minimise(1 + z**2, 1)
        self.assertEqual(m.error(np.array([1.0, 1, 0])), 0)
        for point in [0.9, 1, 0], [1.1, 1, 0], [1, 1.1, 0], [1, 1, 1], [1, -1, 0], [np.nan, 1, 0]:
            self.assertFalse(m.error(np.array(point, float)) <= 0.01, point)

    def test_a_wrong_claim_is_a_fault_and_giving_up_is_not(self) -> None:
        faults: list[str] = []
        self.assertEqual(judge("", "solved", 1, 0, 1e-6, faults), Time(1))
        self.assertEqual(judge("", "time-limit", 1, np.nan, 1e-6, faults), Time(1, capped=True))
        self.assertEqual(judge("", "stalled", 1, 0, 1e-6, faults), FAILED)
        self.assertEqual(faults, [])
        for status, error in ("solved", 1e-5), ("solved", np.nan), ("infeasible", np.nan):
            self.assertEqual(judge("", status, 1, error, 1e-6, faults), FAILED)
        self.assertEqual(len(faults), 3)


class Generators(unittest.TestCase):
    def test_structured_programs_have_an_optimum_that_passes(self) -> None:
        for draw in structured.transport, structured.assignment, structured.energy, structured.cover:
            with self.subTest(draw.__name__):
                p = draw(np.random.default_rng(1), 5)
                a, k = p.A.tocsr(), p.equations
                r = scipy.optimize.linprog(p.cost, -a[k:], -p.b[k:], a[:k], p.b[:k])
                self.assertLess(p.error(np.concatenate([r.x, r.eqlin.marginals, -r.ineqlin.marginals])), 1e-8)

    def test_each_permutation_satisfies_the_assignment(self) -> None:
        p = structured.assignment(np.random.default_rng(1), 3)
        for sites in itertools.permutations(range(3)):
            products = [sites[f] == s and sites[g] == t for f, s, g, t in np.ndindex(3, 3, 3, 3) if f < g and s != t]
            np.testing.assert_array_equal(p.A @ np.append(np.eye(3)[list(sites)], products), p.b)

    def test_the_sparse_baselines_solve(self) -> None:
        p = Bounded(scipy.sparse.csr_matrix(MATRIX), np.array([-2.0, 3]), ZEROS, ENDLESS)
        for solve in superlu.active_set, superlu.interior_point:
            np.testing.assert_allclose(solve(p, 1e-10, Stopwatch(60)), [1, 0], atol=1e-8)


def sloppy(_: object, tolerance: float, watch: Stopwatch) -> Array:
    watch.seconds = 1e-6 / tolerance
    return np.array([5 * tolerance])


def wrong(_: object, tolerance: float, watch: Stopwatch) -> Array:
    watch.seconds = 1e-9
    return np.ones(1)


def endless(_: object, tolerance: float, watch: Stopwatch) -> Array:
    with watch:
        time.sleep(60)
    return np.zeros(1)


class Races(unittest.TestCase):
    def test_only_a_verified_run_counts(self) -> None:
        race = Race([Contender(solve.__name__, "", solve) for solve in (wrong, endless, sloppy)], cap=0.05)
        race.run(None, lambda x: float(x[0]), 1e-3)
        self.assertEqual([(contender.peer, str(time)) for contender, time in race.standings()],
                         [("sloppy", "10 ms"), ("endless", "> 50 ms"), ("wrong", "no answer")])

    def test_hopeless_tolerances_are_skipped(self) -> None:
        errors: list[float] = []

        def coarse(x: Array) -> float:
            errors.append(100 * x[0])
            return errors[-1]

        Race([Contender("", "", sloppy)], cap=1).run(None, coarse, 1e-3)
        np.testing.assert_allclose(errors, [5, 5e-3, 5e-5])

    def test_a_median_is_a_bound_if_a_capped_run_could_move_it(self) -> None:
        self.assertEqual(median([Time(1), Time(2), Time(9, capped=True)]), Time(2))
        self.assertEqual(median([Time(1, capped=True), Time(2), Time(3)]), Time(2, capped=True))

    def test_ratios(self) -> None:
        for ours, theirs, text in [
            (Time(1), Time(4), "4x"),
            (Time(4), Time(1), "**0.25x**"),
            (Time(1), Time(4, capped=True), "> 4x"),
            (Time(4), Time(1, capped=True), "> 0.25x"),
            (Time(1, capped=True), Time(4), "< 4x"),
            (Time(1, capped=True), Time(4, capped=True), ""),
            (FAILED, Time(4), "**0**"),
            (Time(1), FAILED, ""),
        ]:
            self.assertEqual(ratio(ours, theirs), text)

    def test_a_failure_counts(self) -> None:
        self.assertEqual(summary([Time(1), Time(1), FAILED]), FAILED)
        lines = set_lines("all", {US: [Time(1), FAILED], "peer": [Time(2), Time(8)]}, limit=100, shift=0)
        self.assertEqual(list(lines), [Line("all", "10 s, 1 solved", "peer 4 s, 2 solved", "**0.4x**"),
                                       Line("those that both solve", "1 s, 1 solved", "peer 2 s, 1 solved", "2x")])


def record(ours: Time, theirs: Time) -> Record:
    return Record("A machine.", 1, [Line("work", str(ours))], [Score("Panel", {US: ours, FASTEST_PEER: theirs})],
                  pairs=[(ours, Time(7))])


class Reports(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.records = {"a-1": record(Time(1), Time(2)), "a-2": record(Time(1), Time(8, capped=True))}

    def test_a_rerun_replaces_only_its_row(self) -> None:
        file = self.folder / "results.json"
        for name, saved in ("a-1", record(FAILED, FAILED)), *reversed(self.records.items()):
            results.save(file, name, saved)
        self.assertEqual(results.load(file), self.records)

    def test_a_mean_follows_its_group_and_the_baseline_stays_apart(self) -> None:
        text = results.report(self.records, {"Title": ["a-1", "a-2", "b"]}, ["a-*"])
        self.assertTrue(text.endswith("| `a-*` | geometric mean of these 2 | 1 s | the fastest peer > 4 s | > 4x |"))
        self.assertNotIn("7 s", text)
        self.assertIn("| `a-1` | 1 | 1 s | 7 s | 7x | 7x |", results.baseline_report(self.records))

    def test_a_profile_counts_only_answers(self) -> None:
        problems = [{US: Time(4), "peer": Time(1)}, {US: Time(2), "peer": Time(1, capped=True)}]
        self.assertEqual([publish.ratios(problems, solver) for solver in (US, "peer")], [[1, 4], [1]])
        self.assertEqual(publish.steps(problems, "peer"), "M0 160H0V80.0H330")

    def test_publishing_replaces_only_what_is_between_the_markers(self) -> None:
        page = self.folder / "performance.md"
        page.write_text(f"before\n{publish.BEGIN}\nold\n{publish.END}\nafter\n")
        publish.write(self.folder, "new", self.records.values())
        self.assertEqual(page.read_text(), f"before\n{publish.BEGIN}\n\nnew\n\n{publish.END}\nafter\n")
        page.write_text("no markers")
        self.assertRaises(ValueError, publish.write, self.folder, "new", [])
