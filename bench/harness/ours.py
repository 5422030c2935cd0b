"""Builds and runs extragrad's side: the command, the probe for what only the library can do, and the Python package."""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse

from . import ROOT
from .problems import Array, Bounded, Sparse
from .programs import Program

STOPPED_WITHOUT_ANSWER, NO_SOLUTION = 3, 4


@dataclass
class Answer:
    seconds: float
    x: Array
    status: str = "solved"
    iterations: int = 0
    peak_bytes: int = 0


def load_sparse(folder: Path, name: str, rows: int, columns: int) -> Sparse:
    i, j, values = (np.load(folder / f"{name}-{part}.npy") for part in ("rows", "columns", "values"))
    return scipy.sparse.csc_matrix((values, (i.astype(np.intc), j.astype(np.intc))), (rows, columns))


@dataclass
class Extragrad:
    binaries: Path
    threads: int

    @staticmethod
    def build(source: Path, binaries: Path, threads: int) -> "Extragrad":
        subprocess.run(["go", "build", "-o", binaries, "./cmd/extragrad"], cwd=source, check=True)
        subprocess.run(["go", "build", "-o", binaries, "./probe"], cwd=source / "bench", check=True)
        return Extragrad(binaries, threads)

    def build_commit(self, revision: str) -> "Extragrad":
        source = self.binaries / "baseline/source"
        source.mkdir(parents=True)
        archive = subprocess.check_output(["git", "archive", "--end-of-options", revision], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
        return Extragrad.build(source, source.parent, self.threads)

    @property
    def command(self) -> Path:
        return self.binaries / "extragrad"

    def version(self) -> str:
        return " ".join(subprocess.check_output([self.command, "--version"], text=True).split())

    def solve(self, file: Path, tolerance: float, limit: float, flags: Sequence[str], fields: Sequence[str]) -> Answer:
        """The answer's x joins the given fields of the JSON."""
        # A direct child would inherit this process's own peak of memory, so GNU time stands between.
        peak = self.binaries / "peak"
        done = subprocess.run(
            ["/usr/bin/time", "--quiet", "--format=%M", f"--output={peak}", self.command, "solve", file, *flags,
             "--json", f"--tol={tolerance}", f"--threads={self.threads}", f"--time-limit={limit}s"],
            stdout=subprocess.PIPE)
        if done.returncode not in (0, STOPPED_WITHOUT_ANSWER, NO_SOLUTION):
            done.check_returncode()
        out = json.loads(done.stdout)
        x = np.concatenate([np.array(out.get(name) or [], float) for name in fields])
        return Answer(out["seconds"], x, out["status"], out["iterations"], 1024 * int(peak.read_text()))

    def probe(self, task: str, **request: object) -> Any:
        text = json.dumps({"threads": self.threads} | request, default=str)
        return json.loads(subprocess.check_output([self.binaries / "probe", task], input=text, text=True))

    def time(self, task: str, **request: object) -> Answer:
        reply = self.probe(task, **request)
        return Answer(reply["seconds"], np.array(reply["x"]), reply.get("status", "solved"))

    def binding(self, measurement: str) -> Any:
        """Builds the Python package on first use."""
        packages = self.binaries / "python"
        library = packages / "extragrad/libextragrad.so"
        if not library.exists():
            shutil.copytree(ROOT / "python/extragrad", library.parent, dirs_exist_ok=True)
            subprocess.run(["go", "build", "-buildmode=c-shared", "-o", library, "./cmd/libextragrad"], cwd=ROOT,
                           env=os.environ | {"CGO_ENABLED": "1"}, check=True)
        return json.loads(subprocess.check_output([sys.executable, "-m", "binding", measurement, self.command],
                                                  cwd=ROOT / "bench", env=os.environ | {"PYTHONPATH": str(packages)}))

    def generate_bounded(self, folder: Path, **request: object) -> Bounded:
        self.probe("bounded", folder=folder, **request)
        q, lower, upper = (np.load(folder / f"{name}.npy") for name in ("q", "lower", "upper"))
        return Bounded(load_sparse(folder, "M", len(q), len(q)).tocsr(), q, lower, upper)

    def read_program(self, file: Path, folder: Path, expected: float | str, objective_slack: float) -> Program:
        constant = self.probe("unpack", file=file, folder=folder)["value"]
        cost, row_lower, row_upper, lower, upper = (
            np.load(folder / f"{name}.npy") for name in ("cost", "row-lower", "row-upper", "lower", "upper"))
        a, q = load_sparse(folder, "A", len(row_lower), len(cost)), load_sparse(folder, "Q", len(cost), len(cost))
        return Program(file, expected, constant, a, q, cost, row_lower, row_upper, lower, upper, objective_slack)
