"""Rows that solve Pyomo's models. A solver's time is that of its whole process, from the .nl file to the .sol file."""

import time
from collections.abc import Callable, Iterator

import numpy as np

from . import models
from .models import Model
from .ours import Answer, Extragrad
from .peers import ipopt
from .problems import Random
from .race import Race
from .results import US
from .stubs import Stub
from .table import Line, comparison
from .timing import Time
from .trial import Bench, result, set_lines

Family = Callable[[Random, int], Model]

SIZES: dict[Family, tuple[int, ...]] = {
    models.trade: (5, 15, 40), models.oligopoly: (3, 20, 150), models.obstacle: (10, 25, 50),
    models.bratu: (10, 25, 50), models.power_flow: (3, 10, 25), models.gravity: (5, 20, 60),
    models.growth: (20, 200, 2000),
}
SMALL_LIMIT, LARGE_LIMIT = 3, 15


def solve(bench: Bench, family: Family, size: int, limit: float) -> tuple[Time, Race, Time]:
    """Returns extragrad's time, Ipopt's race, and the time that Pyomo takes to build and write the model."""
    def build() -> Model:
        return family(np.random.default_rng(bench.seeds[0]), size)

    def run(solver: Extragrad) -> Answer:
        return Answer(*stubs["pairs"].solve(solver.command, [f"threads={solver.threads}"], limit))

    with bench.folder(f"{family.__name__}-{size}-seed{bench.seeds[0]}") as folder:
        start = time.perf_counter()
        model = build()
        stubs = {"pairs": Stub.write(model, "pairs", folder / "model.nl")}
        writing = Time(time.perf_counter() - start)
        ours = bench.measure(folder.name, run, model.error, 1e-6)[0]
        if model.pairs and not bench.alone:
            stubs |= {form: Stub.write(build(), form, folder / f"ipopt-{k}.nl")
                      for k, form in enumerate(ipopt.REFORMULATIONS)}
        race = bench.race(ipopt.PAIRS if model.pairs else ipopt.SMOOTH, limit)
        race.run(stubs, model.error, 1e-6)
    return ours, race, writing


def small(bench: Bench) -> Iterator[Line]:
    cases = [(family, size) for family, sizes in SIZES.items() for size in sizes[::bench.shrink]]
    times: dict[str, list[Time]] = {US: []}
    for family, size in cases:
        ours, race, _ = solve(bench, family, size, SMALL_LIMIT)
        times[US].append(ours)
        for contender, theirs in race.standings():
            times.setdefault(contender.peer, []).append(theirs)
        bench.score("Pyomo models", {name: times[name][-1].or_limit(SMALL_LIMIT) for name in times})
    yield from set_lines(f"{len(cases)} models to 1e-6, geometric mean", times, SMALL_LIMIT, 0)


def large(bench: Bench, family: Family, title: str) -> Iterator[Line]:
    side = bench.size(200)
    ours, race, writing = solve(bench, family, side, LARGE_LIMIT)
    yield result(f"{title}, n = {side * side:,}, to 1e-6", [ours], race)
    yield comparison("the same", ours, f"Pyomo, to build and write it, {writing}", writing)
