"""Games, minimax problems, programs and files, and the forms that their arrays may take."""

import copy
import json
import pickle
import subprocess
import sysconfig
import tracemalloc
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse

import extragrad as eg

COMMAND = Path(sysconfig.get_path("scripts"), "extragrad")
EXAMPLES = Path(__file__).parents[2] / "internal/app/cli/examples"
PAYOFFS = np.array([[4.0, -1, 0], [-2, 3, 1]])


def unaligned(a):
    return np.frombuffer(b"\0" + a.tobytes(), offset=1).reshape(a.shape)


@pytest.mark.parametrize(
    "form",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        unaligned,
        lambda a: a.astype(np.int8),
        lambda a: a.astype(">f8"),
        lambda a: np.repeat(a, 2, axis=1)[:, ::2],
        lambda a: a[::-1].copy()[::-1],
        lambda a: [[Fraction(x) for x in row] for row in a],
        lambda a: scipy.sparse.csr_matrix(a).todense(),
        scipy.sparse.csr_matrix,
        scipy.sparse.csc_array,
        scipy.sparse.dok_array,
        lambda a: scipy.sparse.coo_array(a, dtype=np.int64),
    ],
)
def test_any_form_of_a_matrix(form):
    r = eg.game(form(PAYOFFS), tol=1e-10)
    assert r.success and r.value == pytest.approx(4 / 7)
    assert (PAYOFFS @ r.column).max() - (r.row @ PAYOFFS).min() < 1e-8


@pytest.mark.parametrize("order", "CF")
def test_a_contiguous_array_is_neither_copied_nor_written(order, tmp_path):
    np.save(tmp_path / "a.npy", np.random.default_rng(0).normal(size=(500, 600)).copy(order))
    read_only = np.load(tmp_path / "a.npy", mmap_mode="r")
    tracemalloc.start()
    eg.game(read_only, max_iter=20)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < read_only.nbytes / 10


def test_a_sparse_matrix_stays_sparse():
    n = 100_000
    r = eg.complementarity((scipy.sparse.diags([1.0, 4.0, 1.0], [-1, 0, 1], shape=(n, n)), -np.ones(n)))
    assert r.success and r.x[n // 2] == pytest.approx(1 / 6, rel=1e-4)


def regrets(tables, strategies):
    for i, table in enumerate(tables):
        replies = np.moveaxis(table, i, 0)
        for strategy in reversed(strategies[:i] + strategies[i + 1 :]):
            replies = replies @ strategy
        yield replies.max() - replies @ strategies[i]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("shape", [(4, 6), (2, 3, 4), (2, 2, 3, 2)])
def test_general_sum_game(shape):
    tables = [np.asfortranarray(t) for t in np.random.default_rng(3).normal(size=(len(shape), *shape))]
    r = eg.game(*tables, tol=1e-9)
    assert "other equilibria may exist; equilibria=N" in r.notes[-1] and r.notes[-1] in repr(r)
    assert r.success and max(regrets(tables, [p.probabilities for p in r.players])) < 1e-8


def test_several_equilibria():
    r = eg.game([[2, 0], [0, 1]], scipy.sparse.diags([1.0, 2.0]), equilibria=10, tol=1e-9)
    found = sorted((e.row[0], e.column[0]) for e in r.equilibria)
    np.testing.assert_allclose(found, [(0, 0), (2 / 3, 1 / 3), (1, 1)], atol=1e-8)
    assert type(r.players[0].payoff) is float and type(r.iterations) is int
    assert len(eg.solve_file(EXAMPLES / "kuhn.efg", equilibria=1).equilibria) == 1


def test_a_game_starts_from_each_players_strategy():
    a, b = [[2, 0, -1], [0, 1, -1]], [[1, 0, -1], [0, 2, -1]]
    r = eg.game(a, b, x0=([0.6, 0.4], [0.3, 0.7, 0]))
    np.testing.assert_allclose(r.x, [2 / 3, 1 / 3, 1 / 3, 2 / 3, 0], atol=1e-6)
    for known in eg.game(a, b, equilibria=3).equilibria:
        np.testing.assert_allclose(eg.game(a, b, x0=known).x, known.x, atol=1e-12)


def test_a_zero_sum_game_has_a_value_however_it_is_given():
    a = np.array([[2, -1], [-1, 1]])
    for r in (eg.game(a), eg.game(a, 5 - a), eg.game(a, equilibria=2)):
        np.testing.assert_allclose([r.lower, r.value, r.upper], 0.2, atol=1e-5)
    assert np.isnan(eg.game(a, -2 * a).value)


def test_minimax():
    r = eg.minimax([[1]], quadratic_u=[[1]], linear_u=[-3], quadratic_v=[[2]], prox_v=eg.prox.box(0, 0.5), tol=1e-10)
    np.testing.assert_allclose([*r.u, *r.v, r.value], [2.5, 0.5, -3.375])


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.csr_array])
def test_linear_program_agrees_with_scipy(form):
    rng = np.random.default_rng(1)
    a, e, c = rng.normal(size=(8, 6)), rng.normal(size=(2, 6)), rng.normal(size=6)
    rows = {"A_ub": form(a), "b_ub": np.ones(8), "A_eq": e, "b_eq": [0.1, 0.2], "bounds": (-1, 1)}
    r, peer = eg.qp(None, c, tol=1e-9, **rows), scipy.optimize.linprog(c, **rows)
    assert r.kind == "lp" and r.fun == pytest.approx(peer.fun)
    np.testing.assert_allclose(r.duals, [*peer.ineqlin.marginals, *peer.eqlin.marginals], atol=1e-6)
    assert eg.qp(None, c, x0=r, **rows).iterations == 0


