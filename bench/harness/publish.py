"""Writes the tables into the manual, and draws the performance profiles.

Dolan and Moré, "Benchmarking optimization software with performance profiles" (2002).
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from .results import US, Record, replace_text
from .timing import Time

BEGIN, END = "<!-- begin results: written by bench/run -->", "<!-- end results -->"

# The axis of ratios ends at 2 to this power.
OCTAVES = 7

# In pixels: a panel, and the plot within it.
WIDTH, HEIGHT, LEFT, TOP, ACROSS, DOWN = 400, 230, 52, 34, 330, 160

# Colours that differ to colour-blind readers too. Ours is first.
STROKES = ('stroke="#0072b2" stroke-width="2.5"', 'stroke="#d55e00" stroke-width="1.8"',
           'stroke="#009e73" stroke-width="1.8" stroke-dasharray="5 3"')

Problems = Sequence[dict[str, Time]]


def write(docs: Path, tables: str, records: Iterable[Record]) -> None:
    page = docs / "performance.md"
    before, begin, rest = page.read_text(encoding="utf-8").partition(BEGIN)
    _, end, after = rest.partition(END)
    if not end:
        raise ValueError(f"{page} lacks the lines {BEGIN} and {END}")
    replace_text(docs / "profile.svg", plot(records))
    replace_text(page, f"{before}{begin}\n\n{tables}\n\n{end}{after}")


def ratios(problems: Problems, solver: str) -> list[float]:
    """The solver's time over the best, in increasing order, on the problems that it solved."""
    return sorted(times[solver].seconds / min(t.seconds for t in times.values() if t.finished)
                  for times in problems if times[solver].finished)


def steps(problems: Problems, solver: str) -> str:
    path, shown = f"M0 {DOWN}", (r for r in ratios(problems, solver) if r <= 2**OCTAVES)
    corners = {round(ACROSS * math.log2(r) / OCTAVES): count for count, r in enumerate(shown, 1)}
    for x, count in corners.items():
        path += f"H{x}V{DOWN * (1 - count / len(problems)):.1f}"
    return f"{path}H{ACROSS}"


def panel(title: str, problems: Problems) -> Iterator[str]:
    yield f'<text y="-12" font-weight="bold">{title} ({len(problems)})</text>'
    for octave in range(OCTAVES + 1):
        x = round(ACROSS * octave / OCTAVES)
        yield f'<path d="M{x} 0V{DOWN}" stroke="#e4e4e4"/>'
        yield f'<text x="{x}" y="{DOWN + 16}" text-anchor="middle">{2**octave}</text>'
    for percent in range(0, 101, 25):
        y = DOWN * (100 - percent) // 100
        yield f'<path d="M0 {y}H{ACROSS}" stroke="#e4e4e4"/>'
        yield f'<text x="-7" y="{y + 4}" text-anchor="end">{percent}%</text>'
    solvers = sorted(problems[0], key=lambda solver: solver != US)
    for place, (solver, stroke) in reversed(list(enumerate(zip(solvers, STROKES)))):
        y = DOWN + 4 - 16 * (len(solvers) - place)
        yield f'<path d="{steps(problems, solver)}M{ACROSS - 140} {y}h24" fill="none" {stroke}/>'
        yield f'<text x="{ACROSS - 110}" y="{y + 4}">{solver}</text>'


def plot(records: Iterable[Record]) -> str:
    panels: dict[str, list[dict[str, Time]]] = {}
    for record in records:
        for score in record.scores:
            panels.setdefault(score.panel, []).append(score.times)
    width, height = 2 * WIDTH, HEIGHT * math.ceil(len(panels) / 2) + 24
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
             f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12" fill="#222">',
             "<title>Performance profiles</title>", f'<rect width="{width}" height="{height}" fill="#fff"/>']
    for k, title in enumerate(sorted(panels)):
        parts += [f'<g transform="translate({k % 2 * WIDTH + LEFT} {k // 2 * HEIGHT + TOP})">',
                  *panel(title, panels[title]), "</g>"]
    caption = "The share of problems solved within so many times the fastest solver's time. Higher is better."
    return "\n".join([*parts, f'<text x="{WIDTH}" y="{height - 12}" text-anchor="middle">{caption}</text>', "</svg>\n"])
