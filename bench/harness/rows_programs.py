"""Rows that solve linear and quadratic programs."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

from .peers import clp, conic, highs
from .problems import Random
from .programs import VERDICTS, StandardProgram
from .race import Contender
from .results import US
from .table import Line, log, megabytes
from .timing import Time
from .trial import Bench, contest, result, set_lines

PUBLIC_LIMIT, PLANTED_LIMIT, PLANTED_CAP = 10, 150, 15

# Added to each time in a geometric mean, so that the smallest problems do not decide it.
SHIFT = 0.01

Known = list[tuple[Path, float | str]]


def rows_of(folder: Path) -> list[list[str]]:
    table = folder / "answers.tsv"
    return [line.split("\t") for line in table.read_text().splitlines()[1:]] if table.is_file() else []


def expectation(status: str, value: str) -> float | str:
    return status if status in VERDICTS else float(value)


def published(data: Path | None, kind: str) -> Known:
    """The programs of a kind with a published answer. The folder's others are toys that test the format."""
    return [(data / name, expectation(status, value)) for name, its_kind, status, value, note, *_ in rows_of(data)
            if its_kind == kind and "published" in note] if data else []


def harder(data: Path | None, extension: str) -> Known:
    return [(data.parent / "hard" / name, expectation(status, value))
            for name, status, value, *_ in rows_of(data.parent / "hard")
            if re.search(rf"\.{extension}(\.gz)?$", name, re.IGNORECASE)] if data else []


def public_set(bench: Bench, work: str, programs: Known, peers: dict[str, list[Contender]], shift: float,
               panel: str | None) -> Iterator[Line]:
    if not programs:
        log("  skipped: give the programs' folder in --data or EXTRAGRAD_DATA")
        return
    programs, peers = programs[::bench.shrink], {} if bench.alone else peers
    times: dict[str, list[Time]] = {name: [] for name in (US, *peers)}
    for file, expected in programs:
        with bench.folder(file.name.partition(".")[0]) as folder:
            program = bench.solver.read_program(file, folder, expected, objective_slack=100)
            times[US].append(bench.solve(program, folder, 1e-6, PUBLIC_LIMIT, verdicts=True)[0])
        for peer, contenders in peers.items():
            times[peer].append(bench.race(contenders, PUBLIC_LIMIT).run(program, program.error, 1e-6))
        if panel:
            bench.score(panel, {name: times[name][-1].or_limit(PUBLIC_LIMIT) for name in times})
    yield from set_lines(f"{len(programs)} {work}", times, PUBLIC_LIMIT, shift)


def netlib(bench: Bench) -> Iterator[Line]:
    programs = [(file, expected) for file, expected in published(bench.data, "lp") if expected not in VERDICTS]
    return public_set(bench, "small Netlib programs to 1e-6, geometric mean", programs,
                      {"HiGHS": highs.SMALL_PROGRAM, "Clp": clp.SMALL_PROGRAM}, 0, None)


def public_linear(bench: Bench) -> Iterator[Line]:
    return public_set(bench, "Netlib programs to 1e-6, shifted mean",
                      published(bench.data, "lp") + harder(bench.data, "mps"),
                      {"HiGHS": highs.PROGRAM, "Clp": clp.PROGRAM}, SHIFT, "Public linear programs")


def public_quadratic(bench: Bench) -> Iterator[Line]:
    return public_set(bench, "quadratic programs to 1e-6, shifted mean",
                      published(bench.data, "qp") + harder(bench.data, "qps"),
                      {"Clarabel": conic.PROGRAM}, SHIFT, "Public quadratic programs")


def structured(bench: Bench, title: str, draw: Callable[[Random, int], StandardProgram], size: int) -> Iterator[Line]:
    size = max(size // bench.shrink, 4)
    yield contest(bench, draw.__name__, title.format(size), lambda random: draw(random, size), 6,
                  highs.STANDARD_PROGRAM, count=1, fields=("x", "duals"))


def planted(bench: Bench, columns: int) -> Iterator[Line]:
    columns = bench.size(columns)
    with bench.folder(f"planted-{columns}-seed{bench.seeds[0]}") as folder:
        file = folder / "planted.mps"
        optimum = bench.solver.probe("plant", file=file, rows=max(columns * 2 // 5, 10), columns=columns, perColumn=10,
                                     seed=bench.seeds[0])["value"]
        program = bench.solver.read_program(file, folder, optimum, objective_slack=10)
        time, answer = bench.solve(program, folder, 1e-4, PLANTED_LIMIT)
    race = bench.race(highs.LARGE_PROGRAM + clp.LARGE_PROGRAM, PLANTED_CAP)
    race.run(program, program.error, 1e-4)
    line = result(f"planted program, {program.A.nnz:,} nonzeros, to 1e-4", [time], race)
    line.ours += f", {megabytes(answer.peak_bytes)}, {Time(answer.seconds / max(answer.iterations, 1))} an iteration"
    yield line
