"""Rows for the Python package."""

from collections.abc import Iterator

from .results import US
from .table import Line, comparison, ratio
from .timing import Time
from .trial import Bench


def overheads(bench: Bench) -> Iterator[Line]:
    large = {side: Time(seconds) for side, seconds in bench.solver.binding("large_game").items()}
    yield comparison("`game`, 2,000 square, the whole call", large["python"], f"the command {large['go']}", large["go"])
    yield Line("`game`, 3 square, the whole call", str(Time(bench.solver.binding("small_game"))))
    yield Line("added to each call of a Python function", str(Time(bench.solver.binding("callback"))))


def roots(bench: Bench) -> Iterator[Line]:
    counts = bench.solver.binding("roots")
    solved, runs, seconds = counts.pop(US)
    for peer, (theirs, _, their_seconds) in counts.items():
        yield Line(f"`root` without a Jacobian, {runs} runs in all", f"{Time(seconds)}, {solved} solved",
                   f"{peer} {Time(their_seconds)}, {theirs} solved", ratio(Time(seconds), Time(their_seconds)))
