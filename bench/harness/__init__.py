"""Times extragrad beside other solvers. See docs/performance.md."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
