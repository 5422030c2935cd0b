"""Run `python -m binding [NAME...]` in bench/, with the package installed."""

import json
import statistics
import subprocess
import sys
import sysconfig
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import scipy.optimize

import extragrad as eg

from .systems import System, Vector, square_systems

COMMAND = Path(sysconfig.get_path("scripts"), "extragrad")


def seconds(call: Callable[[], object]) -> float:
    began = time.perf_counter()
    call()
    return time.perf_counter() - began


def large_game() -> str:
    """The whole Python call, in turns with the time that the command reports for solving alone."""
    payoffs, python, go = np.random.default_rng(1).normal(size=(2000, 2000)), [], []
    with tempfile.TemporaryDirectory() as folder:
        np.save(path := Path(folder, "game.npy"), payoffs)
        for _ in range(5):
            python.append(seconds(lambda: eg.game(payoffs, threads=1)))
            go.append(json.loads(subprocess.check_output([COMMAND, "solve", path, "--json", "--threads=1"]))["seconds"])
    ours, theirs = statistics.median(python), statistics.median(go)
    return f"{ours:.3f} s from Python, {theirs:.3f} s in Go: {ours / theirs:.3f} times"


def small_game() -> str:
    """The median of whole calls, each on a random game of its own."""
    games = np.random.default_rng(1).normal(size=(2000, 3, 3))
    return f"{1e3 * statistics.median(seconds(lambda: eg.game(game)) for game in games):.3f} ms"


def callback() -> str:
    """The same iterations on a function and on a matrix, less the time of the function itself."""
    rotation, start = np.array([[0.0, 1.0], [-1.0, 0.0]]), np.ones(2)
    options: eg.Options = {"method": "geag", "lipschitz": 1, "tol": 1e-300, "max_iter": 20_000, "threads": 1}
    added = []
    for _ in range(9):
        r = eg.solve(rotation.dot, start, **options)
        itself = seconds(lambda: [rotation.dot(start) for _ in range(r.evaluations)])
        added.append((r.seconds - eg.solve((rotation, None), start, **options).seconds - itself) / r.evaluations)
    return f"{1e6 * statistics.median(added):.2f} µs added to each call"


def roots() -> str:
    """Counts the runs that end with |f| <= 1e-6, from 1, 10 and 100 times each standard start."""
    solvers: dict[str, Callable[[System, Vector], Vector]] = {
        "extragrad": lambda f, x: eg.root(f, x, time_limit=5).x,
        "SciPy's hybr": lambda f, x: scipy.optimize.root(f, x).x,
        "SciPy's lm": lambda f, x: scipy.optimize.root(f, x, method="lm").x,
    }
    # As in MINPACK's tests, a multiple of a start of zeros is that number in every entry.
    runs = [(f, k * x if x.any() or k == 1 else x + k) for f, x in square_systems() for k in (1, 10, 100)]
    counts = []
    for name, solve in solvers.items():
        began = time.perf_counter()
        solved = [np.linalg.norm(f(solve(f, x))) <= 1e-6 for f, x in runs]
        counts.append(f"{name} {sum(solved)} ({sum(solved[::3])} from the standard starts) "
                      f"in {time.perf_counter() - began:.2f} s")
    return f"of {len(runs)}: " + "; ".join(counts)


MEASUREMENTS = {measure.__name__: measure for measure in (large_game, small_game, callback, roots)}

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for name in sys.argv[1:] or MEASUREMENTS:
        print(f"{name}: {MEASUREMENTS[name]()}", flush=True)
