"""Runs peers, each in a process of its own, to find their fastest verified answer."""

import math
import multiprocessing
import os
import resource
import signal
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection
from typing import Any

from . import machine
from .problems import Array
from .table import log
from .timing import FAILED, Stopwatch, Time, median, typical

# Solvers mean different things by a tolerance. A peer starts from a loose one, which is tightened until its answer
# passes the check. Only that last run counts, and the next instance starts from its tolerance.
TOLERANCE_FACTORS: tuple[float, ...] = (10, 1, 1e-1, 1e-2, 1e-4)

# A factor is skipped if, with errors in proportion to it, the answer would still be this many times too coarse.
HOPELESS = 10

# A contender is stopped when it has taken this many times as long as the fastest so far, though never so soon that
# a hiccup could decide it.
LEAD, LEAST_CAP = 1.5, 1.0


@dataclass(frozen=True)
class Contender:
    """A peer with one formulation and setting."""

    peer: str
    setting: str
    solve: Callable[[Any, float, Stopwatch], Array | str]  # of a problem and a tolerance; a word is a verdict
    # Another tolerance would change nothing: the method is direct, or stops on the check itself.
    exact: bool = False

    def __str__(self) -> str:
        return f"{self.peer} ({self.setting})"

    def attempt(self, problem: object, tolerance: float, cap: float) -> tuple[Time, Array | str | None]:
        context = multiprocessing.get_context("fork")
        receiver, sender = context.Pipe(duplex=False)
        child = context.Process(target=self.serve, args=(problem, tolerance, cap, sender), daemon=True)
        child.start()
        sender.close()
        try:
            seconds, x = receiver.recv()
            return Time(seconds), x
        except EOFError:
            child.join()
            return Time(cap, capped=True) if child.exitcode == -signal.SIGALRM else FAILED, None
        finally:
            receiver.close()

    def serve(self, problem: object, tolerance: float, cap: float, sender: Connection) -> None:
        os.dup2(2, 1)  # A peer's chatter stays out of the table.
        # A peer that fills in a large factorisation must fail before the machine does.
        resource.setrlimit(resource.RLIMIT_AS, (machine.memory() // 3,) * 2)
        watch = Stopwatch(cap)
        x = self.solve(problem, tolerance, watch)
        sender.send((watch.seconds, x))


class Race:
    """Contenders on a series of instances. List the likely winner first: it caps the others."""

    def __init__(self, contenders: Sequence[Contender], cap: float) -> None:
        self.running, self.cap = list(contenders), cap
        self.times: dict[Contender, list[Time]] = defaultdict(list)
        self.factors = {c: (1,) if c.exact else TOLERANCE_FACTORS for c in contenders}

    def run(self, problem: object, error: Callable[[Any], float], tolerance: float) -> Time:
        """Returns the best time on one instance. Those who lose it clearly sit out the others."""
        cap, times = self.cap, {}
        for contender in self.running:
            time = times[contender] = self.time(contender, problem, error, tolerance, cap)
            self.times[contender].append(time)
            if time.finished:
                cap = min(cap, max(LEAD * time.seconds, LEAST_CAP))
        self.running = sorted((c for c, t in times.items() if t.finished and t.seconds <= cap), key=times.__getitem__)
        return min(times.values(), key=lambda time: (not time.finished, time), default=FAILED)

    def time(self, contender: Contender, problem: object, error: Callable[[Any], float], tolerance: float,
             cap: float) -> Time:
        factors, loosest = self.factors[contender], math.inf
        for tried, factor in enumerate(factors):
            if factor > max(loosest, factors[-1]):
                continue
            time, x = typical(partial(contender.attempt, problem, factor * tolerance, cap), lambda run: run[0].seconds)
            miss = math.nan if x is None else error(x)
            log(f"    {contender}: {time}" + ("" if x is None else f", error {miss:.1e}"))
            if x is not None and math.isnan(miss):
                break
            if x is None or miss <= tolerance:
                self.factors[contender] = factors[tried:]
                return time
            loosest = HOPELESS * factor * tolerance / miss
        return FAILED

    def standings(self) -> list[tuple[Contender, Time]]:
        """Returns each peer's best contender with its median time, the fastest first."""
        best: dict[str, tuple[Contender, Time]] = {}
        medians = [(contender, median(times)) for contender, times in self.times.items()]
        for contender, time in sorted(medians, key=lambda entry: (not entry[1].finished, entry[1])):
            best.setdefault(contender.peer, (contender, time))
        return list(best.values())
