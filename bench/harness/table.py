"""The lines of the Markdown tables, and the log on standard error."""

import math
import sys
from dataclasses import dataclass

from .timing import Time, digits

HEADER = "| Row | Work | extragrad | Against | Ratio |\n| --- | --- | --- | --- | --- |"


def log(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


@dataclass
class Line:
    work: str
    ours: str
    against: str = ""
    ratio: str = ""

    def markdown(self, name: str) -> str:
        return f"| `{name}` | {self.work} | {self.ours} | {self.against} | {self.ratio} |"


def megabytes(size: int) -> str:
    return f"{size / 1e6:,.0f} MB"


def ratio(ours: Time, theirs: Time) -> str:
    """Their time over ours, in bold where they win. A capped time on one side makes it a bound."""
    if theirs.finished and ours.seconds == math.inf:
        return "**0**"
    quotient = theirs.seconds / ours.seconds
    if not 0 < quotient < math.inf or not (ours.finished or theirs.finished):
        return ""
    if theirs.capped:
        return f"> {digits(quotient)}x"
    text = f"{'< ' if ours.capped else ''}{digits(quotient)}x"
    return f"**{text}**" if quotient < 1 else text


def comparison(work: str, ours: Time, against: str, theirs: Time) -> Line:
    return Line(work, str(ours), against, ratio(ours, theirs))
