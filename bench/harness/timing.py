"""Times, which may be only lower bounds, and the stopwatch that takes them."""

import math
import signal
import statistics
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

Outcome = TypeVar("Outcome")

# How long a call of micro- or milliseconds is repeated for.
REPEAT_SECONDS = 0.3

# A run that is over this soon, process and all, is made so many times.
BRIEF_SECONDS, BRIEF_RUNS = 0.25, 3


@dataclass(frozen=True, order=True)
class Time:
    """Seconds to a verified answer. A run that ended without one takes for ever."""

    seconds: float
    capped: bool = False

    @property
    def finished(self) -> bool:
        return not self.capped and self.seconds < math.inf

    def or_limit(self, limit: float) -> "Time":
        """In a mean, a run without an answer counts as one stopped at the limit."""
        return self if self.finished else Time(limit, capped=True)

    def __str__(self) -> str:
        if self.seconds == math.inf:
            return "no answer"
        scale, unit = (1, "s") if self.seconds >= 1 else (1e3, "ms") if self.seconds >= 1e-3 else (1e6, "µs")
        return f"{'> ' if self.capped else ''}{digits(scale * self.seconds)} {unit}"


FAILED = Time(math.inf)


def digits(number: float) -> str:
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"


def median(times: Sequence[Time]) -> Time:
    seconds = statistics.median(t.seconds for t in times)
    return Time(seconds, seconds < statistics.median(t.seconds if t.finished else math.inf for t in times))


def geometric_mean(times: Sequence[Time], shift: float = 0) -> Time:
    """A capped time makes the mean a lower bound."""
    seconds = statistics.geometric_mean(t.seconds + shift for t in times) - shift
    return Time(seconds, any(t.capped for t in times))


def typical(run: Callable[[], Outcome], seconds: Callable[[Outcome], float]) -> Outcome:
    """Returns the outcome of a run, or if that is brief, the one of several that takes the median time."""
    start = time.perf_counter()
    outcomes = [run()]
    if time.perf_counter() - start < BRIEF_SECONDS:
        outcomes += [run() for _ in range(BRIEF_RUNS - 1)]
    return sorted(outcomes, key=seconds)[len(outcomes) // 2]


class Stopwatch:
    """Times a block. At the cap SIGALRM ends the process, which nothing else can do inside foreign code."""

    def __init__(self, cap: float) -> None:
        self.cap, self.seconds = cap, math.nan

    def __enter__(self) -> None:
        signal.setitimer(signal.ITIMER_REAL, self.cap)
        self.start = time.perf_counter()

    def __exit__(self, *error: object) -> None:
        self.seconds = time.perf_counter() - self.start
        signal.setitimer(signal.ITIMER_REAL, 0)

    def repeat(self, call: Callable[[], object]) -> None:
        """Takes the median time of a short call, after a first that warms it up."""
        call()
        samples, end = [], time.perf_counter() + REPEAT_SECONDS
        while (start := time.perf_counter()) < end:
            call()
            samples.append(time.perf_counter() - start)
        self.seconds = statistics.median(samples)
