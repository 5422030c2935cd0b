"""Describes the machine and sets OpenBLAS up for it. This module must not import NumPy."""

import json
import math
import os
import platform
import re
import subprocess
import sys
from pathlib import Path

CORE = "OPENBLAS_CORETYPE"

# The product of the times of the two kinds of work that the peers do.
CALIBRATION = """
import numpy, timeit
a = numpy.ones((1000, 1000))
calls = (lambda: a @ a.T, lambda: (a @ a[0], a[0] @ a))
print(numpy.prod([min(timeit.repeat(call, number=1, repeat=10)) for call in calls]))
"""


def tune_openblas(threads: int, calibrate: bool) -> None:
    """Leaves the fastest kernels selected in the environment: OpenBLAS can misjudge a CPU newer than itself."""
    os.environ.pop("OPENBLAS_L2_SIZE", None)
    os.environ.pop(CORE, None)
    os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = str(threads)
    if calibrate and platform.machine() == "x86_64":
        choices: list[dict[str, str]] = [{}, {CORE: "Haswell"}, {CORE: "SkylakeX"}]
        fastest = min(choices, key=cost)
        os.environ.update(fastest)


def cost(variables: dict[str, str]) -> float:
    """Is infinite for kernels that the CPU cannot run."""
    done = subprocess.run([sys.executable, "-c", CALIBRATION], env=os.environ | variables, capture_output=True)
    return float(done.stdout) if done.returncode == 0 else math.inf


def memory() -> int:
    return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")


def describe() -> str:
    model = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    return (f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, {memory() / 1e9:.0f} GB; "
            f"OpenBLAS kernels: {os.environ.get(CORE, 'its own choice')}")


def peers() -> str:
    """Names the versions that conda and Debian have installed."""
    names = {"highspy": "HiGHS", "clarabel": "Clarabel", "ipopt": "Ipopt", "pyomo": "Pyomo", "scipy": "SciPy",
             "numpy": "NumPy", "cvxopt": "CVXOPT", "suitesparse": "SuiteSparse", "libopenblas": "OpenBLAS"}
    records = (json.loads(file.read_text()) for package in names
               for file in Path(sys.prefix, "conda-meta").glob(f"{package}-[0-9]*.json"))
    versions = [f"{names[record['name']]} {record['version']}" for record in records]
    for package, name in ("libsiconos-numerics-dev", "Siconos"), ("coinor-clp", "Clp"):
        version = subprocess.check_output(["dpkg-query", "-W", "-f", "${source:Upstream-Version}", package], text=True)
        versions.append(f"{name} {version.partition('+')[0]}")
    return ", ".join(versions)
