"""The named methods, their guarantees, and directions of one's own."""

import numpy as np
import pytest

import extragrad as eg

FAMILIES = ["geag", "gfeg", "gfeg+", "gaeg", "gaeg+"]
SOLUTION = np.array([1.0, 2.0])


def rotate(x):
    return np.array([x[1] - 2, 1 - x[0]])


def run(method, **options):
    return eg.solve(rotate, [0, 0], method=method, lipschitz=1, **{"max_iter": 60, "tol": 1e-300, **options})


@pytest.mark.parametrize("method", ["eg", "popov", "fbf", "frb"])
def test_classics(method):
    r = run(method, max_iter=None, tol=1e-8)
    assert r.method == method
    np.testing.assert_allclose(r.x, SOLUTION, atol=1e-7)


def test_a_step_is_the_one_asked_for():
    eta, x = 0.25, np.zeros(2)
    np.testing.assert_allclose(run("eg", eta=eta, max_iter=1).x, x - eta * rotate(x - eta * rotate(x)))


@pytest.mark.parametrize("direction", ["current", "past", "general"])
@pytest.mark.parametrize("method", FAMILIES)
def test_history_keeps_under_the_bound(method, direction):
    history = run(method, direction=direction, max_iter=500, history=True).history
    proven = eg.guarantee(method, 1, direction=direction)
    bound = proven.bound(history.iterations, np.linalg.norm(SOLUTION), history.residual[0])
    assert proven.admissible and all(condition.holds for condition in proven.range)
    assert (history.residual <= bound * (1 + 1e-12)).all() and bound[-1] < bound[1] < np.inf
    assert proven.bound(history.iterations[-1], np.linalg.norm(SOLUTION), history.residual[0]) == bound[-1]


def test_range():
    proven = eg.guarantee("geag", 1, eta=2)
    assert not proven.admissible and proven.parameters.eta == 2
    assert any(not c.holds and c.left > c.right and "eta" in c.formula for c in proven.range)
    with pytest.raises(ValueError, match="unchecked=True"):
        run("geag", eta=2)
    assert run("geag", eta=2, unchecked=True, max_iter=2).iterations == 2
    assert eg.guarantee("gaeg", 1, lambda_=0.25).parameters["lambda"] == 0.25


def test_adaptive_needs_no_constant():
    with pytest.raises(ValueError, match=r"give lipschitz=L.*adaptive=True"):
        eg.solve(rotate, [0, 0], method="gaeg+")
    assert eg.solve(rotate, [0, 0], method="gaeg+", adaptive=True, restart=True).success


@pytest.mark.parametrize("preset", ["current", "past", "general"])
@pytest.mark.parametrize("method", FAMILIES)
def test_presets_rebuilt_as_directions(method, preset):
    p = eg.guarantee(method, 1, direction=preset).parameters
    own = eg.Direction(lambda it: (1 - p.a) * it.fx + p.a * it.fy + p.b * it.v, p.kappa, p.kappa_hat, check=True)
    np.testing.assert_allclose(run(method, direction=own).x, run(method, direction=preset).x, rtol=1e-10)
    assert eg.guarantee(method, 1, direction=own).bound(9, 1, 1) == eg.guarantee(method, 1, direction=preset).bound(
        9, 1, 1
    )


def test_a_direction_pays_only_for_what_it_uses():
    seen = []

    def compute(it):
        seen.append((it, it.k, it.x, it.previous_x))
        np.testing.assert_array_equal(it.fy, rotate(it.y))
        return it.fy

    assert run("gfeg", direction=eg.Direction(compute, 1)).evaluations == run("gfeg", direction="past").evaluations
    assert [k for _, k, _, _ in seen] == list(range(60))
    np.testing.assert_array_equal(seen[0][2], seen[1][3])
    with pytest.raises(AttributeError, match="has returned"):
        _ = seen[0][0].fx


def test_the_check_names_the_first_break():
    r = run("geag", direction=eg.Direction(lambda it: it.fx + (it.k == 4), 0, check=True))
    assert r.status == "stalled" and "iteration 5 breaks" in r.message
