"""What each row measured: saved as it comes, and reported as tables."""

import fnmatch
import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path

from .table import HEADER, Line, comparison, ratio
from .timing import Time, geometric_mean

US, FASTEST_PEER = "extragrad", "the fastest peer"


@dataclass
class Score:
    """Each solver's time on one problem, for the means and for a panel of the profile."""

    panel: str
    times: dict[str, Time]


@dataclass
class Record:
    setup: str
    seed: int
    lines: list[Line] = field(default_factory=list)
    scores: list[Score] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    # For each instance, this commit's time and the baseline's.
    pairs: list[tuple[Time, Time]] = field(default_factory=list)


def load(file: Path) -> dict[str, Record]:
    try:
        return {
            name: Record(r["setup"], r["seed"], [Line(**line) for line in r["lines"]],
                         [Score(s["panel"], {k: Time(**t) for k, t in s["times"].items()}) for s in r["scores"]],
                         r["faults"], [(Time(**new), Time(**old)) for new, old in r["pairs"]])
            for name, r in json.loads(file.read_text()).items()}
    except FileNotFoundError:
        return {}
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise ValueError(f"{file} does not hold the benchmark's results: {error!r}") from None


def save(file: Path, name: str, record: Record) -> None:
    """Replaces one row and keeps the rest."""
    records = load(file) | {name: record}
    file.parent.mkdir(parents=True, exist_ok=True)
    replace_text(file, json.dumps({row: asdict(r) for row, r in records.items()}, indent=1) + "\n")


def replace_text(file: Path, text: str) -> None:
    draft = file.with_name(file.name + ".new")
    draft.write_text(text, encoding="utf-8")
    draft.replace(file)


def mean_line(records: Iterable[Record]) -> Line | None:
    scores = [score.times for record in records for score in record.scores]
    if len(scores) < 2:
        return None
    ours, theirs = (geometric_mean([times[solver] for times in scores]) for solver in (US, FASTEST_PEER))
    return comparison(f"geometric mean of these {len(scores)}", ours, f"{FASTEST_PEER} {theirs}", theirs)


def report(records: Mapping[str, Record], sections: Mapping[str, Iterable[str]], means: Iterable[str]) -> str:
    """A table for each section, with a mean after the last row that matches each pattern of means."""
    seeds = sorted({record.seed for record in records.values()})
    parts = [*dict.fromkeys(record.setup for record in records.values()), f"First seed: {', '.join(map(str, seeds))}."]
    for title, rows in sections.items():
        names, lines = [name for name in rows if name in records], []
        for name in names:
            lines += [line.markdown(name) for line in records[name].lines]
            for pattern in means:
                group = fnmatch.filter(names, pattern)
                if group[-1:] == [name] and (mean := mean_line(records[member] for member in group)):
                    lines.append(mean.markdown(pattern))
        if lines:
            parts += [f"### {title}", "\n".join([HEADER, *lines])]
    return "\n\n".join(parts)


def baseline_report(records: Mapping[str, Record]) -> str:
    lines = []
    for name, record in records.items():
        if record.pairs:
            new, old = (geometric_mean(times) for times in zip(*record.pairs))
            worst = min(record.pairs, key=lambda pair: pair[1].seconds / pair[0].seconds)
            lines.append(f"| `{name}` | {len(record.pairs)} | {new} | {old} | {ratio(new, old)} | {ratio(*worst)} |")
    header = ["", "", "### Beside the baseline, in geometric mean", "",
              "| Row | Instances | Now | Baseline | Ratio | Least ratio |", "| --- | --- | --- | --- | --- | --- |"]
    return "\n".join(header + lines) if lines else ""
