"""The tables that tests and benchmarks work on."""

import gzip
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = ROOT / "orange_gradedfactors" / "examples"
SHARED = ROOT.parent / "shared" / "data"

ATHLETES = np.array(
    [
        [2, 4, 4, 4, 3, 4, 3, 3, 4, 3],
        [4, 4, 3, 3, 2, 4, 3, 2, 4, 2],
        [4, 4, 3, 3, 4, 4, 4, 1, 1, 3],
        [2, 2, 3, 4, 3, 2, 3, 1, 2, 4],
        [3, 3, 2, 2, 3, 4, 1, 2, 1, 3],
    ]
)
ATHLETES_SCORES = np.array(
    [
        [2, 4, 3, 4, 3, 3, 4],
        [4, 3, 2, 3, 3, 2, 4],
        [4, 1, 3, 3, 4, 4, 1],
        [2, 2, 4, 2, 3, 3, 2],
        [3, 1, 2, 4, 1, 3, 1],
    ]
)
ATHLETES_LOADINGS = np.array(
    [
        [4, 4, 3, 3, 2, 4, 2, 1, 1, 2],
        [2, 4, 4, 4, 3, 4, 3, 3, 4, 3],
        [2, 2, 3, 4, 3, 2, 3, 1, 2, 4],
        [2, 3, 2, 2, 3, 4, 1, 2, 1, 3],
        [3, 3, 3, 3, 3, 3, 4, 1, 1, 3],
        [3, 3, 3, 3, 4, 3, 2, 1, 1, 3],
        [2, 4, 3, 3, 2, 4, 3, 2, 4, 2],
    ]
)
ATHLETES_MATCHING = [46, 72, 84, 92, 96, 98, 100]


def complete(degrees):
    return np.ascontiguousarray(degrees[~np.isnan(degrees).any(axis=1)])


def bfi():
    """The 25 items as degrees on six grades, with their gaps."""
    answers = np.genfromtxt(EXAMPLES / "bfi.csv", delimiter=",", skip_header=1)
    return (answers[:, :25] - 1) / 5


def boolean(name):
    """chess, mushroom or connect as a table of booleans."""
    with gzip.open(SHARED / "paper" / f"{name}.dat.gz", "rt") as lines:
        rows = [np.array(line.split(), dtype=int) - 1 for line in lines]
    table = np.zeros((len(rows), max(row.max() for row in rows) + 1), dtype=bool)
    for i, row in enumerate(rows):
        table[i, row] = True
    return table


def random_degrees(seed, rows, items, levels, missing=0.0):
    rng = np.random.default_rng(seed)
    degrees = rng.choice(levels, (rows, items), p=rng.dirichlet(np.ones(levels))) / (levels - 1)
    degrees[rng.random(degrees.shape) < missing] = np.nan
    return degrees
