"""Public data that is not stored as graphs."""

from __future__ import annotations

import csv
import gzip
from pathlib import Path
from zipfile import ZipFile

import numpy as np

import fasref_fast as fas

from ._inputs import data_path, needs

# The matrix of crossings is dense.
_MOST_FREE_NODES = 6000


def football_wins() -> fas.Graph:
    with gzip.open(data_path("results/international_football.csv.gz"), "rt") as table:
        played = [row for row in csv.DictReader(table) if row["home_score"].isdigit()]
    leads = [int(row["home_score"]) - int(row["away_score"]) for row in played]
    sides = [(row["home_team"], row["away_team"]) for row in played]
    return fas.Graph([p[:: np.sign(lead)] for p, lead in zip(sides, leads, strict=True) if lead])


def pace_graphs() -> list[tuple[fas.Graph, float]]:
    """The cyclic parts of PACE 2024's instances of one-sided crossing minimisation, with optima.

    An arc from u to v weighs the crossings that are saved by putting u first.
    """
    sparse, found = needs("scipy.sparse"), []
    solutions = _files("exact-public-sol.zip", ".sol")
    for number, (header, *edges) in sorted(_files("exact-public.zip", ".gr").items()):
        fixed, free = map(int, header[2:4])
        if free > _MOST_FREE_NODES or not solutions.get(number):
            continue
        upper, lower = np.array(edges, dtype=int).T - 1
        meets = sparse.csr_array((np.ones(len(edges), int), (lower - fixed, upper)), (free, fixed))
        crossings = meets @ (meets.toarray().cumsum(axis=1) - meets.toarray()).T
        saving = (crossings.T - crossings).clip(min=0)
        _, part = sparse.csgraph.connected_components(sparse.csr_array(saving), connection="strong")
        saving *= part[:, None] == part
        if saving.any():
            order = np.array(solutions[number], dtype=int)[:, 0] - 1 - fixed
            optimum = float(np.tril(saving[np.ix_(order, order)]).sum())
            found.append((fas.Graph.from_edges(np.argwhere(saving), saving[saving > 0]), optimum))
    return found


def _files(archive: str, suffix: str) -> dict[int, list[list[str]]]:
    with ZipFile(data_path(f"pace2024/{archive}")) as files:
        texts = {name: files.read(name).decode() for name in files.namelist() if suffix in name}
    return {
        int(Path(name).stem): [
            row.split() for row in text.splitlines() if row.strip()[:1] not in "c"
        ]
        for name, text in texts.items()
    }