def test_quadratic_program():
    r = eg.qp(-np.eye(2), [0, 0], [[1, 1]], 2, None, constant=5, maximize=True, tol=1e-9)
    np.testing.assert_allclose([*r.x, r.value, *r.duals], [1, 1, 4, -1], rtol=1e-6)


def test_certificates():
    r = eg.qp(None, [1, 1], A_ub=[[1, 1]], b_ub=-1, bounds=(0, None))
    assert r.status == "infeasible" and not r.success and r.farkas[0] < 0
    r = eg.qp(None, [-1, 0], bounds=(0, None))
    assert r.status == "unbounded" and r.ray[0] > 0


def plain(value):
    if isinstance(value, dict):
        return {name: plain(member) for name, member in value.items() if "seconds" not in name}
    if isinstance(value, list | np.ndarray):
        return [plain(member) for member in value]
    return None if isinstance(value, float) and not np.isfinite(value) else value


@pytest.mark.filterwarnings("ignore::extragrad.SolverWarning")
@pytest.mark.parametrize("name", sorted(p.name for p in EXAMPLES.iterdir() if "trips" not in p.name))
def test_a_file_gives_the_commands_json(name):
    want = json.loads(subprocess.check_output([COMMAND, "solve", EXAMPLES / name, "--json", "--threads=1"]))
    got = eg.solve_file(EXAMPLES / name, threads=1)
    assert got.success and isinstance(got.x, np.ndarray)
    assert plain({name: getattr(got, name) for name in want}) == plain(want)


def test_options_of_a_file(tmp_path):
    model, start = tmp_path / "m.toml", tmp_path / "x.npy"
    model.write_text('kind = "model"\n[parameters]\na = 1\n[[variable]]\nname = "x"\nf = "x - a"\n')
    np.save(start, [4.0])
    r = eg.solve_file(model, parameters={"a": 4}, x0=start)
    assert r.variables.x == 4 and r.iterations == 0
    with pytest.raises(ValueError, match=r'no parameter "b"; the model has a'):
        eg.solve_file(model, parameters={"b": 4})
    with pytest.raises(ValueError, match="relax"):
        eg.solve_file(model, relax=True)
    with pytest.raises(FileNotFoundError, match="absent"):
        eg.solve_file(tmp_path / "absent.csv")


def test_a_readers_notes_are_warnings(tmp_path):
    path = tmp_path / "whole.lp"
    path.write_text("maximize\n x\nsubject to\n 2 x <= 3\ngeneral\n x\nend\n")
    with pytest.raises(ValueError, match="relax=True"):
        eg.solve_file(path)
    with pytest.warns(eg.SolverWarning, match="relaxed") as caught:
        r = eg.solve_file(path, relax=True)
    assert r.value == pytest.approx(1.5, abs=1e-5)
    assert [(str(w.message), w.filename) for w in caught] == [(*r.notes, __file__)]


def test_a_result_prints_and_travels():
    r = eg.game(PAYOFFS, history=True)
    assert repr(r).startswith("problem") and "solved after" in str(r) and "row" in dir(r)
    assert r.history.residual[-1] == r.residual and not hasattr(r, "duals")
    for twin in (pickle.loads(pickle.dumps(r)), copy.deepcopy(r)):
        assert repr(twin) == repr(r) and plain(twin) == plain(r) and twin.stages[0].name == r.stages[0].name
