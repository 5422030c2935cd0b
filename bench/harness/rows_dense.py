"""Rows that solve dense problems: minimax, games and complementarity."""

from collections.abc import Iterator

import numpy as np

from .peers import highs, interior, siconos
from .problems import Complementarity, Game, Minimax
from .table import Line, comparison, megabytes
from .timing import REPEAT_SECONDS
from .trial import Bench, contest, summary

STRUCTURED_LIMIT = 15


def paper(bench: Bench, p: int, floor: float) -> Iterator[Line]:
    p, cvxopt = bench.size(p), interior.MINIMAX if floor >= 0 else interior.INDEFINITE_MINIMAX
    yield contest(bench, f"paper-{p}-floor{floor}", f"the paper's problem, p = {p:,}, floor {floor}",
                  lambda random: Minimax.draw(random, p, floor), 8, siconos.MINIMAX + cvxopt)


def paper_without_linear_terms(bench: Bench) -> Iterator[Line]:
    p = bench.size(2000)
    yield contest(bench, "paper-dense", f"the paper's problem without linear terms, p = {p:,}",
                  lambda random: Minimax.draw(random, p, 0.1, linear=False), 8,
                  interior.MINIMAX + siconos.MINIMAX, count=1)


def game(bench: Bench, distribution: str, places: int) -> Iterator[Line]:
    # HiGHS is far behind on all four of these rows, so one of them is enough to show it.
    n = bench.size(2000)
    peers = interior.GAME + (highs.RANDOM_GAME if (distribution, places) == ("normal", 6) else [])
    yield contest(bench, f"game-{distribution}", f"game, {n:,} square, {distribution} payoffs",
                  lambda random: Game.draw(random, n, distribution), places, peers, count=1)


def structured_game(bench: Bench, family: str, title: str, size: int) -> Iterator[Line]:
    with bench.folder(family) as folder:
        rows = bench.solver.probe("payoffs", folder=folder, family=family, size=bench.size(size))["value"]
        problem = Game(np.load(folder / "payoffs.npy").reshape(int(rows), -1))
    yield contest(bench, family, "{}, {:,} by {:,}".format(title, *problem.payoffs.shape), lambda _: problem, 6,
                  highs.STRUCTURED_GAME, count=1, limit=STRUCTURED_LIMIT)


def complementarity(bench: Bench, symmetric: bool) -> Iterator[Line]:
    n, kind = bench.size(2000), "symmetric" if symmetric else "nonsymmetric"
    yield contest(bench, f"lcp-{kind}", f"monotone LCP, {kind}, n = {n:,}",
                  lambda random: Complementarity.draw(random, n, symmetric), 8,
                  siconos.SYMMETRIC_LCP if symmetric else siconos.LCP)


def two_threads(bench: Bench) -> Iterator[Line]:
    n = bench.size(2000)
    one, two = bench.on_threads(1), bench.on_threads(2)
    slow, fast = [], []
    for random, folder in bench.instances("game-normal"):
        problem = Game.draw(random, n, "normal")
        slow.append(one.solve(problem, folder, 1e-6)[0])
        fast.append(two.solve(problem, folder, 1e-6)[0])
    yield comparison(f"game, {n:,} square, to 1e-6 on two threads", summary(fast),
                     f"one thread {summary(slow)}", summary(slow))


def huge_game(bench: Bench) -> Iterator[Line]:
    n = bench.size(10_000)
    for random, folder in bench.instances("huge-game", count=1):
        time, answer = bench.solve(Game.draw(random, n, "normal"), folder, 1e-4)
        yield Line(f"game, {n:,} square, {8 * n * n / 1e6:.0f} MB, to 1e-4",
                   f"{time}, {megabytes(answer.peak_bytes)}")


def tiny_game(bench: Bench) -> Iterator[Line]:
    times = []
    for random, folder in bench.instances("tiny-game"):
        # A perturbed rock-paper-scissors: half of all random games have a pure saddle point, which is too easy.
        problem = Game(random.uniform(-0.3, 0.3, (3, 3)) + [[0, -1, 1], [1, 0, -1], [-1, 1, 0]])
        problem.write(folder)
        times.append(bench.probe("game", folder, problem.error, 1e-6, tolerance=1e-6, seconds=REPEAT_SECONDS)[0])
    yield Line("game, 3 square, fully mixed, to 1e-6 in the library", str(summary(times)))
