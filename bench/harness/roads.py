"""Road networks in the TNTP format, and the relative gap of flows on them."""

import gzip
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy.sparse
from scipy.sparse.csgraph import dijkstra

from .problems import Array


def read(file: Path) -> tuple[str, str]:
    """Returns the metadata, and the rest without its comments."""
    text = (gzip.decompress(file.read_bytes()) if file.suffix == ".gz" else file.read_bytes()).decode()
    metadata, _, body = text.partition("<END OF METADATA>")
    return metadata, re.sub(r"~.*", "", body)


@dataclass
class Roads:
    file: Path
    links: Array  # a row for each, with the file's columns
    first_through_node: int
    demand: Array  # from and to each node; row and column 0 are unused
    toll_factor: float = 0
    distance_factor: float = 0

    @staticmethod
    def open(file: Path) -> "Roads":
        metadata, body = read(file)
        links = np.loadtxt(body.replace(";", " ").splitlines(), ndmin=2)
        demand = np.zeros((int(links[:, :2].max()) + 1,) * 2)
        for block in read(file.with_name(file.name.replace("_net", "_trips")))[1].split("Origin")[1:]:
            for destination, trips in re.findall(r"(\d+)\s*:\s*([^;\s]+)", block):
                demand[int(block.split()[0]), int(destination)] += float(trips)
        np.fill_diagonal(demand, 0)
        return Roads(file, links, int(re.findall(r"<FIRST THRU NODE>\s*(\d+)", metadata)[0]), demand)

    def flags(self, folder: Path) -> list[str]:
        return [f"--trips={folder / 'trips.tntp'}", f"--toll-factor={self.toll_factor}",
                f"--distance-factor={self.distance_factor}"]

    def write(self, folder: Path) -> Path:
        lines = ["<END OF METADATA>"]
        for origin in np.flatnonzero(self.demand.any(axis=1)):
            row = self.demand[origin]
            lines += [f"Origin {origin}", *(f"{to} : {row[to]};" for to in np.flatnonzero(row))]
        (folder / "trips.tntp").write_text("\n".join(lines) + "\n")
        return self.file

    def cheapest_total(self, costs: Array) -> float:
        """The cost of all trips on cheapest routes. A zone's links leave from a copy of it, so none passes through."""
        (tails, heads), n = self.links[:, :2].T.astype(int), len(self.demand)
        departure = np.arange(n) + n * (np.arange(n) < self.first_through_node)
        by_cost = np.argsort(costs)
        kept = by_cost[np.unique((tails * n + heads)[by_cost], return_index=True)[1]]  # of parallel links
        graph = scipy.sparse.csr_matrix((costs[kept], (departure[tails[kept]], heads[kept])), (2 * n, 2 * n))
        origins = np.flatnonzero(self.demand.any(axis=1))
        distances, demand = dijkstra(graph, indices=departure[origins])[:, :n], self.demand[origins]
        return float(distances[demand > 0] @ demand[demand > 0])

    def error(self, x: Array) -> float:
        """The larger of the relative gap, and the share of the demand that is negative or appears at a node."""
        tails, heads, capacity, length, time, b, power, _, toll = self.links[:, :9].T
        costs = time * (1 + b * (np.maximum(x, 0) / capacity) ** power)
        costs += self.toll_factor * toll + self.distance_factor * length
        leaving, arriving = (np.bincount(ends.astype(int), x, len(self.demand)) for ends in (tails, heads))
        imbalance = abs(leaving - arriving - self.demand.sum(axis=1) + self.demand.sum(axis=0)).max()
        gap = abs(1 - self.cheapest_total(costs) / (costs @ x))
        return float(np.max([gap, imbalance / self.demand.sum(), -x.min() / self.demand.sum()]))
